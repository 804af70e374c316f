"""The normal, t, χ² and F distributions, with numpy alone.

`cdf` is P(X ≤ x), `tail` is P(X > x), which keeps its digits when it is tiny, and `quantile` undoes
`cdf`. Numbers give a float and arrays an array. NaN comes back for NaN, for a probability outside
[0, 1], and for degrees of freedom that are not positive.

>>> round(normal_quantile(0.975), 2), round(t_quantile(0.975, 10), 2)
(1.96, 2.23)
>>> chi2_tail([3.84, 5.99], [1, 2]).round(3)
array([0.05, 0.05])

The incomplete gamma and beta functions come from their continued fractions: Abramowitz and Stegun,
*Handbook of Mathematical Functions*, 6.5.29, 6.5.31 and 26.5.8.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache, wraps
from itertools import count
from math import copysign, erfc, exp, inf, isnan, lgamma, log, log1p, nan, sqrt
from statistics import NormalDist
from typing import Any

import numpy as np

Sides = tuple[float, float]
"""P(X ≤ x) and P(X > x)."""

NORMAL_DF = 1e8
"""From this many degrees of freedom on, t is taken as normal."""


def _elementwise(function: Callable[..., float]) -> Callable[..., Any]:
    """Let a function of a value and degrees of freedom take arrays too."""

    def checked(x: float, *df: float) -> float:
        return nan if isnan(x) or not all(d > 0 for d in df) else function(x, *df)

    @wraps(function)
    def spread(*arguments: Any, **named: Any) -> Any:
        names = function.__code__.co_varnames[len(arguments) : function.__code__.co_argcount]
        if set(named) != set(names):
            raise TypeError(f"{function.__name__} needs {', '.join(names) or 'nothing more'}.")
        arguments += tuple(named[name] for name in names)
        if all(np.ndim(a) == 0 for a in arguments):
            return checked(*map(float, arguments))
        arrays = np.broadcast_arrays(*(np.asarray(a, float) for a in arguments))
        values = map(checked, *(a.ravel().tolist() for a in arrays))
        return np.fromiter(values, float).reshape(arrays[0].shape)

    return spread


def _continued_fraction(first: float, terms: Iterator[tuple[float, float]]) -> float:
    """first + a₁/(b₁ + a₂/(b₂ + …)) for the terms (a, b), by Lentz's method."""
    value, above, below = first, first, 0.0
    for a, b in terms:
        above = (b + a / above) or 1e-300
        below = 1 / ((b + a * below) or 1e-300)
        value *= above * below
        if not abs(above * below - 1) > 1e-15:
            break
    return value


def _gamma_sides(a: float, x: float) -> Sides:
    """Both sides of the gamma distribution with shape a."""
    if x <= 0 or a == inf:
        return 0.0, 1.0
    if x == inf:
        return 1.0, 0.0
    front = exp(a * log(x) - x - lgamma(a))
    if x < a + 1:
        term = total = 1 / a
        while term > 1e-17 * total:
            a += 1
            term *= x / a
            total += term
        return front * total, 1 - front * total
    terms = ((k * (a - k), x + 1 - a + 2 * k) for k in count(1))
    upper = front / _continued_fraction(x + 1 - a, terms)
    return 1 - upper, upper


def _beta_sides(a: float, b: float, odds: float) -> Sides:
    """Both sides of the beta distribution, at the x whose x/(1 − x) is `odds`."""
    if odds <= 1e-305:
        return 0.0, 1.0
    if odds > (a + 1) / (b + 1) * (1 + 1e-12):  # the fraction settles quickly on the other side
        return _beta_sides(b, a, 1 / odds)[::-1]
    x = odds / (1 + odds)

    def terms() -> Iterator[tuple[float, float]]:
        for m in count():
            yield -(a + m) * (a + b + m) * x / ((a + 2 * m) * (a + 2 * m + 1)), 1.0
            yield (m + 1) * (b - m - 1) * x / ((a + 2 * m + 1) * (a + 2 * m + 2)), 1.0

    front = exp(lgamma(a + b) - lgamma(a) - lgamma(b) - a * log1p(1 / odds) - b * log1p(odds))
    lower = front / a / _continued_fraction(1.0, terms())
    return lower, 1 - lower


def _chi2_sides(x: float, df: float) -> Sides:
    return _gamma_sides(df / 2, x / 2)


def _f_sides(x: float, df1: float, df2: float) -> Sides:
    if df2 >= NORMAL_DF:
        return _chi2_sides(x * df1, df1)
    return _beta_sides(df1 / 2, df2 / 2, x * df1 / df2)


@lru_cache(maxsize=256)
def _positive_quantile(
    sides: Callable[..., Sides], lower: float, upper: float, *df: float
) -> float:
    """The x > 0 at which `sides` are `lower` and `upper`, by false position on log x."""
    if lower <= 0 or upper <= 0:
        return 0.0 if lower == 0 else inf if upper == 0 else nan

    def miss(u: float) -> float:
        below, above = sides(exp(u), *df)
        ratio = below / lower if lower < upper else upper / max(above, 5e-324)
        return log(min(max(ratio, 1e-300), 1e300))

    a, miss_a = 0.0, miss(0.0)
    b = -copysign(1, miss_a)
    while (miss_b := miss(b)) * miss_a > 0:
        if abs(b) >= 700:
            return inf if b > 0 else 0.0
        a, miss_a, b = b, miss_b, copysign(min(2 * abs(b), 700), b)
    while miss_b and abs(b - a) > 1e-15 * max(1, abs(b)):
        c = b - miss_b * (b - a) / (miss_b - miss_a)
        if c == b:
            break
        miss_c = miss(c)
        # An end that stays is given half its weight, so that both ends close in.
        a, miss_a = (b, miss_b) if miss_c * miss_b < 0 else (a, miss_a / 2)
        b, miss_b = c, miss_c
    return exp(b)


@_elementwise
def normal_tail(x: float) -> float:
    """P(Z > x) for a standard normal Z."""
    return erfc(x / sqrt(2)) / 2


@_elementwise
def normal_cdf(x: float) -> float:
    """P(Z ≤ x) for a standard normal Z."""
    return erfc(-x / sqrt(2)) / 2


@_elementwise
def normal_quantile(p: float) -> float:
    """The x with P(Z ≤ x) = p."""
    if 0 < p < 1:
        return NormalDist().inv_cdf(p)
    return -inf if p == 0 else inf if p == 1 else nan


@_elementwise
def t_tail(x: float, df: float) -> float:
    """P(T > x) for Student's T, whose square is F with 1 and `df` degrees of freedom."""
    beyond = _f_sides(x * x, 1, df)[1] / 2
    return beyond if x > 0 else 1 - beyond


@_elementwise
def t_cdf(x: float, df: float) -> float:
    """P(T ≤ x) for Student's T."""
    return t_tail(-x, df)


@_elementwise
def t_quantile(p: float, df: float) -> float:
    """The x with P(T ≤ x) = p. With `df=inf` it is the normal's."""
    if df >= NORMAL_DF:
        return normal_quantile(p)
    square = _positive_quantile(_f_sides, abs(2 * p - 1), 2 * min(p, 1 - p), 1, df)
    return copysign(sqrt(square), p - 0.5)


@_elementwise
def chi2_cdf(x: float, df: float) -> float:
    """P(χ² ≤ x)."""
    return _chi2_sides(x, df)[0]


@_elementwise
def chi2_tail(x: float, df: float) -> float:
    """P(χ² > x): the p-value of a statistic x."""
    return _chi2_sides(x, df)[1]


@_elementwise
def chi2_quantile(p: float, df: float) -> float:
    """The x with P(χ² ≤ x) = p."""
    return _positive_quantile(_chi2_sides, p, 1 - p, df)


@_elementwise
def f_cdf(x: float, df1: float, df2: float) -> float:
    """P(F ≤ x), with `df1` degrees of freedom above the line and `df2` below."""
    return _f_sides(x, df1, df2)[0]


@_elementwise
def f_tail(x: float, df1: float, df2: float) -> float:
    """P(F > x): the p-value of a statistic x."""
    return _f_sides(x, df1, df2)[1]


@_elementwise
def f_quantile(p: float, df1: float, df2: float) -> float:
    """The x with P(F ≤ x) = p."""
    return _positive_quantile(_f_sides, p, 1 - p, df1, df2)
