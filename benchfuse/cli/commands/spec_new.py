"""`spec new`."""

import sys
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from ...errors import InputError, unknown
from ..terminal import show, tell, warn

if TYPE_CHECKING:
    from ...spec import Spec
    from ...spec.leaflet import Entry
    from ...spec.writing import Draft


@dataclass(frozen=True)
class About:
    """What a leaflet's table does not say."""

    driver: Annotated[
        str | None, Option(metavar="NAME", help="Its driver. By default readings are typed in.")
    ] = None
    dial: Annotated[bool, Option("--dial", help="The operator selects the range.")] = False
    calibrator: Annotated[bool, Option("--calibrator", help="It is a source, not a meter.")] = False
    k: Annotated[
        float | None,
        Option("--k", min=1, max=10, help="The figures' coverage factor, if they are not limits."),
    ] = None
    keep: Annotated[
        bool, Option("--keep", help="Keep the ranges of a known model that you do not give.")
    ] = False


def _head(model: str, known: "Spec | None", about: About) -> dict[str, object]:
    from importlib.metadata import entry_points

    from ...spec.writing import head_of

    head: dict[str, object] = head_of(known) if known else {"model": model}
    if about.keep and not known:
        raise InputError(f"there is no spec of the {model} to keep; leave out --keep")
    if about.driver:
        drivers = {"keyboard", *entry_points(group="benchfuse.drivers").names}
        if about.driver not in drivers:
            raise unknown("driver", about.driver, sorted(drivers))
        head["driver"] = about.driver
    if about.calibrator or about.driver == "fluke55xx":
        head["kind"] = "source"
        head.setdefault("driver", "fluke55xx")
    return head | {"dial": True} if about.dial else head


def _gather(table: Path | None) -> tuple[list["Entry"], list[str]]:
    from ...runs.keyboard import Keyboard
    from ...tables.leaflet import read_leaflet
    from ..leaflet import Clerk
    from ..relay import Relay

    with Relay(sys.stderr) as relay:
        clerk = Clerk(Keyboard(relay))
        lines, notes = read_leaflet(table) if table else ([], [])
        for line in lines:
            clerk.take(line)
        if not table:
            clerk.interview()
    if not clerk.entries:
        raise InputError("no range was given; type them, or name a table of them with --from")
    return clerk.entries, notes


def _draft(
    head: dict[str, object], entries: list["Entry"], old: "Spec | None", k: float | None
) -> "Draft":
    """`old` is the spec whose other ranges are kept."""
    from ...spec.leaflet import with_tops
    from ...spec.writing import Draft, kept

    about: dict[str, object] = {"k": k, "source": "Its leaflet, as typed in by its owner"}
    if old:
        given = {each.used.range for each in entries if each.function == old.function}
        about = {
            "k": k or old.k,
            "source": f"Its owner's figures, and for ranges with another basis: {old.source}",
            "conditions": old.conditions,
            "unspecified": tuple(name for name in old.unspecified if name not in given),
        }
        entries = entries + kept(old, entries)
    if not any(each.function == "dcv" for each in entries):
        raise InputError("a spec needs a range of DC volts, and none was given")
    return Draft(head, "standard", about, list(with_tops(entries, head.get("kind") == "source")))


def _agreed() -> bool:
    from ...runs.keyboard import Keyboard
    from ..relay import Relay

    # A table that came through the standard input has closed it.
    if sys.stdin.closed:
        return True
    with Relay(sys.stderr) as relay:
        person = Keyboard(relay)
        answer = person.ask("Write it? [Y/n] ") if person.interactive else ""
    return answer is not None and answer.strip().lower() in ("", "y", "yes")


def new(
    model: Annotated[str, Argument(metavar="MODEL", help="Its name, such as UT139C.")],
    about: About,
    table: Annotated[
        Path | None,
        Option(
            "--from",
            metavar="TABLE",
            help="Columns function, range, resolution, accuracy and perhaps frequency.",
        ),
    ] = None,
    specs: Annotated[
        Path | None, Option(metavar="FOLDER", help="Where to write it; by default your own folder.")
    ] = None,
) -> int:
    """Add a model from its leaflet, by prompts or from a table."""
    from ...spec import Catalogue, user_folder
    from ...spec.writing import destination, write
    from ...views.text import leaflet as view

    catalogue = Catalogue([specs], missing_ok=True)
    known = catalogue.find(model) if model in catalogue else None
    model = known.model if known else model.strip()
    path = destination(model, specs or user_folder(), catalogue)
    head = _head(model, known, about)
    entries, notes = _gather(table)
    draft = _draft(head, entries, known if about.keep else None, about.k)
    show(view.check(model, draft.entries))
    notes += (note for each in draft.entries for note in each.notes)
    if known:
        rest = "the other variants of " if about.keep else ""
        several = not about.keep or len(catalogue.variants(model)) > 1
        notes += [f"this file replaces {rest}the spec that the {model} has now"] * several
    warn(notes)
    if not _agreed():
        tell("Nothing was written.")
        return 1
    write(draft, path)
    show(view.written(path, draft.entries, specs))
    return 0
