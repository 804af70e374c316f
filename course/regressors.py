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

from course.base.calendar import as_given, index_of, keep_index, tell, timeline
from course.base.checks import Array, as_count, as_number, as_series
from course.base.dated import comparable, is_pandas, is_periods
from course.base.design import MAX_COLUMNS, Columns, Regressors, Term, span
from course.base.notation import superscript
from course.base.spacing import some

__all__ = ["Term", "columns", "fourier", "lags", "pulse", "seasons", "step", "trend"]


def trend(degree: int = 1) -> Term:
    """t, t², …, t^degree, with t = 1 at the first value. With d = 1, t's coefficient is a drift."""
    return Term(f"trend({as_count(degree, 'degree', 1, 6)})", partial(_powers, degree))


def _powers(degree: int, x: Any, t: Array) -> Columns:
    return [("t" + superscript(j) * (j > 1), t**j) for j in range(1, degree + 1)]


def seasons(period: int) -> Term:
    """An indicator for each season but the first, which the others are measured against.

    With dates the first is January, the first quarter or the week's first open day; without, that
    of the first value.
    """
    period = as_count(period, "period", 2, MAX_COLUMNS)
    return Term(f"seasons({period})", partial(_dummies, period), is_seasonal=True)


def _dummies(period: int, x: Any, t: Array) -> Columns:
    names, first = as_given(x).seasons
    if len(names) != period:
        names, first = tuple(f"season {k + 1}" for k in range(period)), 0
    return [(names[k], 1.0 * ((t - 1 + first) % period == k)) for k in range(1, period)]


def fourier(period: float, harmonics: int = 1) -> Term:
    """cos(2πkt/period) and sin(2πkt/period) for k = 1, …, harmonics. The period may be 365.25."""
    if 2 * as_count(harmonics, "harmonics", 1, MAX_COLUMNS // 2) > as_number(period, "period"):
        raise ValueError(
            f"A wave needs two values a cycle, so a period of {period:g} values allows at most "
            f"{max(0, int(period // 2))} harmonics, not {harmonics}."
        )
    return Term(
        f"fourier({period:g}, {harmonics})", partial(_waves, period, harmonics), is_seasonal=True
    )


def _waves(period: float, harmonics: int, x: Any, t: Array) -> Columns:
    return [
        (f"{wave.__name__} {2 * k}πt/{period:g}", wave(2 * np.pi * (k * t % period) / period))
        for k in range(1, harmonics + 1)
        for wave in (np.cos, np.sin)[: 1 + (2 * k < period)]  # the fastest sine is always 0
    ]


def step(at: Any) -> Term:
    """0 before the time `at`, and 1 from then on: a label of the index, or else a t."""
    return Term(f"step({at!r})", partial(_event, "step", np.greater_equal, at))


def pulse(at: Any) -> Term:
    """1 at the time `at`, given as in `step`, and 0 at every other."""
    return Term(f"pulse({at!r})", partial(_event, "pulse", np.equal, at))


def _place(index: Any, at: Any) -> int:
    """The first position that has the label `at`, or lies in that year or month."""
    has_dates = index.dtype.kind == "M" or is_periods(index)
    label = str(at) if has_dates and isinstance(at, Integral) else at
    hash(label)  # a list is no time
    if not isinstance(index, np.ndarray):
        return int(np.arange(len(index))[index.get_loc(label)].min())
    if index.dtype.kind == "M":
        label = np.datetime64(label)
        index = index.astype(label.dtype)
    return int(np.flatnonzero(index == label)[0])


def _event(kind: str, compare: Any, at: Any, x: Any, t: Array) -> Columns:
    index = index_of(x, len(x))
    try:
        first = as_count(at, "at", 1, len(x)) - 1 if index is None else _place(index, at)
    except (LookupError, TypeError, ValueError):
        times = np.arange(1, len(x) + 1) if index is None else index
        raise ValueError(
            f"{kind}({at!r}): the series has no such time. It runs from {span(times)}."
        ) from None
    return [(f"{kind} at {at}", 1.0 * compare(t, first + 1))]


def lags(z: ArrayLike, lags: Any, name: str | None = None) -> Term:
    """z_{t−j} for each j in `lags`, a number or a list. They are known j steps beyond z's end.

    If z and the fitted series both have times, these align them; otherwise both are taken
    to end together. z must begin early enough, so fit x[j:] if the two begin together.
    """
    each = [as_count(j, "A lag") for j in (lags if np.iterable(lags) else [lags])]
    name = name or str(getattr(z, "name", None) or "z")
    values = as_series(z, f"The regressor {name!r}", gaps="keep")
    make = partial(_delayed, name, keep_index(values, z), each)
    return Term(f"lags({name}, {each})", make)


def _offset(index: Any, own: Any) -> int | None:
    """How many places later each time stands in `index` than in `own`, if that is one number."""
    a, b = comparable(index, own)
    if len(np.unique(a)) < len(a) or len(np.unique(b)) < len(b):
        return None
    _, here, there = np.intersect1d(a, b, return_indices=True)
    offsets = np.unique(here - there)
    return int(offsets[0]) if len(offsets) == 1 else None


def _aligned(name: str, z: Any, x: Any) -> tuple[Array, int]:
    """The values of z, and the place among them of the first time of x.

    z may end before x, or begin after it; where both exist, their times must be the same.
    """
    index, own = index_of(z, len(z)), index_of(x, len(x))
    if index is None or own is None:
        return np.asarray(z), len(z) - len(x)
    if (first := _offset(index, own)) is not None:
        return np.asarray(z), first
    line = timeline(z)
    if not line.is_spread or (first := _offset(line.index, own)) is None:
        raise ValueError(f"The times of {name!r}, {span(index)}, do not match {span(own)}.")
    if (holes := line.rows < 0).any():
        tell(f"The times of {name!r} skip {some(line.index[holes])}: its last value stands in.")
    return line.own[np.maximum.accumulate(line.rows)], first


def _delayed(name: str, given: Any, each: list[int], x: Any, t: Array) -> Columns:
    z, first = _aligned(name, given, x)
    if (short := max(each, default=0) - first) > 0:
        raise ValueError(
            f"Lag {max(each)} of {name!r} has no value at the first {short} times of the series. "
            f"Leave them out: fit x{'.iloc' if is_pandas(x) else ''}[{short}:]."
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

    line, steps = timeline(x), as_count(steps, "steps")
    found = Regressors.of(regressors, line)
    rows = np.hstack([found.values, found.continued(line.series, steps)])
    times = pd.Index(line.index).append(pd.Index(line.future(steps)))
    return pd.DataFrame(rows.T, times, list(found.names))
