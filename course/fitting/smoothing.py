"""`ets`: exponential smoothing fitted by maximum likelihood, and chosen by AICc."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from math import inf, nan
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course.base.calendar import Timeline, timeline
from course.base.checks import Array, as_count, as_number, require_varying
from course.base.limits import MAX_STEPS
from course.base.shown import Shown
from course.engine.smoothing import EDGE, Model, maximise
from course.fitting.protocols import Standardised
from course.inference.components import require_cycles, require_positive
from course.inference.criteria import aic, aicc, bic
from course.inference.decomposition import decompose
from course.theory.forecast import Forecast
from course.theory.smoothing import ETS, FORMS, Form, State, States, as_form

LONGEST_SEASON = 60
"""The longest season. Each of its effects is a parameter."""
LONGEST_SERIES = 100_000


@dataclass(frozen=True, repr=False, eq=False)
class ETSFit(Shown):
    """A smoothing `model` fitted to a series, from the state `start` at t = 0.

    `estimated` names the weights that were not given. A weight that the model lacks is 0, and φ is
    1 without damping. If `ets` chose the model, `candidates` holds all that it tried, best first.
    """

    model: ETS
    start: State
    loglik: float
    estimated: tuple[str, ...]
    line: Timeline
    candidates: dict[str, "ETSFit"] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        """Such as ETS(A,Ad,N)."""
        return f"ETS({self.model.form})"

    @property
    def alpha(self) -> float:
        """The share of each error that goes to the level."""
        return self.model.alpha

    @property
    def beta(self) -> float:
        """The share that goes to the slope. It is α times the β of Holt's own equations."""
        return self.model.beta

    @property
    def gamma(self) -> float:
        """The share that goes to the season's effect."""
        return self.model.gamma

    @property
    def phi(self) -> float:
        """The share of the slope that lasts from one step to the next."""
        return self.model.phi

    @property
    def n(self) -> int:
        """How many values were observed."""
        return int(np.count_nonzero(~np.isnan(self.line.values)))

    @property
    def parameters(self) -> int:
        """The estimated weights, the free initial states, and σ²."""
        return _size(self.model.form, self.model.period, len(self.estimated))

    @property
    def aic(self) -> float:
        """−2 log L + 2k. It cannot be compared with that of a fit to differences."""
        return aic(self.loglik, self.parameters)

    @property
    def aicc(self) -> float:
        """The AIC corrected for a short series."""
        return aicc(self.loglik, self.parameters, self.n)

    @property
    def bic(self) -> float:
        """−2 log L + k log n."""
        return bic(self.loglik, self.parameters, self.n)

    @cached_property
    def states(self) -> States:
        """The table of forecasts, errors and states, with a row for each time."""
        return self.model.filter(self.line.series, self.start)

    @property
    def residuals(self) -> Any:
        """The one-step errors: e_t, or e_t/x̂_t if the error is multiplicative."""
        errors = self.states.errors
        return errors / self.states.predictions if self.model.form.error == "M" else errors

    @property
    def sigma2(self) -> float:
        """The residuals' sum of squares, over n less the estimated weights and states."""
        return float(np.nansum(np.asarray(self.residuals) ** 2) / (self.n - self.parameters + 1))

    def standardised(self) -> Standardised:
        """The residuals over σ, for `diagnose`."""
        values = self.residuals / self.sigma2**0.5
        return Standardised(values, len(self.estimated), self.model.period)

    def forecast(self, steps: int = 1) -> Forecast:
        """The forecasts and their standard errors, which take the estimates as the truth."""
        steps, values = as_count(steps, "steps", 1, MAX_STEPS), self.line.values
        # Gaps at the end are steps already taken from the last value that was seen.
        seen = np.flatnonzero(~np.isnan(values))[-1] + 1
        last = self.model.filter(values[:seen], self.start).last
        reach = values.size - seen + steps
        means = self.model.means(last, reach)[-steps:]
        variances = self.model.variances(last, reach, self.sigma2)[-steps:]
        return Forecast(means, np.sqrt(variances), self.line.future(steps), values, self.line.index)


def _size(form: Form, period: int, weights: int) -> int:
    slope = 0 if form.trend == "N" else 1
    effects = 0 if form.season == "N" else period - 1
    return weights + 1 + slope + effects + 1


def _weights(form: Form, given: dict[str, float]) -> dict[str, float]:
    """Each weight of this form: as given, or at the value that switches it off, or NaN if free."""
    off = {"alpha": 0.0, "beta": 0.0, "gamma": 0.0, "phi": 1.0}
    return off | dict.fromkeys(form.weights, nan) | given


def _free(form: Form, given: dict[str, float]) -> tuple[str, ...]:
    return tuple(name for name in form.weights if name not in given)


def _as_given(form: Form | None, **weights: float | None) -> dict[str, float]:
    """The weights that the user fixed, if they belong to the form and lie in the usual region."""
    given = {name: as_number(value, name) for name, value in weights.items() if value is not None}
    if not given:
        return given
    if form is None:
        raise ValueError('To fix a weight, name the model too, as in ets(x, "A,N,N", alpha=0.3).')
    for name, value in given.items():
        if name not in form.weights:
            raise ValueError(f"ETS({form}) has no {name}. It has {', '.join(form.weights)}.")
        if not (0 < value < 1 if name == "phi" else 0 <= value <= 1):
            raise ValueError(f"{name} must lie between 0 and 1, and it is {value:g}.")
    beta, gamma = given.get("beta", 0), given.get("gamma", 0)
    if not beta <= given.get("alpha", max(beta, EDGE)) <= 1 - gamma + 1e-12:
        raise ValueError(
            "The weights must satisfy 0 ≤ beta ≤ alpha ≤ 1 − gamma. Here beta and gamma are shares "
            "of the error: Holt's β* is beta/alpha, and Winters' γ* is gamma/(1 − alpha)."
        )
    return given


def _first_guess(values: Array, period: int, multiplies: bool) -> tuple[float, float, Array]:
    """A level, a slope and a season for t = 0, fitted to the first values."""
    seen = np.flatnonzero(~np.isnan(values))
    first = np.interp(np.arange(min(values.size, max(10, 4 * period))), seen, values[seen])
    if multiplies:
        season = np.exp(decompose(np.log(first), 1, period).effects)
        season /= season.mean()
        adjusted = first / np.resize(season, first.size)
    else:
        season = decompose(first, 1, period).effects
        adjusted = first - np.resize(season, first.size)
    level, slope = decompose(adjusted[: max(10, 2 * period)]).polynomial.coef
    return level, slope, season


def fit_forms(
    line: Timeline, forms: list[Form], period: int, given: dict[str, float]
) -> list[ETSFit]:
    """The fits of those forms that can follow the series, by rising AICc."""
    fits = []
    for kind in dict.fromkeys(form.season for form in forms):
        group = [form for form in forms if form.season == kind]
        m = 1 if kind == "N" else period
        models = [Model(f.error == "M", f.trend != "N", **_weights(f, given)) for f in group]
        guess = _first_guess(line.values, m, kind == "M")
        for form, found in zip(
            group, maximise(line.values, models, *guess, kind == "M"), strict=True
        ):
            if found.loglik == -inf or (kind == "M" and min(found.level, *found.season) <= 0):
                continue
            alpha, beta, gamma, phi = found.weights.tolist()
            model = ETS(str(form), alpha, beta, gamma, phi, m)
            start = State(float(found.level), float(found.slope), tuple(found.season.tolist()))
            fits.append(ETSFit(model, start, float(found.loglik), _free(form, given), line))
    return sorted(fits, key=lambda fit: fit.aicc)


def _require_suited(form: Form, values: Array, period: int, given: dict[str, float]) -> None:
    """Refuse a form that this series cannot support."""
    if form.error == "M":
        require_positive(values, "A multiplicative model")
    if form.season != "N":
        require_cycles(values, period)
        if period > LONGEST_SEASON:
            raise ValueError(
                f"A season of {period} is too long for ets, whose limit is {LONGEST_SEASON}. "
                "Take it out with stl, and smooth what is left."
            )
    least = _size(form, period, len(_free(form, given))) + 2
    if (n := np.count_nonzero(~np.isnan(values))) < least:
        raise ValueError(f"ETS({form}) needs at least {least} values, and the series has {n}.")


def _suited(values: Array, period: int) -> tuple[list[Form], tuple[str, ...]]:
    """The forms to choose among, and why the simplest seasonal one is not among them, if so."""
    forms, notes = [], []
    for form in FORMS:
        try:
            _require_suited(form, values, period, {})
            forms.append(form)
        except ValueError as reason:
            if form == Form("A", "N", "A") and period > 1:
                notes.append(f"No seasonal model was tried. {reason}")
    return forms, tuple(notes)


def ets(
    x: ArrayLike,
    model: str | None = None,
    period: int | None = None,
    *,
    alpha: float | None = None,
    beta: float | None = None,
    gamma: float | None = None,
    phi: float | None = None,
) -> ETSFit:
    """Fit the smoothing model with these letters for its error, trend and season, as in "A,Ad,N".

    With no `model`, take the least AICc of those that suit the series, fifteen at most. `period` is
    by default that of the dates. The initial states are estimated, and so is each weight that is
    not given, within 0 < β ≤ α < 1, 0 < γ ≤ 1 − α and 0.8 ≤ φ ≤ 0.98, as in R.

    NaN is a gap, across which the states run on. The likelihood ignores that the error just after
    a gap has a larger variance, so it is exact only without gaps.

    >>> from course import data
    >>> f = ets(data.lake_huron(), "A,N,N", alpha=0.5)
    >>> f.name, f.estimated
    ('ETS(A,N,N)', ())
    """
    line = timeline(x, gaps="keep", at_least=5)
    require_varying(line.values)
    as_count(line.values.size, "The length of a series for ets", 5, LONGEST_SERIES)
    if not 1e-100 < (size := np.nanmax(np.abs(line.values))) < 1e100:
        raise ValueError(f"The values reach {size:.0e}. Change their units: keep within 1e±100.")
    period = line.period_or(period)
    line.future(1)  # refuses a series that runs backwards
    form = None if model is None else as_form(model)
    given = _as_given(form, alpha=alpha, beta=beta, gamma=gamma, phi=phi)
    if form is None:
        forms, notes = _suited(line.values, period)
        fits = fit_forms(line, forms, period, given)
        return replace(fits[0], candidates={fit.name: fit for fit in fits}, notes=notes)
    _require_suited(form, line.values, period, given)
    if not (fits := fit_forms(line, [form], period, given)):
        raise ValueError(
            f"ETS({form}) cannot follow this series: its forecasts fall below 0 or swing ever "
            "wider. Try additive letters, or smaller weights."
        )
    return fits[0]
