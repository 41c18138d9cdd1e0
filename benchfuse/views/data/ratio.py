"""A divider's ratios."""

from collections.abc import Sequence

from ...analysis.divider import Ratio, largest
from .records import Record, caution_keys, reading


def _record(found: Ratio) -> Record:
    return {
        "value": found.value,
        "internal": found.internal,
        "external": found.external,
        "gum": found.gum,
        "alpha": found.alpha,
        "correlation": found.correlation,
        "estimated_correlation": found.estimated_correlation,
        "noisy": found.noisy,
        "nominal": found.nominal,
        "input": reading(found.input),
        "output": reading(found.output),
        "pairings": found.pairings,
        "reference": found.reference,
        **caution_keys(found.cautions),
    }


def ratios_record(found: Sequence[Ratio]) -> Record:
    return _record(largest(found)) | {"points": list(map(_record, found))}
