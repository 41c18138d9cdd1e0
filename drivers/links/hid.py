"""UNI-T's USB cables, which carry a serial line inside HID reports."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from benchfuse.bench.protocols import Setup
from benchfuse.errors import InputError, LinkLostError

from . import make_port
from .link import SLICE, LineSettings, Link, traced

_REPORT = 64
_BACKLOG = 4096
"""More reports than any system queues."""


@dataclass(frozen=True)
class Cable:
    name: str
    ids: tuple[tuple[int, int], ...]
    """Its USB vendor and product ids."""
    set_up: Callable[[int], tuple[bytes, ...]]
    """The feature reports for a baud rate at 8N1. They last until it is unplugged."""
    wrap: Callable[[bytes], bytes] | None
    """The report that sends some bytes; None if its meter only talks."""
    count_from: int = 0
    """The first byte of a report that holds no data."""

    def unwrap(self, report: bytes) -> bytes:
        count = report[0] - self.count_from
        return report[1 : 1 + count] if 0 <= count < len(report) else b""


UT_D04 = Cable(
    "UT-D04",
    ((0x1A86, 0xE008), (0x04FA, 0x2490)),
    lambda baud: (b"\x00" + baud.to_bytes(2, "little") + b"\x00\x00\x03",),
    None,
    count_from=0xF0,
)
UT_D09 = Cable(
    "UT-D09",
    ((0x10C4, 0xEA80),),
    lambda baud: (b"\x41\x01", b"\x50" + baud.to_bytes(4, "big") + b"\x00\x00\x03\x00"),
    lambda data: bytes([len(data)]) + data,
)
UT_D09A = Cable(
    "UT-D09A",
    ((0x1A86, 0xE429),),
    lambda _: (),
    lambda data: (bytes([0, len(data)]) + data).ljust(1 + _REPORT, b"\x00"),
)
_CABLES = (UT_D04, UT_D09, UT_D09A)


@dataclass(frozen=True)
class _Plugged:
    cable: Cable
    usb_id: tuple[int, int]
    path: bytes

    @property
    def address(self) -> str:
        return f"hid:{self.path.decode(errors='replace')}"

    def __str__(self) -> str:
        return f"{self.address} ({self.cable.name})"


def _hidapi() -> Any:
    try:
        import hid
    except ImportError as error:
        raise LinkLostError(f"hidapi cannot be loaded ({error}); `pip install hidapi`") from None
    if not hasattr(hid, "device"):
        raise LinkLostError("the package `hid` hides hidapi; `pip uninstall hid`")
    return hid


def _plugged_in() -> list[_Plugged]:
    """Only the cables' own USB ids are asked for. One device can be listed once for each usage."""
    found = {
        each["path"]: _Plugged(cable, usb_id, each["path"])
        for cable in _CABLES
        for usb_id in cable.ids
        for each in _hidapi().enumerate(*usb_id)
    }
    return list(found.values())


def _cannot_open(plugged: _Plugged) -> str:
    """hidapi does not say why."""
    if sys.platform != "linux":
        return f"cannot open {plugged}; close any other program that has it open"
    vendor, product = plugged.usb_id
    rule = (
        f'SUBSYSTEMS=="usb", ATTRS{{idVendor}}=="{vendor:04x}", '
        f'ATTRS{{idProduct}}=="{product:04x}", TAG+="uaccess"'
    )
    return (
        f"no permission to open {plugged}, unless another program has it open. Put this as one "
        f"line in /etc/udev/rules.d/70-benchfuse.rules, and plug the cable in again: {rule}"
    )


class HidLink:
    """The byte stream of one cable."""

    def __init__(self, path: str, cables: tuple[Cable, ...], baud: int, setup: Setup) -> None:
        self._path, self._cables, self._baud, self._setup = path, cables, baud, setup
        self._open: tuple[Any, _Plugged] | None = None

    def _find(self) -> _Plugged:
        found, names = _plugged_in(), " or ".join(each.name for each in self._cables)
        listed = ", ".join(map(str, found))
        meant = [each for each in found if not self._path or each.address == f"hid:{self._path}"]
        if not found:
            raise LinkLostError(f"no USB cable is plugged in; the meter takes a {names}")
        if not meant:
            raise LinkLostError(f"there is no cable at hid:{self._path}; found {listed}")
        if len(meant) > 1:
            raise LinkLostError(f"several cables are plugged in; give one as `address`: {listed}")
        if meant[0].cable not in self._cables:
            raise LinkLostError(
                f"{meant[0]} is another meter's cable, as this one takes a {names}; "
                "check `model`, since the UT61E and the UT61E+ differ"
            )
        return meant[0]

    def open(self) -> None:
        self.close()
        plugged, device = self._find(), _hidapi().device()
        try:
            device.open_path(plugged.path)
        except OSError:
            raise LinkLostError(_cannot_open(plugged)) from None
        self._open = device, plugged
        with self._using():
            # Otherwise a read with no timeout waits for ever.
            device.set_nonblocking(True)
            for report in plugged.cable.set_up(self._baud):
                if device.send_feature_report(report) < 0:
                    raise OSError("it refused its settings")

    @contextlib.contextmanager
    def _using(self) -> Iterator[tuple[Any, Cable]]:
        if self._open is None:
            raise LinkLostError(f"hid:{self._path} is closed")
        device, plugged = self._open
        try:
            yield device, plugged.cable
        except (OSError, ValueError) as error:
            self.close()
            raise LinkLostError(f"lost {plugged}: {error}; plug it in again") from None

    def write(self, data: bytes) -> None:
        with self._using() as (device, cable):
            assert cable.wrap
            if device.write(cable.wrap(traced(self._setup, ">", data))) < 0:
                raise OSError("write error")

    def _take(self, wait: float) -> bytes:
        data, deadline = b"", time.monotonic() + wait
        with self._using() as (device, cable):
            for _ in range(_BACKLOG):
                # An idle UT-D04 sends empty reports, so one report is not yet an answer.
                left = 0 if data else max(0, round(1000 * (deadline - time.monotonic())))
                if not (report := device.read(_REPORT, left)):
                    break
                data += cable.unwrap(bytes(report))
        return traced(self._setup, "<", data)

    def read(self) -> bytes:
        return self._take(SLICE)

    def pending(self) -> bytes:
        return self._take(0)

    def clear(self) -> None:
        """A serial line has no device clear."""

    def close(self) -> None:
        was, self._open = self._open, None
        if was:
            with contextlib.suppress(OSError, ValueError):
                was[0].close()


def make_cable(setup: Setup, line: LineSettings, *cables: Cable) -> Link:
    """A link to a meter on one of these cables or on a plain byte stream, not yet open."""
    if setup.address is None or setup.address.hid is None:
        return make_port(setup, line)
    if setup.baud not in (None, line.baud) or setup.data_bits or setup.parity:
        raise InputError(
            f"{setup.name}: its USB cable sets itself; leave out `baud`, `data_bits` and `parity`"
        )
    return HidLink(setup.address.hid, cables, line.baud, setup)
