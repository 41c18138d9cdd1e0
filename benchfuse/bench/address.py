"""The ways to spell where an instrument is."""

import os
import re
from dataclasses import dataclass

from ..errors import InputError

_SOCKET = re.compile(r"TCPIP\d*::([^:]+)::(\d+)::SOCKET", re.IGNORECASE)
_URL = re.compile(r"(?:socket|rfc2217)://([^:/]+):(\d+)([/?].*)?", re.IGNORECASE)
_ASRL = re.compile(r"ASRL(.+?)(?:::INSTR)?", re.IGNORECASE)
_GPIB = re.compile(r"GPIB(\d*)::(\d+)(::\d+)?(?:::INSTR)?", re.IGNORECASE)
_PROLOGIX_USB = re.compile(r"PRLGX-ASRL\d*::(.+)::INTFC", re.IGNORECASE)
_PROLOGIX_LAN = re.compile(r"PRLGX-TCPIP\d*::([^:]+)(?:::(\d+))?::INTFC", re.IGNORECASE)


@dataclass(frozen=True)
class Address:
    """One place, however it was spelt."""

    text: str
    key: str
    """Equal for two spellings of one place."""
    port: str | None = None
    """As pyserial spells it, if it is a byte stream."""
    visa: str | None = None
    """As VISA spells it, if it is to be opened through VISA."""
    gpib: int | None = None
    hid: str | None = None
    """The path of a USB HID cable; empty for the only one that is plugged in."""

    @property
    def local(self) -> bool:
        """Whether a simulator could be there."""
        return self.key.startswith(("tcp:127.", "/dev/pts/", "/dev/ttys"))


def _tcp(host: str, port: str, text: str) -> str:
    if not 0 < int(port) < 65536:
        raise InputError(f"{text!r}: a port number is from 1 to 65535")
    return f"tcp:{'127.0.0.1' if host.lower() == 'localhost' else host.lower()}:{int(port)}"


def _serial(text: str, port: str) -> Address:
    if port.isdigit():
        port = f"COM{port}"
    com = re.fullmatch(r"(?:\\\\\.\\)?(COM\d+)", port, re.IGNORECASE)
    try:
        return Address(text, com[1].upper() if com else os.path.realpath(port), port)
    except UnicodeError:
        raise InputError(f"{text!r} cannot be the name of a port on this system") from None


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
        return Address(text, _tcp(match[1], match[2], text), text)
    if match := _ASRL.fullmatch(text):
        return _serial(text, match[1])
    if match := _GPIB.fullmatch(text):
        if int(match[2]) > 30:
            raise InputError(f"{text!r}: a GPIB address is from 0 to 30")
        key = f"gpib{int(match[1] or 0)}:{int(match[2])}{match[3] or ''}"
        return Address(text, key, visa=text, gpib=None if match[3] else int(match[2]))
    if text.upper().startswith("PRLGX"):
        raise InputError(f'give {text!r} as `adapter`, with an address such as "GPIB0::4::INSTR"')
    if "::" in text:
        key = re.sub(r"^([a-z]+)0?::", r"\1::", text.lower()).removesuffix("::instr")
        return Address(text, key.removesuffix("::inst0"), visa=text)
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
