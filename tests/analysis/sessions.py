"""Sessions of several functions, written event by event."""

from decimal import Decimal

from msgspec.structs import replace

from benchfuse.functions import Setting
from benchfuse.session import events as ev
from tests.support import NOON, read, start_record, write_session

MODELS = {"bench": "34461A", "hand": "UT61E+"}
WHOLE = [
    ("10", {"bench": "10.00010", "hand": "10.002"}),
    ("1", {"bench": "1.000010", "hand": "1.0002"}),
    ("10V@1kHz", {"bench": "10.00100", "hand": "10.020"}),
    ("10V@50Hz", {"bench": "10.00200", "hand": "10.010"}),
    ("1Mohm", {"bench": "1000050"}, "0.2"),
    ("1kohm", {"bench": "1000.020"}, "0"),
    ("1kohm", {"hand": "1001.0"}, "0.2"),
    ("90uA", {"bench": "0.0000900100", "hand": "0.00009300"}),
    ("9mA", {"bench": "0.00900050", "hand": "0.009002"}),
]
"""The handheld is 3 % high at 90 µA."""


def setting_of(row, models):
    return replace(Setting.parse(row[0]), meters=tuple(row[1]) * (len(row[1]) < len(models)))


def write_functions(path, rows=WHOLE, finished=None, models=MODELS, mode="sweep", **more):
    """Each row is a point, the connected meters' readings, and on ohms the leads."""
    events, wired = [], ev.FunctionChanged(NOON)
    for place, row in enumerate(rows[:finished]):
        at = setting_of(row, models)
        wanted = ev.FunctionChanged(NOON, *at.measurand, at.meters, *map(Decimal, row[2:]))
        if wanted != wired:
            events += [ev.OutputChanged(NOON, "standby"), wired := wanted]
        events.append(ev.OutputChanged(NOON, "on", at.value))
        events += [read(name, text) for name, text in row[1].items()]
        events.append(ev.Finished(NOON, place))
    if mode == "sweep":
        more["plan"] = ev.Plan(tuple(setting_of(row, models).stored for row in rows))
    return write_session(path, start_record(models, mode, **more), events)
