"""The screen at the bench, and its keys."""

import contextlib
import signal
from collections import deque
from collections.abc import Callable
from datetime import datetime
from decimal import Decimal
from functools import partial
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.message import Message
from textual.widgets import Footer, Input, Label

from ...bench.config import Station
from ...documents import printable
from ...errors import InputError
from ...functions import DCV, Setting
from ...fusion import METHODS, method_names
from ...points import Point
from ...readings import Reading
from ...runs.dials import contradiction, dial_settings
from ...runs.instructions import dial_prompt
from ...runs.live import Live
from ...runs.plausible import far_from_others
from ...session import events as ev
from ...spec.display import describe, read_display
from .layout import Extras
from .screen import Display
from .state import State

_CYCLE = tuple(dict.fromkeys(("ifpa-single", "ifpa", "overlap", "weighted-mean", *METHODS)))
_MESSAGE_SECONDS = 12


class _News(Message):
    """Events are waiting."""


class BenchScreen(Display):
    """Keys become events in the session, and the screen changes only when those come back."""

    CSS = """
    #prompt { height: 1; display: none; }
    #prompt Label { text-style: bold reverse; padding: 0 1; }
    #prompt Input { width: 1fr; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape", "standby", "STANDBY", priority=True),
        Binding("escape", "cancel", show=False, priority=True),
        Binding("s,S", "standby", show=False),
        Binding("v", "volts", "Volts"),
        Binding("v", "set", "Set"),
        Binding("t", "type", "Type"),
        Binding("x", "exclude", "Exclude", key_display="↑↓ x"),
        Binding("m", "method", "Method"),
        Binding("n", "note", "Note"),
        Binding("q", "quit", "Quit"),
        Binding("Q", "quit", show=False),
        Binding("ctrl+c,ctrl+z,ctrl+backslash", "interrupt", show=False, priority=True),
    ]

    def __init__(self, live: Live, state: State, extras: Extras, yes: bool = False) -> None:
        super().__init__(state, extras)
        self._live, self._rig, self._yes = live, live.rig, yes
        self._typed = {each.name: each for each in live.rig.bench.meters if each.typed}
        self._events: deque[ev.Event] = deque()
        self._question, self._input = Label(markup=False), Input(compact=True, max_length=500)
        self._prompt = Horizontal(self._question, self._input, id="prompt")
        self._answer: Callable[[str], None] | None = None
        self._said: tuple[str, datetime] = "", ev.now()
        self.dials: dict[str, Decimal] = {}
        """Where the operator was last told to set them."""

    def compose(self) -> ComposeResult:
        yield self.panel
        yield self._prompt
        yield Footer(compact=True)

    def on_mount(self) -> None:
        self._input.cursor_blink = False
        self.set_interval(0.5, self._tick)
        if not self.is_headless:
            self._rig.stop.listen()

    def hear(self, event: ev.Event, _: tuple[Point, ...]) -> None:
        """From the recording thread."""
        self._events.append(event)
        if not isinstance(event, ev.Read | ev.Stale):
            with contextlib.suppress(RuntimeError):
                self.post_message(_News())

    def on__news(self) -> None:
        while self._events:
            self.state.apply(self._events.popleft())
        self.draw()

    def _tick(self) -> None:
        if self._rig.stop.signal is not None:
            self.exit()
        if self.state.message != self._said[0]:
            self._said = self.state.message, ev.now()
        elif (ev.now() - self._said[1]).total_seconds() > _MESSAGE_SECONDS:
            self.state.message = ""
        self.on__news()

    def clock(self) -> datetime:
        return ev.now()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action in ("standby", "volts", "set"):
            other = "set" if self.state.timeline.measurand.unit == "V" else "volts"
            return self._rig.output is not None and action != other
        return bool(self._typed) if action == "type" else super().check_action(action, parameters)

    def _say(self, message: str) -> None:
        self.state.message = message
        self.draw()

    def _ask(self, question: str, answer: Callable[[str], None]) -> None:
        self._answer, self._input.value, self._prompt.display = answer, "", True
        self._question.update(printable(question))
        self.screen.set_focus(self._input)

    def action_cancel(self) -> None:
        self._answer, self._prompt.display = None, False
        self.screen.set_focus(None)

    def on_input_submitted(self, event: Input.Submitted) -> None:
        answer, question = self._answer, str(self._question.content)
        self.action_cancel()
        if answer and event.value.strip():
            try:
                answer(event.value.strip())
            except InputError as error:
                self._say(str(error))
                self._ask(question, answer)

    def action_standby(self) -> None:
        self._live.standby()
        self.action_cancel()

    async def action_quit(self) -> None:
        self._rig.stop.finish()
        self.exit()

    def action_interrupt(self) -> None:
        self._rig.stop.request(signal.SIGINT)
        self.exit()

    def action_volts(self) -> None:
        self._ask("Set the output to", self._check_setting)

    def action_set(self) -> None:
        """The same key, under a name that suits a current or a resistance."""
        self.action_volts()

    def _check_setting(self, text: str) -> None:
        setting = self._live.check(Setting.parse(text))
        specs = None if setting.function == DCV else self.state.timeline.specs
        dials = self._dials_for(setting)
        turns = dial_prompt(dials, self.dials, specs)
        doubts = [f"{setting} can kill."] * (self._rig.hazardous(setting) and not self._yes)
        if turns:
            self._live.standby()
            doubts.append(turns)
        if doubts:
            self._say(" ".join(doubts))
            self._ask(f"Switch on {setting}? y/n", partial(self._confirm_setting, setting))
        else:
            self._confirm_setting(setting, "y")

    def _dials_for(self, setting: Setting) -> dict[str, Decimal]:
        """Simulated meters before a camera turn their own."""
        wanted, simulated = dial_settings(self._rig.bench, setting), self._rig.bench.file.hands
        return {name: to for name, to in wanted.items() if name in self._typed or not simulated}

    def _contradictions(self, dials: dict[str, Decimal]) -> dict[str, str]:
        specs = self.state.timeline.specs
        found = {
            meter.name: contradiction(meter, reads[-1][0].raw, dials[meter.name], specs[meter.name])
            for meter, reads in zip(self._rig.bench.meters, self.state.timeline.reads, strict=True)
            if meter.watched and meter.name in dials and reads
        }
        return {name: doubt for name, doubt in found.items() if doubt}

    def _confirm_setting(self, setting: Setting, answer: str, warned: bool = False) -> None:
        agreed, dials = answer.lower() in ("y", "yes"), self._dials_for(setting)
        doubts = self._contradictions(dials)
        if agreed and doubts and not warned:
            self._say(" ".join(doubts.values()))
            again = partial(self._confirm_setting, setting, warned=True)
            self._ask(f"Switch on {setting} all the same? y/n", again)
            return
        if agreed:
            self.dials = dials
            self._live.dials = {name: to for name, to in dials.items() if name not in doubts}
            self._live.set(setting)
        self._say("" if agreed else f"{setting} was not set.")

    def action_type(self) -> None:
        """For the selected meter, or else the next that is typed in."""
        place = self.names.index(self.extras.selected)
        typed = [each for each in self.names[place:] + self.names if each in self._typed]
        name = next((each for each in typed if each in self.state.timeline.specs), None)
        if name is None:
            self._say(f"{typed[0]} is not connected for {self.state.timeline.measurand.title}.")
            return
        self.extras.selected, station = name, self._typed[name]
        self._ask(f"{name} ({station.spec.model}) shows", partial(self._take, station, None))
        self.draw()

    def _take(self, station: Station, before: Reading | None, text: str) -> None:
        specs = self.state.timeline.specs
        spec = specs[station.name]
        # The bench file's range is that of DC volts.
        stated = station.range if spec.function == DCV else None
        reading = read_display(text, spec, stated, self.dials.get(station.name))
        if before is None and far_from_others(station, reading, self.state.timeline):
            self._say(f"{text} is far from the others. A slipped decimal point?")
            self._ask(f"Once more: {station.name} shows", partial(self._take, station, reading))
            return
        self._live.type(station.name, reading)
        self._say(f"{station.name}: {describe(reading, spec)}")
        typed = [name for name in self._typed if name in specs]
        self.extras.selected = typed[(typed.index(station.name) + 1) % len(typed)]

    def action_exclude(self) -> None:
        name = self.extras.selected
        now = next(each.excluded for each in self.state.timeline.intervals if each.name == name)
        self._live.record(ev.Exclude(ev.now(), name, not now))

    def action_method(self) -> None:
        after = _CYCLE[(_CYCLE.index(self.state.timeline.methods[0]) + 1) % len(_CYCLE)]
        self._live.record(ev.Methods(ev.now(), method_names((after, *self.state.start.methods))))

    def action_note(self) -> None:
        self._ask("Note", lambda text: self._live.record(ev.Note(ev.now(), text)))
