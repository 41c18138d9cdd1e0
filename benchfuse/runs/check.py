"""Identifies and reads every instrument once, with the output off."""

import contextlib
from dataclasses import KW_ONLY, dataclass
from functools import partial

from ..bench.channel import Channel
from ..bench.config import Station
from ..errors import InstrumentError, OutputMayBeLiveError
from ..readings import Reading, Status
from ..safety.claim import HeldError
from ..safety.threads import result, spawn
from .rig import Rig


@dataclass(frozen=True)
class InstrumentCheck:
    station: Station
    identity: str = ""
    _: KW_ONLY
    reading: Reading | None = None
    problem: str = ""
    """The likely cause and its cure; empty if all is well."""
    shown: str = ""
    """What a camera read on its display."""


def _meter(rig: Rig, channel: Channel) -> InstrumentCheck:
    station = channel.station
    if station.typed:
        return InstrumentCheck(station)
    try:
        reading = result(spawn(partial(channel.read, fresh=True)), channel.patience, rig.stop)
    except InstrumentError as error:
        return InstrumentCheck(station, problem=str(error))
    identity = channel.identity.text if channel.identity else ""
    if reading.candidates:
        return InstrumentCheck(station, identity, shown=reading.raw)
    problem = "" if reading.status is Status.OK else reading.detail or str(reading.status)
    legible = station.watched and reading.status in (Status.OK, Status.OVERLOAD)
    shown = reading.raw if legible else ""
    return InstrumentCheck(station, identity, reading=reading, problem=problem, shown=shown)


def check(rig: Rig) -> list[InstrumentCheck]:
    """One finding an instrument. A failure of one does not hide the state of the others."""
    findings = []
    with contextlib.ExitStack() as stack:
        stack.callback(rig.close_meters)
        if rig.output and rig.bench.source:
            try:
                identity = stack.enter_context(rig.output).identity.text
                findings.append(InstrumentCheck(rig.bench.source, identity))
            # Whoever holds the calibrator is using the meters too.
            except (OutputMayBeLiveError, HeldError):
                raise
            except InstrumentError as error:
                # Its cause says the same, but for the calibrator's name.
                problem = str(error.__cause__ or error)
                findings.append(InstrumentCheck(rig.bench.source, problem=problem))
        reads = [spawn(partial(_meter, rig, each)) for each in rig.channels]
        return findings + [result(each, float("inf"), rig.stop) for each in reads]
