"""Serial ports and pyserial URLs."""

import contextlib
import errno
import os
import re
import select
import socket
import sys
import threading
from collections.abc import Iterator

from serial import Serial, serial_for_url

from benchfuse.bench.protocols import Setup
from benchfuse.errors import LinkLostError

from .link import SLICE, TIMED_OUT, TIMEOUT, LineSettings, traced

_CHUNK = 4096
_BACKLOG = 1 << 23
_HID = re.compile(r"/dev/hidraw|/dev/(usb/)?hiddev|\\\\[?.]\\hid#", re.IGNORECASE)
_PSEUDO_TERMINAL = re.compile(r"/dev/(pts/|ttys)\d+")
_PARITIES = {"none": "N", "even": "E", "odd": "O"}


def _explain(port: str, error: Exception) -> str:
    """The likely cause of a port that does not open, and the cure."""
    text, code = str(error).lower(), getattr(error, "errno", None)
    if code == errno.EACCES:
        return (
            f"no permission to open {port}; join the group that owns it "
            "(`sudo usermod -aG dialout $USER`) and log in again"
        )
    if code in (errno.EBUSY, errno.EAGAIN) or "access is denied" in text:
        return f"{port} is in use; close the other program that has it open"
    if code == errno.ENOENT or "filenotfound" in text:
        return f"there is no port {port}; plug it in, or correct the address in the bench file"
    if "refused" in text:
        return f"{port} refused the connection; check that it is switched on, and the port number"
    if "timed out" in text:
        return f"{port}: {TIMED_OUT}"
    return f"cannot open {port}: {error}"


class PortLink:
    """One byte stream."""

    def __init__(self, name: str, line: LineSettings, setup: Setup) -> None:
        self._name, self._line, self.setup = name, line, setup
        self._port: Serial | None = None
        self._is_socket = name.lower().startswith("socket://")
        # Waiting in select() lets one call fetch a whole frame. A Windows port cannot do that.
        self._selectable = self._is_socket or (sys.platform != "win32" and "://" not in name)

    def open(self) -> None:
        line, device = self._line, os.path.realpath(self._name)
        if _HID.match(self._name) or _HID.match(device):
            raise LinkLostError(
                f"{self._name} is a USB HID device, not a serial port; "
                'for a UNI-T cable write `address = "hid:"`'
            )
        data_bits, parity = self.setup.data_bits or line.data_bits, self.setup.parity or line.parity
        # A pseudo-terminal carries whole bytes, and refuses to be reopened as anything else.
        if _PSEUDO_TERMINAL.fullmatch(device):
            data_bits, parity = 8, "none"
        try:
            port = serial_for_url(
                self._name,
                baudrate=self.setup.baud or line.baud,
                bytesize=data_bits,
                parity=_PARITIES[parity],
                stopbits=line.stop_bits,
                xonxoff=line.xon_xoff,
                dsrdtr=line.dtr_dsr,
                timeout=0 if self._selectable else SLICE,
                write_timeout=None if self._name.startswith("rfc2217") else TIMEOUT,
                exclusive=True,
                do_not_open=True,
            )
            # Set before opening: afterwards this fails on a pseudo-terminal.
            port.dtr, port.rts = True, line.rts
            port.open()
            if self._is_socket:
                with socket.socket(fileno=socket.dup(port.fileno())) as same:
                    same.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        # Not only OSError: pyserial lets termios.error and ValueError through.
        except Exception as error:
            raise LinkLostError(_explain(self._name, error)) from None
        self._port = port

    @property
    def is_open(self) -> bool:
        return self._port is not None

    @contextlib.contextmanager
    def _using(self) -> Iterator[Serial]:
        if self._port is None:
            raise LinkLostError(f"{self._name} is closed")
        try:
            yield self._port
        except Exception as error:
            self.close()
            raise LinkLostError(f"lost {self._name} ({error}); check its cable") from None

    def write(self, data: bytes) -> None:
        traced(self.setup, ">", data)
        with self._using() as port:
            port.write(data)

    def _take(self, wait: float) -> bytes:
        with self._using() as port:
            if self._selectable:
                ready, _, _ = select.select([port.fileno()], [], [], wait)
                data = port.read(_CHUNK) if ready else b""
            else:
                data = port.read(port.in_waiting or bool(wait))
        return traced(self.setup, "<", data)

    def read(self) -> bytes:
        return self._take(SLICE)

    def pending(self) -> bytes:
        data = bytearray()
        while len(data) < _BACKLOG and (more := self._take(0)):
            data += more
        return bytes(data)

    def clear(self) -> None:
        """RS-232 has no device clear."""

    def close(self) -> None:
        port, self._port = self._port, None
        if port is None:
            return

        def close() -> None:
            with contextlib.suppress(Exception):
                port.close()

        closer = threading.Thread(target=close, daemon=True)
        closer.start()
        # pyserial sleeps 0.3 s after closing a socket, and a port under XOFF may never drain.
        closer.join(0.01 if self._is_socket else 1)
