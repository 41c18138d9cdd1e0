"""`fit`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ..options import Json
from ..terminal import show, show_json, tell, warn


def fit(
    session: Annotated[Path, Argument(metavar="SESSION", help="A sweep, best made with --verify.")],
    out: Annotated[Path, Option(metavar="FILE", help="The file to write.")] = Path(
        "corrections.toml"
    ),
    drift: Annotated[
        float | None, Option(metavar="PPM", help="How far the meters may drift within --days.")
    ] = None,
    days: Annotated[
        int | None, Option(metavar="N", help="How long they last: 90 days with --drift, else 1.")
    ] = None,
    noise: Annotated[
        float, Option(metavar="DIGITS", help="The most that rounding and noise move a reading.")
    ] = 1.0,
    reference: Annotated[
        str,
        Option(
            metavar="NAME", help="calibrator, to trust it where a reference meter contradicts it."
        ),
    ] = "auto",
    json: Json = False,
) -> None:
    """Learn each meter's gain and offset from a sweep.

    A bench file that names the corrections file gets corrected readings with narrower intervals.
    """
    from ...analysis import fitting
    from ...documents import write_new
    from ...views.text import linear
    from ..inputs import open_session
    from ..options import Fusion

    file, _ = open_session(session, Fusion())
    learnt = fitting.fit(
        session, drift_ppm=drift, days=days, noise_digits=noise, reference=reference
    )
    write_new(out, learnt.as_toml())
    if json:
        show_json(learnt)
    else:
        show(linear.fits(learnt, {e.name: e.spec for e in file.start.meters}), learnt.simulated)
    warn(
        f"{e.name} is out of spec: {e.out_of_spec}" for e in learnt.meters if e.out_of_spec and json
    )
    if drift is None:
        warn(["no drift is allowed for; state it with --drift before you rely on these"])
    if learnt.unconfirmed:
        warn(["the calibrator's spec is unconfirmed, and so are the corrections"])
    tell(f"Wrote {out}. To use it, put corrections = '{out}' at the top of the bench file")
