"""The screen at the bench, and its keys."""

import contextlib
import signal
from collections import deque
from collections.abc import Callable
from datetime import datetime
from functools import partial
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.message import Message
from textual.widgets import Footer, Input, Label

from ...errors import InputError
from ...functions import Setting
from ...fusion import METHODS, method_names
from ...points import Point
from ...printable import printable
from ...runs.live import Live
from ...runs.live_orders import Orders
from ...runs.requests import EnterReading, Request
from ...session import events as ev
from ...units import VOLT
from . import requests
from .layout import Extras
from .screen import LiveApp
from .state import State

_CYCLE = tuple(dict.fromkeys(("ifpa-single", "ifpa", "overlap", "weighted-mean", *METHODS)))
_MESSAGE_SECONDS = 12


class _News(Message):
    """Events are waiting."""


class BenchScreen(LiveApp):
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

    def __init__(self, live: Live, orders: Orders, state: State, extras: Extras) -> None:
        super().__init__(state, extras)
        self._live, self._rig, self._orders = live, live.rig, orders
        self._typed = [each.name for each in live.rig.bench.meters if each.typed]
        self._events: deque[ev.Event] = deque()
        self._question, self._input = Label(markup=False), Input(compact=True, max_length=500)
        self._prompt = Horizontal(self._question, self._input, id="prompt")
        self._answer: Callable[[str], None] | None = None
        self._said = "", ev.now()
        self._posed: Request | None = None

    def compose(self) -> ComposeResult:
        yield self.panel
        yield self._prompt
        yield Footer(compact=True)

    def on_mount(self) -> None:
        self._input.cursor_blink = False
        self.set_interval(0.5, self._tick)
        self.set_interval(0.1, self._follow_order)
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
        elif not self._posed and (ev.now() - self._said[1]).total_seconds() > _MESSAGE_SECONDS:
            self.state.message = ""
        self.on__news()

    def clock(self) -> datetime:
        return ev.now()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool | None:
        if action in ("standby", "volts", "set"):
            other = "set" if self.state.timeline.measurand.unit == VOLT.symbol else "volts"
            return self._rig.output is not None and action != other
        return bool(self._typed) if action == "type" else super().check_action(action, parameters)

    def _say(self, message: str) -> None:
        self.state.message = message
        self.draw()

    def _ask(self, question: str, answer: Callable[[str], None]) -> None:
        self._answer, self._input.value, self._prompt.display = answer, "", True
        self._question.update(printable(question))
        self.screen.set_focus(self._input)

    def _close_prompt(self) -> None:
        self._answer, self._prompt.display = None, False
        self.screen.set_focus(None)

    def _show_order(self) -> None:
        """Put the open request of an order, or say what came of it."""
        request = self._posed = self._orders.request
        if request is None:
            self._close_prompt()
            self._say("Trying the bench…" if self._orders.busy else self._orders.outcome)
        else:
            message, question = requests.on_screen(request)
            self._say(message)
            self._ask(question, partial(self._reply, request))

    def _follow_order(self) -> None:
        busy = self._orders.busy
        self._orders.poll()
        if self._orders.request is not self._posed or busy != self._orders.busy:
            self._show_order()

    def _reply(self, request: Request, text: str) -> None:
        self._orders.answer(requests.meaning(request, text))
        if isinstance(request, EnterReading) and not self._orders.busy and self._orders.outcome:
            typed = [name for name in self._typed if name in self.state.timeline.specs]
            self.extras.selected = typed[(typed.index(request.meter.name) + 1) % len(typed)]
        self._show_order()

    def action_cancel(self) -> None:
        self._orders.drop()
        self._show_order()

    def on_input_submitted(self, event: Input.Submitted) -> None:
        answer, question, text = self._answer, str(self._question.content), event.value.strip()
        self._close_prompt()
        if answer and (text or self._posed):
            try:
                answer(text)
            except InputError as error:
                self._say(str(error))
                self._ask(question, answer)

    def action_standby(self) -> None:
        self._orders.standby()
        self._show_order()

    async def action_quit(self) -> None:
        self._rig.stop.finish()
        self.exit()

    def action_interrupt(self) -> None:
        self._rig.stop.request(signal.SIGINT)
        self.exit()

    def action_volts(self) -> None:
        self.action_cancel()
        self._ask("Set the output to", self._set)

    def action_set(self) -> None:
        """The same key, under a name that suits a current or a resistance."""
        self.action_volts()

    def _set(self, text: str) -> None:
        self._orders.set(Setting.parse(text))
        self._show_order()

    def action_type(self) -> None:
        """For the selected meter, or else the next that is typed in."""
        place = self.names.index(self.extras.selected)
        typed = [each for each in self.names[place:] + self.names if each in self._typed]
        name = next((each for each in typed if each in self.state.timeline.specs), None)
        if name is None:
            self._say(f"{typed[0]} is not connected for {self.state.timeline.measurand.title}.")
            return
        self.extras.selected = name
        self._orders.type(name)
        self._show_order()

    def action_exclude(self) -> None:
        name = self.extras.selected
        now = next(each.excluded for each in self.state.timeline.intervals if each.name == name)
        self._live.record(ev.Exclude(ev.now(), name, not now))

    def action_method(self) -> None:
        after = _CYCLE[(_CYCLE.index(self.state.timeline.methods[0]) + 1) % len(_CYCLE)]
        self._live.record(ev.Methods(ev.now(), method_names((after, *self.state.start.methods))))

    def action_note(self) -> None:
        self.action_cancel()
        self._ask("Note", lambda text: self._live.record(ev.Note(ev.now(), text)))
