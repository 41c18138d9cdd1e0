import statistics

import numpy as np
import pytest

from benchfuse import fuse
from benchfuse.fusion.votes import count_votes, twice_median_of_best


@pytest.mark.parametrize("kind", [np.int8, np.int16, np.int32])
@pytest.mark.parametrize("n", [2, 11, 12, 16, 17])
@pytest.mark.parametrize("m", [1, 5, 16, 17])
def test_masks_and_counts_equal_a_plain_count(m, n, kind):
    """The intervals may be empty, or lie far off either end of the grid."""
    rng = np.random.default_rng([m, n])
    begin, end = (rng.integers(-3, n + 4, (2, m, 150)) * rng.choice([1, 1, 5], 150)).astype(kind)
    counted, twice = count_votes(begin, end, n), twice_median_of_best(begin, end, n)
    for point, ends in enumerate(zip(begin.T.tolist(), end.T.tolist(), strict=True)):
        votes = [sum(a <= index < b for a, b in zip(*ends, strict=True)) for index in range(n)]
        assert counted[:, point].tolist() == votes
        assert twice[point] == 2 * statistics.median(i for i in range(n) if votes[i] == max(votes))


@pytest.mark.parametrize("method", ["ifpa", "ifpa-single"])
def test_a_point_with_no_votes_is_not_moved_by_a_neighbours_finer_grid(method):
    values, half_widths = [[10, 10], [1, 1.001]], [[1e-17, 1e-17], [1, 1]]
    among = fuse(values, half_widths, method, grid="sigma")
    assert among.value[0] == fuse(values[0], half_widths[0], method, grid="sigma").value
    assert among.value[0] == pytest.approx(10, abs=1e-14)
