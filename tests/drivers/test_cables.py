import itertools
import sys
from decimal import Decimal

import pytest

from benchfuse import InputError, InstrumentError
from benchfuse.bench.address import parse_address
from benchfuse_drivers.links.hid import UT_D04
from benchfuse_drivers.ut61e import UT61E
from benchfuse_drivers.ut61eplus import UT61EPlus
from tests.drivers.wire import setup
from tests.standins_hid import hid

D04, OLD_D04, D09, D09A = (0x1A86, 0xE008), (0x04FA, 0x2490), (0x10C4, 0xEA80), (0x1A86, 0xE429)
AT_19200 = (bytes.fromhex("00 004b 0000 03"),)
AT_9600 = (bytes.fromhex("41 01"), bytes.fromhex("50 00 00 25 80 00 00 03 00"))
NAME = bytes.fromhex("abcd04ff00027b abcd08 55543631452b 0300")


@pytest.fixture(autouse=True)
def _stand_in(monkeypatch):
    monkeypatch.setitem(sys.modules, "hid", hid)
    monkeypatch.setattr(hid, "plugged", [])
    monkeypatch.setattr(hid, "asked", [])


def connected(kind, address="hid:"):
    model = "UT61E" if kind is UT61E else "UT61E+"
    driver = kind(setup(model, address, timeout=2, time_scale=0.001))
    driver.connect()
    return driver


def d04(data, usb_id=D04, **more):
    pieces = [data[n : n + 3] for n in range(0, len(data), 3)]
    reports = [(bytes([0xF0 + len(each)]) + each).ljust(8, b"\0") for each in pieces]
    idle = b"\xf0" + bytes(7)
    stream = itertools.cycle(each for report in reports for each in (report, idle))
    return hid.Cable(usb_id, needs=AT_19200, stream=stream, **more)


def test_a_real_ut_d04s_reports(reference_data):
    lines = (reference_data / "ut-d04" / "reports.txt").read_text().splitlines()
    data = b"".join(UT_D04.unwrap(bytes.fromhex(line.removeprefix("in "))) for line in lines)
    assert data.hex() == "5e62778f9ea0b8c0d4e8"


@pytest.mark.parametrize("usb_id", [D04, OLD_D04])
def test_captured_ut61e_frames_through_a_ut_d04(reference_data, usb_id):
    hid.plugged.append(d04((reference_data / "ut61e" / "voltage_dc_3_3v.bin").read_bytes(), usb_id))
    reading = connected(UT61E).read()
    assert (round(reading.value, 1), reading.range) == (Decimal("3.3"), 22)


def test_a_real_ut_d09s_transcript(reference_data):
    text = (reference_data / "ut61eplus" / "dc_4001mv.cp2110-reports.txt").read_text()
    polls = iter(text.split("out ")[1:])

    def answer(report):
        if report.hex() == "06abcd035f01da":
            return [bytes([1, byte]) for byte in NAME]
        sent, *received = map(bytes.fromhex, next(polls).split("in "))
        assert report == sent
        return received

    hid.plugged.append(hid.Cable(D09, needs=AT_9600, answer=answer))
    driver = connected(UT61EPlus)
    assert [str(driver.read().value) for _ in range(3)] == ["4.001"] * 3
    driver.close()
    assert not hid.plugged[0].is_open


def test_a_captured_frame_through_a_ut_d09a(reference_data):
    frame = (reference_data / "ut61eplus" / "dc_5001mv.bin").read_bytes()[:19]
    replies = {"0006abcd035f01da": NAME, "0006abcd035e01d9": frame}

    def answer(report):
        assert len(report) == 65
        reply = replies[report.rstrip(b"\0").hex()]
        return [(bytes([len(each)]) + each).ljust(64, b"\xaa") for each in (reply[:5], reply[5:])]

    hid.plugged.append(hid.Cable(D09A, answer=answer))
    assert connected(UT61EPlus).read().value == Decimal("5.002")


def test_one_of_several_by_its_path_and_only_the_cables_ids_are_asked_for():
    hid.plugged += [d04(b"105000;000:0\r\n"), d04(b"107000;000:0\r\n", path=b"1-3:1.0")]
    assert connected(UT61E, "hid:1-3:1.0").read().value == 7
    assert set(hid.asked) == {D04, OLD_D04, D09, D09A}


@pytest.mark.parametrize(
    ("cables", "address", "words"),
    [
        ([], "hid:", "no USB cable is plugged in; the meter takes a UT-D04"),
        ([(0x046D, 0xC077)], "hid:", "no USB cable"),
        ([D04, D09], "hid:", r"several .* hid:1-0 \(UT-D04\), hid:1-1 \(UT-D09\)"),
        ([D04], "hid:9", r"no cable at hid:9; found hid:1-0"),
        ([D09], "hid:", "another meter's cable"),
    ],
)
def test_which_cable_is_never_guessed(cables, address, words):
    hid.plugged += [hid.Cable(each, b"1-%d" % n) for n, each in enumerate(cables)]
    with pytest.raises(InstrumentError, match=words):
        connected(UT61E, address)
    assert not any(each.is_open for each in hid.plugged)


@pytest.mark.skipif(sys.platform != "linux", reason="udev is Linux's")
def test_check_gives_the_udev_rule(cli, tmp_path):
    hid.plugged.append(hid.Cable(D09, allowed=False))
    (tmp_path / "bench.toml").write_text('[[meters]]\nmodel = "UT61E+"\naddress = "hid:"\n')
    ran = cli("check")
    assert ran.status == 1
    assert 'ATTRS{idVendor}=="10c4", ATTRS{idProduct}=="ea80", TAG+="uaccess"' in ran.prose


def test_a_cable_that_is_pulled_out_and_put_back():
    hid.plugged.append(d04(b"105000;000:0\r\n"))
    driver = connected(UT61E)
    hid.plugged.clear()
    with pytest.raises(InstrumentError, match="lost hid:1-2"):
        driver.read()
    hid.plugged.append(d04(b"107000;000:0\r\n", path=b"1-3:1.0"))
    driver.connect()
    assert driver.read().value == 7


def test_line_settings_are_not_silently_ignored():
    with pytest.raises(InputError, match="leave out `baud`"):
        UT61E(setup("UT61E", "hid:", baud=115200))


@pytest.mark.parametrize("path", ["", "1-2:1.0", "DevSrvsID:42", r"\\?\HID#VID_1A86&PID_E008#7::1"])
def test_a_path_is_kept_as_written(path):
    address = parse_address(f"HID:{path}")
    assert (address.hid, address.port, address.visa, address.local) == (path, None, None, False)
