"""Every request goes through here, under one rule for stopping and one limit on waiting."""

import contextlib
from collections.abc import Callable, Generator
from typing import cast

from ..cautions import Caution
from ..errors import DeclinedError
from ..readings import Reading
from ..safety.consent import unconfirmed
from ..safety.output import Output
from ..safety.stop import Stop
from .requests import (
    Answer,
    AskConsent,
    DriverQuestion,
    EnterReading,
    Person,
    Reply,
    Request,
    Rewire,
    TurnDials,
)


def _declined(request: Request) -> DeclinedError:
    if isinstance(request, AskConsent):
        return unconfirmed(request.point)
    why = "the operator has stopped the run"
    if isinstance(request, Rewire):
        why = "the wiring was not confirmed"
    elif isinstance(request, TurnDials):
        why = "the dials were not confirmed"
    return DeclinedError(f"{why}, so nothing more was switched on")


class Prompter:
    """Puts a run's requests to its person. The time that they take counts as waiting."""

    def __init__(self, person: Person, stop: Stop) -> None:
        self.person, self._stop = person, stop
        self.interactive, self.scripted = person.interactive, person.scripted
        self.output: Output | None = None

    def _waiting(self) -> contextlib.AbstractContextManager[None]:
        return self.output.waiting.for_a_person() if self.output else contextlib.nullcontext()

    def ask(self, request: Request, meanwhile: Callable[[], object] = bool) -> Reply:
        """The answer, unless that is a stop or the end of the input, which raise.

        Only a script may run out of readings, which are then skipped: nothing follows from that.
        """

        def waiting() -> None:
            self._stop.check()
            meanwhile()

        with self._waiting():
            reply = self.person.answer(request, waiting)
        # A terminal that closes ends the input too, and the signal is the truer cause.
        self._stop.check()
        skipped = isinstance(request, EnterReading | DriverQuestion) and self.scripted
        if reply in (Answer.NO, Answer.STOP) or (reply is Answer.ENDED and not skipped):
            error = _declined(request)
            error.stop = reply is Answer.STOP
            raise error
        return reply

    def converse(
        self, steps: Generator[EnterReading, Reply, Reading], meanwhile: Callable[[], object]
    ) -> Reading:
        """Ask each request that `steps` yields, and return what it returns."""
        request = next(steps)
        while True:
            reply = self.ask(request, meanwhile)
            try:
                request = steps.send(reply)
            except StopIteration as end:
                return cast(Reading, end.value)

    def show(self, request: Rewire | TurnDials) -> None:
        with self._waiting():
            self.person.show(request)

    def tell(self, message: str) -> None:
        """A script's operator may wait here too, as a message box does."""
        with self._waiting():
            self.person.tell(message)

    def warn(self, caution: Caution) -> None:
        with self._waiting():
            self.person.warn(caution)


class DriversOperator:
    """The `Setup.operator` of a plug-in driver, whose questions come under the same rules."""

    def __init__(self, prompter: Prompter) -> None:
        self._prompter, self.tell = prompter, prompter.tell
        self.interactive = prompter.interactive

    def ask(self, prompt: str) -> str | None:
        reply = self._prompter.ask(DriverQuestion(prompt), self._check_attended)
        return reply if isinstance(reply, str) else None

    def _check_attended(self) -> None:
        if self._prompter.output:
            self._prompter.output.check_not_cut_off()

    def discard(self) -> None:
        """What was typed ahead is dropped at every question."""
