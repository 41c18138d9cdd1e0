"""The one way that JSON is written."""

from collections.abc import Iterable
from functools import cache
from typing import Any

import msgspec

encode = msgspec.json.Encoder(decimal_format="number").encode


def dumps(record: object) -> str:
    """One line of JSON. NaN and infinity become null."""
    return encode(record).decode()


def encoded(record: object) -> msgspec.Raw:
    """A record that is written once, however many others it goes into."""
    return msgspec.Raw(encode(record))


@cache
def _shape(keys: tuple[str, ...]) -> Any:
    names = {f"key{place}": key for place, key in enumerate(keys)}
    return msgspec.defstruct("Record", list(names), rename=names, gc=False)


def objects(**columns: Iterable[object]) -> list[object]:
    """An object for each row of some columns, without the keys whose value is `msgspec.UNSET`.

    They are several times quicker to make and to write than dictionaries.
    """
    return list(map(_shape(tuple(columns)), *columns.values()))
