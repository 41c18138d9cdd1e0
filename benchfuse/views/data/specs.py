"""Specs, and the MPE of a reading."""

from decimal import Decimal

import msgspec

from ...functions import DCV
from ...spec import Range, Spec


def spec_record(spec: Spec) -> dict[str, object]:
    """A spec with its figures as JSON numbers, and every key present."""
    ranges = [
        msgspec.structs.asdict(each) | {"basis": each.basis or spec.basis, "max": each.full_scale}
        for each in spec.ranges
    ]
    return msgspec.structs.asdict(spec) | {
        "ranges": ranges,
        "unit": spec.unit,
        "jacks": [msgspec.structs.asdict(each) for each in spec.jacks],
        "others": [spec_record(each) for each in spec.others],
    }


def mpe_record(spec: Spec, reading: Decimal, used: Range) -> dict[str, object]:
    found: dict[str, object] = {"range": float(used.range), "mpe": float(used.mpe(reading))}
    # As in every record, no `function` means DC volts.
    if spec.function != DCV:
        found |= {"function": spec.function, "unit": spec.unit}
    if spec.frequency is not None:
        found["frequency"] = float(spec.frequency)
    return found | {"unconfirmed": True} if spec.unconfirmed(used) else found
