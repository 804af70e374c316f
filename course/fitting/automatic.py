"""`auto_fit`: every choice of a model made by a stated rule, and each open to being overruled."""

from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course.base.calendar import Timeline, timeline
from course.base.checks import Array, as_count, as_number, require_varying
from course.base.design import Regressors
from course.base.limits import MAX_PERIOD
from course.base.shown import Shown
from course.engine.forecasts import drawn_for_gaps
from course.engine.gaps import LONG
from course.fitting.estimation import fit_request
from course.fitting.fitted import Fit
from course.fitting.preparation import Choice, choose_d, choose_lam, choose_seasonal_d, given
from course.fitting.protocols import Standardised
from course.fitting.request import (
    NO_SEASON,
    CannotFit,
    Redundant,
    Request,
    TooLarge,
    TooManyGaps,
    TooShort,
    as_mean,
)
from course.fitting.selection import Candidate, Selection, preference, stepwise
from course.inference.box_cox import BackTransformed, back_transform, box_cox
from course.theory.forecast import Forecast

LONGEST_SEASONAL_LAG = 170
"""The longest season that gets coefficients: a week of hours, which leaves `fit` room for p."""

DECISIVE = 10
"""A lead in AICc that leaves the other model next to no support."""

FEW_GAPS = 0.02
"""So small a share of filled values hardly bears on the choice of a model."""

OBSTACLES: dict[type[CannotFit], str] = {
    Redundant: "a difference would remove a regressor",
    TooShort: "a difference would leave too few values",
    TooManyGaps: "the gaps leave some season without a value to difference",
    TooLarge: "the series, or its season, is too long to difference",
}


@dataclass(frozen=True, repr=False, eq=False)
class AutoFit(Shown):
    """The `fit` to `box_cox(x, lam)`, or to x itself if `lam` is 1, and how it was chosen.

    `choices` maps each argument of `auto_fit` to its value and the reason. `candidates` ranks the
    models that were tried. For a long series with few gaps those are fits with the gaps filled in;
    `fit` is always to the observed values alone.
    """

    fit: Fit
    lam: float
    choices: dict[str, Choice]
    candidates: Selection

    def forecast(
        self, steps: int = 1, *, regressors: Any = None, estimation_error: bool = True
    ) -> Forecast | BackTransformed:
        """`Fit.forecast` on the scale of x, and by default with the error of the estimates."""
        found = self.fit.forecast(steps, regressors=regressors, estimation_error=estimation_error)
        return found if self.lam == 1 else back_transform(found, self.lam)

    def standardised(self) -> Standardised:
        """The residuals of the `fit`, for `diagnose`."""
        return self.fit.standardised()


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
    progress: bool = True,
) -> AutoFit:
    """Choose a transformation, differences and orders for x, and fit them. NaN is a gap.

    Whatever is left as None is chosen: the `period` from the dates, λ from how the spread grows,
    D from the season's strength, and d by unit-root tests, as `course.fitting.preparation` says.
    Then it goes from one model to its best neighbour for as long as the AICc falls, and passes
    over models with nearly cancelling roots, or with an ordinary MA root at the unit circle.
    It takes no difference that would remove a regressor, or that the series cannot support.
    Logarithms with a rising drift give way to square roots, unless they fit decisively better.

    >>> from course import data
    >>> a = auto_fit(data.airline())
    >>> a.lam, a.fit.name
    (0, 'ARIMA(0,1,1)×(0,1,1)₁₂')
    """
    line = timeline(x, at_least=10)
    require_varying(line.values)
    line.future(1)  # refuses a series that runs backwards
    orders = {"p": p, "q": q, "P": P, "Q": Q}
    fixed: dict[str, Any] = {name: as_count(k, name) for name, k in orders.items() if k is not None}
    if mean is not None:
        fixed["mean"] = as_mean(mean)
    choices = {}

    # 1. The season and the scale.
    choices["period"] = _choose_period(line) if period is None else given(period)
    s = line.period_or(period)
    may_soften = lam is None and regressors is None
    choices["lam"] = choose_lam(line.values, s) if lam is None else given(lam)
    lam = choices["lam"].value
    if as_number(lam, "lam") < 0:
        raise ValueError(f"With λ = {lam} a forecast has no finite mean. Use λ ≥ 0, such as 0.")
    y = line.series if lam == 1 else box_cox(line.series, lam)
    columns = Regressors.of(regressors, line)
    series = Request.of(y, (0, 0, 0), mean=False, regressors=columns, gaps="keep")

    # 2. The differences, the seasonal one first.
    errors = _less_regressors(series, fixed.get("mean"))
    smallest = Candidate(p=0, q=0, P=0, Q=0, mean=False)._replace(**fixed)
    d = None if d is None else as_count(d, "d", 0, 5)
    if D is None:
        wanted = choose_seasonal_d(errors, s)
        choices["D"] = _if_possible(wanted, series, smallest, d or 0, wanted.value, s)
    else:
        choices["D"] = given(D)
    D = as_count(choices["D"].value, "D", 0, 2)
    if d is None:
        wanted = choose_d(errors, s, D, most=1, eager=True)
        choices["d"] = _if_possible(wanted, series, smallest, wanted.value, D, s)
    else:
        choices["d"] = given(d)
    d = int(choices["d"].value)

    # 3. The orders. Each candidate gets one quick search, and the winner a thorough one.
    candidates = _candidates(fixed, len(line.values), s, d + D)
    whole = _with_few_gaps_filled(series, candidates, d, D, s)

    def quick_fit(candidate: Candidate) -> Fit:
        return fit_request(_request(whole or series, candidate, d, D, s), restarts=False)

    fits = stepwise(quick_fit, candidates, progress)
    best = min(fits, key=lambda candidate: preference(fits[candidate]))
    winner = fit_request(_request(series, best, d, D, s), start=fits[best])
    if whole:
        tried = f"{len(fits)} tried with the gaps filled in"
    else:
        tried = f"{len(fits)} tried"
        winner = fits[best] = min(winner, fits[best], key=preference)

    why = f"least AICc of {tried}, among those whose roots do not cancel"
    choices |= {name: Choice(getattr(best, name), why) for name in orders}
    choices["mean"] = Choice(best.mean, _why_mean(best, fits, d + D))
    choices |= {name: given(value) for name, value in fixed.items()}
    found = AutoFit(winner, lam, choices, Selection(fits, "aicc"))

    # 4. Logarithms with a rising drift forecast exponential growth for ever, which seldom comes.
    if may_soften and lam == 0 and d + D == 1 and found.fit.model.mean > 0:
        roots = auto_fit(line.series, s, lam=0.5, d=d, D=D, progress=progress, **fixed)
        return _milder(found, roots, line.values)
    return found


def _milder(logs: AutoFit, roots: AutoFit, values: Array) -> AutoFit:
    """The model of the square roots, unless that of the logarithms fits decisively better."""
    # On the scale of x, a transformation adds (λ − 1) Σ log x to the log-likelihood.
    modelled = values[~np.isnan(values)][-logs.fit.n :]
    if roots.fit.aicc - logs.fit.aicc - np.log(modelled).sum() > DECISIVE:
        return logs
    why = (
        f"{logs.choices['lam'].why}, but logarithms would forecast exponential growth for ever, "
        "and square roots fit about as well or better"
    )
    kept = {name: logs.choices[name] for name in ("period", "D", "d")}
    return replace(roots, choices=roots.choices | kept | {"lam": Choice(0.5, why)})


def _choose_period(line: Timeline) -> Choice:
    found = line.sentence[0].lower() + line.sentence[1:-1]
    if line.period == 1:
        return Choice(1, f"{found}; if there is one, give its period")
    return Choice(line.period, found)


def _less_regressors(series: Request, mean: bool | None) -> Array:
    """What least squares on the regressors leaves of the series: the differences are for that."""
    if not series.regressors.names:
        return series.values
    try:
        return fit_request(series.with_model((0, 0, 0), NO_SEASON, True)).residuals
    except Redundant:
        if mean is not False:
            raise
        return fit_request(series).residuals  # the regressors hold the constant themselves


def _request(series: Request, c: Candidate, d: int, D: int, s: int) -> Request:
    """The request for one candidate."""
    seasonal = c.P, D, c.Q, s
    if s > MAX_PERIOD and not (c.P or D or c.Q):
        seasonal = NO_SEASON
    return series.with_model((c.p, d, c.q), seasonal, c.mean)


def _with_few_gaps_filled(
    series: Request, candidates: list[Candidate], d: int, D: int, s: int
) -> Request | None:
    """A long series with its few gaps filled, on which to compare the candidates; else None.

    Gaps make a long fit several times slower. The values are drawn from an autoregression's
    distribution given the rest, since its best values would make the series look too smooth.
    """
    n, missing = len(series.values), np.isnan(series.values)
    if n < LONG or not 0 < missing.sum() <= FEW_GAPS * n:
        return None
    autoregression = max(candidates, key=lambda c: (c.p, c.P, -c.q, -c.Q, -c.mean))
    try:
        request = _request(series, autoregression, d, D, s)
        rough = fit_request(request, information="expected", restarts=False)
    except CannotFit:
        return None
    m, values = rough.model, series.values.copy()
    part = rough.beta @ series.regressors.values
    errors = drawn_for_gaps(m.phi, m.theta, m.mean, m.sigma2, values - part, request.lags)
    values[missing] = part[missing] + errors
    return Request.of(values, (0, 0, 0), mean=False, regressors=series.regressors)


def _if_possible(
    choice: Choice, series: Request, smallest: Candidate, d: int, D: int, s: int
) -> Choice:
    """A choice to difference, unless even the smallest model cannot be fitted with this d and D."""
    if choice.value == 0:
        return choice
    if D and s > MAX_PERIOD:
        return Choice(0, OBSTACLES[TooLarge])
    try:
        request = _request(series, smallest, d, D, s)
        request.problem(*request.differenced())
    except CannotFit as error:
        return Choice(0, OBSTACLES[type(error)])
    return choice


def _candidates(fixed: dict[str, Any], n: int, s: int, differences: int) -> list[Candidate]:
    """Every model that the walk may visit. `fixed` holds the fields that the user gave."""
    # Seasonal coefficients need three cycles to learn from.
    seasonal = [0, 1] if 1 < s <= LONGEST_SEASONAL_LAG and n >= 3 * s else [0]
    means = {0: [True], 1: [False, True]}.get(differences, [False])
    allowed: dict[str, list[Any]] = {
        "p": [0, 1, 2],
        "q": [0, 1, 2],
        "P": seasonal,
        "Q": seasonal,
        "mean": means,
    }
    allowed |= {name: [value] for name, value in fixed.items()}
    return [Candidate(*values) for values in product(*allowed.values())]


def _why_mean(best: Candidate, fits: dict[Candidate, Fit], differences: int) -> str:
    if differences == 0:
        return "a series that is not differenced keeps its mean"
    if differences > 1:
        return "after two differences, a mean would make the trend curve for ever"
    if not any(candidate.mean for candidate in fits):
        return "a drift cannot be estimated as well"
    return "a drift lowers the AICc" if best.mean else "a drift does not lower the AICc"
