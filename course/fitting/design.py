"""Regressors in whatever form they are given, matched to a series and to its future."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from course.base.calendar import index_of, times_of
from course.base.checks import MAX_LENGTH, Array, as_count, as_series
from course.display.equation import subscript

MAX_COLUMNS = 200

Columns = list[tuple[str, Array]]


@dataclass(frozen=True, repr=False, eq=False)
class Term:
    """One or more regressors. `make(x, t)` names and gives them at t = 1, 2, …; NaN if unknown."""

    description: str
    make: Callable[[Any, Array], Columns]

    def __repr__(self) -> str:
        return self.description


def span(index: Any) -> str:
    """The first and the last time, in words."""
    return f"{index[0]} to {index[-1]}"


def alike(a: Any, b: Any) -> tuple[Any, Any]:
    """Two indexes, with dates turned into periods if the other holds periods."""
    if {a.inferred_type, b.inferred_type} != {"period", "datetime64"}:
        return a, b
    return (a, b.to_period(a.freq)) if a.inferred_type == "period" else (a.to_period(b.freq), b)


def _labels(values: Any, n: int) -> Any:
    """The pandas index, unless it merely counts rows from 0."""
    index = index_of(values, n)
    return None if index is None or getattr(index, "start", None) == 0 else index


def _items(given: Any) -> list[Any]:
    """The terms and tables in `given`. A list of plain numbers or rows is one table."""
    if isinstance(given, list | tuple):
        several = any(isinstance(item, Term | Mapping) or callable(item) for item in given)
        return list(given) if several or not given else [given]
    return [] if given is None else [given]


def _are_columns(items: Any) -> bool:
    return all(hasattr(item, "shape") and item.shape for item in items)


def _numbers(given: Any, n: int, times: Any, what: str) -> list[tuple[str | None, Array]]:
    """The columns of a user's table, with their names if they have any, checked against `times`."""
    found: list[tuple[str | None, Any]]
    if isinstance(given, Mapping) or hasattr(given, "columns"):
        found = [(str(name), column) for name, column in given.items()]
    elif hasattr(given, "iloc"):
        found = [(None if given.name is None else str(given.name), given)]
    elif isinstance(given, list | tuple) and len(given) != n and _are_columns(given):
        return [column for item in given for column in _numbers(item, n, times, what)]
    else:
        table = given if isinstance(given, np.ndarray) else np.array(given, dtype=object)
        if table.ndim not in (1, 2):
            raise ValueError(f"regressors must be a table with a row for each of {what}.")
        found = [(None, column) for column in (table.T if table.ndim == 2 else [table])]
    checked = []
    for j, (name, column) in enumerate(found, 1):
        title = f"The regressor {name!r}" if name else f"Column {j} of the regressors"
        values = as_series(column, title, at_least=0)
        if len(values) != n:
            raise ValueError(f"{title} has {len(values)} values, but needs one for each of {what}.")
        if times is not None and (own := _labels(column, n)) is not None:
            a, b = alike(own, times)
            if wrong := [f"{s} against {t}" for s, t in zip(a, b, strict=True) if s != t][:1]:
                raise ValueError(
                    f"{title} is not dated like {what}: {wrong[0]}. Align them, or pass its "
                    ".to_numpy() if the rows do belong together."
                )
        checked.append((name, values))
    return checked


@dataclass(frozen=True, eq=False)
class Regressors:
    """The regressors of one series: their `names`, and their `values`, one regressor a row."""

    terms: tuple[Term, ...]
    names: tuple[str, ...]
    values: Array

    @classmethod
    def of(cls, given: Any, x: Any) -> "Regressors":
        """From `Term`s, a table, a column, a mapping of names to columns, or a list of those."""
        if isinstance(given, cls):  # those of an earlier fit, for a series at the same times
            return given
        n, terms = len(x), []
        named: Columns = []
        for item in _items(given):
            if callable(item):
                raise ValueError("Call the helper, as in regressors=regressors.trend().")
            if not isinstance(item, Term):
                found = _numbers(item, n, _labels(x, n), f"the {n} values of the series")
                own = [
                    (c or f"r{subscript(len(named) + j)}", v) for j, (c, v) in enumerate(found, 1)
                ]
                item = Term(", ".join(name for name, _ in own), partial(_given, own))
            terms.append(item)
            named += item.make(x, np.arange(1.0, n + 1))
            as_count(
                len(named), "The number of regressors", 0, min(MAX_COLUMNS, MAX_LENGTH // max(n, 1))
            )
        values = [as_series(column, f"The regressor {name!r}") for name, column in named]
        return cls(
            tuple(terms), tuple(name for name, _ in named), np.reshape(values, (len(named), n))
        )

    def continued(self, x: Any, steps: int) -> Array:
        """The next `steps` values of each regressor; NaN where they are not determined."""
        t = np.arange(1.0, len(x) + steps + 1)
        rows = [column[len(x) :] for term in self.terms for _, column in term.make(x, t)]
        return np.reshape(rows, (len(rows), steps))

    def future(self, x: Any, steps: int, given: Any) -> Array:
        """`continued`, completed by `given`: every regressor, or only those that are unknown."""
        rows = self.continued(x, steps)
        unknown = np.flatnonzero(np.isnan(rows).any(axis=1))
        wanted = ", ".join(repr(self.names[j]) for j in unknown)
        if given is None:
            if unknown.size:
                known = np.isnan(rows).any(axis=0).argmax()
                raise ValueError(
                    f"A forecast needs the future of {wanted}, known for {known} of the {steps} "
                    f"steps. Pass it as forecast({steps}, regressors=…), a row for each step."
                )
            return rows
        if not self.names:
            raise ValueError("This model was fitted without regressors, so a forecast takes none.")
        if any(isinstance(item, Term) for item in _items(given)):
            raise ValueError(
                "The helpers carry themselves on: pass only the future of your own columns."
            )
        times = None if _labels(x, len(x)) is None else times_of(x, len(x), steps)[1]
        found = _numbers(
            given,
            steps,
            times if hasattr(times, "inferred_type") else None,
            f"the {steps} steps ahead",
        )
        places: Any = range(len(rows)) if len(found) == len(rows) else unknown
        names = [name for name, _ in found]
        if all(self.names.count(name) == 1 for name in names):
            places = [self.names.index(name) for name in names]
        elif any(
            name in self.names and name != self.names[j]
            for name, j in zip(names, places, strict=False)
        ):
            places = []
        if len(places) != len(found) or not set(unknown) <= set(places):
            fewer = f", or only {wanted}" * (0 < len(unknown) < len(rows))
            raise ValueError(
                f"The future regressors have {len(found)} columns, which do not match the fit's "
                f"{', '.join(map(repr, self.names))}. Give all of those{fewer}."
            )
        rows[list(places)] = [values for _, values in found]
        return rows


def _given(own: Columns, x: Any, t: Array) -> Columns:
    return [(name, np.append(v, np.full(len(t) - len(v), np.nan))) for name, v in own]
