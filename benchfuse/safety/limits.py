"""What may be set at all."""

from decimal import Decimal

from ..bench.config import Bench, Station
from ..bench.wiring import Wiring
from ..errors import InputError
from ..functions import Setting
from ..quantities import spelt
from ..units import FUNCTIONS, VOLT, Function


def ceiling(bench: Bench, function: Function) -> Decimal:
    """The most that the bench file allows."""
    if function.passive:
        return Decimal("Infinity")
    if not function.limit_key:
        raise InputError(f"no limit is known for an output in {function.unit}, so none is ever set")
    found: Decimal = getattr(bench.file, function.limit_key)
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
    stays = bench.fixed and FUNCTIONS[setting.function].wiring == "parallel"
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
    bench: Bench, setting: Setting, limits: tuple[Decimal, Decimal] | None = None
) -> None:
    """Refuse a point beyond the bench file, the calibrator, or any meter's top range or fuse.

    `limits` are those set in the calibrator for the point's unit.
    """
    size, unit, function = setting.value, setting.unit, FUNCTIONS[setting.function]
    if bench.source is None:
        raise InputError("the bench file has no [source], so there is no calibrator to set")
    if abs(size) > (most := ceiling(bench, function)) or not most:
        raise InputError(
            f"{setting} is beyond {function.limit_key}, which is {spelt(most, unit)}; "
            "raise it in the bench file if the bench is safe for that"
        )
    if limits and not limits[0] <= size <= limits[1]:
        raise InputError(
            f"{setting} is beyond the limits set in the calibrator, "
            f"{spelt(limits[0], unit)} to {spelt(limits[1], unit)}"
        )
    if unit != VOLT.symbol and len(bench.driven) < len(bench.meters):
        raise InputError(f"a bench with a divider takes only volts, not {setting}")
    _check_source(bench.source, setting)
    _check_meters(bench, setting)
