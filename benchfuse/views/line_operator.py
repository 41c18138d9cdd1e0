"""Puts requests to an operator that deals in lines: a terminal, a pipe, or a script's own."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from functools import partial

from ..bench.protocols import Operator
from ..cautions import Caution
from ..runs.operator.keyboard import KeyboardInput
from ..runs.requests import Answer, EnterReading, MeasureAgain, Reply, Request, Rewire, TurnDials
from ..safety.stop import POLL
from ..safety.threads import spawn
from . import questions


class LineOperator:
    """The operator needs only `ask`. With none at all, the input has ended.

    An `ask` cannot be taken back. If its request is withdrawn, its line answers the next one.
    """

    def __init__(self, operator: Operator | None) -> None:
        self.interactive: bool = getattr(operator, "interactive", operator is not None)
        self._keyboard = operator if isinstance(operator, KeyboardInput) else None
        self.scripted = not (self._keyboard and self.interactive)
        self._operator = operator
        self.tell = getattr(operator, "tell", lambda message: None)
        self._discard = getattr(operator, "discard", lambda: None)
        self._open: Future[str | None] | None = None
        self._asked: Request | None = None
        self._turn = threading.Lock()

    def warn(self, caution: Caution) -> None:
        self.tell(f"warning: {caution}")

    def show(self, request: Rewire | TurnDials) -> None:
        if isinstance(request, TurnDials):
            self.tell(questions.next_dials(request))
        for line in questions.preamble(request):
            self.tell(line)

    def upcoming(self) -> Answer | None:
        line = self._keyboard.peek() if self._keyboard and not self._open else ""
        stop = line is not None and line.strip().lower() in questions.STOP_WORDS
        return Answer.ENDED if line is None else Answer.STOP if stop else None

    def answer(self, request: Request, waiting: Callable[[], None]) -> Reply:
        # A plug-in driver asks from a thread of its own.
        while not self._turn.acquire(timeout=POLL):
            waiting()
        try:
            if isinstance(request, MeasureAgain) and self.scripted:
                return self._await_script(request, waiting)
            return self._converse(request, waiting)
        finally:
            self._turn.release()

    def _converse(self, request: Request, waiting: Callable[[], None]) -> Reply:
        if self._open and self._open.done() and not self.scripted:
            # It was typed at the withdrawn request, and so is no leave to switch on.
            early, self._open = self._open.result(), None
            if questions.meaning(request, early) in (Answer.STOP, Answer.ENDED):
                return Answer.STOP
        # Only within a round of displays may one be typed ahead.
        if not (self._open or (isinstance(request, EnterReading) and not request.opens)):
            self._discard()
        for each in () if self._open and self.scripted else questions.preamble(request):
            self.tell(each)
        self._asked = request
        while True:
            line = self._line(questions.prompt(request), waiting)
            self._open = None
            if (reply := questions.meaning(request, line)) is not None:
                return reply
            # A script's operator may say anything for yes, and would say it again for ever.
            if self.scripted:
                return Answer.GO
            self.tell(f"  {line!r} is not used.")

    def _await_script(self, request: MeasureAgain, waiting: Callable[[], None]) -> Reply:
        """Its late answer shows that somebody is back. One more question would shift the rest."""
        if self._open is None:
            return Answer.GO
        again = f"{request.point} is measured again when the answer comes: "
        line = self._line(f"{questions.switched_off(request)} {again}", waiting)
        reply = questions.meaning(request, line)
        # A typed meter is sure to be asked for again, and first. One before a camera is not.
        comes_again = not isinstance(self._asked, EnterReading) or self._asked.meter.typed
        if not comes_again or (self.interactive and reply is Answer.GO):
            self._open = None
        return Answer.GO if reply in (None, Answer.GO) else Answer.STOP

    def _read(self, prompt: str) -> str | None:
        line = self._operator.ask(prompt) if self._operator else None
        return None if line is None else str(line)

    def _line(self, prompt: str, waiting: Callable[[], None]) -> str | None:
        if self._open is None:
            self._open = spawn(partial(self._read, prompt))
        elif not self._open.done():
            (self._keyboard.prompt_again if self._keyboard else self.tell)(prompt)
        while wait([self._open], POLL).not_done:
            waiting()
        # The line may have come just after the request ceased to stand.
        waiting()
        return self._open.result()
