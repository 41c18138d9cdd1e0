"""`init`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ...errors import InputError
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
    camera: Annotated[
        str | None, Option(metavar="0|URL", help="A camera to read the meters that have no port.")
    ] = None,
) -> None:
    """Write a commented bench file."""
    from ...bench.config import parse_bench
    from ...bench.template import NewInstrument, bench_text, serial_ports
    from ...files.writing import check_new, write_new
    from ...spec import Catalogue
    from ..interview import interview, port_list, with_camera

    check_new(out)
    catalogue, ports = Catalogue([specs]), serial_ports()
    stated = (each.partition("=") for each in models or ())
    chosen = [NewInstrument(catalogue.find(model), address or None) for model, _, address in stated]
    chosen = chosen or interview(catalogue, ports, ask_camera=camera is None)
    portless = ", ".join(dict.fromkeys(each.spec.model for each in chosen if each.portless))
    if camera is not None:
        if not portless:
            raise InputError("--camera is for meters that have no port, and none was named")
        chosen = with_camera(chosen, camera)
    text = bench_text(chosen, ports, specs and specs.resolve())
    parse_bench(text, str(out), out.parent)
    write_new(out, text)
    if models:
        tell(port_list(ports))
    option = "" if out == Path("bench.toml") else f" --bench {out}"
    setup, then = f"`benchfuse camera setup{option}`", f"`benchfuse check{option}`"
    if any(each.camera for each in chosen):
        then = f"{setup} to mark the displays, and {then}"
    elif portless:
        tell(f"To be typed in: {portless}. A camera can read them instead: {setup}")
    tell(f"Wrote {out}. See that its addresses are right, then run {then}")
