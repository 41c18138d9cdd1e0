"""Made-up meters with every function. Only their ranges and digits matter."""

from decimal import Decimal

from benchfuse.functions import Measurand
from benchfuse.spec.catalogue import parse_spec
from benchfuse.units import FUNCTIONS


def made_up(counts, dial, **ranges):
    text = f'model = "Made up"\ndriver = "keyboard"\ndial = {str(dial).lower()}\n'
    for function, names in ranges.items():
        band = ", from_hz = 40, to_hz = 1000" * FUNCTIONS[function].alternating
        lsds = {name: f"lsd = {Decimal(name) / counts:f}" for name in names.split()}
        rows = ", ".join(f"{{ range = {n}, {lsd}, percent = 1{band} }}" for n, lsd in lsds.items())
        text += f'[functions.{function}.leaflet]\nbasis = "user"\nsource = "none"\n'
        text += f"ranges = [{rows}]\n"
    return parse_spec(text, "made-up.toml")[0]


DIAL = made_up(
    2000,
    True,
    dcv="0.2 2 20 200",
    acv="2 20 200",
    dci="0.0002 0.002 0.02 0.2",
    aci="0.02 0.2 20",
    ohms="200 2000 20000 200000 2000000",
)
AUTO = made_up(
    22000,
    False,
    dcv="0.22 2.2 22 220",
    acv="0.22 2.2 22 220",
    dci="0.00022 0.0022 0.022 0.22",
    aci="0.00022 0.0022 0.022 0.22",
    ohms="220 2200 22000 220000 2200000",
)


def at(spec, function, hertz=50):
    return spec.at(Measurand(function, Decimal(hertz) if FUNCTIONS[function].alternating else None))
