"""What may be set at all."""

from decimal import Decimal

from ..bench.config import Bench, Station
from ..bench.wiring import Wiring
from ..errors import InputError
from ..functions import FUNCTIONS, Setting
from ..quantities import spelt

_CEILINGS = {"V": "max_volts", "A": "max_amps"}
PASSIVE = frozenset({"Ω"})
"""The units of outputs that deliver no energy, and so need no limit."""


def ceiling(bench: Bench, unit: str) -> Decimal:
    """The most that the bench file allows."""
    if unit in PASSIVE:
        return Decimal("Infinity")
    if unit not in _CEILINGS:
        raise InputError(f"no limit is known for an output in {unit}, so none is ever set")
    found: Decimal = getattr(bench.file, _CEILINGS[unit])
    return found


def _check_source(source: Station, setting: Setting) -> None:
    try:
        spec = source.spec.at(setting.measurand)
        used = spec.specified(setting.value)
    except InputError as error:
        raise InputError(f"{source.name}: {error}") from None
    if used.lsd and setting.value % used.lsd:
        raise InputError(
            f"the {spec.model} cannot be set to {setting}: its step there is {spec.spelt(used.lsd)}"
        )


def _check_meters(bench: Bench, setting: Setting) -> None:
    """On a prewired bench nobody takes a meter off the voltage, though it is not read."""
    stays = bench.fixed and setting.unit == "V"
    for meter in bench.driven:
        try:
            if meter.name in setting.meters or not setting.meters:
                meter.spec.at(setting.measurand).pick(setting.value)
            elif stays:
                meter.spec.pick(setting.value)
        except InputError as error:
            raise InputError(f"{meter.name}: {error}") from None
    wiring = Wiring.of(bench, setting)
    for name, jack in wiring.jacks.items():
        if abs(setting.value) > jack.amps:
            raise InputError(f"{setting} is beyond {name}, which takes {spelt(jack.amps, 'A')}")
    if FUNCTIONS[setting.function].wiring == "alone" and len(wiring.hookups) != 1:
        raise InputError("a resistance goes to one meter at a time")


def check_setting(
    bench: Bench, point: Setting | Decimal, limits: tuple[Decimal, Decimal] | None = None
) -> None:
    """Refuse a point beyond the bench file, the calibrator, or any meter's top range or fuse.

    `limits` are those set in the calibrator for the point's unit.
    """
    setting = Setting.of(point)
    size, unit = setting.value, setting.unit
    if bench.source is None:
        raise InputError("the bench file has no [source], so there is no calibrator to set")
    if abs(size) > ceiling(bench, unit) or not ceiling(bench, unit):
        raise InputError(
            f"{setting} is beyond {_CEILINGS[unit]}, which is {spelt(ceiling(bench, unit), unit)}; "
            "raise it in the bench file if the bench is safe for that"
        )
    if limits and not limits[0] <= size <= limits[1]:
        raise InputError(
            f"{setting} is beyond the limits set in the calibrator, "
            f"{spelt(limits[0], unit)} to {spelt(limits[1], unit)}"
        )
    if unit != "V" and len(bench.driven) < len(bench.meters):
        raise InputError(f"a bench with a divider takes only volts, not {setting}")
    _check_source(bench.source, setting)
    _check_meters(bench, setting)
