"""The set of unknowns that a linear model's rows allow, and how far it reaches in a direction.

Solvers work to about 1e-7, and 8.5-digit data differ from a model by 1e-8 of their values. So the
least-squares fit is taken out first, and what is left is scaled to be near 1: x = x₀ + T·z.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import optimize, sparse

from ..errors import InputError
from ..fusion.inputs import Floats

_TOUCHING = 1e-6
"""Rows that miss by this share of their limits still agree, as rounding to binary can do that."""
_UNBOUNDED, _INFEASIBLE = 3, 2
_RESTARTS = 40


class Region:
    def __init__(
        self,
        a: Floats,
        y: Floats,
        *,
        limit: Floats,
        sigma: Floats | None,
        low: Floats,
        high: Floats,
    ) -> None:
        size = limit if sigma is None else limit + sigma
        weighted = a / size[:, None]
        norms = np.linalg.norm(weighted, axis=0)
        norms[norms == 0] = 1
        padded = np.vstack([weighted / norms, np.zeros((max(0, a.shape[1] - len(a)), a.shape[1]))])
        _, singular, directions = np.linalg.svd(padded, full_matrices=False)
        seen = singular > singular[0] * 1e-13
        self.rank = int(seen.sum())
        self._t = directions.T / norms[:, None] / np.where(seen, singular, 1) * math.sqrt(len(a))
        self._b = weighted @ self._t * seen
        self._x0 = np.zeros(a.shape[1])
        for _ in range(2):
            self._x0 += self._t @ (self._b.T @ ((y - a @ self._x0) / size)) / len(a)
        self._r = (y - a @ self._x0) / size
        self._limit, self._size = limit / size, size
        self._sigma = None if sigma is None else sigma / size
        priors = np.vstack([self._t, -self._t])
        ends = np.concatenate([high - self._x0, self._x0 - low])
        lengths = np.linalg.norm(priors, axis=1)
        stated = np.isfinite(ends)
        self._g, self._h = (priors / lengths[:, None])[stated], (ends / lengths)[stated]

    def _program(self, c: Floats, reach: Floats) -> Floats | None:
        """The z with the least c·z within `reach` of every row, if there is one.

        Few rows bind, so it starts with a sample and adds those that the answer breaks.
        """
        rows = np.arange(0, len(reach), max(1, len(reach) // 100))
        while True:
            b, r = self._b[rows], self._r[rows]
            found = optimize.linprog(
                c,
                np.vstack([b, -b, self._g]),
                np.concatenate([r + reach[rows], reach[rows] - r, self._h]),
                bounds=(None, None),
                options={"presolve": False},
            )
            if found.status == _UNBOUNDED and len(rows) < len(reach):
                rows = np.arange(len(reach))
                continue
            if found.status in (_UNBOUNDED, _INFEASIBLE):
                return None
            if found.x is None:
                raise InputError(f"the linear program could not be solved: {found.message}")
            z: Floats = found.x
            excess = np.abs(self._r - self._b @ z) - reach
            excess[rows] = 0
            broken = np.argsort(-excess)[: min(200, int((excess > 1e-9).sum()))]
            if not len(broken):
                return z
            rows = np.concatenate([rows, broken])

    def allowance(self) -> float | None:
        """What must be added to the limits for the rows to share a solution; None if too much."""
        for extra in (0.0, _TOUCHING):
            if self._program(np.zeros(len(self._t)), self._limit + extra) is not None:
                return extra
        return None

    def _misfit(self, z: Floats) -> tuple[float, Floats]:
        """v = Σ max(0, |y − a·x| − Δ)²/σ², and its gradient."""
        assert self._sigma is not None
        residual = self._r - self._b @ z
        beyond = np.sign(residual) * np.maximum(np.abs(residual) - self._limit, 0) / self._sigma
        return float(beyond @ beyond), -2 * (beyond / self._sigma) @ self._b

    def _descend(self, cost: Callable[..., object], z: Floats, *constraints: object) -> Floats:
        """One run of the minimiser from z, within the priors. `cost` gives its gradient too."""
        priors = [optimize.LinearConstraint(self._g, ub=self._h)] if len(self._h) else []
        found: Floats = optimize.minimize(  # type: ignore[call-overload]
            cost,
            z,
            jac=True,
            method="SLSQP",
            constraints=[*constraints, *priors],
            options={"ftol": 1e-14, "maxiter": 500},
        ).x
        return found

    def _breaks_priors(self, z: Floats) -> bool:
        return bool((self._g @ z > self._h + 1e-7).any())

    def least_misfit(self) -> tuple[float, Floats]:
        """The least v within the priors, and where it is."""
        z = self._least_excess()
        v = self._misfit(z)[0]
        for _ in range(_RESTARTS if v else 0):
            found = self._descend(lambda z, v=v: tuple(each / v for each in self._misfit(z)), z)
            better = self._misfit(found)[0]
            if better >= v * (1 - 1e-10) or self._breaks_priors(found):
                break
            z, v = found, better
            if v < 1e-12:
                break
        return v, z

    def _least_excess(self) -> Floats:
        """The z that the rows miss by the least in sum, which a few wild rows cannot drag along.

        This is the dual program, which has one constraint for each unknown rather than each row.
        """
        n = len(self._r)
        found = optimize.linprog(  # type: ignore[call-overload]
            np.concatenate([self._limit + self._r, self._limit - self._r, self._h]),
            A_eq=sparse.csc_array(np.vstack([self._b, -self._b, self._g]).T),
            b_eq=np.zeros(len(self._t)),
            bounds=[(0, 1)] * (2 * n) + [(0, None)] * len(self._h),
            method="highs-ipm",
            options={"presolve": False},
        )
        if not found.success:
            raise InputError(f"the linear program could not be solved: {found.message}")
        z: Floats = found.eqlin.marginals
        return z

    def excesses(self) -> Floats:
        """By how much each row misses the solution that fits best, beyond its limit."""
        residual = self._r - self._b @ self._least_excess()
        excess: Floats = np.maximum(np.abs(residual) - self._limit - _TOUCHING, 0) * self._size
        return excess

    def _value(self, c: Floats, z: Floats) -> float:
        return float(c @ self._x0 + (c @ self._t) @ z)

    def _direction(self, c: Floats) -> Floats:
        direction = c @ self._t
        unit: Floats = direction / (np.linalg.norm(direction) or 1)
        # What rounding leaves along a direction that no row sees must not make it unbounded.
        return np.where(np.abs(unit) < 1e-12, 0, unit)

    def least(self, c: Floats, allowance: float) -> float:
        """The least c·x with every row within its limit."""
        z = self._program(self._direction(c), self._limit + allowance)
        return -math.inf if z is None else self._value(c, z)

    def least_within(self, c: Floats, chi2: float, inner: Floats) -> float:
        """The least c·x with v ≤ χ². `inner` is a z in that set."""
        assert self._sigma is not None
        direction = self._direction(c)
        z = self._program(direction, self._limit + self._sigma * math.sqrt(chi2))
        if z is None:
            return -math.inf

        def slack(z: Floats) -> float:
            return 1 - self._misfit(z)[0] / chi2

        def pulled_in(z: Floats) -> Floats:
            def along(share: float) -> float:
                return slack(inner + share * (z - inner))

            # The same expression that the root finder will see, or rounding can flip its sign.
            if along(1) >= 0:
                return z
            share = optimize.brentq(along, 0, 1, xtol=1e-15) if along(0) > 0 else 0.0
            return inner + share * (z - inner)

        z = pulled_in(z)
        within = {"type": "ineq", "fun": slack, "jac": lambda z: -self._misfit(z)[1] / chi2}
        for _ in range(_RESTARTS):
            better = pulled_in(self._descend(lambda z: (direction @ z, direction), z, within))
            if direction @ better >= direction @ z - 1e-11 or self._breaks_priors(better):
                break
            z = better
        return self._value(c, z)
