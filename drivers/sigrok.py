"""Any meter that sigrok-cli can read. It runs for as long as the meter is connected."""

import contextlib
import re
import shutil
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Callable
from pathlib import Path
from typing import IO

import msgspec

from benchfuse.bench.protocols import Identity, Setup
from benchfuse.errors import InputError, LinkLostError
from benchfuse.readings import Reading, Status

from .lines import MAIN_DISPLAY, as_reading, decode, in_hundredths
from .links.link import SLICE, traced
from .measurement import Dialled
from .stream import LineStream, wait_until

# sigrok-cli splits its -d at colons, so neither may hold one.
_DRIVER = re.compile(r"[A-Za-z0-9][\w-]{0,63}", re.ASCII)
_CONN = re.compile(r"[\w/\\][\w/\\.=@+-]{0,199}", re.ASCII)
_CHANNEL = re.compile(r"[A-Za-z]\w{0,31}", re.ASCII)
_ROUNDING = ("fluke-dmm", "brymen-bm857", "norma-dmm", "siemens-b102x")
"""The drivers that give every reading two decimals in libsigrok 0.5.2."""
_LONGEST = 200
_KEPT = 16
_DISPLAY_AGE = 1.0
"""Seconds for which a polled meter is taken to repeat a conversion that began earlier."""
_ABSENT = "sigrok-cli is not installed, or not on PATH; see https://sigrok.org/wiki/Downloads"
_SILENCE = (
    "sigrok-cli prints no reading; switch on the meter and its data output, "
    "check `driver` and `conn` in its options, or raise `timeout`"
)
_NO_ZERO = ". libsigrok 0.5.2 also drops a Fluke's reading of exactly zero"


class SigrokOptions(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    driver: str
    conn: str = ""
    channel: str = ""

    def __post_init__(self) -> None:
        if self.channel and not _CHANNEL.fullmatch(self.channel):
            raise ValueError("`channel` is the name that begins a line of sigrok-cli, such as CH2")
        if not _DRIVER.fullmatch(self.driver):
            raise ValueError("`driver` is one name from `sigrok-cli -L`, such as uni-t-ut61c")
        # With no `conn`, sigrok would look for devices that the user did not name.
        if (self.conn or self.driver != "demo") and not _CONN.fullmatch(self.conn):
            raise ValueError(
                "`conn` must say where the meter is, with no colon or space, "
                "such as /dev/ttyUSB0, COM3 or 1a86.e008"
            )

    @property
    def device(self) -> str:
        return f"{self.driver}:conn={self.conn}" if self.conn else self.driver

    @property
    def display(self) -> re.Pattern[bytes]:
        """How the lines that are to be read begin."""
        return re.compile(f"{self.channel}: ".encode()) if self.channel else MAIN_DISPLAY


def _drain(pipe: IO[bytes], take: Callable[[bytes], None]) -> threading.Thread:
    def drain() -> None:
        with pipe:
            while line := pipe.readline(_LONGEST):
                take(line)

    thread = threading.Thread(target=drain, daemon=True)
    thread.start()
    return thread


class _Run:
    """One sigrok-cli. Its pipes are always drained, or old readings would queue up behind them."""

    def __init__(self, program: str, options: SigrokOptions) -> None:
        self._display = options.display
        self.lines: deque[bytes] = deque(maxlen=_KEPT)
        self.arrived = threading.Event()
        self._errors: deque[bytes] = deque(maxlen=3)
        tether = [sys.executable, "-I", "-S", str(Path(__file__).with_name("tether.py"))]
        # In a session of its own, no signal to benchfuse's group ends the tether before its child.
        self._process = subprocess.Popen(
            [*tether, program, "-d", options.device, "--continuous"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            start_new_session=True,
        )
        assert self._process.stdout
        assert self._process.stderr
        self._threads = (
            _drain(self._process.stdout, self._take),
            _drain(self._process.stderr, self._errors.append),
        )

    def _take(self, line: bytes) -> None:
        # Other displays must not crowd out the main one; one of their lines shows that they exist.
        if line.endswith(b"\n") and (self._display.match(line) or not self.lines):
            self.lines.append(line)
            self.arrived.set()

    def failure(self) -> str:
        """Why it has ended; empty while it runs."""
        if any(each.is_alive() for each in self._threads):
            return ""
        said = " ".join(b" ".join(self._errors).decode(errors="replace").split())
        said = "".join(filter(str.isprintable, said))
        return said or f"it ended with status {self._process.wait()}"

    def end(self) -> None:
        assert self._process.stdin
        self._process.stdin.close()
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(2)


class _PrintedLines:
    """What sigrok-cli prints, as a byte stream."""

    def __init__(self, options: SigrokOptions, setup: Setup) -> None:
        self._options, self._setup = options, setup
        self._run: _Run | None = None

    def open(self) -> None:
        self.close()
        if not (program := shutil.which("sigrok-cli")):
            raise LinkLostError(_ABSENT)
        try:
            self._run = _Run(program, self._options)
        except OSError as error:
            raise LinkLostError(f"cannot start sigrok-cli: {error}") from None

    def read(self) -> bytes:
        if self._run:
            self._run.arrived.wait(SLICE)
        return self.pending()

    def pending(self) -> bytes:
        if (run := self._run) is None:
            raise LinkLostError("sigrok-cli is not running")
        run.arrived.clear()
        if not run.lines and (failure := run.failure()):
            raise LinkLostError(
                f"sigrok-cli -d {self._options.device} failed: {failure.rstrip('.')}; "
                "check the cable, and `driver` and `conn` in its options"
            )
        data = b"".join(run.lines.popleft() for _ in range(len(run.lines)))
        return traced(self._setup, "<", data)

    def close(self) -> None:
        run, self._run = self._run, None
        if run:
            run.end()


class Sigrok(Dialled):
    def __init__(self, setup: Setup) -> None:
        super().__init__(setup)
        self._options = setup.options_as(SigrokOptions)
        if setup.address or setup.baud or setup.data_bits or setup.parity:
            raise InputError(
                f"{setup.name}: sigrok opens the port itself; give it as `conn` in `options`, "
                "and leave out `address`, `baud`, `data_bits` and `parity`"
            )
        output = _PrintedLines(self._options, setup)
        self._stream = LineStream(setup, output, b"\n", 10.0, self._options.display.match)
        self.timeout = 4 * self._stream.timeout + _DISPLAY_AGE
        self._stale_until: float | None = None

    def connect(self) -> Identity:
        self._start_over()
        self._stream.open()
        self.discard()
        # sigrok's demo device makes its numbers up.
        serial = "SIMULATED" if self._options.driver == "demo" else ""
        return Identity(f"sigrok-cli -d {self._options.device}", serial=serial)

    def discard(self) -> None:
        """Whether sigrok listens to this meter or polls it is not known, so allow for both."""
        self._stale_until = time.monotonic() + _DISPLAY_AGE * self._setup.time_scale

    def read(self) -> Reading:
        if self._stale_until is not None:
            wait_until(self._stale_until, self._setup)
            self._stale_until = None
            self._stream.discard()
        driver = self._options.driver
        silence = _SILENCE + _NO_ZERO if driver == "fluke-dmm" else _SILENCE
        line = self._stream.next(silence).decode(errors="backslashreplace").strip()
        if shown := decode(line, self.spec.function):
            rounded = driver in _ROUNDING and in_hundredths(shown.value)
            return as_reading(shown, line, self.spec, self._fixed, rounded=rounded)
        return Reading(None, Status.GARBLED, raw=line, detail=f"{line!r} is not a reading")

    def close(self) -> None:
        self._stream.close()
