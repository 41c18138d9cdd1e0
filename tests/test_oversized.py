"""Small files that would fill the memory, and endless ones. Each is refused with its limit."""

import contextlib
import http.client
import io
import os
import struct
import subprocess
import sys
import zipfile
import zlib
from decimal import Decimal
from urllib.parse import urlsplit

import cv2
import msgspec
import numpy as np
import openpyxl
import pytest
import xlwt
from msgspec.structs import replace

from benchfuse import InputError, read_session, read_table
from benchfuse.bench.editing import read_original
from benchfuse.camera import dimensions, pictures
from benchfuse.files.toml import parse_toml
from benchfuse.session import events as ev
from benchfuse.tables.formats import workbook
from benchfuse.tables.formats.xls import records, string_lengths, workbook_streams
from benchfuse.views.camera.server import serving
from tests.conftest import Ran
from tests.support import EXAMPLES, NOON, read, start_record, write_session, write_sweep

WINDOW = "--window", "0,0,9,0,9,9,0,9"
DEEP_KEY = "a." * 20_000 + "a = 1"
DEEP_JSON = b'{"x":' + b"[" * 100_000 + b"]" * 100_000 + b"}\n"
TABLE = [["name", "value", "u"], ["A", 1.5, 0.1]]


def ods(*sheets):
    """Each sheet as the XML of its rows."""
    tables = (f'<table:table table:name="{n}">{e}</table:table>' for n, e in enumerate(sheets))
    return packed(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f"<office:spreadsheet>{''.join(tables)}</office:spreadsheet>",
        }
    )


def ods_row(*cells, times=1):
    return (
        f'<table:table-row table:number-rows-repeated="{times}">{"".join(cells)}</table:table-row>'
    )


def ods_cell(text=None, times=1):
    start = f"<table:table-cell table:number-columns-repeated='{times}'"
    filled = f' office:value-type="string"><text:p>{text}</text:p></table:table-cell>'
    return start + (' table:style-name="Default"/>' if text is None else filled)


def packed(parts):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


def xlsx(rows="", more=None):
    """TABLE, with further rows and further parts."""
    book = openpyxl.Workbook()
    for row in TABLE:
        book.active.append(row)
    book.active["C2"].number_format = '0.0" V"'
    book.save(file := io.BytesIO())
    with zipfile.ZipFile(file) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    parts[sheet] = parts[sheet].replace("</sheetData>", f"{rows}</sheetData>")
    return packed(parts | (more or {}))


def xls(*far):
    book = xlwt.Workbook()
    for number, (row, column) in enumerate(far):
        sheet = book.add_sheet(str(number))
        sheet.write(0, 0, "a")
        sheet.write(row, column, 0.123456789)
    book.save(file := io.BytesIO())
    return file.getvalue()


def xls_of_texts(texts):
    book = xlwt.Workbook()
    sheet = book.add_sheet("texts")
    for row, text in enumerate(texts):
        if isinstance(text, str):
            sheet.write(row, 0, text)
        else:
            sheet.write_rich_text(row, 0, [(each, xlwt.Font()) for each in text])
    book.save(file := io.BytesIO())
    return file.getvalue()


def understated():
    """A part whose size and checksum in the directory are those of its first ten bytes."""
    data = bytearray(packed({"content.xml": " " * 1_000_000}))
    entry = data.rindex(b"PK\x01\x02")
    struct.pack_into("<I", data, entry + 16, zlib.crc32(b" " * 10))
    struct.pack_into("<I", data, entry + 24, 10)
    return bytes(data)


def overstated():
    data = bytearray(packed({"content.xml": " "}))
    struct.pack_into("<I", data, data.rindex(b"PK\x01\x02") + 24, 300 << 20)
    return bytes(data)


def png(side):
    def chunk(kind, body):
        return (
            struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))
        )

    head = chunk(b"IHDR", struct.pack(">2I5B", side, side, 1, 0, 0, 0, 0))
    rows = chunk(b"IDAT", zlib.compress(bytes((side // 8 + 1) * side), 1))
    return b"\x89PNG\r\n\x1a\n" + head + rows + chunk(b"IEND", b"")


def encoded(suffix, *options, planes=3):
    return cv2.imencode(suffix, np.zeros((40, 64, planes), np.uint8), options)[1].tobytes()


def jpeg(side):
    return encoded(".jpg").replace(struct.pack(">2H", 40, 64), struct.pack(">2H", side, side), 1)


def ods_of_90_million_cells():
    return ods(ods_row(ods_cell("1", 1000), times=90_000))


def endless(path):
    with path.open("ab") as file:
        file.truncate(2 << 30)


@pytest.mark.posix
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on address space")
@pytest.mark.parametrize(
    ("content", "command", "limit"),
    [
        (ods_of_90_million_cells, ["fuse", "f"], "10000000 cells"),
        (lambda: png(24_000), ["camera", "read", "f", *WINDOW], "128 million pixels"),
        (DEEP_KEY.encode, ["check", "--bench", "f"], "16 levels"),
        (lambda: DEEP_JSON, ["replay", "f"], "300 levels"),
        (None, ["replay", "f"], "64 MiB"),
    ],
    ids=["ods", "png", "toml", "json", "endless"],
)
def test_under_a_cap_of_one_gigabyte(tmp_path, content, command, limit):
    (tmp_path / "f").write_bytes(content() if content else b'{"type":"start",' + b" " * 5000)
    if content is None:
        endless(tmp_path / "f")
    capped = (
        "import resource; resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9)); "
        "from benchfuse.cli import main; main()"
    )
    ran = subprocess.run(
        [sys.executable, "-c", capped, *command],
        cwd=tmp_path,
        capture_output=True,
        encoding="utf-8",
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
    )
    assert Ran(ran.returncode, ran.stdout, ran.stderr).refused("limit", limit), ran.stderr


LONG_TEXT = {"xl/sharedStrings.xml": f"<sst><si><t>{'x' * 1_000_000}</t></si></sst>"}
WORKBOOKS = {
    "ods repeats": (ods_of_90_million_cells, "cells"),
    "ods far row": (lambda: ods(ods_row(ods_cell(), times=10**9) + ods_row(ods_cell("1"))), "rows"),
    "ods far column": (lambda: ods(ods_row(ods_cell(times=10**9), ods_cell("1"))), "columns"),
    "ods sheets": (
        lambda: ods(*[ods_row(times=4000) + ods_row(ods_cell("1", 1000))] * 3),
        "cells in all",
    ),
    "ods text": (lambda: ods(ods_row(ods_cell("x" * 9999, 100), times=9999)), "repeated cells"),
    "ods spaces": (
        lambda: ods(ods_row(ods_cell('<text:s text:c="2000000000"/>'))),
        "repeated cells",
    ),
    "xlsx far cell": (lambda: xlsx('<row><c r="ALL99999"><v>1</v></c></row>'), "row 99999"),
    "xlsx spelt otherwise": (lambda: xlsx("<row><x:c\nr='all99999'><v>1</v></x:c></row>"), "1000"),
    "xlsx far row": (lambda: xlsx('<row r="999999999"><c><v>1</v></c></row>'), "500000 rows"),
    "xlsx long row": (lambda: xlsx(f"<row>{'<c/>' * 2000}<c><v>1</v></c></row>"), "column 2001"),
    "xlsx text": (
        lambda: xlsx('<row><c t="s"><v>0</v></c></row>' * 300, LONG_TEXT),
        "repeated cells",
    ),
    "zip bomb": (lambda: packed({"content.xml": " " * (20 << 20)}), "400 times its size"),
    "zip large": (overstated, "256 MiB"),
    "xls far cell": (lambda: xls((65535, 255)), "row 65536, column 256"),
    "xls text": (
        lambda: xls_of_texts(["ab", "ж" * 9000, *["x" * 30_000] * 9000]),
        "repeated cells",
    ),
    "ods many repeats": (lambda: ods(ods_row(ods_cell("1", 1000), times=9000)), "repeated cells"),
    "xls sheets": (lambda: xls((30000, 255), (30000, 255)), "cells in all"),
    "xlsb far cell": (
        lambda: packed({"xl/worksheets/sheet1.bin": struct.pack("<2BI2BI", 0, 4, 9**6, 5, 4, 9)}),
        "row 531442, column 10",
    ),
}


@pytest.mark.parametrize("case", WORKBOOKS)
def test_a_workbook_is_refused_before_it_is_read(cli, tmp_path, monkeypatch, case):
    content, limit = WORKBOOKS[case]
    (tmp_path / "book").write_bytes(content())
    monkeypatch.setattr(workbook, "CalamineWorkbook", None)
    assert cli("fuse", "book").refused("limit", limit)


def test_a_part_that_is_longer_than_it_declares(cli, tmp_path, monkeypatch):
    (tmp_path / "book").write_bytes(understated())
    monkeypatch.setattr(workbook, "CalamineWorkbook", None)
    assert cli("fuse", "book").refused("cannot be read as a workbook", "content.xml")


def test_the_shared_strings_of_an_xls_file_across_its_records():
    texts = ["a", "ж" * 9000, ["bold", "plain"] * 1500, "x" * 20_000, *map(str, range(3000))]
    (stream,) = workbook_streams(xls_of_texts(texts))
    body, end = next((body, end) for kind, body, end in records(stream) if kind == 0xFC)
    assert string_lengths(body, records(stream, end)) == [len("".join(each)) for each in texts]


def test_empty_cells_may_run_to_the_end_of_a_sheet(tmp_path):
    rows = [ods_row(*map(ods_cell, row), ods_cell(times=16381)) for row in TABLE]
    (tmp_path / "t.ods").write_bytes(
        ods("".join([*rows, ods_row(ods_cell(times=16384), times=1048574)]))
    )
    (tmp_path / "t.xlsx").write_bytes(xlsx('<row r="1048576"><c r="XFD1048576" s="1"/></row>'))
    for name in ("t.ods", "t.xlsx"):
        (point,) = read_table(tmp_path / name).points
        assert [(e.value, e.half_width) for e in point.intervals] == [(1.5, Decimal("0.1"))]


def in_mini_sectors(stream):
    """A compound file as small ones are laid out, by [MS-CFB]. xlwt pads its way out of that."""
    free, end = 0xFFFFFFFF, 0xFFFFFFFE
    mini = stream.ljust(-(-len(stream) // 512) * 512, b"\0")

    def table(*numbers, room=128):
        return struct.pack(f"<{room}I", *numbers, *[free] * (room - len(numbers)))

    def entry(name, kind, child, first, size):
        fields = name.encode("utf-16-le"), 2 * len(name) + 2, kind, 1, free, free, child
        return struct.pack("<64sH2B3I36xIQ", *fields, first, size)

    fields = 0x3E, 3, 0xFFFE, 9, 6, 1, 1, 0, 4096, 2, 1, end, 0
    head = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack("<16x5H10x8I", *fields)
    sectors = table(0xFFFFFFFD, end, end, *range(4, 3 + len(mini) // 512), end)
    entries = entry("Root Entry", 5, 1, 3, len(mini)) + entry("Workbook", 2, free, 0, len(stream))
    small = table(*range(1, -(-len(stream) // 64)), end)
    return head + table(0, room=109) + sectors + entries.ljust(512, b"\0") + small + mini


def test_a_small_xls_file(cli, tmp_path):
    (near,), (far,) = workbook_streams(xls((1, 1))), workbook_streams(xls((65535, 255)))
    small = in_mini_sectors(near.rstrip(b"\0") + bytes(3))
    assert workbook._sheets(small, "it", None)["0"][1].cells == ["", "0.123456789"]
    (tmp_path / "far.xls").write_bytes(in_mini_sectors(far.rstrip(b"\0") + bytes(3)))
    assert cli("fuse", "far.xls").refused("row 65536, column 256")


def test_the_stream_of_an_xls_file_whose_table_of_sectors_outgrows_its_header():
    stream = np.random.default_rng(1).bytes(4096 * 2000)
    xlwt.CompoundDoc.XlsDoc().save(file := io.BytesIO(), stream)
    (found,) = workbook_streams(file.getvalue())
    assert found.startswith(stream)


FORMATS = [
    *([each] for each in [".bmp", ".jpg", ".jp2", ".png", ".avif", ".gif", ".ppm", ".pam"]),
    *([each] for each in [".pfm", ".sr", ".tiff", ".hdr", ".webp"]),
    [".webp", cv2.IMWRITE_WEBP_QUALITY, 80],
]


@pytest.mark.parametrize("kind", FORMATS, ids=str)
def test_every_format_of_picture_is_measured_before_it_is_decoded(monkeypatch, kind):
    if not cv2.haveImageWriter(kind[0]):
        pytest.skip("this OpenCV lacks the format")
    data = encoded(*kind)
    monkeypatch.setattr(dimensions, "MOST_PIXELS", 40 * 64)
    assert pictures.decode_image(data, "it").shape == (40, 64, 3)
    monkeypatch.setattr(dimensions, "MOST_PIXELS", 40 * 64 - 1)
    monkeypatch.setattr(cv2, "imdecode", None)
    with pytest.raises(InputError, match="limit"):
        pictures.decode_image(data, "it")


def test_a_webp_picture_with_an_extended_header():
    data = encoded(".webp", cv2.IMWRITE_WEBP_QUALITY, 80, planes=4)
    assert data[12:16] == b"VP8X"
    assert dimensions._pixels(data) == 40 * 64


def test_a_set_up_picture(tmp_path):
    (tmp_path / "p.jpg").write_bytes(jpeg(12_000))
    with pytest.raises(InputError, match="128 million pixels"):
        pictures.setup_picture(tmp_path / "p.jpg")


def test_a_picture_in_a_session_does_not_reach_the_browser(cli, tmp_path):
    start = start_record({"m": "M838"}, "sweep", bench={"meters": [{"camera": "0"}]})
    events = [replace(read("m", "1.000"), picture=jpeg(60_000)), ev.Finished(NOON, 0)]
    path = write_session(tmp_path / "run.jsonl", start, events)
    assert cli("report", path).refused("a picture of m", "128 million pixels")


@pytest.mark.parametrize(
    "text",
    [
        DEEP_KEY,
        "\"a\" . 'b'\t." * 9 + "c = 1",
        f"[{'a.' * 16}a]",
        f"[[{'a.' * 16}a]]",
        f"x = {{ {'a.' * 16}a = 1 }}",
        "x = " + "[" * 100_000,
        "x = " + "{ a = " * 17,
        'x = """a""""\n' + DEEP_KEY,
        "x = 'a\\' # it's \"\"\"\n" + DEEP_KEY,
        "".join(f"k{n}.a.a.a.a.a.a.a.a.a.a = 1\n" for n in range(5001)),
        "#" * (2 << 20),
    ],
    ids=range(11),
)
def test_toml_is_refused_before_it_is_parsed(monkeypatch, text):
    monkeypatch.setattr("tomllib.loads", None)
    with pytest.raises(InputError, match="the limit of"):
        parse_toml(text, "it", dict)


def test_dots_and_brackets_in_text_comments_and_numbers_are_no_nesting():
    words = "a.[{" * 40 + "a." * 40
    quoted = [f'"\\"{words}"', f"'{words}'", f'"""\n"{words}\\\n"""', f"'''\n'{words}'''"]
    text = f"# {words}\nx = [{', '.join(quoted)}]\ny = [{'[1.5, 2.5], ' * 40}]\n{'a.' * 15}a = 1"
    table = parse_toml(text, "it", dict)
    assert [words in each for each in table["x"]] == [True] * 4
    assert len(table["y"]) == 40


@pytest.fixture
def sweep(tmp_path):
    return write_sweep(tmp_path / "run.jsonl", {"ut": "UT61E"}, {"1": ["1.0000"]})


@pytest.mark.parametrize(
    "command",
    [
        "check --bench deep/a.toml",
        "standby --bench deep/a.toml",
        "spec list --specs deep",
        "sweep --sim 1 --corrections deep/a.toml",
        "sweep --sim-bench deep/a.toml 1",
        "certificate run.jsonl --details deep/a.toml",
    ],
)
def test_every_settings_file(cli, tmp_path, sweep, command):
    (tmp_path / "deep").mkdir()
    (tmp_path / "deep" / "a.toml").write_text("\n" + "a." * 500 + "a = 1")
    ran = cli(*command.split())
    assert ran.status == 2
    assert "a.toml, line 2 is nested deeper than the limit of 16 levels" in ran.err


def test_a_bench_file_that_is_to_be_edited(tmp_path):
    (tmp_path / "bench.toml").write_text("a." * 500 + "a = 1")
    with pytest.raises(InputError, match="16 levels"):
        read_original(tmp_path / "bench.toml")


@pytest.mark.parametrize("line", [0, 1, 4, 5])
def test_deep_json_in_any_line(cli, sweep, line):
    lines = sweep.read_bytes().splitlines(keepends=True)
    sweep.write_bytes(b"".join([*lines[:line], DEEP_JSON, *lines[line:]]))
    assert cli("replay", sweep).refused(f"line {line + 1} is nested", "300 levels")


def test_a_first_record_that_parses_but_is_too_deep_to_use(cli, sweep):
    deep = b'"bench":{"x":' + b"[" * 400 + b"]" * 400 + b"}"
    sweep.write_bytes(sweep.read_bytes().replace(b'"bench":{}', deep))
    assert cli("report", sweep).refused("300 levels")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("mode", ["sweep", "live"])
@pytest.mark.parametrize("line", [0, 1, 2])
@pytest.mark.parametrize(("filler", "limit"), [("x", "limit of 1 MiB"), (" \n", "64 KiB is blank")])
def test_an_endless_line_or_gap_anywhere(
    cli, tmp_path, monkeypatch, encoding, mode, line, filler, limit
):
    monkeypatch.setattr("benchfuse.session.lines._LONGEST", 1 << 20)
    path = write_session(tmp_path / "run.jsonl", start_record({"ut": "UT61E"}, mode), [])
    before = path.read_text("utf-8").splitlines(keepends=True)[:line]
    path.write_text("".join(before) + filler * (2 << 20), encoding)
    assert cli("replay", path).refused(limit, f"line {line + 1} " if filler == "x" else "line")


@pytest.mark.parametrize(
    "command",
    [
        *["replay", "replay --json", "fuse", "verify", "fit", "report", "export --out o.csv"],
        *["certificate --details details.toml", "ratio", "sweep --resume"],
    ],
)
def test_an_endless_line_in_every_command(cli, tmp_path, sweep, command):
    (tmp_path / "details.toml").write_bytes((EXAMPLES / "details.toml").read_bytes())
    with sweep.open("ab") as file:
        file.truncate(65 << 20)
    assert cli(*command.split(), sweep).refused("line 6 is longer than the limit of 64 MiB")


def test_a_long_note_and_a_tail_of_zeros_after_a_power_cut_still_open(tmp_path):
    note = ev.Note(NOON, "x" * (20 << 20))
    events = [note, read("ut", "1.0000"), ev.Finished(NOON, 0)]
    path = write_session(tmp_path / "run.jsonl", start_record({"ut": "UT61E"}), events)
    with path.open("ab") as file:
        file.write(bytes(1 << 20) + b"\n" * 60_000)
    data = read_session(path)
    assert (len(data.points), data.warnings) == (1, ["the last line is torn, and was dropped"])


def test_deep_json_sent_to_the_set_up_page():
    with serving({"/look": msgspec.json.decode}) as link:
        url = urlsplit(link)

        def ask(method, path, *more):
            with contextlib.closing(http.client.HTTPConnection(url.netloc)) as connection:
                connection.request(method, path, *more)
                return connection.getresponse()

        cookie = ask("GET", f"/?{url.query}").headers["Set-Cookie"].partition(";")[0]
        headers = {"Cookie": cookie, "Origin": f"http://{url.netloc}"}
        assert ask("POST", "/look", b"[" * 60_000, headers).status == 400
