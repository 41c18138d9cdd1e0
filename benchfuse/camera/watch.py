"""One display, from frame to frame. It does no I/O and has no clock.

watch = Watch(window, formats(spec), setup_picture)
for image, seconds in frames:
    state = watch.see(image, seconds)   # state.text, or else state.reason
"""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

import cv2
import numpy as np

from ..spec.formats import OVERLOAD, Format
from .agreement import Agreement
from .reader import OUTSIDE, PictureText, read_picture
from .scene import DARK, DisplayView, Scene, glows
from .tracking import Tracker
from .window import Image, Window

LOST = "the meter has moved or is hidden; put it back, or run `benchfuse camera setup` again"
CHANGING = "its digits keep changing"
MISPLACED = "its digits are not in their usual places, so one may be hidden"
UNEVEN = (
    "something seems to cover part of the display; "
    "if nothing does, save a set-up picture with `benchfuse camera setup`"
)
_ALIKE = 0.22


@dataclass(frozen=True)
class DisplayState:
    """What is known of a display after one more frame."""

    text: str | None
    """As this frame shows it, such as "-1.999" or "OL", if enough frames agree."""
    reason: str = ""
    """Why there is no text."""
    glimpse: str | None = None
    """What this frame alone seems to show, with nothing in the way. It is not yet a reading."""
    since: float = 0.0
    """The time of the first frame that `text` rests on."""


@dataclass
class _CachedText:
    strokes: Image
    seen: PictureText
    times: int = 1


class Watch:
    """Reads one display in the frames of a fixed camera, or says why not.

    Without a set-up picture, the first frame that can be read serves. A reading needs three
    frames, which span `steady` seconds: longer than an LCD's segments take to change.
    """

    def __init__(
        self,
        window: Window,
        formats: Sequence[Format],
        setup_picture: Image | None = None,
        steady: float = 0.25,
    ) -> None:
        self.window = window
        """Where the display was last found."""
        self.formats = tuple(formats)
        self._agreement = Agreement(steady)
        self._cache: deque[_CachedText] = deque(maxlen=8)
        self._places: deque[tuple[float, float]] = deque(maxlen=15)
        self._known: tuple[Tracker, Scene] | None = None
        self._size = (0, 0)
        if setup_picture is not None:
            picture = _coloured(setup_picture)
            self._known = self._learn(picture)
            if window.inside(picture):
                self._note_places(read_picture(picture, window, self.formats))

    def expect(self, formats: Sequence[Format]) -> None:
        """Say what the display can show. When that changes, no frame so far counts any longer."""
        if tuple(formats) != self.formats:
            self.formats = tuple(formats)
            self._cache.clear()
            self._agreement.clear()

    def see(self, image: Image, time: float) -> DisplayState:
        """Take the next frame, as OpenCV decodes it, and its time in seconds."""
        image = _coloured(image)
        found = self._clear_view(image, *self._known) if self._known else self._begin(image)
        if isinstance(found, str):
            self._agreement.clear()
            return DisplayState(None, found)
        seen = self._read(image, found)
        if seen.text is None:
            return DisplayState(None, seen.reason)
        if not self._in_place(seen):
            return DisplayState(None, MISPLACED)
        since = self._agreement.add(seen.text, time)
        if since is None:
            return DisplayState(None, CHANGING, seen.text)
        self._note_places(seen)
        return DisplayState(seen.text, "", seen.text, since)

    def crop(self, image: Image) -> bytes:
        """A JPEG of about 2 kB that shows the window, and nothing else of the room."""
        width = int(np.clip(40 * self.window.width / self.window.height, 40, 240))
        large = self.window.rectify(image, 2 * width, 80)
        small = cv2.resize(large, (width, 40), interpolation=cv2.INTER_AREA)
        options = [cv2.IMWRITE_JPEG_QUALITY, 70, cv2.IMWRITE_JPEG_OPTIMIZE, 1]
        return cv2.imencode(".jpg", small, options)[1].tobytes()

    def _learn(self, picture: Image) -> tuple[Tracker, Scene]:
        self._size = picture.shape[1::-1]
        tracker = Tracker(self.window.corners, picture)
        view = DisplayView(tracker.reference, glows(tracker.reference))
        return tracker, Scene(view, tracker.visible())

    def _clear_view(self, image: Image, tracker: Tracker, scene: Scene) -> DisplayView | str:
        if image.shape[1::-1] != self._size:
            return (
                "the camera gives {} × {} pixels, but its set-up picture has {} × {}; "
                "run `benchfuse camera setup` again"
            ).format(*image.shape[1::-1], *self._size)
        patch, found = tracker.follow(image)
        if scene.clear.blank and glows(patch) != scene.clear.glowing:
            # It was switched off in the set-up picture, which so told nothing of its kind.
            scene = Scene(DisplayView(tracker.reference, glows(patch)), tracker.visible())
        view = DisplayView(patch, scene.clear.glowing)
        if not found:
            return "the picture is too dark" if view.patch.mean() < 20 else LOST
        self.window = Window.of([float(each) for each in tracker.corners.ravel()])
        if not self.window.inside(image):
            return OUTSIDE
        return scene.hidden(view, tracker.visible()) or view

    def _begin(self, image: Image) -> DisplayView | str:
        """Take this frame for the set-up picture, if it is fit to be one."""
        if not self.window.inside(image):
            return OUTSIDE
        tracker, scene = self._learn(image)
        if scene.clear.blank:
            return DARK
        if scene.suspect():
            return UNEVEN
        seen = read_picture(image, self.window, self.formats)
        if seen.text is None:
            return seen.reason
        self._known = tracker, scene
        return scene.clear

    def _read(self, image: Image, view: DisplayView) -> PictureText:
        """Strokes that the network has read twice alike are not given to it again."""
        strokes = cv2.GaussianBlur(view.strokes, (3, 3), 0.8)
        alike = (m for m in self._cache if cv2.norm(m.strokes, strokes, cv2.NORM_INF) < _ALIKE)
        cached = next(alike, None)
        if cached is None:
            cached = _CachedText(strokes, read_picture(image, self.window, self.formats))
            self._cache.appendleft(cached)
            return cached.seen
        cached.times += 1
        if cached.times == 2 or (cached.seen.text is None and cached.times % 2 == 0):
            seen = read_picture(image, self.window, self.formats)
            if seen.text != cached.seen.text:
                cached.strokes, cached.seen, cached.times = strokes, seen, 1
        return cached.seen

    def _note_places(self, seen: PictureText) -> None:
        if seen.text not in (None, OVERLOAD) and len(places := seen.places) > 1:
            self._places.append((places[-1], (places[-1] - places[0]) / (len(places) - 1)))

    def _in_place(self, seen: PictureText) -> bool:
        """Numbers end in the same place whatever their length, and leave no place empty."""
        if seen.text == OVERLOAD or not self._places:
            return True
        last, pitch = (median(each) for each in zip(*self._places, strict=True))
        return all(
            abs(place - (last - back * pitch)) < 0.6 * pitch
            for back, place in enumerate(reversed(seen.places))
        )


def _coloured(image: Image) -> Image:
    return cv2.cvtColor(image, cv2.COLOR_GRAY2BGR) if image.ndim == 2 else image
