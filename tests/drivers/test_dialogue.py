"""A reply that cannot be read names its cause."""

import tomllib
from unittest import mock

import pytest

from benchfuse import InstrumentError
from benchfuse_drivers import Dialogue
from tests.drivers.gpib import PATIENT
from tests.drivers.wire import Script, setup


def with_parity(text, odd):
    return bytes(byte | (byte.bit_count() + odd) % 2 << 7 for byte in text)


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (b"HEWLETT-PACKARD,34401A,0,11-5-2", "no line ending"),
        (with_parity(b"HEWLETT-PACKARD,34401A,0,11-5-2\r\n", 0), 'parity = "even"'),
        (with_parity(b"HEWLETT-PACKARD,34401A,0,11-5-2\r\n", 1), 'parity = "odd"'),
        (with_parity(b"HEWLETT-PACKARD,34401A,0,11-5-2\n", 1), 'parity = "odd"'),
        (b"\xf8\x80\x00\xfe\x78\x80\xe0\x9e\n", "check `baud`"),
        (b"0> ", "no answer"),
    ],
)
def test_a_reply_that_cannot_be_read_names_its_cause(reply, cause):
    with mock.patch("benchfuse_drivers.dialogue.make_link", return_value=Script(("*IDN?", reply))):
        talk = Dialogue(setup("34401A", timeout=0.05))
    with pytest.raises(InstrumentError, match=cause):
        talk.identify()


@pytest.mark.parametrize("link", ["visa", "socket"])
def test_a_reply_with_no_line_ending_on_a_socket(bench, monkeypatch, link):
    served = bench(
        f'[[meters]]\nmodel = "34461A"\nlink = "{link}"\nfaults = [{{kind = "partial"}}]'
    )
    address = tomllib.loads(served.bench.read_text())["meters"][0]["address"]
    heard = []
    talk = Dialogue(setup("34461A", address, trace=lambda _, way, __: heard.append(way)))
    # Its time is up once something has come, and not before.
    clock = mock.Mock(monotonic=lambda: PATIENT * ("<" in heard))
    monkeypatch.setattr("benchfuse_drivers.dialogue.time", clock)
    talk.open()
    with pytest.raises(InstrumentError, match=r"'Keysight.*no line ending"):
        talk.identify()
    talk.close()
