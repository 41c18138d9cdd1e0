"""`spec new`."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ..terminal import show, tell, warn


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
    from ...leaflet.drafts import DraftOptions
    from ...leaflet.new_spec import NewSpec
    from ...views.text import leaflet as view
    from ..leaflet import agrees_to_write, gather

    spec = NewSpec(model, specs, DraftOptions(**vars(about)))
    entries, cautions = gather(table, spec.written)
    draft = spec.draft(entries)
    show(view.check(spec.model, draft))
    warn([*cautions, *draft.cautions])
    if not agrees_to_write():
        tell("Nothing was written.")
        return 1
    spec.write(draft)
    show(view.written(spec.path, specs, added=bool(spec.written)))
    return 0
