"""The lines of a session file, in memory that no file can make grow."""

import codecs
import io
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import IO, Any

from ..errors import InputError
from ..files.encodings import detect_encoding
from ..files.text import open_file

HEAD = 4096
"""The bytes that tell the encoding."""
_BLOCK = 64 << 10
_LONGEST = 64 << 20


def is_wide(head: bytes) -> bool:
    return detect_encoding(head).startswith(("utf-16", "utf-32"))


def _blocks(path: Path) -> Iterator[bytes]:
    """Many whole lines at a time, in UTF-8, so that the limits cost nothing for each line."""
    with open_file(path) as file:
        head, number = file.read(HEAD), 1
        file.seek(3 if head.startswith(codecs.BOM_UTF8) else 0)
        source: IO[Any] = file
        if wide := is_wide(head):
            source = io.TextIOWrapper(file, detect_encoding(head), "replace")
        while first := source.read(_BLOCK):
            rest = source.readline(_LONGEST)
            endless = len(rest) == _LONGEST
            block = first if endless else first + rest
            block = block.encode() if wide else block
            if len(first) == _BLOCK and block.isspace():
                raise InputError(
                    f"{path}, line {number}: more than the limit of {_BLOCK >> 10} KiB is blank"
                )
            number += block.count(b"\n")
            if endless:
                raise InputError(
                    f"{path}, line {number} is longer than the limit of {_LONGEST >> 20} MiB"
                )
            yield block


def lines(path: Path) -> Iterator[bytes]:
    """Each with its line end."""
    return chain.from_iterable(map(io.BytesIO, _blocks(path)))


def lines_with(path: Path, word: bytes) -> Iterator[bytes]:
    """Those that hold a rare word. This is many times quicker than looking at each."""
    for block in _blocks(path):
        if word in block:
            yield from (line for line in io.BytesIO(block) if word in line)
