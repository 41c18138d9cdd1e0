"""Files that can be made again: plots, reports and exports. None is ever left half written."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import InputError
from ..files.writing import check_folder, replacing
from .terminal import tell

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PLOT_KINDS = (".png", ".svg", ".pdf")


def check_target(path: Path, overwrite: bool, source: Path | None = None) -> None:
    """Refuse a name that cannot be used, before any work is done."""
    check_folder(path)
    if not path.exists():
        return
    from ..session import is_session

    if not path.is_file():
        raise InputError(f"{path} is not a file; choose another name")
    if is_session(path) or (source and source.exists() and path.samefile(source)):
        raise InputError(f"{path} holds readings and is never overwritten; choose another name")
    if not overwrite:
        raise InputError(f"{path} exists; choose another name, or add --overwrite")


def check_plot(path: Path | None, overwrite: bool) -> None:
    if path and path.suffix.lower() not in _PLOT_KINDS:
        raise InputError(f"--plot takes a name that ends in .png, .svg or .pdf, not {path}")
    if path:
        check_target(path, overwrite)


def write_plot(path: Path, draw: "Callable[[], Figure]", simulated: bool = False) -> None:
    from ..views.plots import canvas

    with canvas.settings(), replacing(path) as file:
        file.write(canvas.render(draw(), path.suffix.lower()[1:], simulated))
    tell(f"Wrote {path}")
