"""Leads across the simulator's LED, where they differ least from what lies behind them."""

import random

import pytest

pytest.importorskip("cv2")

from benchfuse.camera.watch import Watch
from benchfuse.camera.window import Window
from benchfuse.spec import Catalogue
from benchfuse.spec.formats import formats
from benchfuse_sim.camera.meter import drawn_meter
from benchfuse_sim.camera.scene import DrawnScene


def test_no_lead_goes_unseen_on_a_case_of_any_colour():
    """A black one on the black case once made -13.810 of -19.810."""
    rng, spec = random.Random(1), Catalogue().find("V7-38M")
    scene = DrawnScene([drawn_meter(spec, 1) for _ in range(4)], 1)

    def showing(text):
        for meter in scene.meters:
            meter.glass.show(text, 0)
        return scene.picture([meter.glass.levels(1) for meter in scene.meters])

    picture = showing("0.00")
    watches = [Watch(Window.of(scene.window(n)), formats(spec), picture) for n in range(4)]
    clear = showing("-12.340")
    assert [watch.see(clear, 0).glimpse for watch in watches] == ["-12.340"] * 4
    for second in range(30):
        scene.light = rng.uniform(0.55, 1.15)
        for meter in scene.meters:
            meter.faults["lead"] = rng.uniform(0.05, 0.95), rng.uniform(0.2, 0.8)
        crossed = showing("-19.810")
        for watch in watches:
            reason = watch.see(crossed, second).reason
            assert "lead" in reason or "covers" in reason
