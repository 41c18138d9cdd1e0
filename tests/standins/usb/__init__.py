"""A stand-in for pyusb, with one USB488 meter plugged in: as much of it as pyvisa-py uses."""

from . import core, util
from .core import USBError

__all__ = ["USBError", "core", "util"]

ENDPOINT_IN, ENDPOINT_OUT = 0x80, 0
ENDPOINT_TYPE_BULK, ENDPOINT_TYPE_INTERRUPT = 2, 3
