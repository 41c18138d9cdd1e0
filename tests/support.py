"""Sample files, and ways to make more."""

from datetime import UTC, datetime, timedelta
from decimal import Decimal
from pathlib import Path

from benchfuse.readings import Reading
from benchfuse.session import Writer
from benchfuse.session import events as ev
from benchfuse.spec import Catalogue

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"
CASES = ROOT / "tests" / "cases"
FORMAT_1 = ROOT / "tests" / "formats" / "1"
NOON = datetime(2026, 1, 5, 12, tzinfo=UTC)


def definition(source="", *meters, top="max_volts = 200"):
    """A simulated bench: a 5520A with these extra keys, and by default one UT61E."""
    tables = [f"[[meters]]\n{each}" for each in meters or ['model = "UT61E"']]
    return "\n".join([top, '[source]\nmodel = "5520A"', source, *tables])


REAL = 'identity = "FLUKE,5520A,123,1.0"'
"""With this key a simulated calibrator passes for a real one, and so needs consent."""


def with_keys(served, keys):
    """Put more keys at the top of a served bench's file."""
    served.bench.write_text(f"{keys}\n{served.bench.read_text('utf-8')}", encoding="utf-8")
    return served


def applied(served):
    """Each value that its output has had."""
    return [each["nominal"] for each in served.truth("output") if each["on"]]


def start_record(models, mode="live", source=True, **more):
    """`models` maps each meter's name to its model; one named `ref` is the reference."""
    find = Catalogue().find
    instruments = [ev.Instrument(name="calibrator", role="source", spec=find("5520A"))] * source
    instruments += [
        ev.Instrument(name=name, role="reference" if name == "ref" else "meter", spec=find(model))
        for name, model in models.items()
    ]
    keys = {"version": "0", "simulated": False, "bench": {}} | more
    return ev.Start(NOON, mode=mode, instruments=tuple(instruments), **keys)


def read(name, text, second=0):
    return ev.Read.of(name, Reading(Decimal(text), raw=text), NOON + timedelta(seconds=second))


def write_session(path, start, events):
    writer = Writer.create(path, start)
    for event in (*events, ev.End(NOON, "done", True)):
        writer.write(event)
    writer.close()
    return path


def write_sweep(path, models, rows, **more):
    """`rows` maps each nominal value to the meters' readings there."""
    events = []
    for place, (nominal, readings) in enumerate(rows.items()):
        events.append(ev.OutputChanged(NOON, "on", Decimal(nominal)))
        events += [read(name, text) for name, text in zip(models, readings, strict=True) if text]
        events.append(ev.Finished(NOON, place))
    plan = ev.Plan(tuple(map(Decimal, rows)))
    return write_session(path, start_record(models, "sweep", plan=plan, **more), events)
