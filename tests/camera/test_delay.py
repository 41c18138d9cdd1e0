"""The timing of a camera's readings, on a bench that runs in made-up time."""

import math
import random
from bisect import bisect_right
from collections import deque

import pytest

from benchfuse.camera.agreement import Agreement
from benchfuse.camera.backlog import Backlog
from benchfuse.camera.delay import Delay

FRAME, SAMPLE, SETTLING, SETTLE = 1 / 15, 0.5, 2.0, 1.0
SEEDS = range(6)
PLANS = [
    (1, 5, 10, 15),
    (1, 10, 1, 10),
    (1, 10, 10.01, 10.02, 15),
    (0.1, "off", 15, 10),
    (10, "dial", 10, "dial", 15, "off", 5),
]
"""After "off" the next point comes at once, and after "dial" in a few seconds."""


class Bench:
    """A meter that samples twice a second, filmed by a camera whose frames come in order.

    `lag` gives a frame's delay from when it was taken. While `frozen`, it repeats one picture.
    """

    def __init__(self, seed, lag, frozen=lambda _: False, shows=lambda volts: volts, left_on=0):
        self.rng, self.lag, self.frozen, self.shows = random.Random(seed), lag, frozen, shows
        self.delay, self.backlog, self.agreement = (
            Delay(0.5, 0.1, 10, 1),
            Backlog(),
            Agreement(0.25),
        )
        self.steps = [(-math.inf, left_on), (0.0, 0)]
        self.phase, self.taken, self.now = self.rng.random(), -lag(0), 0.0
        self.number, self.text, self.renewed = 0, "0.00", -math.inf
        self.wait(self.rng.uniform(1, 3))

    def output(self, time):
        at = bisect_right(self.steps, (time, math.inf)) - 1
        began, volts = self.steps[at]
        if volts and time - began < SETTLING:
            return volts + (self.steps[at - 1][1] - volts) * math.exp(-2 * (time - began))
        return volts

    def look(self):
        """At every other frame. It gives a steady text and the time that it rests on, or None."""
        before, self.number, self.taken = self.now, self.number + 2, self.taken + 2 * FRAME
        self.now = max(self.now, self.taken + self.lag(self.taken) + self.rng.uniform(0, 0.02))
        still = self.frozen(self.now)
        self.delay.passed(self.now, self.backlog.add(self.number, self.now, still=still))
        if not still:
            sampled = ((self.taken - self.phase) // SAMPLE - 1) * SAMPLE + self.phase
            self.text, self.renewed = f"{self.shows(self.output(sampled)):.2f}", before
            self.delay.saw(self.text, self.now)
        since = self.agreement.add(self.text, self.now)
        return None if since is None else min(since, self.renewed)

    def wait(self, seconds):
        until = self.now + seconds
        while self.now < until:
            self.look()

    def change(self, volts):
        self.delay.changing(abs(volts - self.steps[-1][1]) > 0.6, self.now)
        self.steps.append((self.now, volts))

    def read(self):
        self.delay.settled(self.now)
        while self.now < (self.delay.valid_from or self.delay.changed + self.delay.longest) + 3:
            since, valid = self.look(), self.delay.valid_from
            if since is not None and valid is not None and since >= valid:
                return float(self.text)
        return None

    def sweep(self, plan):
        """Each point with its reading, and in `waits` the seconds that the reading took."""
        found, self.waits = [], deque()
        for point in plan:
            if isinstance(point, str):
                self.change(0)
                self.wait(self.rng.uniform(2, 6) if point == "dial" else 0.1)
                continue
            self.change(point)
            self.wait(SETTLING + SETTLE)
            began = self.now
            found.append((point, self.read()))
            self.waits.append(self.now - began)
        return found


def misfiled(found):
    return [(point, read) for point, read in found if read not in (None, point)]


@pytest.mark.parametrize("plan", PLANS)
@pytest.mark.parametrize("lag", [0, 0.5, 2, 5, 8])
def test_a_steady_delay_is_read_and_costs_little_more_than_itself(plan, lag):
    for seed in SEEDS:
        bench = Bench(seed, lambda _: lag)
        assert all(point == read for point, read in bench.sweep(plan)), seed
        if plan[0] == 0.1:
            bench.waits.popleft()  # A first step too small to show leaves the delay unknown.
        assert max(bench.waits) < lag + 3, seed


LAGS = {
    "grows": lambda t: min(8, 0.2 + 0.6 * max(t, 0)),
    "grows as fast as it can be counted": lambda t: min(8, 0.2 + 1.5 * max(t, 0)),
    "jumps": lambda t: 0.2 if t < 0 else 7,
    "shrinks": lambda t: max(0.2, 8 - 0.6 * max(t, 0)),
    "falls at once": lambda t: 8 if t < 0 else 0.2,
    "comes and goes": lambda t: 0.2 if t < 0 else 4.2 - 4 * math.cos(t / 5),
}


@pytest.mark.parametrize("plan", PLANS)
@pytest.mark.parametrize("kind", LAGS)
def test_a_delay_that_changes_at_any_moment_misfiles_nothing(plan, kind):
    for seed in range(16):
        found = Bench(seed, lambda t, start=seed * 1.5: LAGS[kind](t - start)).sweep(plan)
        assert not misfiled(found), seed
        assert found[-1][1] is not None, seed


@pytest.mark.parametrize("kind", ["grows", "jumps"])
@pytest.mark.parametrize("plan", [(10, 10.01, 10.02), (10, 10.5, 15), (1, 10, 10.01, 10.02)])
def test_small_steps_are_not_misfiled_by_a_delay_that_was_growing_before_them(plan, kind):
    for start in range(-6, 12):
        bench = Bench(start, lambda t, start=start: LAGS[kind](t - start))
        assert not misfiled(bench.sweep(plan)), start


@pytest.mark.parametrize("plan", PLANS)
@pytest.mark.parametrize("lasting", [0.5, 4, 15, math.inf])
def test_a_freeze_at_any_moment_misfiles_nothing(plan, lasting):
    for seed in range(16):
        bench = Bench(seed, lambda _: 1, lambda t, at=seed * 1.5: 0 <= t - at < lasting)
        assert not misfiled(bench.sweep(plan)), seed
        if lasting < math.inf:
            bench.wait(40)
            assert bench.sweep([3, 7]) == [(3, 3), (7, 7)], seed


@pytest.mark.parametrize("lag", [0.2, 8])
def test_a_first_step_too_small_to_show_waits_for_the_longest_delay(lag):
    assert Bench(0, lambda _: lag).sweep([0.03, 0.05]) == [(0.03, 0.03), (0.05, 0.05)]


def test_the_standby_before_a_run_is_not_taken_for_its_first_step():
    for seed in SEEDS:
        bench = Bench(seed, lambda _: 8, left_on=12)
        bench.wait(4)
        assert bench.sweep([5, 10]) == [(5, 5), (10, 10)]


def test_a_delay_beyond_the_longest_is_learnt_at_the_cost_of_a_reading():
    assert Bench(0, lambda _: 15).sweep([1, 5, 10]) == [(1, None), (5, 5), (10, 10)]


def test_a_meter_that_is_far_out_is_read_as_it_shows():
    bench = Bench(0, lambda _: 2, shows=lambda volts: volts / 2)
    assert bench.sweep([1, 10, 5]) == [(1, 0.5), (10, 5), (5, 2.5)]


def test_a_stuck_meter_is_refused_at_first_and_then_taken_at_its_word():
    bench = Bench(0, lambda _: 2, shows=lambda _: 1)
    assert bench.sweep([5, 10, 15]) == [(5, None), (10, 1), (15, 1)]
    bench = Bench(0, lambda _: 2, shows=lambda _: 0)
    assert bench.sweep([5]) == [(5, None)]
    bench.wait(50)
    assert bench.read() == 0


@pytest.mark.parametrize(
    ("story", "seconds"),
    [
        ("1.00 1.00", 0.5),
        ("1.00 1.00 ! 1.00 1.00 5.00 5.00", 3),
        ("1.00 1.00 ! 1.01 0.99 1.00", None),
        ("1.00 1.00 ! 7.00 1.00 1.00", None),
        ("1.00 1.00 ! 7.00 7.00 1.00", None),
        ("1.00 1.00 7.00 ! 1.00 1.00", None),
        ("0.00 0.00 ! .000 .000", None),
        ("OL OL ! OL 5.00 5.00", 2),
        ("! 1.00 1.00 1.00", None),
        ("1.00 1.00 ! 1.00 ~ 1.00 1.00", None),
        ("1.00 1.00 ! 1.00 5.00 5.00 ~", 2),
        ("1.00 1.00 ~ 1.00 1.50 1.50", 2),
        ("1.00 1.00 ! 1.00 1.00 ! 5.00 5.00", None),
        ("1.00 1.00 ! 1.00 1.00 ! 5.00 5.00 5.00 5.00 1.00 1.00", 5),
        ("1.00 1.00 ! 1.00 1.00 3.00 3.00 ! 5.00 5.00", None),
    ],
)
def test_the_delay_is_the_time_that_the_display_takes_to_follow(story, seconds):
    """One event a second: a frame's text, or a change of the output, visible (!) or not (~)."""
    delay = Delay(usual=0.5, least=0.1, longest=10, response=1)
    for time, event in enumerate(story.split()):
        if event in "!~":
            delay.changing(event == "!", time)
        else:
            delay.passed(time)
            delay.saw(event, time)
    assert delay.seconds == seconds


def test_compression_that_renews_the_picture_once_a_second_is_no_backlog():
    backlog = Backlog()
    lost = [backlog.add(n, n / 10, still=n % 10 > 0) for n in range(1, 300)]
    assert sum(lost) < 0.5
