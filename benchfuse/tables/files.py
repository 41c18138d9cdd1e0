"""Any file that holds a table, as a sheet."""

import csv
import re
import sys
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from ..documents import decode, open_file, read_limited
from ..errors import InputError
from .options import TableOptions
from .sheet import HEADER_WITHIN, MAX_COLUMNS, MAX_ROWS, Row, Score, Sheet, find_header, tidy

MAX_BYTES = 64 << 20


_SEPARATORS = "\t;,| "


def _records(lines: list[str], first: int, separator: str, name: str) -> Iterator[Row]:
    """The records from a line on. A quote in a comment must not swallow the lines below it."""
    body = (line.replace('"', "") if line.startswith("#") else line for line in lines[first:])
    if separator == " ":
        body = (line.strip() + "\n" for line in body)
    reader = csv.reader(body, delimiter=separator, skipinitialspace=True)
    while True:
        start = first + reader.line_num
        try:
            cells = next(reader, None)
        except csv.Error as error:
            raise InputError(f"{name}, line {start + 1}: {error}") from None
        if cells is None:
            return
        spanned = lines[start : first + reader.line_num]
        if len(spanned) > 1 and sum(line.count('"') for line in spanned) % 2:
            raise InputError(f"{name}, line {start + 1}: a quotation mark is never closed")
        yield Row(start + 1, [tidy(cell) for cell in cells])


def _candidates(lines: list[str], separator: str) -> Iterator[Row]:
    """Each line as if a table began there, so that nothing in a title can hide the header."""
    filled = (number for number, line in enumerate(lines) if line.strip())
    for number in islice(filled, 2 * HEADER_WITHIN):
        window = [line[: 1 << 16] for line in lines[number : number + 4]]
        try:
            yield Row(number + 1, next(_records(window, 0, separator, "")).cells)
        except InputError:
            continue


def _from_text(text: str, name: str, options: TableOptions, score: Score) -> Sheet:
    if text.count("\n") > MAX_ROWS + HEADER_WITHIN:
        raise InputError(f"{name} has more than the limit of {MAX_ROWS} rows")
    lines = [line + "\n" for line in text.split("\n")]
    separators = options.separator or _SEPARATORS
    if declared := re.match(r'(?i)"?sep=([^"\n])"?[,;\t ]*\n', lines[0]):
        lines[0], separators = "\n", options.separator or declared[1]
    found = [(*find_header(_candidates(lines, each), score), each) for each in separators]
    # Spaces separate the words of any title, so they count only if they reveal a header.
    found = [each for each in found if each[0][0] or each[2] != " "] or found
    marked = [each for each in found if each[0][0] and each[2] != " "]
    merit, header, separator = max(marked or found, key=lambda each: each[0])
    if header is None:
        raise InputError(f"{name} is empty")
    rows = list(_records(lines, header.line - 1, separator, name))[1:]
    return Sheet(name, header, rows, separator, bool(merit[0]))


def _from_nicob(text: str, name: str) -> Sheet:
    """The NIST Consensus Builder's `key=value` lines, each a comma-separated list."""
    lists: dict[str, Row] = {}
    for number, line in enumerate(text.split("\n"), 1):
        key, _, items = line.partition("=")
        lists[key.strip().lower()] = Row(number, [tidy(i) for i in items.strip(", \t").split(",")])
    for key in ("mean", "se"):
        if key not in lists:
            raise InputError(f"{name}: the line `{key}=` is missing")
    means, errors = lists["mean"], lists["se"]
    labels = lists.get("lablabels", Row(means.line, []))
    if not any(labels.cells):
        labels = Row(means.line, [str(n + 1) for n in range(len(means.cells))])
    for each in (labels, errors):
        if len(each.cells) != len(means.cells):
            raise InputError(
                f"{name}, line {each.line}: {len(each.cells)} items, but {len(means.cells)} means"
            )
    unit = ",".join(lists.get("units", Row(0, [])).cells)
    rows = [
        Row(n, [label.removeprefix("-").strip(), x, u, "excluded" * label.startswith("-"), unit])
        for n, (label, x, u) in enumerate(
            zip(labels.cells, means.cells, errors.cells, strict=True), 1
        )
    ]
    lines = dict(enumerate((labels.line, means.line, errors.line, labels.line, means.line)))
    return Sheet(name, Row(0, ["label", "mean", "se", "role", "unit"]), rows, lines=lines)


def load(path: Path, options: TableOptions, score: Score) -> Sheet:
    """A file, or for `-` the standard input. What it is, its content tells, not its name."""
    name = "the standard input" if str(path) == "-" else str(path)
    with sys.stdin.buffer if str(path) == "-" else open_file(path) as file:
        data = read_limited(file, name, MAX_BYTES)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        from .workbook import from_workbook

        sheet = from_workbook(data, name, options, score)
    else:
        text = decode(data, name, options.encoding)
        if re.search(r"(?im)^[ \t]*(NICOB version|lablabels|mean)[ \t]*=", text[:4096]):
            return _from_nicob(text, name)
        sheet = _from_text(text, name, options, score)
    return _squared(sheet)


def _squared(sheet: Sheet) -> Sheet:
    """The sheet with rows as wide as its header, and none that is empty, a rule, or the header."""
    header, width, kept = sheet.header, len(sheet.header.cells), []
    if width > MAX_COLUMNS:
        raise InputError(f"{sheet.name} has more than the limit of {MAX_COLUMNS} columns")
    named = max(place for place, cell in enumerate(header.cells) if cell) + 1
    for line, cells in sheet.rows:
        if not "".join(cells).strip("-–—=_: ") or cells[:width] == header.cells:
            continue
        comment = re.match(r"#(?!\d+$)|//", cells[0])
        if comment or (len(cells) == 1 < named and re.match(r"[^\W\d]", cells[0])):
            if not comment or sum(map(bool, cells)) >= named > 1:
                sheet.warnings.append(f"line {line} is taken for a comment: {cells[0][:40]!r}")
            continue
        extra = [cell for cell in cells[named:] if cell]
        if extra and sheet.separator and not extra[0].startswith("#"):
            hint = "; with decimal commas, save it with semicolons" * (sheet.separator == ",")
            raise InputError(
                f"{sheet.name}, line {line}: {len(cells)} cells under {named} headings{hint}"
            )
        kept.append(Row(line, (cells + [""] * width)[:width]))
    sheet.rows = kept
    return sheet
