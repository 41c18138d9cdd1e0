"""VISA resources: GPIB, USB, VXI-11 and raw sockets."""

import contextlib
import re
import select
import socket
import threading
import time
import warnings
from collections.abc import Iterator
from typing import Any

import pyvisa
from pyvisa.constants import RENLineOperation, StatusCode

from benchfuse.bench.protocols import Setup
from benchfuse.errors import InstrumentError, LinkLostError, NoReplyError

from .link import SLICE, TIMED_OUT, TIMEOUT, traced
from .turns import Turns
from .usb488 import Usb488

_GLANCE = 0.1
"""The longest that a serial poll, or a wait for a reply's first byte, may hold a bus."""
_TRANSFER = 0.3
"""The same for the rest of a reply."""
_POLL_TIMEOUT, _100_MS = 0x18, 9
"""linux-gpib's IbcSPollTime and T100ms. A serial poll ignores the ordinary timeout."""
_BUS = re.compile(r"(TCPIP\d*::[^:]+::)?GPIB\d*", re.IGNORECASE)
"""A card, or one behind a LAN gateway."""
_LONGEST = 4096

# pyvisa shares one manager among all callers, and does not guard its making.
_opening = threading.Lock()
_buses: dict[str, Turns] = {}


def _explain(name: str, error: Exception) -> str:
    """The likely cause of a resource that does not open, and the cure."""
    text = " ".join(str(error).split())
    if name.upper().startswith("GPIB") and "install" in text.lower():
        return (
            "no GPIB library is installed; install your adapter's VISA (NI-VISA) or linux-gpib, "
            "or name a Prologix adapter with `adapter` in the bench file"
        )
    if name.upper().startswith("USB") and "install" in text.lower():
        return "no USB library is installed; install the maker's VISA, or `pip install pyusb`"
    # pyvisa-py gives a socket's timeout as a bare status code.
    if re.search(f"{StatusCode.error_timeout:d}|error_timeout|VI_ERROR_TMO|timed out", text):
        return TIMED_OUT
    return f"cannot open it through VISA ({text}); check the address and `visa_library`"


class VisaLink:
    """One resource. The manager is never closed, since that would close every other one too."""

    serial = False

    def __init__(self, name: str, setup: Setup, ready_bit: int) -> None:
        self._name, self._setup, self._ready_bit = name, setup, ready_bit
        bus = _BUS.match(name)
        self._bus = _buses.setdefault(bus[0].upper().removesuffix("0"), Turns()) if bus else None
        self._is_socket = name.upper().endswith("::SOCKET")
        self._library = setup.visa_library or ("@py" if self._is_socket else "")
        self._timeout = min(setup.timeout or TIMEOUT, TIMEOUT)
        self._resource: Any = None
        self._socket: socket.socket | None = None
        self._usb: Usb488 | None = None
        self._gpib: Any = None
        # Find the library now: the guardian has no time for that when it is needed.
        with contextlib.suppress(Exception):
            self._manager()

    def _manager(self) -> pyvisa.ResourceManager:
        with _opening, warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return pyvisa.ResourceManager(self._library)

    def open(self) -> None:
        try:
            resource: Any = self._manager().open_resource(
                self._name, open_timeout=round(1000 * self._timeout)
            )
            resource.read_termination = "\n"
        # pyvisa-py raises plain Exception and ValueError as well as its own errors.
        except Exception as error:
            raise LinkLostError(_explain(self._name, error)) from None
        self._resource = resource
        # pyvisa-py takes a closed or refused socket for a silent one, and ignores the attribute
        # that would save 44 ms on every query after a write. Its socket tells and does both.
        session = getattr(resource.visalib, "sessions", {}).get(resource.session)
        interface = getattr(session, "interface", None)
        self._socket = interface if isinstance(interface, socket.socket) else None
        self._usb = Usb488(interface) if hasattr(interface, "usb_intr_in") else None
        self._gpib = interface if hasattr(interface, "ibloc") else None
        if self._gpib:
            with contextlib.suppress(Exception):
                self._gpib.config(_POLL_TIMEOUT, _100_MS)
        if self._socket:
            with self._using():
                self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                self._check_peer()

    @contextlib.contextmanager
    def _using(self, seconds: float | None = None) -> Iterator[Any]:
        resource = self._resource
        if resource is None:
            raise LinkLostError("the link is closed")
        try:
            resource.timeout = max(1, 1000 * (self._timeout if seconds is None else seconds))
            yield resource
        except InstrumentError:
            raise
        except ConnectionRefusedError:
            raise LinkLostError(
                "it refused the connection; check that it is switched on, and the port number"
            ) from None
        except Exception as error:
            code = getattr(error, "error_code", None)
            # A socket that the system has given up on is lost, not late.
            late = isinstance(error, TimeoutError) and not self._socket
            if late or code == StatusCode.error_timeout:
                raise NoReplyError("it stopped answering; check its power and cable") from None
            # pyvisa-py reports every other failure of linux-gpib as a system error.
            if code == StatusCode.error_no_listeners or (
                self._gpib and code == StatusCode.error_system_error
            ):
                raise LinkLostError(
                    "nothing listens at this address; check its power, its cable and the GPIB card"
                ) from None
            raise LinkLostError(f"the link failed ({error}); check its power and cable") from None

    def _check_peer(self) -> None:
        raw = self._socket
        if raw and select.select([raw], [], [], 0)[0] and not raw.recv(1, socket.MSG_PEEK):
            raise LinkLostError("it closed the connection; check its power and cable")

    def write(self, data: bytes) -> None:
        traced(self._setup, ">", data)
        with self._using() as resource:
            self._check_peer()
            resource.write_raw(data)

    def _from_socket(self, wait: float) -> bytes:
        """pyvisa drops what it has read when it times out, so it is asked for one byte at most."""
        data = b""
        with contextlib.suppress(NoReplyError), self._using(wait) as resource:
            if self._socket is None:
                data = bytes(resource.read_bytes(1))
            elif select.select([self._socket], [], [], wait)[0]:
                self._check_peer()
                data = self._socket.recv(_LONGEST)
        return traced(self._setup, "<", data)

    def read(self) -> bytes:
        if self._is_socket:
            return self._from_socket(SLICE)
        message = self._from_bus(self._bus) if self._bus else self._from_own_link()
        if not message:
            time.sleep(SLICE / 5)
            return b""
        # END marks a whole message even where no line feed does.
        return traced(self._setup, "<", message).rstrip(b"\n") + b"\n"

    def _from_bus(self, bus: Turns) -> bytes:
        """A read that waited for a meter would hold the bus, and standby with it.

        So poll, and since a 34401A claims a reply as soon as it is triggered, ask for one byte
        first: a read that times out loses what it had. Readers take turns, and writers need none.
        """
        with bus.take():
            try:
                with self._using(_GLANCE) as resource:
                    if not resource.read_stb() & self._ready_bit:
                        return b""
                    with resource.ignore_warning(StatusCode.success_max_count_read):
                        first, status = resource.visalib.read(resource.session, 1)
            except NoReplyError:
                # A write that is waiting in the library gets the bus before the next reader does.
                time.sleep(SLICE / 5)
                return b""
            if status != StatusCode.success_max_count_read:
                return bytes(first)
            with self._using(_TRANSFER) as resource:
                return bytes(first + resource.read_raw())

    def _from_own_link(self) -> bytes:
        """USB and LAN hold up nobody else, but a poll can be cancelled, and a read cannot."""
        with self._using() as resource:
            if not self._reply_waits(resource):
                return b""
        with contextlib.suppress(NoReplyError), self._using() as resource:
            return bytes(resource.read_raw())
        return b""

    def _reply_waits(self, resource: Any) -> bool:
        try:
            return bool((self._usb or resource).read_stb() & self._ready_bit)
        except pyvisa.VisaIOError as error:
            if error.error_code != StatusCode.error_nonsupported_operation:
                raise
            return True

    def pending(self) -> bytes:
        data = b""
        while self._is_socket and len(data) < _LONGEST and (more := self._from_socket(0)):
            data += more
        return data

    def clear(self) -> None:
        # On a socket that the peer has closed, pyvisa-py's clear() never returns.
        if not self._is_socket:
            with self._using() as resource:
                (self._usb or resource).clear()

    def close(self) -> None:
        resource, self._resource, self._socket = self._resource, None, None
        if resource is None:
            return
        with contextlib.suppress(Exception):
            resource.timeout = 1000 * _TRANSFER
            # pyvisa-py's control_ren sends the text "0x1" on GPIB, and has nothing for USB.
            if self._gpib:
                self._gpib.ibloc()
            elif self._usb:
                self._usb.go_to_local()
            elif not self._is_socket:
                resource.control_ren(RENLineOperation.address_gtl)
        with contextlib.suppress(Exception):
            resource.close()
