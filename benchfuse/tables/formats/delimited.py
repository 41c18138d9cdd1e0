"""Text with separators, as a sheet."""

import csv
import re
from collections.abc import Iterator
from functools import partial
from itertools import islice

from ...errors import InputError
from ..sheet import SPREADSHEET_ERROR, RowBlock, Sheet, SheetRow, tidy
from .header import LOOKED_AT, HeaderCandidate, HeaderKind, Score, find_table

_WORDS, _PHRASES = " ", "  "
"""Spaces part every word, or all but a date from its time and a heading from its unit."""
_SEPARATORS = ("\t", ";", ",", "|", _WORDS, _PHRASES)
_PHRASE = re.compile(r"\d{1,4}[-./]\d\d?[-./]\d{1,4} \d\d?:\S+(?: [AP]M)?|[^\s\"]+ [\[(]\S*[\])]")
_BLOCK = 1 << 18
_LONGEST_LINE = 1 << 16


def _prepared(lines: list[str], separator: str) -> list[str]:
    """A quote in a comment must not swallow the lines below it."""
    lines = [
        line.replace('"', "") if line[:1] == "#" and not SPREADSHEET_ERROR.match(line) else line
        for line in lines
    ]
    if separator == _PHRASES:
        lines = [line if '"' in line else _PHRASE.sub(r'"\g<0>"', line) for line in lines]
    return lines if separator.strip(" ") else [line.replace("\t", " ").strip() for line in lines]


def _records(lines: list[str], first: int, separator: str, name: str) -> Iterator[SheetRow]:
    """Records of any number of lines. `first` is the number of the first line."""
    reader = csv.reader((f"{e}\n" for e in lines), delimiter=separator[0], skipinitialspace=True)
    while True:
        start = reader.line_num
        try:
            cells = next(reader, None)
        except csv.Error as error:
            raise InputError(f"{name}, line {first + start}: {error}") from None
        if cells is None:
            return
        if any("\n" in cell for cell in cells) and (
            sum(line.count('"') for line in lines[start : reader.line_num]) % 2
        ):
            raise InputError(f"{name}, line {first + start}: a quotation mark is never closed")
        yield SheetRow(first + start, cells)


def _blocks(text: str, start: int) -> Iterator[str]:
    """Whole lines, which end outside quotation marks."""
    while start < len(text):
        end = text.find("\n", start + _BLOCK) + 1 or len(text)
        if text.count('"', start, end) % 2 and (closing := text.find('"', end)) >= 0:
            end = text.find("\n", closing) + 1 or len(text)
        yield text[start:end].removesuffix("\n")
        start = end


def _body(text: str, start: int, line: int, separator: str, name: str) -> Iterator[RowBlock]:
    for block in _blocks(text, start):
        lines = block.split("\n")
        if '"' in block or separator[0] == " ":
            yield RowBlock.of(list(_records(_prepared(lines, separator), line, separator, name)))
        else:
            records = [each.split(separator) for each in lines]
            yield RowBlock(range(line, line + len(lines)), records)
        line += len(lines)


def _candidates(
    lines: list[tuple[int, str]], separator: str, run_on: set[int]
) -> Iterator[SheetRow]:
    """Each line as if a table began there, so that nothing in a title can hide the header.

    The lines that only continue a quoted cell are added to `run_on`.
    """
    texts = _prepared([text for _, text in lines], separator)
    for place, (number, _) in enumerate(lines):
        if number in run_on:
            continue
        try:
            cells = next(_records(texts[place : place + 4], 0, separator, "")).cells
        except InputError:
            continue
        more = sum(cell.count("\n") for cell in cells)
        run_on.update(each for each, _ in lines[place + 1 : place + 1 + more])
        yield SheetRow(number, [tidy(cell) for cell in cells])


def _filled_lines(text: str) -> Iterator[tuple[int, str]]:
    line, at = 1, 0
    for match in re.finditer(r"(?m)^[^\S\n]*\S.*", text):
        line, at = line + text.count("\n", at, match.start()), match.start()
        yield line, match[0][:_LONGEST_LINE]


def from_text(
    text: str, name: str, separator: str | None, score: Score
) -> tuple[Sheet, HeaderCandidate]:
    lines = list(islice(_filled_lines(text), LOOKED_AT))
    separators: tuple[str, ...] = _SEPARATORS
    if declared := re.match(r'(?i)"?sep=([^"\n])"?[,;\t ]*\n', text):
        lines, separator = lines[1:], separator or declared[1]
    if separator:
        separators = (_WORDS, _PHRASES) if separator == " " else (separator,)
    best: tuple[HeaderCandidate, str, list[SheetRow]] | None = None
    run_on: dict[str, set[int]] = {each: set() for each in separators}
    for each in separators:
        if each[0] == " " and best and best[0].kind >= HeaderKind.MISFIT and not separator:
            if best[0].kind is not HeaderKind.UNKNOWN or len(best[0].header.cells) > 1:
                break
        elif best and not separator and not any(each[0] in line for _, line in lines):
            continue
        rows = list(_candidates(lines, each, run_on[each]))
        found = find_table(rows, score, each[0] == " ")
        if found and (best is None or found.merit > best[0].merit):
            best = found, each, rows
    if best is None:
        raise InputError(f"{name} is empty")
    found, separator, rows = best
    first, start = found.first_line, 0
    while first in run_on[separator]:
        first += 1
    for _ in range(first - 1):
        start = text.find("\n", start) + 1 or len(text)
    body = partial(_body, text, start, first, separator, name)
    above = [row for row in rows if row.line < (found.header.line or first)]
    size = text.count("\n", start)
    return Sheet(name, found.header, body, size=size, separator=separator[0], above=above), found
