"""Exponential smoothing as a model: ETS, for its error, trend and season.

With ℓ the level, b the slope, s the season and m its period, one step of the additive model is

    x̂_t = ℓ_{t−1} + φ b_{t−1} + s_{t−m}        e_t = x_t − x̂_t
    ℓ_t = ℓ_{t−1} + φ b_{t−1} + α e_t          b_t = φ b_{t−1} + β e_t        s_t = s_{t−m} + γ e_t

as in Hyndman, Koehler, Ord & Snyder, *Forecasting with Exponential Smoothing*. A model with no
trend has b = 0, and one with no season has the single effect s = 0.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from course.base.calendar import timeline
from course.base.checks import Array, as_count, as_number, as_series
from course.base.shown import Shown
from course.theory.model import ARMA
from course.theory.polynomial import differencing


class Form(NamedTuple):
    """The letters of a model: A for additive, Ad for damped, M for multiplicative, N for none."""

    error: str
    trend: str
    season: str

    def __str__(self) -> str:
        return ",".join(self)

    @property
    def weights(self) -> tuple[str, ...]:
        """The names of the weights that such a model has."""
        has = {
            "alpha": True,
            "beta": self.trend != "N",
            "gamma": self.season != "N",
            "phi": self.trend == "Ad",
        }
        return tuple(name for name in has if has[name])


FORMS = [
    Form(error, trend, season)
    for season in "NAM"
    for trend in ("N", "A", "Ad")
    for error in "AM"
    if (error, season) != ("A", "M")
]
"""The fifteen models that R's `ets` chooses among. The others' forecast variances can explode."""


def as_form(model: Any) -> Form:
    """Letters such as "A,Ad,N", "AAdN" or "ETS(A,Ad,N)" as a `Form`."""
    if isinstance(model, Form):
        model = str(model)
    letters = "".join(filter(str.isalpha, model)).upper() if isinstance(model, str) else ""
    for form in FORMS:
        if letters.removeprefix("ETS") == "".join(form).upper():
            return form
    raise ValueError(
        f'{model!r} is no model here. Give three parts, as in "A,Ad,N": the error (A or M), the '
        "trend (N, A or Ad) and the season (N, A or M). An M season needs an M error."
    )


class State(NamedTuple):
    """All that a model remembers. `season` holds one period of effects, the next one due first."""

    level: float
    slope: float = 0.0
    season: tuple[float, ...] = (0.0,)


@dataclass(frozen=True, repr=False, eq=False)
class States(Shown):
    """For each time, the forecast x̂_t, the error e_t, and then the states ℓ_t, b_t and s_t.

    `last` is the `State` after the last value, from which the forecasts start.
    """

    x: Any
    predictions: Any
    errors: Any
    level: Any
    slope: Any
    season: Any
    last: State
    form: Form

    def __len__(self) -> int:
        return len(self.x)


@dataclass(frozen=True)
class ETS:
    """A smoothing model with given weights. `course.ets` estimates one from a series.

    >>> holt = ETS("A,A,N", alpha=0.5, beta=0.25)
    >>> last = holt.filter([12, 17], State(level=10, slope=2)).last
    >>> last.level, last.slope, holt.means(last, 2)
    (15.5, 2.75, array([18.25, 21.  ]))
    """

    model: str
    alpha: float
    beta: float = 0.0
    gamma: float = 0.0
    phi: float = 1.0
    period: int = 1

    def __post_init__(self) -> None:
        form = self.form
        for name in "alpha", "beta", "gamma", "phi":
            if as_number(getattr(self, name), name) < 0:
                raise ValueError(f"{name} cannot be negative, and it is {getattr(self, name)}.")
        if form.trend == "N" and self.beta != 0:
            raise ValueError(f"ETS({form}) has no trend, and so no beta.")
        if form.trend != "Ad" and self.phi != 1:
            raise ValueError(f"ETS({form}) has no phi. The damped trend is written Ad.")
        if form.trend == "Ad" and not 0 < self.phi < 1:
            raise ValueError(f"A damped trend needs 0 < phi < 1, such as 0.9; it is {self.phi}.")
        if form.season == "N" and (self.gamma != 0 or self.period != 1):
            raise ValueError(f"ETS({form}) has no season, and so no gamma and no period.")
        as_count(self.period, "period", 1 if form.season == "N" else 2)

    @property
    def form(self) -> Form:
        """The three letters of `model`."""
        return as_form(self.model)

    def filter(self, x: ArrayLike, start: State) -> States:
        """Run the equations through x from the state at t = 0. At a gap (NaN) nothing is learnt."""
        line = timeline(x)
        level, slope, season = self._unpacked(start)
        multiplies = self.form.season == "M"
        rows = []
        for t, value in enumerate(line.values.tolist()):
            base = level + self.phi * slope
            effect = season[t]
            prediction = base * effect if multiplies else base + effect
            error = 0.0 if np.isnan(value) else value - prediction
            # A multiplicative season has each state take the error in its own units.
            adjusted = error / effect if multiplies else error
            seasonal = error / base if multiplies else error
            level = base + self.alpha * adjusted
            slope = self.phi * slope + self.beta * adjusted
            season.append(effect + self.gamma * seasonal)
            rows.append([value, prediction, value - prediction, level, slope, season[-1]])
        observed, predictions, errors, levels, slopes, effects = map(line.like, np.transpose(rows))
        last = State(level, slope, tuple(season[-self.period :]))
        return States(observed, predictions, errors, levels, slopes, effects, last, self.form)

    def _unpacked(self, state: State) -> tuple[float, float, list[float]]:
        if not isinstance(state, State):
            raise ValueError("Give the states as State(level=…, slope=…, season=[…]).")
        season = as_series(state.season, "season").tolist()
        if len(season) != self.period:
            raise ValueError(f"season must hold {self.period} effects, not {len(season)}.")
        if self.form.trend == "N" and state.slope != 0:
            raise ValueError(f"ETS({self.form}) has no trend, and so no slope.")
        if self.form.season == "M" and min(state.level, *season) <= 0:
            raise ValueError("A multiplicative season needs a level and effects above 0.")
        return as_number(state.level, "level"), as_number(state.slope, "slope"), season

    def _ahead(self, state: State, steps: int) -> tuple[Array, Array]:
        """The trend ℓ + (φ + … + φ^h) b and the season's effect, for h = 1, …, steps."""
        level, slope, season = self._unpacked(state)
        h = np.arange(1, as_count(steps, "steps", 1) + 1)
        return level + np.cumsum(self.phi**h) * slope, np.resize(season, steps)

    def means(self, state: State, steps: int) -> Array:
        """The forecasts 1, …, steps ahead of a state: the equations run on with errors of 0."""
        trend, season = self._ahead(state, steps)
        return trend * season if self.form.season == "M" else trend + season

    def psi(self, lags: int) -> Array:
        """ψ_0 = 1 and ψ_j = α + (φ + … + φ^j) β, plus γ if j is a whole number of periods.

        An error of 1 moves an additive model's forecast for j steps later by ψ_j.
        """
        j = np.arange(1, as_count(lags, "lags") + 1)
        seasonal = np.where(j % self.period == 0, self.gamma, 0)
        return np.append(1, self.alpha + np.cumsum(self.phi**j) * self.beta + seasonal)

    def variances(self, state: State, steps: int, sigma2: float) -> Array:
        """The variances of the errors of `means`. For an M error, `sigma2` is that of e_t/x̂_t.

        With an M season they are exact for one period ahead, and a close approximation beyond.
        """
        means = self.means(state, steps)
        if self.form.error == "A":
            return sigma2 * np.cumsum(self.psi(steps - 1) ** 2)
        if self.form.season != "M":
            return _relative_variances(means, self.psi(steps - 1), sigma2)
        trend, season = self._ahead(state, steps)
        unseasonal = ETS(f"M,{self.form.trend},N", self.alpha, self.beta, phi=self.phi)
        spread = _relative_variances(trend, unseasonal.psi(steps - 1), sigma2)
        cycles = np.arange(steps) // self.period
        growth = np.expm1(cycles * np.log1p(self.gamma**2 * sigma2))  # of the effect's mean square
        return season**2 * (spread + growth * (trend**2 + spread))

    @property
    def lags(self) -> tuple[int, ...]:
        """The lags of the differences that make the series stationary, such as (1, 12)."""
        return (1, self.period) if self.form.trend == "A" else (self.period,)

    def arma(self, sigma2: float = 1.0) -> ARMA:
        """The ARMA model of the series' differences at `lags`. Only an additive model has one.

        Its θ(B) is the AR side, differences included, times ψ(B): all later terms cancel.

        >>> ETS("A,N,N", alpha=0.25).arma().theta
        array([-0.75])
        """
        if self.form.error == "M":
            raise ValueError(f"ETS({self.form}) is not linear, so it is no ARIMA model.")
        phi = [self.phi] if self.form.trend == "Ad" else []
        left = (ARMA(phi=phi).ar_polynomial * differencing(self.lags)).coefficients
        theta = np.convolve(left, self.psi(len(left) - 1))[1 : len(left)]
        return ARMA(phi=phi, theta=theta, sigma2=sigma2)


def _relative_variances(means: Array, psi: Array, sigma2: float) -> Array:
    """Variances where each error is a share of its own one-step forecast, itself yet unknown."""
    inherited = np.zeros(len(means))  # the variance of that one-step forecast
    shock = np.zeros(len(means))  # the variance of the error on top of it
    for h in range(len(means)):
        inherited[h] = psi[h:0:-1] ** 2 @ shock[:h]
        shock[h] = sigma2 * (means[h] ** 2 + inherited[h])
    return inherited + shock
