"""Other people's photographs of displays, and how a reader fares on them.

They are in `displays/` of the folder that BENCHFUSE_REFERENCE_DATA names.
"""

import csv
import zlib
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from pathlib import Path

from benchfuse.camera.pictures import read_image
from benchfuse.camera.window import Image, Window


@dataclass(frozen=True, kw_only=True)
class Photograph:
    name: str
    image: Image
    window: Window
    text: str
    """Empty for a display that must be refused."""
    good: bool
    aside: bool
    """A third of the devices, which were not looked at while the reader was made."""

    def judge(self, read: str | None) -> str:
        if not read:
            return "refused"
        return "right" if self.text and _meaning(read) == _meaning(self.text) else "wrong"


def _meaning(text: str) -> object:
    """Zeros in front do not count, but those at the end are the resolution."""
    if text.strip("-").replace(".", "").replace("O", "0") == "0L":
        return "overload"
    try:
        return Decimal(text).as_tuple()
    except InvalidOperation:
        return text


def photographs(data: Path, labels: str = "labels.csv") -> list[Photograph]:
    with (data / "displays" / labels).open(encoding="utf-8") as file:
        return [
            Photograph(
                name=row["file"],
                image=read_image(data / "displays" / row["file"]),
                window=Window.of([float(each) for each in row["window"].split(",")]),
                text=row["text"],
                good=row["quality"] == "good",
                aside=zlib.crc32(row["device"].encode()) % 3 == 0,
            )
            for row in csv.DictReader(file)
        ]


def tally(results: Iterable[tuple[Photograph, str | None]]) -> Counter[str]:
    counts: Counter[str] = Counter()
    for photograph, read in results:
        verdict = photograph.judge(read)
        counts.update([verdict, "all"])
        if photograph.good and photograph.text:
            counts.update([f"good {verdict}", "good"])
        if not photograph.text:
            counts.update([f"blank {verdict}", "blank"])
    return counts
