"""Regressors in whatever form they are given, matched to a series and to its future."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from course.base.calendar import Timeline, as_given, index_of, labels, tell
from course.base.checks import MAX_LENGTH, Array, as_count, as_series
from course.base.dated import DatedSeries, comparable, is_pandas
from course.base.notation import subscript

MAX_COLUMNS = 200

Columns = list[tuple[str, Array]]


@dataclass(frozen=True, repr=False, eq=False)
class Term:
    """One or more regressors. `make(x, t)` names and gives them at t = 1, 2, …; NaN if unknown.

    One that `is_seasonal` would be put out of step by a hole in the dates.
    """

    description: str
    make: Callable[[Any, Array], Columns]
    is_seasonal: bool = False

    def __repr__(self) -> str:
        return self.description


def span(index: Any) -> str:
    """The first and the last time, in words."""
    return "{} to {}".format(*labels(index[[0, -1]]))


def has_season(given: Any) -> bool:
    """Whether any of these regressors follows a season."""
    terms = given.terms if isinstance(given, Regressors) else _items(given)
    return any(isinstance(term, Term) and term.is_seasonal for term in terms)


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


def _columns(given: Any, n: int, what: str) -> list[tuple[str | None, Any]]:
    """The columns of a user's table of about n rows, with their names if they have any."""
    if isinstance(given, Mapping) or hasattr(given, "columns"):
        return [(str(name), column) for name, column in given.items()]
    if is_pandas(given) or isinstance(given, DatedSeries):
        return [(None if given.name is None else str(given.name), given)]
    if isinstance(given, list | tuple) and len(given) != n and _are_columns(given):
        return [column for item in given for column in _columns(item, n, what)]
    table = given if isinstance(given, np.ndarray) else np.array(given, dtype=object)
    if table.ndim not in (1, 2):
        raise ValueError(f"regressors must be a table with a row for each of {what}.")
    return [(None, column) for column in (table.T if table.ndim == 2 else [table])]


def _title(name: str | None, j: int) -> str:
    return f"The regressor {name!r}" if name else f"Column {j + 1} of the regressors"


def _require_matching(column: Any, title: str, n: int, times: Any, what: str) -> None:
    """Refuse a column that does not have n values, or has other times than these."""
    if (size := np.size(column)) != n:
        raise ValueError(f"{title} has {size} values, but needs one for each of {what}.")
    if times is None or (own := _labels(column, n)) is None:
        return
    if (wrong := np.not_equal(*comparable(own, times))).any():
        raise ValueError(
            f"{title} is not dated like {what}: {own[wrong][0]} against {times[wrong][0]}. Align "
            "them, or pass its .to_numpy() if the rows do belong together."
        )


def _own_term(table: Any, line: Timeline, before: int) -> Term:
    """A user's table, which has a row for each row of the series or for each of its steps."""
    n = len(line.own)
    what, own = f"the {n} values of the series", []
    for j, (name, column) in enumerate(_columns(table, n, what)):
        values = as_series(column, _title(name, j), at_least=0, gaps="keep")
        if len(values) == len(line.values) != n:
            _require_matching(column, _title(name, j), len(values), line.index, what)
        else:
            _require_matching(column, _title(name, j), n, _labels(line.given, n), what)
            values = line.spread(values)
        own.append((name or _unnamed(before + j), values))
    return Term(", ".join(name for name, _ in own), partial(_given, own))


def _unnamed(j: int) -> str:
    return f"r{subscript(j + 1)}"


def _given(own: Columns, x: Any, t: Array) -> Columns:
    return [(name, np.append(v, np.full(len(t) - len(v), np.nan))) for name, v in own]


def _bridged(column: Array, gaps: np.ndarray) -> Array:
    """A regressor with a straight line where it and the series both lack a value.

    Whatever stands at a gap of the series leaves the likelihood as it is.
    """
    t, known = np.arange(len(column)), ~np.isnan(column)
    if not (gaps & ~known).any() or not known.any():
        return column
    return np.where(gaps & ~known, np.interp(t, t[known], column[known]), column)


@dataclass(frozen=True, eq=False)
class Regressors:
    """The regressors of one series: their `names`, and their `values`, one regressor a row."""

    terms: tuple[Term, ...]
    names: tuple[str, ...]
    values: Array

    @classmethod
    def of(cls, given: Any, x: Any) -> "Regressors":
        """From `Term`s, a table, a column, a mapping of names to columns, or a list of those.

        `x` is a `Timeline`, or a series that has a row for each step.
        """
        if isinstance(given, cls):  # those of an earlier fit, for a series at the same times
            return given
        line = x if isinstance(x, Timeline) else Timeline.of_rows(x)
        n, terms = len(line.values), []
        most = min(MAX_COLUMNS, MAX_LENGTH // max(n, 1))
        named: Columns = []
        for item in _items(given):
            if callable(item):
                raise ValueError("Call the helper, as in regressors=regressors.trend().")
            term = item if isinstance(item, Term) else _own_term(item, line, len(named))
            # A first look at one time counts the columns before any is built in full.
            width = len(term.make(line.series, np.ones(1))) if term.is_seasonal else 0
            as_count(len(named) + width, "The number of regressors", 0, most)
            named += term.make(line.series, np.arange(1.0, n + 1))
            as_count(len(named), "The number of regressors", 0, most)
            terms.append(term)
        gaps = np.isnan(line.values)
        values = [as_series(_bridged(v, gaps), f"The regressor {name!r}") for name, v in named]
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
        unknown = np.flatnonzero(np.isnan(rows).any(axis=1)).tolist()
        if given is None:
            if unknown:
                known = np.isnan(rows).any(axis=0).argmax()
                raise ValueError(
                    f"A forecast needs the future of {self._listed(unknown)}, known for {known} of "
                    f"the {steps} steps. Pass it as forecast({steps}, regressors=…), a row for "
                    "each step."
                )
            return rows
        if not self.names:
            raise ValueError("This model was fitted without regressors, so a forecast takes none.")
        if any(isinstance(item, Term) for item in _items(given)):
            raise ValueError(
                "The helpers carry themselves on: pass only the future of your own columns."
            )
        line, what = as_given(x), f"the {steps} steps ahead"
        times = line.future(steps) if line.calendar and _labels(x, len(x)) is not None else None
        found = _columns(given, steps, what)
        for j, place in self._places([name for name, _ in found], unknown).items():
            name, column = found[j]
            values = as_series(column, _title(name, j), at_least=0)
            _require_matching(column, _title(name, j), steps, times, what)
            rows[place] = values
        return rows

    def _listed(self, places: Iterable[int]) -> str:
        return ", ".join(repr(self.names[j]) for j in places)

    def _places(self, names: list[str | None], unknown: list[int]) -> dict[int, int]:
        """The regressor that each future column continues: by name if possible, else in order."""
        named = {j: self.names.index(n) for j, n in enumerate(names) if self.names.count(n) == 1}
        if named and set(unknown) <= set(named.values()) and None not in names:
            return named
        order = range(len(self.names)) if len(names) == len(self.names) else unknown
        if len(names) != len(order) or any(order[j] != place for j, place in named.items()):
            fewer = (
                f", or only {self._listed(unknown)}" if 0 < len(unknown) < len(self.names) else ""
            )
            raise ValueError(
                f"The future regressors have {len(names)} columns, which do not match the fit's "
                f"{self._listed(range(len(self.names)))}. Give all of those{fewer}."
            )
        for name, place in zip(names, order, strict=True):
            if name is not None and self.names[place] not in (name, _unnamed(place)):
                tell(
                    f"The fit has no regressor {name!r}, so that column was taken, by position, "
                    f"as the future of {self.names[place]!r}. Give it that name if this is right."
                )
        return dict(enumerate(order))
