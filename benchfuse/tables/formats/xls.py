"""Enough of an XLS file to measure it: records by [MS-XLS], in a compound file by [MS-CFB]."""

import contextlib
import io
import struct
from collections.abc import Iterator, Sequence
from itertools import takewhile

_LAST_SECTOR = 0xFFFFFFFA
_MINI_SECTOR, _MINI_BELOW = 64, 4096
_CONTINUE = 0x3C
_WIDE, _PHONETIC, _RICH = 1, 4, 8
_ENTRY = struct.Struct("<64sH50xII4x")
"""Of the directory: its name, the name's length, its first sector and its size."""


def _numbers(data: bytes) -> tuple[int, ...]:
    return struct.unpack_from(f"<{len(data) // 4}I", data)


def _chain(data: bytes, size: int, following: Sequence[int], sector: int) -> bytes:
    """The sectors of one stream. One that runs in a circle ends at the file's own length."""
    parts = []
    for _ in range(len(data) // size + 1):
        if sector >= len(following):
            break
        parts.append(data[sector * size : (sector + 1) * size])
        sector = following[sector]
    return b"".join(parts)


def workbook_streams(file: bytes) -> Iterator[bytes]:
    """Excel 97 names its stream `Workbook`, and Excel 5 `Book`. A file may have both."""
    shift, directory, mini_table, more = struct.unpack_from("<30xH16xI8xI4xI", file)
    if shift not in (9, 12):
        raise ValueError("its header is damaged")
    size = 1 << shift
    data, listed = file[size:], list(_numbers(file[76:512]))
    most = len(data) // size + 1
    while more < _LAST_SECTOR and len(listed) < most:
        *further, more = _numbers(data[more * size : (more + 1) * size])
        listed += further
    table = _numbers(b"".join(data[n * size : (n + 1) * size] for n in listed[:most]))
    entries = _chain(data, size, table, directory)
    root, *others = _ENTRY.iter_unpack(entries[: len(entries) - len(entries) % _ENTRY.size])
    for name, named, first, length in others:
        if name[: max(named - 2, 0)].decode("utf-16-le", "replace").lower() in ("workbook", "book"):
            if length >= _MINI_BELOW:
                yield _chain(data, size, table, first)[:length]
            else:
                following = _numbers(_chain(data, size, table, mini_table))
                mini = _chain(data, size, table, root[2])
                yield _chain(mini, _MINI_SECTOR, following, first)[:length]


def records(stream: bytes, end: int = 0) -> Iterator[tuple[int, bytes, int]]:
    """Each one's kind and body, and where it ends."""
    while end + 4 <= len(stream):
        kind, length = struct.unpack_from("<2H", stream, end)
        end += 4 + length
        yield kind, stream[end - length : end], end


def string_lengths(body: bytes, later: Iterator[tuple[int, bytes, int]]) -> list[int]:
    """Of the shared strings. One that goes on in the next record says again how wide it is."""
    parts = (io.BytesIO(e[1]) for e in takewhile(lambda each: each[0] == _CONTINUE, later))
    part, lengths = io.BytesIO(body[8:]), []
    with contextlib.suppress(StopIteration, struct.error, IndexError):
        while True:
            head = part.read(3) or (part := next(parts)).read(3)
            left, flags = struct.unpack("<HB", head)
            lengths.append(left)
            extra = 4 * int.from_bytes(part.read(2), "little") if flags & _RICH else 0
            extra += int.from_bytes(part.read(4), "little") if flags & _PHONETIC else 0
            while left := left - (len(part.read(left << (flags & _WIDE))) >> (flags & _WIDE)):
                flags = (part := next(parts)).read(1)[0]
            while extra := extra - len(part.read(extra)):
                part = next(parts)
    return lengths
