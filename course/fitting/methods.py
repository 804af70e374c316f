"""What `rolling_origin` is given: the methods to score, and where to cut the series."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from course.base.checks import Array, as_count, as_series

Method = Callable[[Any], Any]


def as_methods(methods: Any) -> dict[str, Method]:
    """One function, a mapping from names to functions, or None, as such a mapping."""
    named = {"your method": methods} if callable(methods) else {} if methods is None else methods
    if not isinstance(named, Mapping) or not all(map(callable, named.values())):
        raise ValueError('methods must be like {"AR(1)": lambda past: fit(past, (1, 0, 0))}.')
    return dict(named)


def as_cuts(values: Array, steps: int, origins: int, every: int, least: int) -> np.ndarray:
    """The length of the series at each origin. The first is `least` or more."""
    spread = as_count(every, "every", 1) * (as_count(origins, "origins", 1) - 1)
    reach = as_count(steps, "steps", 1) + spread
    if values.size - reach < least:
        raise ValueError(
            f"These origins and steps hold back the last {reach} of {values.size} values, "
            f"and at least {least} must come before them."
        )
    cuts = values.size - reach + every * np.arange(origins)
    if all(np.isnan(values[n : n + steps]).all() for n in cuts):
        raise ValueError("Every value after the origins is a gap, so there is nothing to score.")
    return cuts


def predicted(name: str, method: Method, past: Any, steps: int, level: float) -> Array:
    """A method's point forecasts, lower limits and upper limits; NaN for limits that it lacks."""
    try:
        found = method(past.copy())
        found = found.forecast(steps) if hasattr(found, "forecast") else found
        if hasattr(found, "interval"):
            rows = np.array([getattr(found, "median", found.mean), *found.interval(level)])
        else:
            rows = np.outer([1, np.nan, np.nan], as_series(np.atleast_1d(found), "The forecast"))
        if rows.shape[1] < steps:
            raise ValueError(f"It gave {rows.shape[1]} forecasts, where steps={steps}.")
    except ValueError as error:
        raise ValueError(f"{name} failed on the first {len(past)} values. {error}") from error
    return rows[:, :steps]
