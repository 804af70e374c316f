"""The usual regressors, ready for `fit`: a trend, seasons, waves, a step, a pulse and lags.

Each takes its times from the series that it is fitted to, and carries itself on into the future
where that is determined.

>>> from course import data, fit, regressors
>>> f = fit(data.lake_huron(), (2, 0, 0), regressors=regressors.trend())
>>> f.beta.round(3), f.forecast(2).mean.round(2)
(array([-0.022]), array([9.4 , 8.81]))
"""

from functools import partial
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course.base.calendar import index_of, times_of
from course.base.checks import Array, as_count, as_number, as_series
from course.display.equation import superscript
from course.fitting.design import MAX_COLUMNS, Columns, Regressors, Term, alike, span

__all__ = ["Term", "columns", "fourier", "lags", "pulse", "seasons", "step", "trend"]


def trend(degree: int = 1) -> Term:
    """t, t², …, t^degree, with t = 1 at the first value. With d = 1, t's coefficient is a drift."""
    return Term(f"trend({as_count(degree, 'degree', 1, 6)})", partial(_powers, degree))


def _powers(degree: int, x: Any, t: Array) -> Columns:
    return [("t" + superscript(j) * (j > 1), t**j) for j in range(1, degree + 1)]


def seasons(period: int) -> Term:
    """An indicator for each season but the first, which the others are measured against.

    With dates the first is January, the first quarter or Monday; without, that of the first value.
    """
    return Term(f"seasons({as_count(period, 'period', 2, MAX_COLUMNS)})", partial(_dummies, period))


def _dummies(period: int, x: Any, t: Array) -> Columns:
    index, first, names = index_of(x, len(x)), 0, [f"season {k + 1}" for k in range(period)]
    calendars = {
        12: ("month", 1, "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec"),
        4: ("quarter", 1, "Q1 Q2 Q3 Q4"),
        7: ("day_of_week", 0, "Mon Tue Wed Thu Fri Sat Sun"),
    }
    if period in calendars and hasattr(index, "month"):
        unit, origin, words = calendars[period]
        position = np.asarray(getattr(index, unit)) - origin
        if (np.diff(position) % period == 1).all():
            first, names = position[0], words.split()
    return [(names[k], 1.0 * ((t - 1 + first) % period == k)) for k in range(1, period)]


def fourier(period: float, harmonics: int = 1) -> Term:
    """cos(2πkt/period) and sin(2πkt/period) for k = 1, …, harmonics. The period may be 365.25."""
    if 2 * as_count(harmonics, "harmonics", 1, MAX_COLUMNS // 2) > as_number(period, "period"):
        raise ValueError(
            f"A wave needs two values a cycle, so a period of {period:g} values allows at most "
            f"{max(0, int(period // 2))} harmonics, not {harmonics}."
        )
    return Term(f"fourier({period:g}, {harmonics})", partial(_waves, period, harmonics))


def _waves(period: float, harmonics: int, x: Any, t: Array) -> Columns:
    return [
        (f"{wave.__name__} {2 * k}πt/{period:g}", wave(2 * np.pi * (k * t % period) / period))
        for k in range(1, harmonics + 1)
        for wave in (np.cos, np.sin)[: 1 + (2 * k < period)]  # the fastest sine is always 0
    ]


def step(at: Any) -> Term:
    """0 before the time `at`, and 1 from then on: a label of the pandas index, or else a t."""
    return Term(f"step({at!r})", partial(_event, "step", np.greater_equal, at))


def pulse(at: Any) -> Term:
    """1 at the time `at`, given as in `step`, and 0 at every other."""
    return Term(f"pulse({at!r})", partial(_event, "pulse", np.equal, at))


def _event(kind: str, compare: Any, at: Any, x: Any, t: Array) -> Columns:
    index = index_of(x, len(x))
    times = np.arange(1, len(x) + 1) if index is None else index
    try:
        if index is None:
            first = as_count(at, "at", 1, len(x)) - 1
        else:
            label = str(at) if hasattr(index, "month") and isinstance(at, Integral) else at
            hash(label)  # a list is no time
            first = np.arange(len(x))[index.get_loc(label)].min()
    except (LookupError, TypeError, ValueError):
        raise ValueError(
            f"{kind}({at!r}): the series has no such time. It runs from {times[0]} to {times[-1]}."
        ) from None
    return [(f"{kind} at {at}", 1.0 * compare(t, first + 1))]


def lags(z: ArrayLike, lags: Any, name: str | None = None) -> Term:
    """z_{t−j} for each j in `lags`, a number or a list. They are known j steps beyond z's end.

    If z and the fitted series both have pandas labels, these align them; otherwise both are taken
    to end together. z must begin early enough, so fit x[j:] if the two begin together.
    """
    each = [as_count(j, "A lag") for j in (lags if np.iterable(lags) else [lags])]
    name = name or str(getattr(z, "name", None) or "z")
    values = as_series(z, f"The regressor {name!r}", gaps="keep")
    make = partial(_delayed, name, values, index_of(z, len(values)), each)
    return Term(f"lags({name}, {each})", make)


def _delayed(name: str, z: Array, index: Any, each: list[int], x: Any, t: Array) -> Columns:
    own, first = index_of(x, len(x)), len(z) - len(x)
    if index is not None and own is not None:
        index, own = alike(index, own)
        # z may end before x, or begin after it; where both exist, their times must be the same.
        shared = own.intersection(index) if index.is_unique and own.is_unique else own[:0]
        places = index.get_indexer(shared) - own.get_indexer(shared) if len(shared) else []
        if len(set(places)) != 1:
            raise ValueError(f"The times of {name!r}, {span(index)}, do not match {span(own)}.")
        first = places[0]
    if (short := max(each, default=0) - first) > 0:
        raise ValueError(
            f"Lag {max(each)} of {name!r} has no value at the first {short} times of the series. "
            f"Leave them out: fit x{'.iloc' * (own is not None)}[{short}:]."
        )
    padded, at = np.append(z, np.full(len(t), np.nan)), first + np.arange(len(t))
    return [(f"{name} lag {j}" if j else name, padded[at - j]) for j in each]


def columns(regressors: Any, x: Any, steps: int = 0) -> Any:
    """The regressors as `fit` would see them, as a pandas table, carried on for `steps` more rows.

    >>> columns([trend(), step(3)], [5, 7, 6], steps=1)
         t  step at 3
    1  1.0        0.0
    2  2.0        0.0
    3  3.0        1.0
    4  4.0        1.0
    """
    import pandas as pd

    n, steps = len(as_series(x, gaps="keep")), as_count(steps, "steps")
    found, (past, future) = Regressors.of(regressors, x), times_of(x, n, steps)
    rows = np.hstack([found.values, found.continued(x, steps)])
    return pd.DataFrame(rows.T, pd.Index(past).append(pd.Index(future)), list(found.names))
