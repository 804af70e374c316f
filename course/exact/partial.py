"""The partial autocorrelation, in fractions or symbols."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy
from sympy import Expr
from sympy.polys.constructor import construct_domain

from course.base.checks import Array, as_count
from course.exact import notation
from course.exact.closed_form import ClosedForm
from course.exact.model import ONE, ZERO, ExactModel, coefficient, exact_model
from course.exact.notation import joined, power_of, row, signed, tex, times
from course.exact.sequences import autocorrelation, autocovariance, causal_twin, stationary
from course.theory.model import ARMA

MAX_LAG = 100
MAX_SYMBOLIC_STEPS = 3


def _durbin_levinson(rho: list[Expr]) -> list[Expr]:
    field, r = construct_domain(rho, field=True)
    phi: list[Any] = []
    alpha, v = [ONE], r[0]
    for n in range(1, len(r)):
        last = (r[n] - sum(a * r[n - j] for j, a in enumerate(phi, 1))) / v
        phi = [*(a - last * b for a, b in zip(phi, phi[::-1], strict=True)), last]
        v *= 1 - last**2
        alpha.append(field.to_sympy(last))
    return alpha


@dataclass(frozen=True, repr=False)
class PartialAutocorrelation:
    """φ_hh. Call it for the exact value at a lag; `values(n)` and `array(n)` list lags 0 to n.

    `formula` is a sympy expression in `lag` that holds from `start` on, or None. There is one for
    an autoregression, and for an ARMA(1,1) or MA(1) whose θ is not ±1.
    """

    _model: ExactModel
    _rho: ClosedForm
    lag = sympy.Symbol("h")

    @property
    def start(self) -> int:
        """The first lag at which the formula holds."""
        return 1 if self._model.q else self._model.p + 1

    @property
    def _constants(self) -> tuple[Expr, Expr, Expr, Expr] | None:
        """θ, a, b and c in φ_hh = a (−θ)^(h−1) / (b − c θ^(2h))."""
        phi, theta = -coefficient(self._model.ar, 1), coefficient(self._model.ma, 1)
        if self._model.p > 1 or self._model.q != 1 or theta**2 == 1:
            return None
        u, w = 1 + phi * theta, phi + theta
        return theta, u * w * (1 - theta**2), u**2, w**2

    @property
    def formula(self) -> Expr | None:
        """The sympy expression in `lag` that holds from `start` on, if there is one."""
        if self._constants is None:
            return None if self._model.q else ZERO
        theta, a, b, c = self._constants
        return a * (-theta) ** (self.lag - 1) / (b - c * theta ** (2 * self.lag))

    @property
    def _reach(self) -> int:
        """The last lag that is worked out with symbols, where no formula takes over."""
        powers = [k for part in (self._model.ar, self._model.ma) for k, c in enumerate(part) if c]
        return max(MAX_SYMBOLIC_STEPS * max(int(np.gcd.reduce(powers)), 1), self._model.p)

    def values(self, lags: int) -> list[Expr]:
        """1, φ_11, …: fractions, unless the model has long decimals."""
        lags, formula = as_count(lags, "lags", 0, MAX_LAG), self.formula
        solved = lags if formula is None else min(lags, self.start - 1)
        if self._model.symbolic and solved > self._reach:
            raise ValueError(f"With these symbols, values go up to lag {self._reach}.")
        rho = self._rho._recursion(solved)
        alpha = _durbin_levinson([v.evalf(60) for v in rho] if self._model.approximate else rho)
        if formula is not None:
            alpha += [formula.subs(self.lag, h) for h in range(solved + 1, lags + 1)]
        return [self._rho._tidied(value) for value in alpha]

    def __call__(self, lag: int) -> Expr:
        """The value at one lag."""
        return self.values(lag)[-1]

    def array(self, lags: int) -> Array:
        """Floats at lags 0 to `lags`."""
        if self._model.symbolic:
            raise ValueError("The formula holds symbols, so it has no numerical values.")
        return np.array(self.values(lags), dtype=float)

    @property
    def latex(self) -> str:
        """The first values that are not zero, and the formula, in LaTeX without dollar signs."""
        model = self._model
        count = max(4, 2 * max(model.p, model.q) + 1)
        count = model.p if not model.q else 2 * self._reach // 3 if model.symbolic else count
        values = list(enumerate(self.values(count)))[1:]
        rows = [row(rf"\phi_{{{h},{h}}}", tex(value)) for h, value in values if value != 0]
        if zeros := sum(value == 0 for _, value in values):
            rows.append(rf"&\qquad \text{{(0 at the other lag{'s' * (zeros > 1)} up to {count})}}")
        if self._constants:
            theta, a, b, c = self._constants
            top = times(tex(a), power_of(tex(-theta), "h-1"))
            bottom = joined([tex(b), *signed([(-c, power_of(tex(theta), "2h"))])])
            rows.append(row(r"\phi_{h,h}", rf"\frac{{{top}}}{{{bottom}}}", note=r"h \ge 1"))
        elif not model.q:
            rows.append(row(r"\phi_{h,h}", "0", note=rf"h \ge {self.start}"))
        else:
            rows.append(r"&\qquad \text{(and so on: it never cuts off)}")
        return notation.aligned(rows)

    def __repr__(self) -> str:
        return notation.plain(self.latex)

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self.latex}$"


def pacf(
    model: ARMA | None = None, *, phi: Any = None, theta: Any = None
) -> PartialAutocorrelation:
    """The partial autocorrelations φ_hh of a stationary model. Takes the same arguments as `acf`.

    >>> pacf(phi=[0.5, 0.2])
    φ_(1,1) = 0.625
    φ_(2,2) = 0.2
    φ_(h,h) = 0,  h ≥ 3
    >>> pacf(theta=[0.5]).values(3)
    [1, 2/5, -4/21, 8/85]
    """
    twin = causal_twin(stationary(exact_model(model, phi=phi, theta=theta)))
    return PartialAutocorrelation(twin, autocorrelation(autocovariance(twin)))
