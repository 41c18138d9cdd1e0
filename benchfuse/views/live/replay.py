"""A recorded session on the live screen."""

import time
from dataclasses import replace
from datetime import datetime, timedelta
from typing import ClassVar

from textual.binding import Binding, BindingType

from .layout import Extras
from .player import Player
from .screen import LiveApp

_FRAME = 0.1
_LEAST_SEEK = timedelta(seconds=5)


class ReplayScreen(LiveApp):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("space", "pause", "Pause"),
        Binding("full_stop", "step(1)", "Step", key_display=", ."),
        Binding("comma", "step(-1)", show=False),
        Binding("right", "seek(1)", "Seek", key_display="← →"),
        Binding("left", "seek(-1)", show=False),
        Binding("home", "seek(-20)", show=False),
        Binding("end", "last", show=False),
        Binding("plus,equals_sign", "speed(2)", "Speed", key_display="- +"),
        Binding("minus", "speed(0.5)", show=False),
        Binding("q", "quit", "Quit"),
        Binding("ctrl+c", "quit", show=False, priority=True),
    ]

    def __init__(self, player: Player, extras: Extras, speed: float = 1.0) -> None:
        super().__init__(player.state, replace(extras, replay=True))
        self.player, self.speed, self.paused = player, speed, False
        self._last = time.monotonic()

    def on_mount(self) -> None:
        self._last = time.monotonic()
        self.set_interval(_FRAME, self._tick)

    def _tick(self) -> None:
        before, self._last = self._last, time.monotonic()
        if not (self.paused or self.player.over):
            self.player.play(min(self._last - before, 1) * self.speed)
            self.draw()

    def clock(self) -> datetime:
        return self.player.clock

    def draw(self) -> None:
        player = self.player
        self.state = player.state
        how = "end" if player.over else "paused" if self.paused else f"{self.speed:g}×"
        self.extras.title = f"{how}, point {self.state.count}/{player.points}"
        super().draw()

    def action_pause(self) -> None:
        self.paused = not self.paused
        self.draw()

    def action_step(self, points: int) -> None:
        self.paused = True
        self.player.step(points)
        self.draw()

    def action_seek(self, steps: int) -> None:
        """A step is a twentieth of the session."""
        step = max((self.player.end - self.state.start.time) / 19, _LEAST_SEEK)
        self.player.seek(self.player.clock + steps * step)
        self.draw()

    def action_last(self) -> None:
        self.action_step(self.player.points - self.state.count)

    def action_speed(self, factor: float) -> None:
        self.speed = min(max(self.speed * factor, 0.01), 1e6)
        self.draw()
