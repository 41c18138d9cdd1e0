"""VISA resources: GPIB, USB, VXI-11 and HiSLIP. A raw socket is a byte stream like any other."""

import contextlib
import re
import threading
import time
import warnings
from collections.abc import Iterator
from typing import Any

import pyvisa
from pyvisa.constants import RENLineOperation, StatusCode

from benchfuse.bench.address import Address
from benchfuse.bench.protocols import Setup
from benchfuse.errors import InstrumentError, LinkLostError, NoReplyError

from .link import SLICE, TIMED_OUT, TIMEOUT, traced
from .turns import Turns
from .usb488 import Usb488

_POLLING = 0.1
"""The longest that a serial poll, or a wait for a reply's first byte, may hold a bus."""
_TRANSFER = 0.3
"""The same for the rest of a reply."""
_POLL_TIMEOUT, _100_MS = 0x18, 9
"""linux-gpib's IbcSPollTime and T100ms. A serial poll ignores the ordinary timeout."""
_BUS = re.compile(r"(tcpip::.+::)?gpib\d*")
"""How the key of an address begins that is on a card, or on one behind a LAN gateway."""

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
    # pyvisa-py may give a timeout as a bare status code.
    if re.search(f"{StatusCode.error_timeout:d}|error_timeout|VI_ERROR_TMO|timed out", text):
        return TIMED_OUT
    return f"cannot open it through VISA ({text}); check the address and `visa_library`"


class VisaLink:
    """One resource. The manager is never closed, since that would close every other one too."""

    def __init__(self, address: Address, setup: Setup, ready_bit: int) -> None:
        assert address.visa
        self._name, self._setup, self._ready_bit = address.visa, setup, ready_bit
        bus = _BUS.match(address.key)
        self._bus = _buses.setdefault(bus[0], Turns()) if bus else None
        self._library = setup.visa_library or ""
        self._timeout = min(setup.timeout or TIMEOUT, TIMEOUT)
        self._resource: Any = None
        self._usb: Usb488 | None = None
        self._gpib: Any = None
        # Find the library now: the guardian has no time for that when it is needed.
        with contextlib.suppress(Exception):
            self._manager()

    def _manager(self) -> pyvisa.ResourceManager:
        with _opening, warnings.catch_warnings(action="ignore"):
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
        # What pyvisa-py lacks on USB and GPIB is asked of the library beneath it.
        session = getattr(resource.visalib, "sessions", {}).get(resource.session)
        interface = getattr(session, "interface", None)
        self._usb = Usb488(interface) if hasattr(interface, "usb_intr_in") else None
        self._gpib = interface if hasattr(interface, "ibloc") else None
        if self._gpib:
            with contextlib.suppress(Exception):
                self._gpib.config(_POLL_TIMEOUT, _100_MS)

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
            if isinstance(error, TimeoutError) or code == StatusCode.error_timeout:
                raise NoReplyError("it stopped answering; check its power and cable") from None
            # pyvisa-py reports every other failure of linux-gpib as a system error.
            if code == StatusCode.error_no_listeners or (
                self._gpib and code == StatusCode.error_system_error
            ):
                raise LinkLostError(
                    "nothing listens at this address; check its power, its cable and the GPIB card"
                ) from None
            raise LinkLostError(f"the link failed ({error}); check its power and cable") from None

    def write(self, data: bytes) -> None:
        traced(self._setup, ">", data)
        with self._using() as resource:
            resource.write_raw(data)

    def read(self) -> bytes:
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
                with self._using(_POLLING) as resource:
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
        """Nothing comes unasked."""
        return b""

    def clear(self) -> None:
        with self._using() as resource:
            (self._usb or resource).clear()

    def close(self) -> None:
        resource, self._resource = self._resource, None
        if resource is None:
            return
        with contextlib.suppress(Exception):
            resource.timeout = 1000 * _TRANSFER
            # pyvisa-py's control_ren sends the text "0x1" on GPIB, and has nothing for USB.
            if self._gpib:
                self._gpib.ibloc()
            elif self._usb:
                self._usb.go_to_local()
            else:
                resource.control_ren(RENLineOperation.address_gtl)
        with contextlib.suppress(Exception):
            resource.close()
