"""Runs the methods on arrays of inputs, and chooses the value to quote."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from .. import fusion
from ..fusion import METHODS, Bounds
from ..fusion.inputs import Bools, Floats
from ..fusion.weighted import SIGNIFICANCE, chi2_tail
from ..points import DEFAULT_METHODS
from ..spec import LIMIT
from .choices import Choices
from .layout import InputArrays

_NEGLIGIBLE = 0.1
"""A shared part below this share of the weighted mean's uncertainty would add under 0.5 % to it."""
_THIN = 0.1
"""Bounds under this share of the best input's width are likelier a fault than a lucky overlap."""


def chosen_method(methods: Sequence[str]) -> str | None:
    """The method that the user wants quoted. The default pair and `all` only compare."""
    return None if tuple(methods) in (DEFAULT_METHODS, tuple(METHODS)) else methods[0]


def detail(result: fusion.Result, name: str, otherwise: float) -> Floats:
    """Something else that a method found, at every point."""
    return np.where(np.isnan(result.value), otherwise, result.details.get(name, otherwise))


class Quotes(NamedTuple):
    """Each point's value to quote. It is NaN where there is none, as is `k` where none applies."""

    value: Floats
    uncertainty: Floats
    k: Floats
    method: NDArray[np.object_]


class Curve(NamedTuple):
    """One method's values at many points, for a summary."""

    method: str
    quoted: bool
    value: Floats
    spread: Floats
    """To the further bound; or, for statistical inputs and methods, the uncertainty."""


class Fusing:
    """Inputs of shape (points, m). Each method is run once, when it is first asked for."""

    def __init__(
        self,
        votes: Floats,
        w: Floats,
        *,
        k: Floats,
        limited: Bools,
        choices: Choices,
        shared: Floats | None = None,
        references: Floats | float = np.nan,
    ) -> None:
        """`votes` is NaN for an input that has none, and `references` for all but reference meters.

        `limited` is `Interval.limited` of each.
        """
        self.votes, self._w, self._k, self._choices = votes, w, k, choices
        self._references = references
        self._shared = None if shared is None else np.where(np.isnan(votes), 0, shared)
        self.limited: Bools = np.logical_and.reduce(limited | np.isnan(votes), axis=1)
        """The points whose bounds promise something."""
        self._results: dict[str, fusion.Result] = {}

    @classmethod
    def of(cls, inputs: InputArrays, choices: Choices) -> Self:
        return cls(
            inputs.votes,
            inputs.w,
            k=inputs.k,
            limited=inputs.map(lambda each: each.limited, bool),
            choices=choices,
            shared=inputs.shared if inputs.shared.any() else None,
            references=np.where(inputs.meters, np.nan, inputs.x),
        )

    @cached_property
    def bounds(self) -> Bounds:
        return fusion.bounds(self.votes, self._w, faults=self._choices.faults)

    def _shared_for(self, method: str) -> Floats | None:
        """The shared parts, left out at the points where they cannot show in a rounded result."""
        # A Birge factor can shrink the rest to nothing, and then any shared part shows.
        if self._shared is None or method.endswith("birge"):
            return self._shared
        u = np.where(np.isnan(self.votes), np.nan, self._w / self._k)
        largest = self._shared.max(axis=1, keepdims=True)
        over_mean = np.nansum((largest / u) ** 2, axis=1, keepdims=True)
        return np.where(over_mean < _NEGLIGIBLE**2, 0, self._shared)

    def result(self, method: str) -> fusion.Result:
        """A statistical one is at the coverage factor that was asked for."""
        if method not in self._results:
            asked = self._choices
            found = fusion.fuse(
                self.votes,
                self._w,
                method,
                k=self._k,
                grid=asked.grid,
                faults=asked.faults,
                shared=self._shared_for(method),
            )
            if asked.coverage and found.k is not None:
                restated = found.uncertainty * asked.coverage / found.k
                k = np.full_like(found.k, asked.coverage)
                found = replace(found, uncertainty=restated, k=k)
            self._results[method] = found
        return self._results[method]

    @cached_property
    def chi2(self) -> Floats:
        """Of the inputs about their weighted mean."""
        return detail(self.result("weighted-mean"), "chi2", np.nan)

    @cached_property
    def p_values(self) -> Floats:
        """Of the χ² test; NaN where there are too few inputs for one."""
        pairs = zip(self.chi2.tolist(), (self.bounds.of - 1).tolist(), strict=True)
        return np.array([chi2_tail(chi2, dof) if dof > 0 else np.nan for chi2, dof in pairs])

    @cached_property
    def probable(self) -> Bools:
        """The points where a vote holds only with a stated probability, and none is at k = 1."""
        voting = ~np.isnan(self.votes)
        stated = voting & ~np.isclose(self._k, LIMIT, rtol=1e-3, atol=0)
        found: Bools = stated.any(axis=1) & ~(voting & (self._k == 1)).any(axis=1)
        return found

    @cached_property
    def references_outside(self) -> Bools:
        """Per input, whether it is a reference meter that shares no value with the bounds."""
        x, low, high = self._references, self.bounds.low[:, None], self.bounds.high[:, None]
        outside: Bools = (x + self._w < low) | (x - self._w > high)
        return outside

    @cached_property
    def doubts(self) -> dict[str, Bools]:
        """By the code of its caution: the points where something puts the quote in doubt."""
        bounds = self.bounds
        narrowest = np.min(self._w, axis=1, where=~np.isnan(self.votes), initial=np.inf)
        found = {
            "reference-outside": self.limited & self.references_outside.any(axis=1),
            "no-majority": self.limited & (bounds.of > 1) & (2 * bounds.agree <= bounds.of),
            "thin-overlap": self.limited & (bounds.high - bounds.low < 2 * _THIN * narrowest),
        }
        if not self.limited.all():
            found["inconsistent"] = ~self.limited & (self.p_values < SIGNIFICANCE)
        return found

    def quotes(self, methods: Sequence[str]) -> Quotes:
        """By the user's method, or else by the one that docs/methods.md advises for the inputs."""
        low, high = self.bounds.low, self.bounds.high
        names = np.full(len(low), "overlap", object)
        found = Quotes((low + high) / 2, (high - low) / 2, np.full(len(low), np.nan), names)

        def take(method: str, where: Bools) -> None:
            if where.any():
                result = self.result(method)
                names[where] = method
                found.value[where] = result.value[where]
                found.uncertainty[where] = result.uncertainty[where]
                found.k[where] = np.nan if result.k is None else result.k[where]

        if method := chosen_method(methods):
            take(method, np.ones(len(low), bool))
        elif not self.limited.all():
            take("weighted-mean", ~self.limited)
            take("birge", self.doubts["inconsistent"])
        return found

    def curves(self, methods: Sequence[str]) -> Iterator[Curve]:
        """The quote, and then the methods beside it."""
        chosen, quotes, bounds = chosen_method(methods), self.quotes(methods), self.bounds

        def spread(value: Floats, uncertainty: Floats, k: Floats | None) -> Floats:
            reach = np.maximum(bounds.high - value, value - bounds.low)
            return reach if k is None else np.where(self.limited | np.isnan(k), reach, uncertainty)

        # Birge's value is the weighted mean's, so they make one curve, named for the wider ±.
        usual = next((m for m in ("birge", "weighted-mean") if m in quotes.method), "overlap")
        yield Curve(chosen or usual, True, quotes.value, spread(*quotes[:3]))
        for method in (each for each in methods if each != chosen):
            found = self.result(method)
            yield Curve(method, False, found.value, spread(found.value, found.uncertainty, found.k))
