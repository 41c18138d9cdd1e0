"""What may be set at all."""

from decimal import Decimal

from ..bench.config import Bench
from ..errors import InputError
from ..quantities import volts


def check_setting(
    bench: Bench, point: Decimal, limits: tuple[Decimal, Decimal] | None = None
) -> None:
    """Refuse a voltage beyond `max_volts`, the calibrator, or any meter's top range."""
    if bench.source is None:
        raise InputError("the bench file has no [source], so there is no calibrator to set")
    if abs(point) > bench.file.max_volts:
        raise InputError(
            f"{volts(point)} is beyond max_volts, which is {volts(bench.file.max_volts)}; "
            "raise it in the bench file if the bench is safe for that"
        )
    if limits and not limits[0] <= point <= limits[1]:
        raise InputError(
            f"{volts(point)} is beyond the limits set in the calibrator, "
            f"{volts(limits[0])} to {volts(limits[1])}"
        )
    for station in (bench.source, *bench.driven):
        try:
            used = station.spec.pick(point)
        except InputError as error:
            raise InputError(f"{station.name}: {error}") from None
        if station is bench.source and used.lsd and point % used.lsd:
            raise InputError(
                f"the {station.spec.model} cannot be set to {volts(point)}: "
                f"its step there is {volts(used.lsd)}"
            )
