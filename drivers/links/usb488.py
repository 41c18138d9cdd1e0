"""The control requests of USBTMC 1.0 and USB488 1.0 that pyvisa-py does not make."""

import time
from typing import Any

from benchfuse.errors import LinkLostError

_TO_INTERFACE = 0xA1
_INITIATE_CLEAR, _CHECK_CLEAR_STATUS, _READ_STATUS_BYTE, _GO_TO_LOCAL = 5, 6, 128, 161
_SUCCESS, _PENDING = 1, 2


class Usb488:
    """Wraps pyvisa-py's `USBTMC` object, whose timeout it shares."""

    def __init__(self, device: Any) -> None:
        self._device, self._tag = device, 1

    def _request(self, request: int, length: int, value: int = 0) -> Any:
        device = self._device
        interface = device.usb_intf.bInterfaceNumber
        return device.usb_dev.ctrl_transfer(
            _TO_INTERFACE, request, value, interface, length, timeout=device.timeout
        )

    def read_stb(self) -> int:
        self._tag = self._tag + 1 if self._tag < 127 else 2
        status, _, byte = self._request(_READ_STATUS_BYTE, 3, self._tag)
        # A device that has an interrupt endpoint answers there, perhaps behind an older notice.
        if endpoint := self._device.usb_intr_in:
            notice, byte = endpoint.read(2, self._device.timeout)
            if status == _SUCCESS and notice != 0x80 | self._tag:
                notice, byte = endpoint.read(2, self._device.timeout)
            return int(byte) if notice == 0x80 | self._tag else 0
        return int(byte) if status == _SUCCESS else 0

    def clear(self) -> None:
        device = self._device
        if self._request(_INITIATE_CLEAR, 1)[0] != _SUCCESS:
            raise LinkLostError("it refused a device clear; switch it off and on")
        deadline = time.monotonic() + device.timeout / 1000
        while (state := self._request(_CHECK_CLEAR_STATUS, 2))[0] == _PENDING:
            if time.monotonic() > deadline:
                raise LinkLostError("it did not finish a device clear; switch it off and on")
            if state[1] & 1:
                device.usb_recv_ep.read(device.usb_recv_ep.wMaxPacketSize, device.timeout)
            time.sleep(0.01)
        device.usb_send_ep.clear_halt()

    def go_to_local(self) -> None:
        self._request(_GO_TO_LOCAL, 1)
