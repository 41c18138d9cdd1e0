"""The meter's side of USBTMC 1.0 and USB488 1.0. It is the first instrument of the bench."""

import errno
import struct
from array import array

from standin_wire import call

from .util import find_descriptor

_ADDRESS = 4
_SUCCESS, _PENDING, _NO_TRANSFER = 1, 2, 0x81


class USBError(OSError):
    pass


class NoBackendError(ValueError):
    pass


class _Endpoint:
    wMaxPacketSize = 512

    def __init__(self, address, attributes, **methods):
        self.bEndpointAddress, self.bmAttributes = address, attributes
        vars(self).update(methods)


class _Interface(list):
    index = bInterfaceNumber = 0
    bInterfaceClass, bInterfaceSubClass = 0xFE, 3


class _Configuration(list):
    def __getitem__(self, setting):
        return super().__getitem__(setting[0])


class Device:
    idVendor, idProduct, serial_number = 0x2A8D, 0x1301, "MY1"
    interrupts = True
    """Whether it has the optional endpoint, through which the status byte must then come."""

    def __init__(self):
        self._tag, self._notices, self._halted, self._clearing = 0, [], False, False
        endpoints = [
            _Endpoint(0x02, 2, write=self._bulk_out, clear_halt=self._clear_halt),
            _Endpoint(0x81, 2, read=self._bulk_in),
        ]
        endpoints += [_Endpoint(0x83, 3, read=self._interrupt_in)] * self.interrupts
        self._configuration = _Configuration([_Interface(endpoints)])

    def __iter__(self):
        return iter([self._configuration])

    def is_kernel_driver_active(self, interface):
        return False

    def get_active_configuration(self):
        return self._configuration

    def _clear_halt(self):
        self._halted = self._clearing

    def _bulk_out(self, data):
        if self._halted:
            raise USBError(errno.EPIPE, "Pipe error")
        kind, self._tag, size = struct.unpack_from("<BBxxL", data)
        if kind == 1:
            call("write", _ADDRESS, data=data[12 : 12 + size].decode("latin-1"), seconds=5)
        return len(data)

    def _bulk_in(self, size, timeout):
        text, end = call("read", _ADDRESS, seconds=timeout / 1000)
        if not text:
            raise USBError(errno.ETIMEDOUT, "Operation timed out")
        header = struct.pack("<BBBxLBxxx", 2, self._tag, ~self._tag & 0xFF, len(text), end)
        return array("B", header + text.encode("latin-1"))

    def _interrupt_in(self, size, timeout):
        if not self._notices:
            raise USBError(errno.ETIMEDOUT, "Operation timed out")
        return array("B", self._notices.pop(0))

    def ctrl_transfer(self, kind, request, value, index, length, timeout=None):
        match kind, request, length:
            case 0xA2, 3, 2:
                return [_NO_TRANSFER, 0]
            case 0xA1, 5, 1:
                call("clear", _ADDRESS)
                self._halted = self._clearing = True
                return [_SUCCESS]
            case 0xA1, 6, 2:
                slow, self._clearing = self._clearing, False
                return [_PENDING if slow else _SUCCESS, 0]
            case 0xA1, 7, 0x18:
                return [_SUCCESS, *[0] * 13, 0b111, *[0] * 9]
            case 0xA1, 128, 3 if 2 <= value <= 127:
                status = call("poll", _ADDRESS, seconds=0)
                self._notices += [[0x80 | value, status]] * self.interrupts
                return [_SUCCESS, value, 0 if self.interrupts else status]
            case 0xA1, 160, 1:
                return [_SUCCESS]
            case 0xA1, 161, 1:
                call("go_to_local", _ADDRESS)
                return [_SUCCESS]
        raise USBError(errno.EPIPE, "Pipe error")


def find(find_all=False, custom_match=None, **wanted):
    return find_descriptor([Device()], find_all, custom_match, **wanted)
