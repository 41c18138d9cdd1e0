"""The ways to spell where an instrument is."""

import contextlib
import ipaddress
import os
import re
from dataclasses import dataclass, replace

from ..errors import InputError

_HOST = r"(\[[^\]]+\]|[^:/]+)"
_SOCKET = re.compile(rf"TCPIP\d*::{_HOST}::(\d+)::SOCKET", re.IGNORECASE)
_URL = re.compile(rf"(socket|rfc2217)://{_HOST}:(\d+)([/?].*)?", re.IGNORECASE)
_LAN = re.compile(rf"TCPIP\d*::{_HOST}(?:::(?!INSTR$)([^:]+))?(?:::INSTR)?", re.IGNORECASE)
_USB = re.compile(r"USB\d*::(\w+)::(\w+)::([^:]+)(?:::(\d+))?(?:::INSTR)?", re.IGNORECASE)
_ASRL = re.compile(r"ASRL(.+?)(?:::INSTR)?", re.IGNORECASE)
_GPIB = re.compile(r"GPIB(\d*)::(\d+)(::\d+)?(?:::INSTR)?", re.IGNORECASE)
_PROLOGIX_USB = re.compile(r"PRLGX-ASRL\d*::(.+)::INTFC", re.IGNORECASE)
_PROLOGIX_LAN = re.compile(rf"PRLGX-TCPIP\d*::{_HOST}(?:::(\d+))?::INTFC", re.IGNORECASE)
_BUS = re.compile(r"gpib|usb|tcpip::.+::[gh]pib[^:]*$")
"""The key of a place on GPIB or USB, be it behind a gateway."""


@dataclass(frozen=True)
class Address:
    """One place, however it was spelt."""

    text: str
    key: str
    """Equal for two spellings of one place."""
    port: str | None = None
    """As pyserial spells it, if it is a byte stream. It is then opened so, however it was spelt."""
    visa: str | None = None
    """As VISA spells it, if it was given as a VISA resource."""
    gpib: int | None = None
    hid: str | None = None
    """The path of a USB HID cable; empty for the only one that is plugged in."""

    @property
    def local(self) -> bool:
        """Whether a simulator could be there."""
        return self.key.startswith(("tcp:127.", "/dev/pts/", "/dev/ttys"))

    @property
    def rs232(self) -> bool:
        """Whether it leads to the RS-232 port of an instrument that has no network port.

        Any network address does, through a device server, unless it names a GPIB gateway.
        """
        return self.port is not None or (self.hid is None and not _BUS.match(self.key))


def _host(name: str) -> str:
    """No name is looked up, since reading a bench file must not wait for a network."""
    name = name.lower().removesuffix(".")
    with contextlib.suppress(ValueError):
        name = str(ipaddress.ip_address(name.strip("[]")))
    return "127.0.0.1" if name in ("localhost", "::1") else name


def _tcp(host: str, port: str, text: str) -> str:
    if not 0 < int(port) < 65536:
        raise InputError(f"{text!r}: a port number is from 1 to 65535")
    return f"tcp:{_host(host)}:{int(port)}"


def _serial(text: str, port: str) -> Address:
    if "://" in port:
        return replace(parse_address(port), text=text)
    if port.isdigit():
        port = f"COM{port}"
    com = re.fullmatch(r"(?:\\\\\.\\)?(COM\d+)", port, re.IGNORECASE)
    try:
        key = com[1].upper() if com else os.path.realpath(port)
        # macOS has two files for each port.
        return Address(text, re.sub(r"^/dev/tty\.", "/dev/cu.", key), port)
    except UnicodeError:
        raise InputError(f"{text!r} cannot be the name of a port on this system") from None


def _resource(text: str) -> Address:
    """A VISA resource that is neither a byte stream nor on a GPIB card."""
    if match := _LAN.fullmatch(text):
        device = re.sub(r"^[gh]pib0?,", "gpib0,", (match[2] or "inst0").lower())
        key = f"tcpip::{_host(match[1])}::{device}".removesuffix("::inst0")
        return Address(text, key, visa=_capitals(text))
    if match := _USB.fullmatch(text):
        with contextlib.suppress(ValueError):
            ids = "::".join(f"{int(each, 0):#06x}" for each in match.group(1, 2))
            key = f"usb::{ids}::{match[3].lower()}::{int(match[4] or 0)}".removesuffix("::0")
            return Address(text, key, visa=_capitals(text))
    key = re.sub(r"^([a-z]+)0?::", r"\1::", text.lower()).removesuffix("::instr")
    return Address(text, key, visa=text)


def _capitals(resource: str) -> str:
    """VISA's keywords may be in any case, but pyvisa knows them only in capitals."""
    return re.sub(r"(?i)^[a-z]+|::instr$", lambda word: word[0].upper(), resource)


def parse_address(text: str) -> Address:
    """A serial port, a pyserial URL, a VISA resource or a USB HID cable."""
    text = text.strip()
    if not text or not text.isprintable():
        raise InputError(f"{text!r} is not an address; leave `address` out for a typed meter")
    if text[:4].lower() == "hid:":
        path = text[4:].strip()
        return Address(text, f"hid:{path}", hid=path)
    if match := _SOCKET.fullmatch(text):
        return Address(
            text, _tcp(match[1], match[2], text), f"socket://{match[1]}:{match[2]}", text
        )
    if match := _URL.fullmatch(text):
        url = match[1].lower() + text[match.end(1) :]
        return Address(text, _tcp(match[2], match[3], text), url)
    if match := _ASRL.fullmatch(text):
        return _serial(text, match[1])
    if match := _GPIB.fullmatch(text):
        if int(match[2]) > 30:
            raise InputError(f"{text!r}: a GPIB address is from 0 to 30")
        key = f"gpib{int(match[1] or 0)}:{int(match[2])}{match[3] or ''}"
        return Address(text, key, visa=text.upper(), gpib=None if match[3] else int(match[2]))
    if text.upper().startswith("PRLGX"):
        raise InputError(f'give {text!r} as `adapter`, with an address such as "GPIB0::4::INSTR"')
    if "::" in text:
        return _resource(text)
    return Address(text, text, text) if "://" in text else _serial(text, text)


def parse_adapter(text: str) -> Address:
    """A Prologix adapter, as a port, a URL, or in pyvisa-py's spelling."""
    if match := _PROLOGIX_USB.fullmatch(text.strip()):
        return _serial(text, match[1])
    if match := _PROLOGIX_LAN.fullmatch(text.strip()):
        return parse_address(f"socket://{match[1]}:{match[2] or 1234}")
    address = parse_address(text)
    if address.port is None:
        raise InputError(f"the adapter {text!r} is neither a serial port nor socket://HOST:1234")
    return address
