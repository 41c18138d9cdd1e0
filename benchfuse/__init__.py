"""Drive a calibrator and multimeters, and fuse readings into one reference value.

The names in `__all__` are the public library. They load on first use, so that the command line
starts without numpy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .version import __version__ as __version__

if TYPE_CHECKING:
    from .analysis.divider import ratios
    from .analysis.fitting import fit
    from .analysis.fuzzy import RandomFuzzy
    from .analysis.linear import solve
    from .analysis.montecarlo import study
    from .analysis.verification import verify
    from .bench.protocols import Identity, Setup
    from .errors import BenchfuseError, InputError, InstrumentError
    from .fusion import bounds, consensus, fuse
    from .readings import Reading, Status
    from .runs.operator.keyboard import Prompt
    from .scripting.script import connect, sweep
    from .session import read_session
    from .tables import TableOptions, read_table

_HOMES = {
    "analysis.divider": ("ratios",),
    "analysis.fitting": ("fit",),
    "analysis.fuzzy": ("RandomFuzzy",),
    "analysis.linear": ("solve",),
    "analysis.montecarlo": ("study",),
    "analysis.verification": ("verify",),
    "bench.protocols": ("Identity", "Setup"),
    "errors": ("BenchfuseError", "InputError", "InstrumentError"),
    "fusion": ("bounds", "consensus", "fuse"),
    "readings": ("Reading", "Status"),
    "runs.operator.keyboard": ("Prompt",),
    "scripting.script": ("connect", "sweep"),
    "session": ("read_session",),
    "tables": ("TableOptions", "read_table"),
}

__all__ = [
    "BenchfuseError",
    "Identity",
    "InputError",
    "InstrumentError",
    "Prompt",
    "RandomFuzzy",
    "Reading",
    "Setup",
    "Status",
    "TableOptions",
    "bounds",
    "connect",
    "consensus",
    "fit",
    "fuse",
    "ratios",
    "read_session",
    "read_table",
    "solve",
    "study",
    "sweep",
    "verify",
]


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            globals()[name] = getattr(import_module(f".{module}", __name__), name)
            return globals()[name]
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
