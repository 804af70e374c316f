"""The arguments of `fit`, with every reason for refusing them."""

from copy import copy
from dataclasses import dataclass
from typing import Any

import numpy as np

from course.base.checks import Array, as_count, as_series, require_varying
from course.display.fit import METHODS
from course.engine.factors import Orders, partials
from course.engine.forecasts import differences
from course.engine.gaps import Gaps
from course.engine.objectives import OBJECTIVES, Collinear, Problem
from course.fitting.design import Regressors

MAX_ORDER = 40
MAX_DEGREE = 200
"""The most that p + sP or q + sQ may be: the work grows as its square."""
MAX_SIZE = 10_000_000
"""The most that n × (p + sP + q + sQ + 1) may be: the search holds that many errors at a time."""
MAX_WITH_GAPS = 100_000
NO_SEASON = 0, 0, 0, 1


class TooShort(ValueError):
    """The series has too few values for this model, though a smaller one may fit."""


class Redundant(ValueError):
    """A regressor adds nothing to the mean, the differences and the other regressors."""


def _counts(given: Any, name: str, example: str, limits: dict[str, int]) -> Any:
    if not isinstance(given, tuple | list | np.ndarray) or len(
        np.atleast_1d(np.array(given, object))
    ) != len(limits):
        raise ValueError(
            f"{name} must be {'three' if len(limits) == 3 else 'four'} whole numbers "
            f"({', '.join(limits)}), such as {example}; it is {given!r}."
        )
    return tuple(
        as_count(value, "The period s" if k == "s" else f"The order {k}", k == "s", limits[k])
        for k, value in zip(limits, given, strict=True)
    )


def as_mean(mean: Any) -> bool | None:
    """Whether to estimate μ; None leaves it open."""
    if not (mean is None or isinstance(mean, bool | np.bool_)):
        raise ValueError(
            f"mean must be True (estimate it) or False (it is 0), not {mean!r}. "
            "If you know the mean, subtract it and pass mean=False."
        )
    return None if mean is None else bool(mean)


def as_order(order: Any) -> tuple[int, int, int]:
    """(p, d, q)."""
    limits = {"p": MAX_ORDER, "d": 5, "q": MAX_ORDER}
    return _counts(order, "order", "(1, 0, 1) for an ARMA(1, 1)", limits)


def as_seasonal(seasonal: Any) -> tuple[int, int, int, int]:
    """(P, D, Q, s)."""
    if seasonal is None or (isinstance(seasonal, tuple | list) and list(seasonal) == [0] * 4):
        return NO_SEASON
    limits = {"P": 5, "D": 2, "Q": 5, "s": 400}
    found = _counts(seasonal, "seasonal", "(0, 1, 1, 12) for months", limits)
    if found[3] == 1 and any(found[:3]):
        raise ValueError("A season needs a period s of at least 2, such as 12 for months.")
    return found


@dataclass(frozen=True, eq=False)
class Request:
    """A series `x`, as given and as `values`, and the model to fit to it."""

    x: Any
    values: Array
    order: tuple[int, int, int]
    seasonal: tuple[int, int, int, int]
    method: str
    has_mean: bool
    regressors: Regressors

    @classmethod
    def of(
        cls, x: Any, order: Any, seasonal: Any, method: Any, mean: Any, regressors: Any, gaps: Any
    ) -> "Request":
        """The request, unless there is a reason why it cannot be met."""
        order, seasonal = as_order(order), as_seasonal(seasonal)
        if not isinstance(method, str) or method not in METHODS:
            known = ", ".join(map(repr, METHODS))
            raise ValueError(f"method must be one of {known}, not {method!r}.")
        has_mean = order[1] + seasonal[1] == 0 if mean is None else bool(as_mean(mean))
        values = as_series(x, at_least=0, gaps=gaps)
        # pandas keeps its dates for forecasts
        kept = copy(x) if hasattr(x, "iloc") and len(x) == len(values) else values
        found = cls(
            kept, values, order, seasonal, method, has_mean, Regressors.of(regressors, kept)
        )
        found._check_method()
        found._check_size()
        return found

    @property
    def orders(self) -> Orders:
        """The orders of the four factors."""
        return Orders(*self.order[::2], *self.seasonal[::2], self.seasonal[3])

    @property
    def lags(self) -> tuple[int, ...]:
        """The lag of each difference."""
        return (1,) * self.order[1] + (self.seasonal[3],) * self.seasonal[1]

    def is_observed(self, information: Any) -> bool:
        """Whether the standard errors are to come from the observed information."""
        if information is None:
            return bool(np.isnan(self.values).any())
        if not isinstance(information, str) or information not in ("expected", "observed"):
            raise ValueError(f'information must be "expected" or "observed", not {information!r}.')
        if information == "observed" and self.method != "mle":
            raise ValueError(
                "The observed information is that of the likelihood: use method='mle'."
            )
        return information == "observed"

    def as_start(self, start: Any) -> Array | None:
        """The coefficients of a model or of a fit, filled up with zeros to these orders."""
        if start is None:
            return None
        if self.method not in OBJECTIVES:
            raise ValueError(f"The method {self.method!r} does not search, so it takes no start.")
        factors = getattr(start, "factors", [start])
        if not hasattr(factors[0], "twin"):
            raise ValueError("start must be a model, such as ARMA(phi=[0.5]), or a fit.")
        found, o = np.zeros(self.orders.size), self.orders
        for k, (m, (p, q)) in enumerate(zip(factors, [(o.p, o.q), (o.P, o.Q)], strict=False)):
            if m.p > p or m.q > q:
                raise ValueError(
                    f"start is an ARMA({m.p}, {m.q}){' in the season' * k}, larger than the "
                    f"({p}, {q}) to fit.{' For a seasonal start, pass a fit.' * (o.s > 1)}"
                )
            if np.isnan(partials(m.phi) + partials(-m.theta)).any() and m.is_stationary:
                m = m.twin()
            phi, theta = o.split(found)[2 * k : 2 * k + 2]
            phi[: m.p], theta[: m.q] = m.phi, m.theta
        return found

    def profiled(self, i: Any) -> Problem:
        """The engine's task, for a profile of the likelihood in coefficient i."""
        if self.method != "mle" or not self.orders.size:
            raise ValueError("A profile needs a fit by method='mle' with at least one coefficient.")
        as_count(i, "i, the place in .coefficients,", 0, self.orders.size - 1)
        return self.problem(*self.differenced())

    def _check_method(self) -> None:
        searches = self.method in OBJECTIVES
        for is_asked, is_able, what in [
            (np.isnan(self.values).any(), self.method == "mle", "a series with gaps"),
            (any(self.seasonal[::2]), searches, "seasonal coefficients"),
            (self.regressors.names, searches, "regressors"),
        ]:
            if is_asked and not is_able:
                raise ValueError(f"The method {self.method!r} cannot fit {what}. Use method='mle'.")
        if self.order[2] and self.method in ("yule-walker", "burg"):
            raise ValueError(
                f"The method {self.method!r} fits only autoregressions, but q = {self.order[2]}. "
                "Set q = 0, or use method='mle'."
            )

    def _check_size(self) -> None:
        orders, length = self.orders, len(self.values)
        n, (p, q) = length - np.isnan(self.values).sum(), orders.degrees
        order = f"{self.order}{self.seasonal}" if any(self.seasonal[:3]) else self.order
        if max(p, q) > MAX_DEGREE:
            raise ValueError(
                f"Multiplied out, this model reaches back {max(p, q)} lags, and the limit is "
                f"{MAX_DEGREE}. For so long a season use regressors.fourier({orders.s}, 3)."
            )
        # A seasonal coefficient is learnt from pairs of values that lie whole seasons apart.
        columns = len(self.regressors.names)
        spare = orders.size + columns + self.has_mean + (p if self.method == "css" else 0)
        if n < (needed := sum(self.lags) + max(spare, p, q) + 3):
            raise TooShort(
                f"The series has {n} values, and a fit of order {order}"
                f"{f' with {columns} regressors' * bool(columns)} needs at least {needed}. "
                f"Use a longer series or a {'smaller model' if columns else 'lower order'}."
            )
        limit = MAX_SIZE // (p + q + 1)
        if n < length:
            limit = min(MAX_WITH_GAPS, MAX_SIZE // (p + q + sum(self.lags) + 1) // 4)
        if length > limit:
            raise ValueError(
                f"The series has {length:,} values; the limit for order {order}"
                f"{' with gaps' * bool(n < length)} is {limit:,}. "
                "Use part of the series or a lower order."
            )
        require_varying(self.values)
        for what, row in [
            ("The values", self.values),
            *zip(map(repr, self.regressors.names), self.regressors.values, strict=True),
        ]:
            if (size := np.fmax.reduce(np.abs(row))) and not 1e-100 < size < 1e100:
                raise ValueError(
                    f"{what} reach {size:.0e}. Change their units: keep within 1e±100."
                )

    def differenced(self) -> tuple[Array, Gaps | None]:
        """The differenced series, ones if there is a mean, and the differenced regressors."""
        missing, values, gaps = np.isnan(self.values), self.values, None
        if missing.any():
            values, gaps = np.where(missing, np.nanmean(values), values), Gaps(missing, self.lags)
            if not gaps.are_determined():
                raise ValueError(
                    "The gaps leave too little of some season to difference it: every season "
                    "needs observed values. Use D = 0, or a stretch with fewer gaps."
                )
        w = differences(np.vstack([values, self.regressors.values]), self.lags)[-1]
        if self.lags and np.ptp(w[0]) <= 2 ** len(self.lags) * 1e-15 * np.abs(values).max():
            raise ValueError(
                "The series is constant after differencing: it is exactly a polynomial trend"
                f"{' and a season' * self.seasonal[1]}, and there is nothing random to model."
            )
        return np.vstack([w[:1], np.ones((self.has_mean + 0, w.shape[1])), w[1:]]), gaps

    def problem(self, rows: Array, gaps: Gaps | None) -> Problem:
        """The engine's task for the result of `differenced`, unless a regressor adds nothing."""
        names, sizes = self.regressors.names, np.abs(self.regressors.values).max(axis=1)
        exact = 1e-14 * np.nanmax(np.abs(self.values)) if names or gaps else 0
        floor = np.array([exact, *[1e-10] * self.has_mean, *1e-11 * sizes])
        try:
            return Problem(self.method, self.orders, rows, floor, gaps)
        except Collinear as error:
            j = error.args[0]
        if j == 0:
            raise ValueError(
                "The series follows an exact formula: there is nothing random to model."
            )
        if j == self.has_mean:
            raise ValueError("The gaps leave no way to estimate the mean. Pass mean=False.")
        k = j - 1 - self.has_mean
        if np.abs(rows[j]).max() <= floor[j]:
            why = "is removed by the differencing" if sizes[k] else "is 0 throughout"
        else:
            others = ["the mean"] * self.has_mean + ["the regressors before it"] * (k > 0)
            others += ["the gaps"] * bool(gaps)
            why = f"{'once differenced ' * bool(self.lags)}is collinear with {' and '.join(others)}"
        raise Redundant(
            f"The regressor {names[k]!r} {why}, so its coefficient cannot be estimated. "
            "Leave it out."
        )
