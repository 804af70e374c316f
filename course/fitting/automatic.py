"""`auto_fit`: every choice of a model made by a stated rule, and each open to being overruled."""

from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from course.base.calendar import times_of
from course.base.checks import as_count, as_number, as_series, require_varying
from course.display.automatic import AutoFitTable, for_orders, for_period
from course.display.reasons import GIVEN
from course.fitting import preparation
from course.fitting.estimation import fit
from course.fitting.fitted import Fit
from course.fitting.request import as_mean
from course.fitting.selection import Selection, preference, stepwise
from course.inference.box_cox import BackTransformed, back_transform, box_cox
from course.theory.forecast import Forecast


@dataclass(frozen=True, repr=False, eq=False)
class AutoFit(AutoFitTable):
    """The `fit` to `box_cox(x, lam)`, or to x itself if `lam` is 1, and how it was chosen.

    `choices` maps each argument of `auto_fit` to its value and the reason. `candidates` ranks the
    models that were tried.
    """

    fit: Fit
    lam: float
    choices: dict[str, tuple[Any, str]]
    candidates: Selection

    def forecast(
        self, steps: int = 1, *, regressors: Any = None, estimation_error: bool = True
    ) -> Forecast | BackTransformed:
        """`Fit.forecast` on the scale of x, and by default with the error of the estimates."""
        found = self.fit.forecast(steps, regressors=regressors, estimation_error=estimation_error)
        return found if self.lam == 1 else back_transform(found, self.lam)


def auto_fit(
    x: ArrayLike,
    period: int | None = None,
    *,
    lam: float | None = None,
    d: int | None = None,
    D: int | None = None,
    p: int | None = None,
    q: int | None = None,
    P: int | None = None,
    Q: int | None = None,
    mean: bool | None = None,
    regressors: Any = None,
) -> AutoFit:
    """Choose a transformation, differences and orders for x, and fit them. NaN is a gap.

    Whatever is left as None is chosen: the `period` from the dates, λ from how the spread grows,
    D from the season's strength, and d by unit-root tests, as `course.fitting.preparation` says.
    Then it goes from one model to its best neighbour for as long as the AICc falls, and passes
    over models with nearly cancelling roots, or with an ordinary MA root at the unit circle.

    >>> from course import data
    >>> a = auto_fit(data.airline())
    >>> a.lam, a.fit.name
    (0, 'ARIMA(0,1,1)×(0,1,1)₁₂')
    """
    values = as_series(x, at_least=10, gaps="keep")
    require_varying(values)
    times_of(x, len(values), 1)  # refuses a series that runs backwards
    s, mean = preparation.calendar_period(x, period), as_mean(mean)
    choices: dict[str, tuple[Any, str]] = {
        "period": (s, for_period(s) if period is None else GIVEN)
    }
    choices["lam"] = preparation.choose_lam(values, s) if lam is None else (lam, GIVEN)
    if as_number(lam := choices["lam"][0], "lam") < 0:
        raise ValueError(f"With λ = {lam} a forecast has no finite mean. Use λ ≥ 0, such as 0.")
    y = x if lam == 1 else box_cox(x, lam)
    errors = y
    if regressors is not None:  # the differences are for what the regressors leave
        errors = fit(y, (0, 0, 0), regressors=regressors, gaps="keep").residuals
    choices["D"] = preparation.choose_seasonal_d(errors, s) if D is None else (D, GIVEN)
    D = as_count(choices["D"][0], "D", 0, 2)
    choices["d"] = preparation.choose_d(errors, s, D, 1, True) if d is None else (d, GIVEN)
    d = as_count(choices["d"][0], "d", 0, 5)

    # Seasonal coefficients need three cycles to learn from, and a season within fit's limit.
    seasonal = [0, 1] if 1 < s <= 170 and len(values) >= 3 * s else [0]
    means = [True] if d + D == 0 else [False, True] if d + D == 1 else [False]
    given = {"p": p, "q": q, "P": P, "Q": Q, "mean": mean}
    for name in "pqPQ":
        as_count(given[name] or 0, name)
    usual = [range(3), range(3), seasonal, seasonal, means]
    allowed = [own if k is None else [k] for k, own in zip(given.values(), usual, strict=True)]

    def fitted(key: tuple[Any, ...], **options: Any) -> Fit:
        p, q, P, Q, mean = key
        options |= {"seasonal": (P, D, Q, s), "regressors": regressors, "gaps": "keep"}
        return fit(y, (p, d, q), mean=mean, **options)

    fits = stepwise(lambda key: fitted(key, restarts=False), allowed)
    key = min(fits, key=lambda key: preference(fits[key]))
    fits[key] = best = min(fitted(key, start=fits[key]), fits[key], key=preference)
    choices |= for_orders(given, key, len(fits), d + D)
    return AutoFit(best, lam, choices, Selection(fits, "aicc"))
