from decimal import Decimal

import pytest

from benchfuse.points import Interval, Point, combine
from benchfuse.readings import Status
from benchfuse.results import Choices, evaluate


def interval(name, value, width, **more):
    return Interval(name, Decimal(str(value)), Decimal(str(width)), **more)


def outcome(*pairs, k=3**0.5, **choices):
    intervals = tuple(interval("abcdef"[n], *pair, k=k) for n, pair in enumerate(pairs))
    return next(evaluate([Point(intervals)], Choices(**choices)))


@pytest.mark.parametrize(
    ("pairs", "words"),
    [
        ([(1, 1)], "only one reading"),
        ([(1, 1), (1.1, 1)], "only two readings"),
        ([(0, 1), (0, 1), (5, 1), (5, 1)], "2 separate pieces"),
        ([(0, 1), (5, 1), (9, 1)], "no majority"),
        ([(0, 1), (0, 1), (9, 1)], "in disagreement: c"),
        ([(0, 1), (0, 1), (2, 1)], "only touch"),
        ([(0, 1), (0, 0.5), (0.03, 1e-5)], "IF&PA lies outside the bounds; use --method overlap"),
    ],
)
def test_warnings(pairs, words):
    assert any(words in each for each in outcome(*pairs).warnings)


def test_a_good_point_has_no_warning():
    assert outcome((0, 1), (0.1, 1), (0.2, 1)).warnings == []


def test_standard_uncertainties_promise_nothing():
    assert any("promise nothing" in each for each in outcome((0, 1), (0, 1), k=1).warnings)


def test_a_birge_ratio_below_one_is_warned_of():
    found = outcome((0, 1), (0.01, 1), (0, 1), methods=("birge",))
    assert any("below 1" in each for each in found.warnings)


@pytest.mark.parametrize(
    ("second", "choices", "words"),
    [
        (0, {"methods": ("birge",)}, "means nothing"),
        (9, {"methods": ("lcs",)}, "just one of them"),
        (0, {"faults": 2}, "allow for 1 wrong, not 2"),
    ],
)
def test_warnings_about_a_choice(second, choices, words):
    assert any(words in each for each in outcome((0, 1), (second, 1), **choices).warnings)


def test_readings_far_from_nominal():
    point = Point((interval("a", 100, 1),), Decimal("0.1"))
    assert any("far from the nominal" in e for e in next(evaluate([point], Choices())).warnings)


def test_no_usable_reading():
    point = Point((Interval("a", status=Status.TIMEOUT),))
    found = next(evaluate([point], Choices()))
    assert (found.bounds, found.results["ifpa"].value) == (None, None)
    assert "a: timeout" in found.warnings


def test_degrees_of_equivalence_follow_cox():
    found = outcome((0, 3), (5, 4), (10, 1), k=1, exclude=frozenset("c"))
    # y = 1.8 and u(y) = 2.4, from the first two.
    expected = [-1.8, 2 * 1.8, 3.2, 2 * 3.2, 8.2, 2 * 2.6]
    assert [n for e in found.equivalences for n in (e.d, e.expanded)] == pytest.approx(expected)
    assert [each.member for each in found.equivalences] == [True, True, False]


def test_dark_uncertainty_enters_a_degree_of_equivalence():
    found = outcome((0, 1), (4, 1), k=1, methods=("dersimonian-laird",))
    # τ² = 7, so each variance is 8 and the result's is 4.
    assert found.equivalences[0].expanded == pytest.approx(4)


def test_repeats_that_contradict_each_other_are_all_covered():
    found = combine([interval("a", 4, 0.1), interval("a", 6, 0.1)])
    assert (found.value, found.half_width, found.mpe) == (5, Decimal("1.1"), Decimal("0.1"))


def test_repeats_never_narrow_an_mpe():
    found = combine(
        [interval("a", 1, 0.1), interval("a", 1.02, 0.11), Interval("a", status=Status.GARBLED)]
    )
    assert (found.value, found.half_width) == (Decimal("1.01"), Decimal("0.11"))
    assert found.scatter == pytest.approx(0.02 / 2**0.5)
    assert "only 2 of 3" in found.detail
