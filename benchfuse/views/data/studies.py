"""Monte Carlo studies, and the participants model."""

from collections.abc import Sequence

from ...analysis import participants
from ...analysis.montecarlo import Performance, Study
from .records import Record, caution_keys


def _performance(each: Performance) -> Record:
    deviations = {f"{level:.2f}": size for level, size in each.deviations.items()}
    return {"deviation": deviations} | {
        key: getattr(each, key) for key in ("rms", "coverage", "kind", "k", "curve")
    }


def study_record(found: Study) -> Record:
    plain = ("scenario", "description", "trials", "inputs", "seed", "unit", "bounds_coverage")
    return {key: getattr(found, key) for key in plain} | {
        "quote": {"method": found.quote.method} | _performance(found.quote),
        "methods": {each.method: _performance(each) for each in found.methods},
        "grids": {str(each.grid): _performance(each) for each in found.grids},
        **caution_keys(found.cautions),
    }


def plan_record(p: float, sizes: Sequence[int], joining: Sequence[int]) -> list[Record]:
    return [
        {
            "participants": m,
            "probability": participants.chance(p, m),
            "gain": {str(k): participants.gain(p, m, k) for k in joining},
        }
        for m in sizes
    ]
