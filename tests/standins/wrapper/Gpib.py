"""A stand-in for linux-gpib's class. Its own folder keeps it from gpib.py where case is ignored."""

import threading

from gpib import GpibError
from standin_wire import call

_SECONDS = (1000, 1e-5, 3e-5, 1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 300)
_TIMEOUT, _POLL_TIMEOUT = 0x3, 0x18
_END, _TIMED_OUT, _FAILED = 0x2000, 0x4000, 0x8000
_last = threading.local()


def _fail(status, text):
    _last.status = _FAILED | status
    raise GpibError(text)


class Gpib:
    def __init__(self, name=0, pad=None, sad=0, timeout=13, send_eoi=1, eos_mode=0):
        self._address = pad
        # A serial poll has a timeout of its own, of one second.
        self._options = {_TIMEOUT: timeout, _POLL_TIMEOUT: 11}

    def ask(self, option):
        return self._options[option]

    def config(self, option, value):
        self._options[option] = value

    def timeout(self, value):
        self.config(_TIMEOUT, value)

    def _call(self, operation, limit=_TIMEOUT, **arguments):
        return call(operation, self._address, seconds=_SECONDS[self.ask(limit)], **arguments)

    def write(self, data):
        if not self._call("write", data=data.decode("latin-1")):
            _fail(0, "write() failed: no listeners")
        _last.status, _last.count = 0, len(data)

    def read(self, count=512):
        text, end = self._call("read", count=count)
        if not text:
            _fail(_TIMED_OUT, "read() failed: timeout")
        _last.status, _last.count = _END * end, len(text)
        return text.encode("latin-1")

    def serial_poll(self):
        status = self._call("poll", _POLL_TIMEOUT)
        if status is None:
            _fail(_TIMED_OUT, "serial_poll() failed: timeout")
        return status

    def clear(self):
        call("clear", self._address)

    def ibloc(self):
        call("go_to_local", self._address)

    def command(self, data):
        _fail(0, "command() failed: it needs a board, not a device")

    def ibsta(self):
        return _last.status

    def ibcnt(self):
        return _last.count

    def close(self):
        pass
