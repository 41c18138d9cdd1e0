"""Specs, and the MPE of a reading."""

from decimal import Decimal

import msgspec

from ...spec import Range, Spec


def spec_record(spec: Spec) -> dict[str, object]:
    """A spec with its figures as JSON numbers, and every key present."""
    ranges = [
        msgspec.structs.asdict(each) | {"basis": each.basis or spec.basis, "max": each.full_scale}
        for each in spec.ranges
    ]
    return msgspec.structs.asdict(spec) | {"ranges": ranges}


def mpe_record(spec: Spec, reading: Decimal, used: Range) -> dict[str, object]:
    found: dict[str, object] = {"range": float(used.range), "mpe": float(used.mpe(reading))}
    return found | {"unconfirmed": True} if spec.unconfirmed(used) else found
