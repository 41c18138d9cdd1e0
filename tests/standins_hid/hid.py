"""Stands in for hidapi's `hid` module, with the calls and failures of its version 0.16."""

import time
from collections import deque
from dataclasses import dataclass, field

plugged = []
asked = []


@dataclass
class Cable:
    usb_id: tuple
    path: bytes = b"1-2:1.0"
    allowed: bool = True
    needs: tuple = ()
    """The feature reports without which it passes no data."""
    answer: object = None
    """Takes a report that was written, and gives those that follow it."""
    stream: object = None
    """An iterator of the reports that come unasked."""
    features: list = field(default_factory=list)
    queue: deque = field(default_factory=deque)
    is_open: bool = False


def enumerate(vendor_id=0, product_id=0):
    asked.append((vendor_id, product_id))
    return [{"path": each.path} for each in plugged if each.usb_id == (vendor_id, product_id)]


class device:
    _cable = None
    _blocking = True

    def open_path(self, path):
        cable = next((each for each in plugged if each.path == path), None)
        if not cable or not cable.allowed or cable.is_open:
            raise OSError("open failed")
        self._cable, cable.is_open = cable, True

    def _there(self):
        if self._cable is None:
            raise ValueError("not open")
        return any(each is self._cable for each in plugged)

    def set_nonblocking(self, value):
        self._blocking = not value

    def send_feature_report(self, report):
        self._cable.features.append(bytes(report))
        return len(report) if self._there() else -1

    def write(self, report):
        if not self._there():
            return -1
        self._cable.queue.extend(self._cable.answer(bytes(report)))
        return len(report)

    def read(self, max_length, timeout_ms=0):
        assert timeout_ms > 0 or not self._blocking, "this read could wait for ever"
        if not self._there():
            raise OSError("read error")
        cable = self._cable
        if timeout_ms and not cable.queue:
            time.sleep(0.001)
            if cable.stream:
                cable.queue.append(next(cable.stream))
        if not cable.queue or tuple(cable.features[-2:]) != cable.needs:
            cable.queue.clear()
            return []
        return list(cable.queue.popleft()[:max_length])

    def close(self):
        if self._cable:
            self._cable.is_open, self._cable = False, None
