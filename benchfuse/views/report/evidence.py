"""The crops of the displays that a sweep read through a camera, each with what was made of it."""

import base64
from dataclasses import dataclass

from ...camera.dimensions import is_picture
from ...points import Point
from ...readings import Status
from ...session import Session, Timeline
from ...session import events as ev

_JPEG = b"\xff\xd8"


@dataclass(frozen=True)
class Crop:
    url: str
    """Empty where the camera gave no picture."""
    shown: str
    how: str


@dataclass(frozen=True)
class Evidence:
    """A row for each finished point, and in it each watched meter's crops."""

    meters: list[str]
    rows: list[tuple[Point, list[list[Crop]]]]


def _crop(read: ev.Read, session: Session) -> Crop:
    # The browser is what would unpack it.
    whole = is_picture(read.picture, f"{session.path}: a picture of {read.meter}")
    url = f"data:image/jpeg;base64,{base64.b64encode(read.picture).decode()}"
    shown = read.raw if read.status in (Status.OK, Status.OVERLOAD) else str(read.status)
    how = read.how.removeprefix("camera").lstrip(", ")
    return Crop(url if whole and read.picture.startswith(_JPEG) else "", shown, how)


def evidence(session: Session) -> list[Evidence]:
    """Empty if no display was watched."""
    entries = session.start.bench.get("meters", ())
    if session.start.mode != "sweep" or not any("camera" in each for each in entries):
        return []
    watched = [place for place, each in enumerate(entries) if "camera" in each]
    timeline = Timeline(session.start, corrected=False)
    rows = [
        (points[0], [[_crop(read, session) for read, _ in timeline.reads[at]] for at in watched])
        for _, points in session.walk(timeline)
        if points
    ]
    return [Evidence([session.start.meters[place].name for place in watched], rows)]
