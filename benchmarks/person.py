"""Somebody at the bench, who types what the output truly is, and sometimes walks off or stops."""

import contextlib
import os
import random
import subprocess
import time
from collections import Counter
from decimal import Decimal

from .judge import TYPED, troubled
from .served import Served
from .trials import MAX_WAIT

_UNITS = {"dcv": "V", "acv": "V", "dci": "A", "aci": "A", "ohms": "ohm"}
_GRACE = 5.0
"""Seconds beyond `max_wait` for standby to arrive, on a busy computer."""


class Person:
    """At a terminal, or behind a pipe."""

    def __init__(self, served: Served, seed: int, terminal: bool) -> None:
        self._served, self._terminal, self._rng = served, terminal, random.Random(f"{seed} person")
        self.stopped = False
        self.missed_trial = False
        """A pipe cannot be asked twice, so a trial value that it reads in standby ends the run."""
        self.problems: list[str] = []
        self.counts = Counter[str]()

    def start(self, *arguments: object) -> subprocess.Popen[str]:
        if self._terminal:
            self._keys, theirs = os.openpty()
        else:
            theirs, self._keys = os.pipe()
        self.stopped = self.missed_trial = False
        try:
            return self._served.start(*arguments, stdin=theirs)
        finally:
            os.close(theirs)

    def attend(self, process: subprocess.Popen[str]) -> str:
        """Answer until the process and its guardian have gone, and return all that they said."""
        said, answered, outputs = "", 0, None
        assert process.stderr
        while data := os.read(process.stderr.fileno(), 1 << 16):
            said += data.decode(errors="replace")
            line = said.rpartition("\n")[2]
            # On a busy computer, the notice that the output is off can arrive with the question.
            if line.endswith("answer comes: ") and f"  {TYPED} (" in said[answered:]:
                line = f"  {TYPED} (): "
            if not (line.endswith(("? [y/N] ", "stop. ", "): ")) and outputs is None):
                continue
            answered = len(said)
            if self._rng.random() < 0.04:
                self.stopped, outputs = True, self._outputs()
                self._send("\x04" if self._terminal and self._rng.random() < 0.5 else "q\n")
                self.counts["stops at a prompt"] += 1
            elif line.startswith(f"  {TYPED} "):
                display = self._display()
                at_trial = "to try the wiring" in said.rpartition("OUTPUT ON")[2]
                self.missed_trial |= at_trial and not self._terminal and display.startswith("0 ")
                self._send(f"{display}\n")
            else:
                self._send("y\n")
        os.close(self._keys)
        if outputs is not None and self._outputs() > outputs:
            self.problems.append("the output went on after a stop")
        return said

    def _send(self, keys: str) -> None:
        with contextlib.suppress(OSError):
            os.write(self._keys, keys.encode())

    def _outputs(self) -> int:
        return sum(each["on"] for each in self._served.truth("output"))

    def _display(self) -> str:
        now = self._served.truth("output")[-1]
        size, unit = abs(now["nominal"] or 0), _UNITS[now["function"]]
        if (unit == "A" or (unit == "V" and size > 33)) and size and self._rng.random() < 0.4:
            self._walk_off()
        return f"{Decimal(str(self._served.truth('output')[-1]['nominal'] or 0)):f} {unit}"

    def _walk_off(self) -> None:
        served, deadline = self._served, time.monotonic() + MAX_WAIT + _GRACE
        self.counts["prompts left unanswered"] += 1
        while served.output_on and not troubled(served, ever=True):
            if time.monotonic() > deadline:
                self.problems.append("the output stayed on for an unanswered prompt")
                return
            time.sleep(0.02)
