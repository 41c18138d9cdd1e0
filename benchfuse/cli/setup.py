"""`init`, `check`, `standby` and `sim`."""

import contextlib
import math
import os
import signal
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ..errors import InputError
from .options import Json, Links, Specs
from .terminal import show, show_json, tell

_HOLDER_PATIENCE = 15.0
"""Longer than a holder tries for standby."""


def init(
    models: Annotated[
        list[str] | None,
        Argument(metavar="MODEL[=ADDRESS]...", help="Your instruments. With none, it asks."),
    ] = None,
    out: Annotated[
        Path, Option("--out", "--bench", metavar="FILE", help="The file to write.")
    ] = Path("bench.toml"),
    specs: Specs = None,
) -> None:
    """Write a commented bench file."""
    from ..bench.config import parse_bench
    from ..bench.template import Choice, bench_text, serial_ports
    from ..documents import check_new, write_new
    from ..spec import Catalogue
    from .interview import interview, port_list

    check_new(out)
    catalogue, ports = Catalogue([specs]), serial_ports()
    stated = (each.partition("=") for each in models or ())
    chosen = [Choice(catalogue.find(model), address or None) for model, _, address in stated]
    text = bench_text(chosen or interview(catalogue, ports), ports, specs and specs.resolve())
    parse_bench(text, str(out), out.parent)
    write_new(out, text)
    if chosen:
        tell(port_list(ports))
    option = f" --bench {out}" * (out != Path("bench.toml"))
    tell(f"Wrote {out}. See that its addresses are right, then run `benchfuse check{option}`")


def check(links: Links, json: Json = False) -> int:
    """Identify and read each instrument, with the output off.

    For each that fails it gives the likely cause and cure, and the exit status is 1.
    """
    from ..bench.check import check as check_rig
    from ..bench.rig import Rig
    from ..views import findings
    from .benches import attending, open_bench

    with open_bench(links) as bench, attending() as (stop, operator):
        if not bench.stations:
            raise InputError("the bench file names no instrument")
        rig = Rig(bench, stop, operator, operator.relay.trace if links.trace else None)
        found = check_rig(rig)
    if json:
        show_json(findings.findings_record(found) | {"simulated": rig.simulated})
    else:
        show(findings.findings(found), rig.simulated)
    return int(any(each.problem for each in found))


def standby(
    links: Links,
    force: Annotated[
        bool, Option("--force", help="First stop the benchfuse process that holds it.")
    ] = False,
) -> None:
    """Switch the calibrator's output off, and confirm it."""
    from ..bench.calibrator import BY_HAND
    from ..bench.claim import HeldError
    from ..bench.config import read_source
    from ..bench.output import switch_off
    from .benches import USUAL_FILE, attending, open_bench

    with contextlib.ExitStack() as stack:
        if links.simulated:
            station = stack.enter_context(open_bench(links)).source
        else:
            try:
                station = read_source(links.bench or USUAL_FILE, links.specs)
            except InputError as error:
                raise InputError(f"{error}. Nothing was sent: {BY_HAND}") from None
        if station is None:
            raise InputError("the bench has no calibrator, so there is no output to switch off")
        _, operator = stack.enter_context(attending())
        trace, wait = operator.relay.trace if links.trace else None, 0.0
        for blow in (signal.SIGTERM, getattr(signal, "SIGKILL", signal.SIGTERM), None):
            try:
                switch_off(station, trace, wait)
                break
            except HeldError as error:
                if not (force and blow and error.holder):
                    raise
                operator.tell(f"Stopping process {error.holder.pid} (`{error.holder.command}`)")
                with contextlib.suppress(OSError):
                    os.kill(error.holder.pid, blow)
                wait = _HOLDER_PATIENCE
    show([f"{station} is in standby."], links.simulated)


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

    from ..bench.claim import lock_named
    from ..bench.config import parse_bench
    from ..bench.plugins import find_simulation, simulated_benches, simulator
    from ..bench.stop import stopping
    from ..documents import check_new, read_text
    from ..views.blocks import Table
    from .benches import QUICK
    from .files import replacing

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
            rows = [
                [e.name, e.spec.model, e.address.text if e.address else "typed in"]
                for e in bench.stations
            ]
            hint = f"In another terminal: benchfuse check --bench {out}"
            show([Table(["Instrument", "Model", "Address"], rows), hint, "Ctrl-C ends it."], True)
            stop.sleep(math.inf)
        finally:
            with contextlib.suppress(OSError):
                if out.read_bytes() == text.encode():
                    out.unlink()
