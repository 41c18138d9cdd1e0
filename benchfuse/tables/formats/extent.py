"""How large a workbook would be in memory, found before it is read.

calamine fills the whole rectangle around a sheet's cells, however few they are, and gives each cell
its own copy of a shared or repeated text. When memory runs out it ends the process.
"""

import copy
import io
import re
import struct
import zipfile
from array import array
from collections.abc import Sequence
from functools import lru_cache

from ...errors import InputError
from ..sheet import MAX_COLUMNS, MAX_ROWS
from .xls import records, string_lengths, workbook_streams

_MAX_UNPACKED = 256 << 20
_MAX_RATIO, _RATIO_ABOVE = 400, 16 << 20
_MAX_CELLS = 10_000_000

# Not an XML parser, which would refuse the small flaws that calamine lets pass.
_ATTRIBUTES = rb"""(?=[\s/>])((?:[^<>"']++|"[^<"]*+"|'[^<']*+')*+)>"""
_PREFIX = rb"<(?:[\w.-]++:)?"
_XLSX_TAG = re.compile(
    _PREFIX + rb"(row|c)" + _ATTRIBUTES + rb"(?:\s*+" + _PREFIX + rb"v>(\d{1,10})<)?"
)
_XLSX_PLACE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]{0,9})(\d{1,20})""")
_XLSX_SHARED = re.compile(rb"""\st\s*=\s*["']s["']""")
_STRINGS = "sharedstrings.xml"
_XLSX_STRING = re.compile(_PREFIX + rb"si[\s/>]")
_ODS_TAG = re.compile(rb"<(table:(?:table|table-row|(?:covered-)?table-cell)|text:s)" + _ATTRIBUTES)
_ODS_COUNT = re.compile(rb"""(?:-repeated|text:c)\s*=\s*["']([^"']*)""")
_ODS_FILLED = re.compile(rb"office:[a-z-]*value|table:formula")

_XLS_BEGIN, _XLS_END, _XLS_STRINGS, _XLS_SHARED, _XLS_NUMBERS = 0x809, 0xA, 0xFC, 0xFD, 0xBD
"""[MS-XLS]: BOF, EOF, SST, LabelSst and MulRk."""
_XLS_CELLS = frozenset((_XLS_SHARED, _XLS_NUMBERS, 0x6, 0xD6, 0x203, 0x204, 0x205, 0x27E))
"""Also Formula, RString, Number, Label, BoolErr and RK."""
_XLSB_ROW, _XLSB_CELLS = 0, range(2, 12)
_XLSB_HEAD = re.compile(rb"([\x80-\xff]?[\0-\xff])([\x80-\xff]{0,3}[\0-\xff])")


class _Extent:
    """Of the cells met so far. Rows and columns count from 1."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._earlier = self._rows = self._columns = self._copied = 0

    def next_sheet(self) -> None:
        self._earlier += self._rows * self._columns
        self._rows = self._columns = 0

    def cell(self, row: int, column: int) -> None:
        if row <= self._rows and column <= self._columns:
            return
        rows, columns = self._rows, self._columns = max(row, self._rows), max(column, self._columns)
        if rows > MAX_ROWS or columns > MAX_COLUMNS or self._earlier + rows * columns > _MAX_CELLS:
            raise InputError(
                f"{self._name}: the cell in row {row}, column {column} is beyond the limits of "
                f"{MAX_ROWS} rows, {MAX_COLUMNS} columns and {_MAX_CELLS} cells in all"
            )

    def copied(self, length: int) -> None:
        """Bytes that the file holds once, and the memory each time."""
        self._copied += length
        if self._copied > _MAX_UNPACKED:
            raise InputError(
                f"{self._name}: its repeated cells and texts unpack to more than the limit of "
                f"{_MAX_UNPACKED >> 20} MiB"
            )


@lru_cache(2 * MAX_COLUMNS)
def _column(letters: bytes) -> int:
    return sum((c - 64) * 26**n for n, c in enumerate(reversed(letters.upper())))


def _string_lengths(xml: bytes) -> Sequence[int]:
    """Of an XLSX file's shared strings, with their markup."""
    lengths, start = array("I"), 0
    for found in _XLSX_STRING.finditer(xml):
        lengths.append(found.start() - start)
        start = found.start()
    lengths.append(len(xml) - start)
    return lengths[1:]


def _xlsx(xml: bytes, strings: Sequence[int], extent: _Extent) -> None:
    """A row or a cell that states no place follows the one before it."""
    row = column = 0
    longest = max(strings, default=0)
    for found in _XLSX_TAG.finditer(xml):
        tag, attributes, number = found.groups()
        place = _XLSX_PLACE.search(attributes)
        if tag == b"row":
            row, column = int(place[2]) if place else row + 1, 0
            continue
        column = _column(place[1]) if place else column + 1
        if not attributes.endswith(b"/"):
            extent.cell(int(place[2]) if place else row, column)
            if _XLSX_SHARED.search(attributes):
                known = number and int(number) < len(strings)
                extent.copied(strings[int(number)] if known else longest)


def _ods(xml: bytes, extent: _Extent) -> None:
    """Empty rows and cells count only before a filled one: they often run to the sheet's end."""
    row = column = rows = copies = 0
    for found in _ODS_TAG.finditer(xml):
        tag, attributes = found.groups()
        count = max(int(stated[1]), 0) if (stated := _ODS_COUNT.search(attributes)) else 1
        if tag == b"table:table":
            extent.next_sheet()
            row = 0
        elif tag == b"table:table-row":
            row, rows, column = row + count, max(count, 1), 0
        elif tag == b"text:s":
            extent.copied(count * copies)
        else:
            column, copies = column + count, 0
            if _ODS_FILLED.search(attributes):
                extent.cell(row, column)
                copies = max(rows * count, 1)
            if copies > 1:
                end = found.end() if attributes.endswith(b"/") else xml.find(tag, found.end())
                extent.copied(copies * (max(end, found.end()) - found.start()))


def _xls(stream: bytes, extent: _Extent) -> None:
    """A chart within a sheet begins as a sheet does, and the sheet goes on after it."""
    depth, strings = 0, list[int]()
    for kind, body, end in records(stream):
        if kind == _XLS_BEGIN:
            if not depth:
                extent.next_sheet()
            depth += 1
        elif kind == _XLS_END:
            depth = max(depth - 1, 0)
        elif kind == _XLS_STRINGS and not strings:
            strings = string_lengths(body, records(stream, end))
        elif kind in _XLS_CELLS and depth <= 1 and len(body) >= 6:
            row, column = struct.unpack_from("<2H", body)
            extent.cell(row + 1, column + (len(body) // 6 - 1 if kind == _XLS_NUMBERS else 1))
            if kind == _XLS_SHARED and (at := int.from_bytes(body[6:10], "little")) < len(strings):
                extent.copied(strings[at])


def _xlsb(part: bytes, extent: _Extent) -> None:
    """[MS-XLSB]: a record's kind and its length come seven bits a byte."""
    at = row = 0
    while head := _XLSB_HEAD.match(part, at):
        kind, length = (sum((b & 127) << 7 * n for n, b in enumerate(e)) for e in head.groups())
        place = int.from_bytes(part[head.end() : head.end() + 4], "little") + 1
        if kind == _XLSB_ROW:
            row = place
        elif kind in _XLSB_CELLS:
            extent.cell(row, place)
        at = head.end() + length


def _unpacked(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> bytes:
    """zipfile stops at the size that a part declares. calamine does not, so look a byte further."""
    if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise ValueError("it is packed as no spreadsheet packs its files")
    longer = copy.copy(part)
    longer.file_size += 1
    with archive.open(longer) as file:
        data = file.read(longer.file_size)
    if len(data) > part.file_size:
        raise ValueError("a part is longer than it declares")
    return data


def _archive(data: bytes, name: str, extent: _Extent) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        size = sum(each.file_size for each in parts)
        if size > _MAX_UNPACKED:
            raise InputError(f"{name} unpacks to more than the limit of {_MAX_UNPACKED >> 20} MiB")
        if size > max(_RATIO_ABOVE, _MAX_RATIO * len(data)):
            raise InputError(
                f"{name} unpacks to more than the limit of {_MAX_RATIO} times its size"
            )
        strings: Sequence[int] = ()
        for part in sorted(parts, key=lambda each: not each.filename.lower().endswith(_STRINGS)):
            path, content = part.filename.lower(), _unpacked(archive, part)
            extent.next_sheet()
            if path.endswith(_STRINGS):
                strings = _string_lengths(content)
            elif path == "content.xml":
                _ods(content, extent)
            elif re.search(r"sheet\d*\.bin$", path):
                _xlsb(content, extent)
            elif b"sheetData" in content:
                _xlsx(content, strings, extent)


def check_extent(data: bytes, name: str) -> None:
    """Refuse a workbook that is beyond the limits. A damaged one may raise any error."""
    if data.startswith(b"PK"):
        _archive(data, name, _Extent(name))
    else:
        for stream in workbook_streams(data):
            _xls(stream, _Extent(name))
