"""What is asked of `fit`: a series and a model's specification, and each reason to refuse."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from course.base.calendar import timeline
from course.base.checks import Array, as_count, require_varying
from course.base.design import Regressors, has_season
from course.base.limits import MAX_ORDER, MAX_PERIOD, MAX_REACH, MAX_SEARCH, MAX_WITH_GAPS
from course.engine.factors import Orders, partials
from course.engine.forecasts import differences
from course.engine.gaps import Gaps
from course.engine.objectives import OBJECTIVES, Collinear, Problem
from course.theory.model import ARMA

METHODS = {
    "mle": "maximum likelihood",
    "css": "conditional least squares",
    "uls": "unconditional least squares",
    "backcast": "unconditional least squares with backcasting",
    "yule-walker": "Yule–Walker",
    "burg": "Burg's algorithm",
    "innovations": "the innovations algorithm",
    "hannan-rissanen": "Hannan–Rissanen",
}
"""Each `method` of `fit`, with its name in a sentence. Those in `OBJECTIVES` search."""

NO_SEASON = 0, 0, 0, 1


class CannotFit(ValueError):
    """This model cannot be fitted to this series, though another may be."""


class TooShort(CannotFit):
    """The series has too few values for the model."""


class TooLarge(CannotFit):
    """The work would pass a limit."""


class TooManyGaps(CannotFit):
    """The gaps leave a season's level, or the mean, undetermined."""


class Redundant(CannotFit):
    """A regressor adds nothing to the mean, the differences and the other regressors."""


def _require_counts(given: Any, size: int, rule: str) -> None:
    is_sequence = isinstance(given, tuple | list | np.ndarray)
    if not is_sequence or len(np.atleast_1d(np.array(given, object))) != size:
        raise ValueError(f"{rule}; it is {given!r}.")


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
    rule = "order must be three whole numbers (p, d, q), such as (1, 0, 1) for an ARMA(1, 1)"
    _require_counts(order, 3, rule)
    p, d, q = order
    return (
        as_count(p, "The order p", 0, MAX_ORDER),
        as_count(d, "The order d", 0, 5),
        as_count(q, "The order q", 0, MAX_ORDER),
    )


def as_seasonal(seasonal: Any) -> tuple[int, int, int, int]:
    """(P, D, Q, s)."""
    if seasonal is None or (isinstance(seasonal, tuple | list) and list(seasonal) == [0] * 4):
        return NO_SEASON
    rule = "seasonal must be four whole numbers (P, D, Q, s), such as (0, 1, 1, 12) for months"
    _require_counts(seasonal, 4, rule)
    P, D, Q, s = seasonal
    P = as_count(P, "The order P", 0, 5)
    D = as_count(D, "The order D", 0, 2)
    Q = as_count(Q, "The order Q", 0, 5)
    s = as_count(s, "The period s", 1, MAX_PERIOD)
    if s == 1 and (P or D or Q):
        raise ValueError("A season needs a period s of at least 2, such as 12 for months.")
    return P, D, Q, s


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
        cls,
        x: Any,
        order: Any,
        seasonal: Any = None,
        method: Any = "mle",
        mean: Any = None,
        regressors: Any = None,
        gaps: Any = "refuse",
        *,
        counts_time: bool = False,
    ) -> "Request":
        """The request, unless there is a reason why it cannot be met.

        A hole in the dates becomes a gap if the model has a season, or if `counts_time` says that
        another model of this series will have one.
        """
        order = as_order(order)
        seasonal = as_seasonal(seasonal)
        if not isinstance(method, str) or method not in METHODS:
            known = ", ".join(map(repr, METHODS))
            raise ValueError(f"method must be one of {known}, not {method!r}.")
        mean = as_mean(mean)
        counts_time = counts_time or any(seasonal[:3]) or has_season(regressors)
        line = timeline(x, gaps, at_least=0, counts_time=counts_time and method == "mle")
        if any(seasonal[:3]):
            line.period_or(seasonal[3])
        columns = Regressors.of(regressors, line)
        request = cls(line.series, line.values, order, seasonal, method, False, columns)
        request = request.with_model(order, seasonal, mean)
        request._check_values()
        return request

    def with_model(self, order: Any, seasonal: Any, mean: bool | None) -> "Request":
        """The request for another model of the same series, checked."""
        order = as_order(order)
        seasonal = as_seasonal(seasonal)
        if mean is None:
            mean = order[1] == seasonal[1] == 0  # with no difference
        request = replace(self, order=order, seasonal=seasonal, has_mean=mean)
        request._check_method()
        request._check_size()
        return request

    @property
    def orders(self) -> Orders:
        """The orders of the four factors."""
        p, _, q = self.order
        P, _, Q, s = self.seasonal
        return Orders(p, q, P, Q, s)

    @property
    def lags(self) -> tuple[int, ...]:
        """The lag of each difference."""
        _, d, _ = self.order
        _, D, _, s = self.seasonal
        return (1,) * d + (s,) * D

    @property
    def searches(self) -> bool:
        """Whether the method is a search, as against a formula."""
        return self.method in OBJECTIVES

    @property
    def gap_count(self) -> int:
        """The number of values that were not observed."""
        return int(np.isnan(self.values).sum())

    def is_observed(self, information: Any) -> bool:
        """Whether the standard errors are to come from the observed information."""
        if information is None:
            return self.gap_count > 0
        if not isinstance(information, str) or information not in ("expected", "observed"):
            raise ValueError(f'information must be "expected" or "observed", not {information!r}.')
        if information == "observed" and self.method != "mle":
            raise ValueError(
                "The observed information is that of the likelihood: use method='mle'."
            )
        return information == "observed"

    def as_start(self, factors: Sequence[ARMA]) -> Array:
        """The coefficients of an ordinary and perhaps a seasonal factor, filled up with zeros."""
        if not self.searches:
            raise ValueError(f"The method {self.method!r} does not search, so it takes no start.")
        found = np.zeros(self.orders.size)
        phi, theta, Phi, Theta = self.orders.split(found)  # views, which write into `found`
        places = [(phi, theta, ""), (Phi, Theta, " in the season")]
        for model, (ar, ma, where) in zip(factors, places, strict=False):
            if not isinstance(model, ARMA):
                raise ValueError("start must be a model, such as ARMA(phi=[0.5]), or a fit.")
            if model.p > len(ar) or model.q > len(ma):
                advice = " For a seasonal start, pass a fit." if self.orders.s > 1 else ""
                raise ValueError(
                    f"start is an ARMA({model.p}, {model.q}){where}, larger than the "
                    f"({len(ar)}, {len(ma)}) to fit.{advice}"
                )
            is_allowed = np.isfinite([*partials(model.phi), *partials(-model.theta)]).all()
            if not is_allowed and model.is_stationary:
                model = model.twin()
            ar[: model.p] = model.phi
            ma[: model.q] = model.theta
        return found

    def profiled(self, i: Any) -> Problem:
        """The engine's task, for a profile of the likelihood in coefficient i."""
        if self.method != "mle" or not self.orders.size:
            raise ValueError("A profile needs a fit by method='mle' with at least one coefficient.")
        as_count(i, "i, the place in .coefficients,", 0, self.orders.size - 1)
        return self.problem(*self.differenced())

    def _check_method(self) -> None:
        cannot = f"The method {self.method!r} cannot fit {{}}. Use method='mle'."
        orders = self.orders
        if self.method != "mle" and self.gap_count:
            raise ValueError(cannot.format("a series with gaps"))
        if not self.searches and (orders.P or orders.Q):
            raise ValueError(cannot.format("seasonal coefficients"))
        if not self.searches and self.regressors.names:
            raise ValueError(cannot.format("regressors"))
        if orders.q and self.method in ("yule-walker", "burg"):
            raise ValueError(
                f"The method {self.method!r} fits only autoregressions, but q = {orders.q}. "
                "Set q = 0, or use method='mle'."
            )

    def _check_size(self) -> None:
        orders = self.orders
        p, q = orders.degrees  # of the model multiplied out
        if max(p, q) > MAX_REACH:
            raise TooLarge(
                f"Multiplied out, this model reaches back {max(p, q)} lags, and the limit is "
                f"{MAX_REACH}. For so long a season use regressors.fourier({orders.s}, 3)."
            )
        name = f"{self.order}{self.seasonal}" if any(self.seasonal[:3]) else f"{self.order}"
        length = len(self.values)
        gaps = self.gap_count
        lost = sum(self.lags)

        columns = len(self.regressors.names)
        spent = orders.size + columns + int(self.has_mean)
        if self.method == "css":
            spent += p  # the values on which it conditions
        # A seasonal coefficient is learnt from pairs of values that lie whole seasons apart.
        needed = lost + max(spent, p, q) + 3
        if length - gaps < needed:
            also = f" with {columns} regressors" if columns else ""
            smaller = "smaller model" if columns else "lower order"
            raise TooShort(
                f"The series has {length - gaps} values, and a fit of order {name}{also} needs at "
                f"least {needed}. Use a longer series or a {smaller}."
            )

        limit = MAX_SEARCH // (p + q + 1)
        if gaps:
            limit = min(MAX_WITH_GAPS, MAX_SEARCH // (p + q + lost + 1) // 4)
        if length > limit:
            also = " with gaps" if gaps else ""
            raise TooLarge(
                f"The series has {length:,} values; the limit for order {name}{also} is {limit:,}. "
                "Use part of the series or a lower order."
            )

    def _check_values(self) -> None:
        require_varying(self.values)
        names = ["The values", *map(repr, self.regressors.names)]
        for name, row in zip(names, [self.values, *self.regressors.values], strict=True):
            size = np.fmax.reduce(np.abs(row))
            if size and not 1e-100 < size < 1e100:
                raise ValueError(
                    f"{name} reach {size:.0e}. Change their units: keep within 1e±100."
                )

    def differenced(self) -> tuple[Array, Gaps | None]:
        """The differenced series, ones if there is a mean, and the differenced regressors."""
        values = self.values
        missing = np.isnan(values)
        gaps = None
        if missing.any():
            values = np.where(
                missing, np.nanmean(values), values
            )  # the engine takes them out again
            gaps = Gaps(missing, self.lags)
            if not gaps.are_determined():
                raise TooManyGaps(
                    "The gaps leave too little of some season to difference it: every season "
                    "needs observed values. Use D = 0, or a stretch with fewer gaps."
                )
        rows = differences(np.vstack([values, self.regressors.values]), self.lags)[-1]
        rounding = 2 ** len(self.lags) * 1e-15 * np.abs(values).max()
        if self.lags and np.ptp(rows[0]) <= rounding:
            season = " and a season" if self.seasonal[1] else ""
            raise ValueError(
                "The series is constant after differencing: it is exactly a polynomial trend"
                f"{season}, and there is nothing random to model."
            )
        ones = np.ones((int(self.has_mean), rows.shape[1]))
        return np.vstack([rows[:1], ones, rows[1:]]), gaps

    def problem(self, rows: Array, gaps: Gaps | None) -> Problem:
        """The engine's task for the result of `differenced`, unless a regressor adds nothing."""
        # Of each row, what is left below its floor is only rounding error.
        floor = [1e-14 * np.nanmax(np.abs(self.values)) if self.regressors.names or gaps else 0]
        if self.has_mean:
            floor.append(1e-10)
        floor.extend(1e-11 * np.abs(self.regressors.values).max(axis=1))
        try:
            return Problem(self.method, self.orders, rows, np.array(floor), gaps)
        except Collinear as error:
            j = error.args[0]
            vanishes = np.abs(rows[j]).max() <= floor[j]
            raise self._why_collinear(j, vanishes) from None

    def _why_collinear(self, row: int, vanishes: bool) -> ValueError:
        """The error for a row of `differenced` that adds nothing to the others."""
        if row == 0:
            return ValueError(
                "The series follows an exact formula: there is nothing random to model."
            )
        if row == 1 and self.has_mean:
            return TooManyGaps("The gaps leave no way to estimate the mean. Pass mean=False.")
        k = row - 1 - int(self.has_mean)
        if not self.regressors.values[k].any():
            why = "is 0 throughout"
        elif vanishes:
            why = "is removed by the differencing"
        else:
            others = {
                "the mean": self.has_mean,
                "the regressors before it": k,
                "the gaps": self.gap_count,
            }
            why = "is collinear with " + " and ".join(name for name in others if others[name])
            if self.lags:
                why = f"once differenced {why}"
        return Redundant(
            f"The regressor {self.regressors.names[k]!r} {why}, so its coefficient cannot be "
            "estimated. Leave it out."
        )
