"""Options that several commands share."""

import math
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import BadParameter, Option

from ..errors import InputError

if TYPE_CHECKING:
    from ..bench.opening import BenchLocation
    from ..fusion.inputs import Grid
    from ..results import Choices
    from ..runs.choosing import StatedChoices
    from ..session.events import Start
    from ..tables import TableOptions


def finite(number: float | None) -> float | None:
    """A callback: `nan` passes any test of range."""
    if number is not None and not math.isfinite(number):
        raise BadParameter(f"{number} is not a usable number")
    return number


def seconds(least: float, text: str, *, most: float = 1e9) -> object:
    return Option(min=least, max=most, callback=finite, metavar="SECONDS", help=text)


def _methods() -> list[str]:
    from ..fusion import METHODS

    return [*METHODS, "all"]


METHODS_HELP = (
    "Repeatable: ifpa, ifpa-single, overlap, nielsen, weighted-mean, procedure-a, lcs, birge, "
    "modified-birge, random-effects, fixed-effects, dersimonian-laird, paule-mandel, or all."
)

Json = Annotated[bool, Option("--json", help="Print JSON, with every digit.")]
Yes = Annotated[bool, Option("--yes", help="Allow more than 33 V, or 30 V AC, without asking.")]
Raw = Annotated[bool, Option("--raw", help="Leave out the session's corrections.")]
Digits = Annotated[int, Option(min=1, max=9, metavar="N", help="Digits of an uncertainty.")]
Specs = Annotated[Path | None, Option(metavar="FOLDER", help="A folder of your own spec files.")]
Plot = Annotated[Path | None, Option(metavar="FILE", help="Write the figure: .png, .svg or .pdf.")]
Overwrite = Annotated[
    bool, Option("--overwrite", help="Replace an earlier plot, report or export.")
]
Notes = Annotated[list[str] | None, Option(metavar="TEXT", help="A note to keep in the session.")]
Rule = Annotated[str, Option(metavar="NAME", help="The decision rule: simple, ilac-g8 or z540-6.")]
Reference = Annotated[
    str, Option(metavar="NAME", help="calibrator, a meter's name, or others; auto takes the first.")
]
CalibratorOption = Annotated[
    str | None, Option(metavar="MODEL", help="The calibrator that set a table's nominal values.")
]
ExcludeOption = Annotated[list[str] | None, Option(metavar="NAME", help="A meter to leave out.")]
Variant = Annotated[str | None, Option(metavar="NAME", help="A spec's variant, such as 90-days.")]
SessionOut = Annotated[
    Path | None,
    Option(metavar="FILE", help="The session file. By default it is named by the time."),
]
Settle = Annotated[
    float | None,
    seconds(
        0, "The wait between the calibrator settling and the readings. By default 1 s.", most=86_400
    ),
]
MethodsOption = Annotated[
    list[str] | None,
    Option(
        metavar="NAME",
        help=f"{METHODS_HELP} The first is quoted, except with all or the default pair. "
        "ifpa is interval fusion with preference aggregation.",
        autocompletion=_methods,
        rich_help_panel="Fusion",
    ),
]
FaultsOption = Annotated[
    int | None,
    Option(
        min=0, metavar="N", help="Bounds that hold with N inputs wrong.", rich_help_panel="Fusion"
    ),
]


def parse_grid(text: str) -> "Grid":
    from ..fusion.preference import check_grid

    grid: Grid = "sigma" if text.lower() == "sigma" else int(text[:9]) if text.isdecimal() else 0
    check_grid(grid)
    return grid


def pairs(items: list[str] | None, option: str, form: str) -> dict[str, str]:
    """The values of a repeated option such as `--column value=Reading`."""
    found: dict[str, str] = {}
    for name, equals, value in (each.partition("=") for each in items or ()):
        if not (equals and value.strip()):
            raise InputError(f"{option} takes {form}, not {name + equals!r}")
        if found.setdefault(name.strip(), value.strip()) != value.strip():
            raise InputError(f"{option} names the {name.strip()} twice")
    return found


def _in_panel(panel: str, metavar: str, text: str) -> object:
    return Option(metavar=metavar, help=text, rich_help_panel=panel)


_fusion = partial(_in_panel, "Fusion")
_table = partial(_in_panel, "Reading a table")
_bench = partial(_in_panel, "Bench")


@dataclass(frozen=True)
class FusionOptions:
    method: MethodsOption = None
    exclude: Annotated[
        list[str] | None, _fusion("NAME", "Record and show it, but give it no vote.")
    ] = None
    include: Annotated[
        list[str] | None, _fusion("NAME", "Give a vote back to one that was excluded.")
    ] = None
    faults: FaultsOption = None
    grid: Annotated[
        str | None, _fusion("N|sigma", "The size of ifpa's first grid. By default 12.")
    ] = None
    coverage: Annotated[
        float | None,
        Option(
            min=0.5,
            max=10,
            callback=finite,
            metavar="K",
            help="State statistical results at this k. By default the inputs' own.",
            rich_help_panel="Fusion",
        ),
    ] = None

    def stated(self) -> "StatedChoices":
        from ..runs.choosing import StatedChoices

        return StatedChoices(
            methods=self.method or (),
            exclude=self.exclude or (),
            include=self.include or (),
            grid=None if self.grid is None else parse_grid(self.grid),
            faults=self.faults,
            coverage=self.coverage,
        )

    def choices(self, recorded: "Start | None" = None) -> "Choices":
        return self.stated().choices(recorded)


@dataclass(frozen=True)
class DisplayOptions:
    json: Json = False
    details: Annotated[
        bool, Option("--details", help="Show each point in full, with its intervals drawn.")
    ] = False
    explain: Annotated[
        bool, Option("--explain", help="Show ifpa's grid, votes and consensus ranking.")
    ] = False
    digits: Digits = 2
    plot: Plot = None
    overwrite: Overwrite = False


@dataclass(frozen=True)
class TableLayout:
    """How a table is written."""

    column: Annotated[
        list[str] | None, _table("FIELD=HEADING", "A field's column, by heading or number.")
    ] = None
    ignore: Annotated[list[str] | None, _table("HEADING", "A column to pass over.")] = None
    sheet: Annotated[str | None, _table("NAME", "The sheet of a workbook.")] = None
    separator: Annotated[str | None, _table("CHAR", "A character, tab or space.")] = None
    decimal: Annotated[str | None, _table("CHAR", "The decimal mark: . or ,")] = None
    encoding: Annotated[str | None, _table("NAME", "Such as cp1251.")] = None
    unit: Annotated[str | None, _table("NAME", "Of numbers that state none.")] = None

    def table_options(self) -> "TableOptions":
        from ..tables import TableOptions

        words = {"tab": "\t", "\\t": "\t", "space": " "}
        keys = [each for each in self.column or () if each.partition("=")[0].strip() == "point"][1:]
        once = [each for each in self.column or () if each not in keys]
        return TableOptions(
            columns=pairs(once, "--column", "FIELD=HEADING"),
            keys=tuple(each.partition("=")[2].strip() for each in keys),
            ignore=tuple(self.ignore or ()),
            sheet=self.sheet,
            separator=self.separator and words.get(self.separator.lower(), self.separator),
            decimal=self.decimal,
            encoding=self.encoding,
            unit=self.unit,
        )


@dataclass(frozen=True)
class ReadingOptions(TableLayout):
    """How a table of readings is written, and what its meters are."""

    model: Annotated[
        list[str] | None, _table("NAME=MODEL", "A meter's model; MODEL alone is for all.")
    ] = None
    k: Annotated[float | None, _table("K", "The coverage factor, where the table has none.")] = None
    specs: Specs = None
    meter: Annotated[
        list[str] | None,
        _table(
            "HEADING[=MODEL]",
            "A column that is a meter; no other then is. On a certificate, the meter.",
        ),
    ] = None
    dates: Annotated[str | None, _table("ORDER", "day-first or month-first.")] = None

    def table_options(self) -> "TableOptions":
        models = {n.strip(): m for n, _, m in (each.rpartition("=") for each in self.model or ())}
        if len(models) < len(set(self.model or ())):
            raise InputError("--model names two models for one meter; write --model NAME=MODEL")
        split = (
            each.rpartition("=")[::2] if "=" in each else (each, "") for each in self.meter or ()
        )
        meters = {heading.strip(): model.strip() for heading, model in split}
        own = super().table_options()
        return replace(
            own, models=models, meters=meters, k=self.k, specs=self.specs, dates=self.dates
        )


@dataclass(frozen=True)
class BenchOptions:
    """Which bench."""

    bench: Annotated[Path | None, _bench("FILE", "The bench file. By default bench.toml.")] = None
    sim: Annotated[
        bool, Option("--sim", help="Use the built-in simulated bench.", rich_help_panel="Bench")
    ] = False
    sim_bench: Annotated[str | None, _bench("NAME|FILE", "Another simulated bench.")] = None
    specs: Annotated[Path | None, _bench("FOLDER", "Your own spec files.")] = None

    @property
    def simulated(self) -> bool:
        if self.bench and (self.sim or self.sim_bench):
            raise InputError("--bench names real instruments and --sim simulated ones; choose one")
        return self.sim or self.sim_bench is not None

    def where(self) -> "BenchLocation":
        from ..bench.opening import USUAL_SIMULATION, BenchLocation

        sim = (self.sim_bench or USUAL_SIMULATION) if self.simulated else None
        return BenchLocation(self.bench, sim, self.specs)


@dataclass(frozen=True)
class LinkOptions(BenchOptions):
    """Which bench, and how to talk to it."""

    trace: Annotated[
        bool, Option("--trace", help="Log the bytes on every link.", rich_help_panel="Bench")
    ] = False


@dataclass(frozen=True)
class RunOptions(LinkOptions):
    """The same for a run that records."""

    real_time: Annotated[
        bool,
        Option("--real-time", help="Simulate at the instruments' pace.", rich_help_panel="Bench"),
    ] = False
    corrections: Annotated[Path | None, _bench("FILE", "Corrections from `benchfuse fit`.")] = None

    def where(self, pace: float | None = None) -> "BenchLocation":
        where = super().where()
        pace = 1.0 if self.real_time else pace or where.pace
        return replace(where, corrections=self.corrections, pace=pace)
