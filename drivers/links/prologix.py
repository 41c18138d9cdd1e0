"""GPIB through a Prologix adapter or an AR488, shared by several instruments.

pyvisa-py's own support asks for a reply only once and can hang on a write, so this speaks the
adapter's `++` commands over pyserial. A slow reply is polled for, and the adapter is free between
polls. A write goes ahead of the polls that are waiting, so standby waits for one at most.
"""

import contextlib
import re
import threading
import time
from collections.abc import Iterator

from benchfuse.bench.address import Address
from benchfuse.bench.protocols import Setup
from benchfuse.errors import InstrumentError, LinkLostError

from .link import SLICE, TIMEOUT, LineSettings
from .port import PortLink
from .turns import Turns

_READ_MS = 100
# In two lots, since an Arduino's serial buffer holds 64 bytes.
_SETTINGS = (("mode 1", "auto 0", "eoi 1"), ("eos 2", "eot_enable 0", f"read_tmo_ms {_READ_MS}"))
_VERSION = re.compile(rb"(?:Prologix|AR488)[^\n]*\n")
_VERSION_AND_MODE = re.compile(_VERSION.pattern + rb"(?:[^\n]*\n)*?\0*[01]\r?\n")
_PROMPT = re.compile(rb"\n\0*> ")
_INTRODUCTION = re.compile(_VERSION_AND_MODE.pattern + b"|" + _PROMPT.pattern)
_ASK_AGAIN = 0.2
_SPECIAL = re.compile(rb"[\r\n\x1b+]")


class _Adapter:
    def __init__(self, port: PortLink) -> None:
        self.port = port
        self.users = 0
        self._addressed: int | None = None
        self.is_ar488 = False
        self.turns = Turns()

    def address(self, gpib: int, setup: Setup) -> None:
        self.port.setup = setup
        if not self.port.is_open:
            self._open()
        if self.is_ar488 and not gpib:
            # It would refuse, and pass what follows to the instrument that it addressed last.
            raise LinkLostError("an AR488 cannot reach GPIB address 0; give it one from 1 to 30")
        if self._addressed != gpib:
            self.command(f"addr {gpib}")
            self._addressed = gpib

    def _open(self) -> None:
        self.port.open()
        self._addressed = None
        self._wait_until_awake()
        # An AR488 can be told to pose as a Prologix, but not to `++ver real`.
        self.command("ver real", "ver", "mode")
        said = self._until(_INTRODUCTION).string
        if _PROMPT.search(said):
            self.port.close()
            raise LinkLostError(
                "the AR488's prompt is on; send it `++verbose` from a terminal to switch that off"
            )
        self.is_ar488 = b"AR488" in said
        # A Prologix saves every change of address until it is told this. An AR488 saves only when
        # it is told this, since it ignores the 0.
        if not self.is_ar488:
            self.command("savecfg 0")
        for settings in _SETTINGS:
            self.command(*settings)
            self.rest()

    def _wait_until_awake(self) -> None:
        """Ask until it answers. An Arduino restarts when its port opens, and is deaf meanwhile."""
        deadline, again = self._deadline(), 0.0
        while True:
            if time.monotonic() > again:
                self.command("ver")
                again = time.monotonic() + _ASK_AGAIN
            if b"\n" in self._read(deadline):
                return

    def _deadline(self) -> float:
        return time.monotonic() + min(self.port.setup.timeout or TIMEOUT, TIMEOUT)

    def _read(self, deadline: float) -> bytes:
        # The last read comes after the deadline, so a busy computer loses no timely reply.
        late, data = time.monotonic() - deadline, self.port.read()
        if late > (TIMEOUT if data else 0):
            self.port.close()
            raise LinkLostError(
                "no Prologix adapter answers, nor an AR488; check `adapter` and its cable"
            )
        return data

    def _until(self, pattern: re.Pattern[bytes], data: bytes = b"") -> re.Match[bytes]:
        deadline = self._deadline()
        while not (match := pattern.search(data)):
            data = data[-4096:] + self._read(deadline)
        return match

    def command(self, *commands: str) -> None:
        self.port.write("".join(f"++{each}\n" for each in commands).encode())

    def rest(self, data: bytes = b"") -> bytes:
        """All that the adapter has yet to deliver. Its answer to `++ver` marks the end."""
        self.command("ver real" if self.is_ar488 else "ver")
        match = self._until(_VERSION, data)
        return match.string[: match.start()]


_adapters: dict[str, _Adapter] = {}
_registry = threading.Lock()


class PrologixLink:
    """One instrument behind an adapter."""

    def __init__(self, adapter: Address, gpib: int, setup: Setup) -> None:
        assert adapter.port
        self._gpib, self._setup, self._open = gpib, setup, False
        port = PortLink(adapter.port, LineSettings(baud=115_200), setup)
        with _registry:
            self._adapter = _adapters.setdefault(adapter.key, _Adapter(port))

    @contextlib.contextmanager
    def _addressed(self, *, urgent: bool = False) -> Iterator[_Adapter]:
        with self._adapter.turns.take(urgent=urgent):
            if not self._open:
                raise LinkLostError("the link is closed")
            self._adapter.address(self._gpib, self._setup)
            yield self._adapter

    def open(self) -> None:
        with self._adapter.turns.take(urgent=True):
            try:
                self._adapter.address(self._gpib, self._setup)
            except InstrumentError:
                if not self._adapter.users:
                    self._adapter.port.close()
                raise
            self._adapter.users += not self._open
            self._open = True

    def write(self, data: bytes) -> None:
        with self._addressed(urgent=True) as adapter:
            adapter.port.write(_SPECIAL.sub(b"\x1b\\g<0>", data.rstrip(b"\n")) + b"\n")
            if adapter.is_ar488:
                # It has no flow control, so wait until it has passed the command on.
                adapter.rest()

    def read(self) -> bytes:
        with self._addressed() as adapter:
            adapter.port.pending()
            adapter.command("read eoi")
            data, deadline = b"", time.monotonic() + _READ_MS / 1000 + SLICE / 2
            while time.monotonic() < deadline:
                data += adapter.port.read()
                if data.rstrip(b"\0").endswith(b"\n"):
                    return data
            # Bytes still on their way belong to this instrument, not to the next one addressed.
            return adapter.rest(data)

    def pending(self) -> bytes:
        """Nothing comes over GPIB unasked."""
        return b""

    def clear(self) -> None:
        with self._addressed(urgent=True) as adapter:
            adapter.command("clr")

    def close(self) -> None:
        adapter = self._adapter
        with adapter.turns.take(urgent=True):
            if not self._open:
                return
            self._open = False
            with contextlib.suppress(InstrumentError):
                if adapter.port.is_open:
                    adapter.address(self._gpib, self._setup)
                    adapter.command("loc")
            adapter.users -= 1
            if not adapter.users:
                adapter.port.close()
