"""Writes a camera's keys into a bench file, and leaves every other byte as it was."""

import codecs
import difflib
import hashlib
import os
import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import Array, InlineTable, Item

from ..errors import InputError
from ..files.encodings import detect_encoding
from ..files.text import TOML_LIMIT, decode, open_file, read_limited
from ..files.writing import check_folder, replacing
from .config import Bench, parse_bench
from .template import bench_text

_LINE = re.compile(r"([^\r\n]*)(\r+\n?|\n|\Z)")
_BEFORE_METER = re.compile(r"(?m)^(?=[ \t]*\[\[[ \t]*meters[ \t]*\]\])")
_NOT_ASCII = re.compile(r"[^\0-\x7f]")
_BIG_ENDIAN = (codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)
_CAMERA_KEYS = ("camera", "window", "picture", "driver", "options")


class ChangedError(InputError):
    """The file is no longer as it was read."""


@dataclass(frozen=True, kw_only=True)
class MarkedDisplay:
    """Where a camera sees a meter's display. `model` is used only if the name is a new one."""

    name: str
    model: str
    camera: str
    window: tuple[int, ...]
    picture: bytes
    """The set-up picture, as a JPEG."""


@dataclass(frozen=True, kw_only=True)
class BenchAsRead:
    """A bench file as it was read. With no file yet, `data` is None and the bench is empty."""

    path: Path
    specs: Path | None
    data: bytes | None
    text: str
    bench: Bench


def _contents(path: Path) -> bytes | None:
    if not path.exists():
        check_folder(path)
        return None
    with open_file(path) as file:
        return read_limited(file, str(path), TOML_LIMIT)


def read_original(path: Path, specs: Path | None = None) -> BenchAsRead:
    data = _contents(path)
    text = (
        bench_text((), None, specs and specs.resolve()) if data is None else decode(data, str(path))
    )
    bench = parse_bench(text, str(path), path.parent, specs)
    return BenchAsRead(path=path, specs=specs, data=data, text=text, bench=bench)


def _picture_path(bench: Path, picture: bytes) -> Path:
    """Named by its content: an unfinished session may still need the picture before it."""
    return bench.with_name(f"{bench.stem}-camera-{hashlib.sha256(picture).hexdigest()[:8]}.jpg")


def _string(text: str, original: BenchAsRead) -> Item:
    """A code page is guessed from its letters, so none is added to it."""
    string = tomlkit.string(text)
    if detect_encoding(original.data or b"").startswith("utf"):
        return string
    return tomlkit.value(
        _NOT_ASCII.sub(lambda found: f"\\U{ord(found[0]):08x}", string.as_string())
    )


def _keys(mark: MarkedDisplay, original: BenchAsRead) -> dict[str, object]:
    return {
        "camera": _string(mark.camera, original),
        "window": list(mark.window),
        "picture": _string(_picture_path(original.path, mark.picture).name, original),
    }


def _change(table: Any, keys: dict[str, object], dropped: Sequence[str]) -> None:
    """Set some keys and drop others. A dropped key's comment stays."""
    inline = isinstance(table, InlineTable)
    added = tomlkit.dumps({k: v for k, v in keys.items() if k not in table}).split("\n")[:-1]
    for key in dropped:
        if key in table:
            trivia = getattr(table[key], "trivia", None)
            if trivia and trivia.comment:
                added.append(trivia.comment)
            del table[key]
    for key, value in keys.items():
        if inline or (key in table and table[key] != value):
            table[key] = value
    if not inline:
        # At the table's end they would come below the comment that introduces the next table.
        anchor = table["model"].trivia
        anchor.trail += "".join(f"{anchor.indent}{line}\n" for line in added)


def _edited(
    original: BenchAsRead, marks: Sequence[MarkedDisplay], unmarked: Collection[str]
) -> str:
    # Given the whole file, tomlkit would gather the meters that [source] stands between.
    texts = _BEFORE_METER.split(original.text.removesuffix("\n") + "\n")
    parts: list[Any] = [tomlkit.parse(each) for each in texts]
    tables = [table for part in parts for table in part.get("meters", ())]
    inline, left = parts[0].get("meters"), {each.name: each for each in marks}
    for station, table in zip(original.bench.meters, tables, strict=True):
        if mark := left.pop(station.name, None):
            if not (station.typed or station.watched):
                raise InputError(f"{station.name} is read through its port; choose another name")
            _change(table, _keys(mark, original), ["driver"] if station.typed else [])
        elif station.watched and station.name in unmarked:
            _change(table, {}, _CAMERA_KEYS)
    appended = ""
    for mark in left.values():
        names = {"name": _string(mark.name, original), "model": _string(mark.model, original)}
        meter = names | _keys(mark, original)
        if isinstance(inline, Array):
            inline.append(meter)
        else:
            appended += "\n" + tomlkit.dumps({"meters": [meter]})
    return "".join(map(tomlkit.dumps, parts)) + appended


def _as_saved(text: str, data: bytes | None) -> bytes:
    """`text` in the encoding of `data`. A line that was there keeps its own line end."""
    if data is None:
        return text.replace("\n", os.linesep).encode()
    encoding = detect_encoding(data).removesuffix("-sig")
    if encoding in ("utf-16", "utf-32"):
        encoding += "-be" if data.startswith(_BIG_ENDIAN) else "-le"
    before = data.decode(encoding)
    body = before.lstrip("\ufeff")
    old = _LINE.findall(body.rstrip("\x1a"))
    usual = Counter([end for _, end in old if end] or [os.linesep]).most_common(1)[0][0]
    lines = text.removesuffix("\n").split("\n")
    ends = [usual] * len(lines)
    matcher = difflib.SequenceMatcher(None, [line for line, _ in old], lines)
    for was, now, count in matcher.get_matching_blocks():
        ends[now : now + count] = [end or usual for _, end in old[was : was + count]]
    joined = "".join(line + end for line, end in zip(lines, ends, strict=True))
    return (before.removesuffix(body) + joined).encode(encoding)


def save_marks(
    original: BenchAsRead, marks: Sequence[MarkedDisplay], unmarked: Collection[str] = ()
) -> BenchAsRead:
    """Save the marks and their pictures. The `unmarked` meters go back to being typed in."""
    path = original.path
    try:
        data = _as_saved(_edited(original, marks, unmarked), original.data)
    except TOMLKitError as error:
        raise InputError(f"{path} cannot be edited without harm: {error}") from None
    text = decode(data, str(path))
    bench = parse_bench(text, str(path), path.parent, original.specs)
    if _contents(path) != original.data:
        raise ChangedError(f"{path} has been changed by another program, so nothing was saved")
    if path.exists() and not os.access(path, os.W_OK):
        raise InputError(f"cannot write {path}: it is read-only")
    for picture in {each.picture for each in marks}:
        with replacing(_picture_path(path, picture)) as file:
            file.write(picture)
    with replacing(path) as file:
        file.write(data)
    return replace(original, data=data, text=text, bench=bench)
