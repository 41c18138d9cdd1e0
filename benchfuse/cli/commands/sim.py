"""`sim`."""

import contextlib
import math
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ...errors import InputError
from ..options import Specs
from ..terminal import show


def sim(
    name: Annotated[
        str, Argument(metavar="NAME|FILE", help="A built-in bench, or a file that defines one.")
    ] = "five-meters",
    out: Annotated[
        Path, Option("--out", "--bench", metavar="FILE", help="The bench file to write.")
    ] = Path("sim-bench.toml"),
    list_: Annotated[bool, Option("--list", help="List the built-in benches.")] = False,
    real_time: Annotated[bool, Option("--real-time", help="Keep the instruments' pace.")] = False,
    log: Annotated[
        Path | None, Option(metavar="FILE", help="Record what really happens, as JSON Lines.")
    ] = None,
    specs: Specs = None,
) -> None:
    """Serve a simulated bench for use from a second terminal.

    It runs until Ctrl-C, and then removes its bench file.
    """
    import tomllib

    from ...bench.config import parse_bench
    from ...bench.opening import QUICK
    from ...bench.plugins import find_simulation, simulated_benches, simulator
    from ...files.text import read_text
    from ...files.writing import check_new, replacing
    from ...safety.claim import lock_named
    from ...safety.stop import stopping
    from ...views.text.blocks import Table

    if list_:
        benches = simulated_benches().items()
        rows = [[each, tomllib.loads(text).get("description", "")] for each, (_, text) in benches]
        show([Table(["Bench", ""], rows)])
        return
    found = find_simulation(name, 1.0 if real_time else QUICK)
    serving = simulator(found.simulator).serve(found.definition, name, found.time_scale, specs, log)
    lock = lock_named(str(out.resolve()))
    try:
        lock.acquire(blocking=False)
    except TimeoutError:
        raise InputError(
            f"another simulator is serving {out}; name another file with --out"
        ) from None
    with stopping() as stop, serving as text:
        bench = parse_bench(text, name, Path(), specs)
        # One that a killed simulator left behind is of no use to anyone.
        if not (out.is_file() and read_text(out).startswith(text.partition("\n")[0])):
            check_new(out)
        with replacing(out) as file:
            file.write(text.encode())
        try:
            rows = []
            for each in bench.stations:
                portless = "camera" if each.watched else "typed in"
                rows.append([each.name, each.spec.model, each.entry.address or portless])
            hint = f"In another terminal: benchfuse check --bench {out}"
            show([Table(["Instrument", "Model", "Address"], rows), hint, "Ctrl-C ends it."], True)
            stop.sleep(math.inf)
        finally:
            with contextlib.suppress(OSError):
                if out.read_bytes() == text.encode():
                    out.unlink()
