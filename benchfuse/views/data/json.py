"""The one way that JSON is written."""

import msgspec

_encode = msgspec.json.Encoder(decimal_format="number").encode


def dumps(record: object) -> str:
    """One line of JSON. NaN and infinity become null."""
    return _encode(record).decode()
