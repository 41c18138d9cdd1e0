"""`spec new`."""

import sys
from collections.abc import Container
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from ...errors import InputError, unknown
from ..terminal import show, tell, warn

if TYPE_CHECKING:
    from ...leaflet.lines import LeafletRange
    from ...spec import Spec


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
        bool,
        Option("--keep", help="Keep every range that you do not give, also in your own file."),
    ] = False
    four_wire: Annotated[
        bool, Option("--four-wire", help="It can sense resistance with a second pair of leads.")
    ] = False


def _head(model: str, known: "Spec | None", about: About) -> dict[str, object]:
    from importlib.metadata import entry_points

    from ...leaflet.drafts import head_of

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


def _gather(table: Path | None, closed: Container[str]) -> tuple[list["LeafletRange"], list[str]]:
    from ...leaflet.table import read_leaflet
    from ...runs.operator.keyboard import KeyboardInput
    from ..leaflet import LeafletDialogue
    from ..relay import Relay

    with Relay(sys.stderr) as relay:
        clerk = LeafletDialogue(KeyboardInput(relay), closed)
        lines, notes = read_leaflet(table) if table else ([], [])
        for line in lines:
            clerk.take(line)
        if not table:
            clerk.interview()
    if not clerk.entries:
        raise InputError("no range was given; type them, or name a table of them with --from")
    return clerk.entries, notes


def _agreed() -> bool:
    from ...runs.operator.keyboard import KeyboardInput
    from ..relay import Relay

    # A table that came through the standard input has closed it.
    if sys.stdin.closed:
        return True
    with Relay(sys.stderr) as relay:
        person = KeyboardInput(relay)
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
            help="Columns function, range, resolution, accuracy and perhaps frequency and jack.",
        ),
    ] = None,
    specs: Annotated[
        Path | None, Option(metavar="FOLDER", help="Where to write it; by default your own folder.")
    ] = None,
) -> int:
    """Add a model, or a function of a known one, from its leaflet: by prompts or from a table."""
    from ...leaflet.drafts import DraftOptions, draft, head_of
    from ...leaflet.writing import destination, extend, write
    from ...spec import Catalogue, user_folder
    from ...views.text import leaflet as view

    catalogue = Catalogue([specs], missing_ok=True)
    variants = catalogue.variants(model) if model in catalogue else ()
    known = variants[0] if variants else None
    model = known.model if known else model.strip()
    path = destination(model, specs or user_folder(), catalogue, about.keep)
    head = _head(model, known, about)
    own = known if path.exists() else None
    if own and head != head_of(own):
        raise InputError(f"{path} is never overwritten; edit it to change its driver, dial or kind")
    entries, notes = _gather(table, own.functions if own else ())
    made = draft(head, entries, variants, DraftOptions(about.keep, about.k, about.four_wire))
    show(view.check(model, made))
    warn([*notes, *made.notes])
    if not _agreed():
        tell("Nothing was written.")
        return 1
    (extend if own else write)(made, path)
    show(view.written(path, specs, added=own is not None))
    return 0
