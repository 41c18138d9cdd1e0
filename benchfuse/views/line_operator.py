"""Puts requests to an operator that deals in lines: a terminal, a pipe, or a script's own."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from functools import partial

from ..bench.protocols import Operator
from ..runs.keyboard import Keyboard
from ..runs.requests import (
    Answer,
    EnterReading,
    MeasureAgain,
    Reply,
    Request,
    Rewire,
    TurnDials,
)
from ..safety.stop import POLL
from ..safety.threads import spawn
from . import questions


class LineOperator:
    """The operator needs only `ask`. With none at all, the input has ended.

    An `ask` cannot be taken back. If its request is withdrawn, its line answers the next one.
    """

    def __init__(self, operator: Operator | None) -> None:
        self.interactive: bool = getattr(operator, "interactive", operator is not None)
        self._keyboard = operator if isinstance(operator, Keyboard) else None
        self.scripted = not (self._keyboard and self.interactive)
        self._ask = operator.ask if operator else lambda prompt: None
        self._tell = getattr(operator, "tell", lambda message: None)
        self._discard = getattr(operator, "discard", lambda: None)
        self._open: Future[str | None] | None = None
        self._last: str | None = ""
        """None once the input has ended."""
        self._turn = threading.Lock()

    def tell(self, message: str) -> None:
        self._tell(message)

    def show(self, request: Rewire | TurnDials) -> None:
        if isinstance(request, TurnDials):
            self.tell(questions.next_dials(request))
        for line in questions.preamble(request):
            self.tell(line)

    def upcoming(self) -> Answer | None:
        line = self._keyboard.peek() if self._keyboard and not self._open else self._last
        stop = line is not None and line.strip().lower() in questions.STOP_WORDS
        return Answer.ENDED if line is None else Answer.STOP if stop else None

    def answer(self, request: Request, waiting: Callable[[], None]) -> Reply:
        # A plug-in driver asks from a thread of its own.
        while not self._turn.acquire(timeout=POLL):
            waiting()
        try:
            if isinstance(request, MeasureAgain) and not self.interactive:
                return self._await_pipe(request, waiting)
            return self._converse(request, waiting)
        finally:
            self._turn.release()

    def _converse(self, request: Request, waiting: Callable[[], None]) -> Reply:
        # Only within a round of displays may one be typed ahead.
        if not (self._open or (isinstance(request, EnterReading) and not request.opens)):
            self._discard()
        for each in questions.preamble(request):
            self.tell(each)
        while True:
            line = self._line(questions.prompt(request), waiting)
            self._open, self._last = None, None if line is None else ""
            if (reply := questions.meaning(request, line)) is not None:
                return reply
            # A script's operator may say anything for yes, and would say it again for ever.
            if self.scripted:
                return Answer.GO
            self.tell(f"  {line!r} is not used.")

    def _await_pipe(self, request: MeasureAgain, waiting: Callable[[], None]) -> Reply:
        """Its next line shows that somebody is back, and is kept for the reading that it is."""
        if self._open is None:
            return Answer.GO
        again = f"{request.point} is measured again when the next line comes."
        line = self._line(f"{questions.switched_off(request)} {again}", waiting)
        reply = questions.meaning(request, line)
        stop = reply is Answer.STOP or reply is Answer.ENDED
        return Answer.STOP if stop else Answer.GO

    def _line(self, prompt: str, waiting: Callable[[], None]) -> str | None:
        if self._open is None:
            self._open = spawn(partial(self._ask, prompt))
        elif self._keyboard and not self._open.done():
            self._keyboard.prompt_again(prompt)
        else:
            self.tell(prompt)
        while wait([self._open], POLL).not_done:
            waiting()
        return self._open.result()
