"""Any file that holds a table, as a sheet."""

import re
import sys
from pathlib import Path

from ...cautions import Caution
from ...errors import InputError
from ...files.encodings import detect_encoding
from ...files.text import decode, open_file, read_limited
from ..options import TableOptions
from ..sheet import MAX_COLUMNS, MAX_LOG_ROWS, RowBlock, Sheet, SheetRow, tidy
from .delimited import from_text
from .header import HeaderKind, Score

MAX_BYTES = 512 << 20
_SURE_ENCODINGS = ("utf", "cp1251", "cp1252")
_NICOB_BEGINS = re.compile(r"(?im)^[ \t]*(NICOB version|lablabels|mean)[ \t]*=")
_NICOB_GOES_ON = re.compile(r"(?im)^[ \t]*(se|lablabels|NICOB version)[ \t]*=")


def _from_nicob(text: str, name: str) -> Sheet:
    """The NIST Consensus Builder's `key=value` lines, each a comma-separated list."""
    lists: dict[str, SheetRow] = {}
    for number, line in enumerate(text.split("\n"), 1):
        key, _, items = line.partition("=")
        cells = [tidy(each) for each in items.strip(", \t").split(",")]
        lists[key.strip().lower()] = SheetRow(number, cells)
    for key in ("mean", "se"):
        if key not in lists:
            raise InputError(f"{name}: the line `{key}=` is missing")
    means, errors = lists["mean"], lists["se"]
    labels = lists.get("lablabels", SheetRow(means.line, []))
    if not any(labels.cells):
        labels = SheetRow(means.line, [str(n + 1) for n in range(len(means.cells))])
    for each in (labels, errors):
        if len(each.cells) != len(means.cells):
            raise InputError(
                f"{name}, line {each.line}: {len(each.cells)} items, but {len(means.cells)} means"
            )
    unit = ",".join(lists.get("units", SheetRow(0, [])).cells)
    rows = []
    for n, (label, x, u) in enumerate(zip(labels.cells, means.cells, errors.cells, strict=True), 1):
        role = "excluded" if label.startswith("-") else ""
        rows.append(SheetRow(n, [label.removeprefix("-").strip(), x, u, role, unit]))
    lines = dict(enumerate((labels.line, means.line, errors.line, labels.line, means.line)))
    header, body = SheetRow(0, ["label", "mean", "se", "role", "unit"]), RowBlock.of(rows)
    layout = "the Consensus Builder's form"
    return Sheet(name, header, lambda: [body], size=len(rows), lines=lines, layout=layout)


def _unused(name: str, what: str, **options: object) -> None:
    for option in (key for key, value in options.items() if value is not None):
        raise InputError(f"{name} is {what}, so --{option} does not apply")


def load(path: Path, options: TableOptions, score: Score) -> Sheet:
    """A file, or for `-` the standard input. What it is, its content tells, not its name."""
    name = "the standard input" if str(path) == "-" else str(path)
    with sys.stdin.buffer if str(path) == "-" else open_file(path) as file:
        data = read_limited(file, name, MAX_BYTES)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        from .workbook import from_workbook

        _unused(name, "a workbook", separator=options.separator, encoding=options.encoding)
        sheet, found = from_workbook(data, name, options, score)
    else:
        _unused(name, "no workbook", sheet=options.sheet)
        encoding = options.encoding or detect_encoding(data)
        text = decode(data, name, encoding)
        del data
        if _NICOB_BEGINS.search(text[:4096]) and _NICOB_GOES_ON.search(text):
            return _from_nicob(text, name)
        sheet, found = from_text(text, name, options.separator, score)
        if not (options.encoding or encoding.startswith(_SURE_ENCODINGS)):
            sheet.warn(Caution("assumed-encoding", encoding=encoding))
    if len(sheet.header.cells) > MAX_COLUMNS:
        raise InputError(f"{sheet.name} has more than the limit of {MAX_COLUMNS} columns")
    sheet.check_size(MAX_LOG_ROWS)
    sheet.found, sheet.repeated = found.kind in (HeaderKind.KNOWN, HeaderKind.MISFIT), found.written
    if found.passed_over:
        sheet.warn(Caution("another-table", line=found.passed_over))
    return sheet
