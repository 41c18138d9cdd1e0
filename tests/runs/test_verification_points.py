"""The points that --verify plans."""

import pytest

from benchfuse.spec import Catalogue


@pytest.fixture
def plan(cli):
    def plan(*options):
        arguments = "sweep", "--sim-bench", "whole-meter", "--dry-run", "--json", *options
        return cli(*arguments).json

    return plan


@pytest.mark.parametrize(("name", "model"), [("ut61e-plus", "UT61E+"), ("34461a", "34461A")])
def test_every_range_of_every_function_is_reached(plan, name, model):
    points = plan("--verify", "--function", "all")["points"]
    for function, spec in Catalogue().find(model).functions.items():
        own = [p for p in points if p.get("function", "dcv") == function]
        own = [p for p in own if name in p.get("meters", [name])]
        floor = 0
        for top in sorted({float(each.full_scale) for each in spec.ranges}):
            inside = [p for p in own if floor < p["nominal"] <= top]
            assert len({p["nominal"] for p in inside}) >= 2, (function, top)
            hertz = {p.get("frequency") for p in inside}
            assert hertz == ({50, 1000} if function in ("acv", "aci") else {None})
            floor = top


def test_the_order_moves_leads_as_seldom_as_it_can(plan):
    points = plan("1mA", "1", "2mA@50Hz", "2V@50Hz", "3mA", "4")["points"]
    assert [each["nominal"] for each in points] == [0.001, 0.003, 0.002, 1, 4, 2]


def test_a_dry_run_shows_the_wiring_and_counts_the_rest(cli, plan):
    assert plan("9A", "8A")["seconds"] > 15 * 60 > plan("4A", "3.5A")["seconds"]
    shown = cli("sweep", "--sim-bench", "whole-meter", "--dry-run", "9A", "1kohm").prose
    for words in ("in series", "the 10 A jack", "four wires", "Disconnect 34461a", "duration"):
        assert words in shown


def test_a_series_takes_its_unit_and_its_frequency(plan):
    points = plan("1mA:3mA:1mA@50Hz")["points"]
    assert [(p["nominal"], p["frequency"]) for p in points] == [(n / 1000, 50) for n in (1, 2, 3)]
