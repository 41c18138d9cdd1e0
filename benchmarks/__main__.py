"""Usage: python -m benchmarks [NAME...]. Each group runs in a process of its own."""

import importlib
import subprocess
import sys

GROUPS = (
    "standby",
    "sweep",
    "live",
    "replay",
    "tables",
    "startup",
    "fusion",
    "analysis",
    "displays",
    "camera",
)


def main(names: list[str]) -> int:
    if len(names) != 1:
        return max(subprocess.call([sys.executable, "-m", __package__, n]) for n in names or GROUPS)
    missed = False
    for figure in importlib.import_module(f".{names[0]}", __package__).figures():
        print(figure, flush=True)
        missed |= not figure.met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
