"""A divider's ratios."""

from collections.abc import Sequence

import msgspec

from ...analysis.divider import Ratio, largest
from .records import Record, caution_keys, reading


def _record(found: Ratio) -> Record:
    plain = (
        "value",
        "internal",
        "external",
        "gum",
        "alpha",
        "correlation",
        "estimated_correlation",
        "noisy",
    )
    return {key: getattr(found, key) for key in plain} | {
        "nominal": found.nominal,
        "input": reading(found.input),
        "output": reading(found.output),
        "pairings": msgspec.to_builtins(found.pairings),
        "reference": msgspec.to_builtins(found.reference),
        **caution_keys(found.cautions),
    }


def ratios_record(found: Sequence[Ratio]) -> Record:
    return _record(largest(found)) | {"points": list(map(_record, found))}
