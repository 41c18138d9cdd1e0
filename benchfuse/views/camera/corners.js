// A display's corners, as [x, y] in the camera's pixels, clockwise from its top left.

export const centre = (corners) =>
  [0, 1].map((axis) => corners.reduce((sum, each) => sum + each[axis], 0) / corners.length);

export const turned = (corners, by = 1) => corners.map((_, i) => corners[(i + by) % 4]);

export const paired = (numbers) => [0, 2, 4, 6].map((i) => numbers.slice(i, i + 2));

// Four clicks in any order. The top is the side that best runs from left to right, but a
// display that is much taller than it is wide must be lying on its side.
export function sorted(clicks) {
  const [cx, cy] = centre(clicks);
  const angle = ([x, y]) => Math.atan2(y - cy, x - cx);
  const ring = [...clicks].sort((a, b) => angle(a) - angle(b));
  const side = (a, b) => Math.hypot(b[0] - a[0], b[1] - a[1]);
  const ways = [0, 1, 2, 3].map((by) => turned(ring, by));
  const wide = ways.filter(([a, b, c, d]) => 1.3 * (side(a, b) + side(c, d)) >= side(b, c) + side(d, a));
  const level = ([a, b]) => (b[0] - a[0]) / (side(a, b) || 1);
  return wide.reduce((best, each) => (level(each) > level(best) ? each : best));
}

// The corners with one of them, or else all, moved as far as the picture allows.
export function moved(corners, only, shift, size) {
  const moving = only === null ? corners : [corners[only]];
  const [dx, dy] = [0, 1].map((axis) => {
    const places = moving.map((each) => each[axis]);
    const most = size[axis] - 1 - Math.max(...places);
    return Math.max(-Math.min(...places), Math.min(most, shift[axis]));
  });
  return corners.map((each) => (moving.includes(each) ? [each[0] + dx, each[1] + dy] : each));
}
