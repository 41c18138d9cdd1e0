"""`init`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ..options import Specs
from ..terminal import tell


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
    from ...bench.config import parse_bench
    from ...bench.template import Choice, bench_text, serial_ports
    from ...documents import check_new, write_new
    from ...spec import Catalogue
    from ..interview import interview, port_list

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
