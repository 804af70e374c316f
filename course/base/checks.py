"""Turn what a student passes into clean numbers, or say in a sentence why that cannot be done."""

from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from course.base.limits import MAX_LENGTH, MAX_NUMBERS

Array = NDArray[np.float64]
ComplexArray = NDArray[np.complex128]
Lag = int | tuple[int, ...]
"""The lag of a difference, or several lags, such as (1, 12)."""


def _shown(value: Any) -> str:
    """What was passed, on one short line."""
    text = " ".join(repr(value).split())
    return text if len(text) <= 60 else f"{text[:57]} …"


def _as_floats(values: Any, name: str) -> Array:
    if np.ma.isMaskedArray(values):
        values = np.ma.filled(values.astype(float), np.nan)
    try:
        kind = np.asarray(values).dtype.kind
        if kind in "cmMSU" or values is None:
            raise TypeError
        if kind == "O" and hasattr(values, "to_numpy"):
            values = values.to_numpy(dtype=float, na_value=np.nan)
        return np.array(values, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must hold real numbers, but it is {_shown(values)}.") from None


def _require_finite(values: Array, name: str, gaps: str | None = None) -> None:
    """Refuse infinity, and NaN too unless `gaps` is "keep"."""
    is_bad = np.isinf(values) if gaps == "keep" else ~np.isfinite(values)
    if not np.count_nonzero(is_bad):
        return
    bad = np.flatnonzero(is_bad)
    is_gap = np.isnan(values[bad[0]])
    what = "a missing value (NaN)" if is_gap else "an infinite value"
    more = f", and {bad.size - 1} more after it" if bad.size > 1 else ""
    advice = ' To treat NaN as a gap, pass gaps="keep".' if is_gap and gaps == "refuse" else ""
    raise ValueError(f"{name} has {what} at position {bad[0]}, counting from 0{more}.{advice}")


def as_series(
    x: ArrayLike, name: str = "The series", *, at_least: int = 1, gaps: str | None = None
) -> Array:
    """A list, array, single column or pandas object as a fresh one-dimensional float array.

    A function that can work with gaps passes on its own `gaps`: "keep" lets NaN through, and
    "refuse" names that choice in the error. `at_least` counts the observed values.
    """
    if not (gaps is None or (isinstance(gaps, str) and gaps in ("keep", "refuse"))):
        raise ValueError(f'gaps must be "keep" or "refuse", not {_shown(gaps)}.')
    values = _as_floats(x, name)
    if values.ndim == 2 and 1 in values.shape:
        values = values.ravel()
    if values.ndim != 1:
        found = "is a single number" if values.ndim == 0 else f"has shape {values.shape}"
        raise ValueError(f"{name} must be one column of numbers, but it {found}.")
    if values.size > MAX_LENGTH:
        raise ValueError(f"{name} has {values.size:,} values; the limit is {MAX_LENGTH:,}.")
    size = np.count_nonzero(~np.isnan(values)) if gaps == "keep" else values.size
    if size < at_least:
        raise ValueError(f"{name} has {size} values and needs at least {at_least}.")
    _require_finite(values, name, gaps)
    return values


def require_varying(x: Array, name: str = "The series") -> None:
    """Refuse a constant series, whose autocorrelations would be 0/0."""
    if (least := np.fmin.reduce(x)) == np.fmax.reduce(x):
        raise ValueError(
            f"{name} is constant (every value is {least:g}): there is nothing to model."
        )


def require_room(rows: int, columns: int) -> None:
    """Refuse a regression on lagged values whose matrix would not fit in memory."""
    if rows * columns > MAX_NUMBERS:
        raise ValueError(
            f"A regression of {rows:,} values on {columns:,} lags needs {rows * columns:,} "
            f"numbers; the limit is {MAX_NUMBERS:,}. Use fewer lags, or part of the series."
        )


def as_coefficients(values: Any, name: str) -> Array:
    """A number, a list of numbers (possibly empty) or a `LagPolynomial`, as a flat float array."""
    coefficients = np.atleast_1d(_as_floats(values, name))
    if coefficients.ndim != 1:
        raise ValueError(f"{name} must be a flat list of numbers, such as [0.5, -0.2].")
    _require_finite(coefficients, name)
    return coefficients


def as_roots(values: ArrayLike) -> ComplexArray:
    """A number or a list of numbers, real or complex, that can be roots of 1 + a₁z + …."""
    try:
        roots = np.atleast_1d(np.array(values, dtype=complex))
    except (TypeError, ValueError):
        raise ValueError(f"Roots must be numbers, such as [2, 1+1j, 1-1j]: {values!r}.") from None
    if roots.ndim != 1 or not np.isfinite(roots).all():
        raise ValueError(f"Roots must be a flat list of finite numbers, not {values!r}.")
    if (roots == 0).any():
        raise ValueError("0 cannot be a root: the polynomials of a model equal 1 at z = 0.")
    return roots


def as_count(value: Any, name: str, minimum: int = 0, maximum: int = MAX_LENGTH) -> int:
    """A whole number from `minimum` to `maximum`."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise ValueError(f"{name} must be a whole number, not {_shown(value)}.")
    if not minimum <= int(value) <= maximum:
        raise ValueError(f"{name} must be from {minimum:,} to {maximum:,}, not {int(value):,}.")
    return int(value)


def as_lags(d: Any, lag: Any) -> tuple[int, ...]:
    """The lag of each difference in (1 − B^lag)^d, where `lag` may be several, such as (1, 12)."""
    each = lag if isinstance(lag, tuple | list) else [lag]
    lags = tuple(as_count(k, "lag", 1) for k in each) * as_count(d, "d", 0, 10_000)
    as_count(sum(lags), "d × lag")
    return lags


def as_number(value: Any, name: str) -> float:
    """One finite real number."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if not isinstance(value, Real) or not np.isfinite(float(value)):
        raise ValueError(f"{name} must be a finite real number, not {_shown(value)}.")
    return float(value)


def as_level(level: Any) -> float:
    """A confidence level strictly between 0 and 1."""
    if not 0 < as_number(level, "level") < 1:
        raise ValueError(f"level must lie between 0 and 1, such as 0.95; it is {level}.")
    return float(level)


def random_stream(seed: Any) -> np.random.RandomState:
    """The stream for a seed. numpy keeps `RandomState` the same in every release."""
    if isinstance(seed, np.random.RandomState):
        return seed
    return np.random.RandomState(None if seed is None else as_count(seed, "seed", 0, 2**32 - 1))
