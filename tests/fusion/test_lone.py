"""One small point is fused in plain floats. It must give the bits that it gives among many."""

import random

import pytest

from benchfuse import InputError, fuse
from benchfuse.fusion import lone
from benchfuse.fusion.inputs import Inputs


def _point(rng, m):
    if rng.random() < 0.4:
        # Round figures put intervals' ends exactly on grid values.
        return [[rng.randint(least, 11) / 10 for _ in range(m)] for least in (-11, 1)]
    centre = rng.choice([0, 10, -1000, 6.62607015e-34, 1e200, 1e-310])
    size = abs(centre or 1) * 10.0 ** rng.choice([0, -3, -8, -12] + [-18] * (abs(centre) > 1))
    values = [centre + rng.gauss(0, size) * rng.choice([0, 1, 1, 20]) for _ in range(m)]
    return values, [size * rng.uniform(0.1, 3) for _ in range(m)]


@pytest.mark.parametrize("grid", [None, 2, 5, 13, 30])
@pytest.mark.parametrize("m", [1, 2, 5, 13])
def test_alone_as_among_many(m, grid):
    rng = random.Random(m)
    points = [_point(rng, m) for _ in range(500)]
    many = fuse(*zip(*points, strict=True), grid=grid)
    for at, point in enumerate(points):
        assert lone.ifpa(Inputs.of(*point), grid) is not None
        one = fuse(*point, grid=grid)
        assert (one.value, one.uncertainty) == (many.value[at], many.uncertainty[at])
        assert one.members.tolist() == many.members[at].tolist()
        assert one.details == {"grid": many.details["grid"][at]}


@pytest.mark.parametrize(
    ("value", "half_width"), [(1, 0), (1, -1), (1, float("nan")), (float("inf"), 1), (1, 1e301)]
)
def test_bad_input_is_still_refused(value, half_width):
    with pytest.raises(InputError):
        fuse([1, value], [1, half_width])
