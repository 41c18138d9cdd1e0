"""Questions and answers with an IEEE 488.2 instrument, kept in step."""

import contextlib
import re
import time
from collections import deque

from benchfuse.bench.protocols import Identity, Setup
from benchfuse.errors import GarbledReplyError, InstrumentError, LinkLostError, NoReplyError

from .links import LineSettings, make_link
from .links.link import TIMEOUT, as_text

_LONGEST = 4096
_LINE_END = re.compile(rb"[\r\n]")
_FLOW_CONTROL = b"\x11\x13"
_PROMPTS = re.compile(r"^(\s*\d*> ?)+")
_IDENTITY = re.compile(r"[A-Za-z][^,]*,(?P<model>[^,]+),(?P<serial>[^,]*),.+")
_FACTORY = LineSettings()


def _bare(line: bytes) -> str:
    """Some adapters pad a line's end with NUL. One among its digits is damage, and stays."""
    return _PROMPTS.sub("", as_text(line.translate(None, _FLOW_CONTROL).strip(b"\0"))).rstrip()


def _parity(data: bytes) -> str:
    """The parity, if these bytes are seven-bit text that was read as eight bits."""
    kinds = {byte.bit_count() % 2 for byte in data}
    text = bytes(byte & 0x7F for byte in data).translate(None, b"\r\n" + _FLOW_CONTROL).decode()
    if len(text) < 6 or data.isascii() or len(kinds) > 1 or not text.isprintable():
        return ""
    return "odd" if 1 in kinds else "even"


class Dialogue:
    """A link that pairs each reply with its question.

    Once a reply is late, cut or garbled, it refuses to ask again until it has been reopened and
    `identify` has swept out whatever was still to come.
    """

    def __init__(self, setup: Setup, line: LineSettings = _FACTORY) -> None:
        self._setup = setup
        self._link = make_link(setup, line)
        self.timeout = setup.timeout or TIMEOUT
        self._buffer = self._heard = b""
        self._sent: deque[str] = deque(maxlen=16)
        self._end = line.end if self.serial else b"\n"
        self._identity, self._identity_query = "", "*IDN?"
        self._in_step = False

    @property
    def serial(self) -> bool:
        """Whether the instrument is reached through its RS-232 port, unless it has a LAN port."""
        return bool(self._setup.address and self._setup.address.rs232)

    def open(self) -> None:
        self._link.close()
        self._buffer, self._in_step = b"", False
        self._link.open()

    def clear(self) -> None:
        """Send a device clear, where the bus has one."""
        self._link.clear()

    def send(self, command: str) -> None:
        """Send a command that has no reply."""
        self._sent.append(command)
        self._link.write(command.encode("ascii") + self._end)

    def identify(
        self, query: str = "*IDN?", pattern: str | re.Pattern[str] | None = None
    ) -> Identity:
        """Ask who it is, and pass over all that comes before the answer.

        The whole answer must match `pattern`, which has a group `model` and perhaps `serial`.
        """
        self._identity_query, self._heard = query, b""
        self.send(query)
        deadline, skipped = time.monotonic() + self.timeout, ""
        while True:
            try:
                line = self._line(query, deadline).strip()
            except NoReplyError:
                if parity := _parity(self._heard):
                    raise GarbledReplyError(
                        f"its answer to {query} looks like 7 data bits with {parity} parity; "
                        f'write `data_bits = 7` and `parity = "{parity}"` in the bench file'
                    ) from None
                if skipped:
                    raise GarbledReplyError(
                        f"it answers {query} with {skipped[:60]!r}; check `baud` and the address"
                    ) from None
                raise
            match = re.fullmatch(pattern or _IDENTITY, line)
            if match and line.isprintable() and "\\x" not in line:
                self._identity, self._in_step = line, True
                serial = match.groupdict().get("serial") or ""
                return Identity(line, match["model"].strip(), serial.strip())
            skipped = line

    def ask(self, query: str, expect: str, timeout: float | None = None) -> re.Match[str]:
        """Send a query. The whole reply must match the regular expression `expect`.

        Spaces before the reply are passed over, unless `expect` needs one in place of a plus sign.
        """
        if not self._in_step:
            raise LinkLostError("the link is out of step")
        self._in_step = False
        self._buffer += self._link.pending()
        if unasked := self._buffered():
            raise GarbledReplyError(f"it sent {unasked[:80]!r} unasked", unasked)
        self.send(query)
        line = self._line(query, time.monotonic() + (timeout or self.timeout))
        match = re.fullmatch(expect, line.strip(), re.ASCII) or re.fullmatch(expect, line, re.ASCII)
        if match is None:
            raise GarbledReplyError(f"it answered {query} with {line[:80]!r}", line)
        self._in_step = True
        return match

    def _buffered(self) -> str:
        """The next whole line, past prompts, echoes, and the answer to an earlier `*IDN?`."""
        while len(parts := _LINE_END.split(self._buffer, 1)) == 2:
            self._buffer = parts[1]
            line = _bare(parts[0])
            spare = line.strip() == self._identity and self._sent[-1] != self._identity_query
            if line and line.strip() not in self._sent and not spare:
                return line
        return ""

    def _line(self, query: str, deadline: float) -> str:
        overdue = False
        while not overdue:
            # The last read comes after the deadline, so a busy computer loses no timely reply.
            overdue = time.monotonic() >= deadline
            if line := self._buffered():
                return line
            if len(self._buffer) > _LONGEST:
                raise GarbledReplyError(f"its answer to {query} does not end; check `baud`")
            arrived = self._link.read()
            self._buffer += arrived
            self._heard = (self._heard + arrived)[-_LONGEST:]
            if not arrived:
                self._setup.check_cancelled()
        if line := self._buffered():
            return line
        if cut := _bare(self._buffer):
            raise NoReplyError(
                f"its answer to {query}, {cut[:60]!r}, has no line ending; "
                "set it to end replies with LF or CR, and check its cable",
                as_text(self._buffer),
            )
        settings = "`baud`, `data_bits` and `parity`" if self.serial else "its interface"
        raise NoReplyError(
            f"no answer to {query}; check its power, its cable, the address and {settings}",
            as_text(self._buffer),
        )

    def close(self, farewell: str = "") -> None:
        """Send a last command, if the link still carries one, and close."""
        if farewell:
            with contextlib.suppress(InstrumentError):
                self.send(farewell)
        self._in_step = False
        self._link.close()
