"""A user's series on its calendar: its values, its season, its times and those that come next.

`timeline` is the one door for every model. It finds the calendar (`spacing`, `rhythms`) from the
times that the series carries (`dated`).
"""

import sys
import warnings
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from course.base import dated
from course.base.checks import Array, as_count, as_series
from course.base.dated import index_of, instants, keep_index
from course.base.rhythms import DAY, Cycle
from course.base.spacing import Calendar, find_calendar, labels, merit, some

__all__ = [
    "Timeline",
    "calendar_period",
    "index_of",
    "keep_index",
    "labels",
    "require_same_times",
    "timeline",
    "times_of",
]

_NO_CALENDAR = (
    "The dates of the series fit no calendar and cannot be carried on, so each row is taken as one "
    "step and numbered t = 1, …, n. Dates must be in order, without repeats, and mostly one step "
    "apart."
)


class CalendarWarning(UserWarning):
    """The dates of a series say something that its values alone do not."""


def tell(message: str) -> None:
    """Warn at the user's own line, so that a search through many fits says it only once."""
    frame: Any = sys._getframe()
    level = 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("course."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, CalendarWarning, stacklevel=level)


@dataclass(frozen=True, eq=False)
class Timeline:
    """The series `given`, whose rows have the values `own` at the times `own_index`, if any.

    If it `is_spread`, its steps are those of the `calendar`, with NaN at each hole and without
    the strays. Otherwise each row is a step. `utc` says that the calendar ignores clock changes.
    """

    given: Any
    own: Array
    own_index: Any
    calendar: Calendar | None = None
    utc: bool = False
    is_spread: bool = False

    @classmethod
    def of_rows(cls, x: Any) -> "Timeline":
        """A series that is known to have a row for each step. Its calendar is not looked for."""
        values = as_series(x, at_least=0, gaps="keep")
        return cls(x, values, index_of(x, len(values)))

    @cached_property
    def rows(self) -> np.ndarray:
        """For each step, the number of its row in the series as given; −1 at a hole."""
        if not (self.calendar and self.is_spread):
            return np.arange(len(self.own))
        rows = np.full(self.calendar.size, -1)
        rows[self.calendar.positions] = np.flatnonzero(self.calendar.placed)
        return rows

    def spread(self, column: Array, hole: float = np.nan) -> Array:
        """A column that has a value for each row as given, with one for each step."""
        return np.append(column, hole)[self.rows] if self.is_spread else column

    @cached_property
    def values(self) -> Array:
        """The value at each step."""
        return self.spread(self.own)

    @property
    def period(self) -> int:
        """The number of steps in the calendar's season; 1 if there is none."""
        return self.calendar.period if self.calendar else 1

    def period_or(self, given: int | None) -> int:
        """The period that the user has `given`, checked against the calendar, or else its own."""
        if given is None:
            return self.period
        period = as_count(given, "period", 1)
        if self.calendar and period == self.calendar.closed_cycle:
            tell(
                f"The times are {self.calendar.rhythm.words}, and those that are closed are no "
                f"steps. So a season of {period} steps does not keep time with them."
            )
        return period

    @property
    def seasons(self) -> tuple[tuple[str, ...], int]:
        """The names of the season's steps, if they have any, and the place of the first value."""
        if not self.calendar:
            return (), 0
        names = self.calendar.rhythm.seasons
        if len(names) == 4 and names[0] == "Q1" and dated.is_periods(self.own_index):
            return names, self.own_index[0].quarter - 1  # a fiscal year has its own quarters
        return names, int(self.calendar.ticks[0] % self.period)

    @property
    def sentence(self) -> str:
        """What the dates show."""
        if self.calendar and (self.is_dated or self.period > 1 or self.calendar.missing):
            return self.calendar.sentence
        return (
            "No calendar fits the dates, so they show no season."
            if self.is_dated
            else "No dates suggest a season."
        )

    @property
    def is_dated(self) -> bool:
        """Whether the times are dates, as against numbers or none."""
        index = self.own_index
        return index is not None and (index.dtype.kind == "M" or dated.is_periods(index))

    @cached_property
    def index(self) -> Any:
        """The time of each step: as the series has them, or t = 1, …, n if they fit no calendar."""
        if self.calendar and self.is_spread:
            return dated.index_like(self.own_index, self.calendar.steps, utc=self.utc)
        return self.own_index if self.calendar else np.arange(1, len(self.own) + 1)

    def future(self, steps: int, *, backwards: bool = False) -> Any:
        """The times after the last step, or with `backwards` those before the first."""
        if self.is_newest_first:
            raise ValueError("The series runs newest first. Put it in order with x.sort_index().")
        if not self.calendar:
            ahead = np.arange(1, steps + 1)
            return 1 - ahead if backwards else len(self.own) + ahead
        if self.is_dated and self.calendar.exact < 0.5:
            tell(f"{self.sentence} So the dates of the forecasts are rough too.")
        if self.calendar.sign < 0 and 1000 < self.own_index[0] < 2200:
            tell("The years fall, so this forecasts the past. x.sort_index() puts them in order.")
        times = self.calendar.following(steps, backwards=backwards)
        found = dated.index_like(self.own_index, times, utc=self.utc)
        with suppress(Exception):  # unless the dates contradict it; pandas 2 raises pytz's errors
            found.freq = self.own_index.freq
        return found

    @property
    def is_newest_first(self) -> bool:
        """Whether the dates fall."""
        times = instants(self.own_index) if self.is_dated and not self.calendar else None
        return times is not None and bool((times[1:] <= times[:-1]).all() and times[0] > times[-1])

    def like(self, values: Array, first: int = 0) -> Any:
        """The values for the steps from `first` on, as a series of the kind that was given."""
        if self.own_index is None:
            return values
        index = self.index if self.is_spread else self.given.index
        return dated.series_like(self.given, values, index[first : first + len(values)])

    @cached_property
    def series(self) -> Any:
        """A copy of the series, with a row for each step."""
        return self.like(self.values.copy())

    def head(self, n: int) -> Any:
        """The rows as given, holes left out, that lie within the first n steps."""
        count = self.rows[:n].max() + 1
        if self.own_index is None:
            return self.own[:count]
        return (self.given.iloc if dated.is_pandas(self.given) else self.given)[:count]


def _regular(times: np.ndarray | None) -> Calendar | None:
    calendar = None if times is None else find_calendar(times)
    if calendar and calendar.adjacent >= 0.4:
        calendar = calendar.less_closed_steps()
    return calendar if calendar and calendar.is_regular else None


def _on_calendar(x: Any, values: Array) -> Timeline:
    """The series with its calendar, if it has a regular one, and still a step for each row."""
    line = Timeline(x, values, index := index_of(x, len(values)))
    if index is None or not len(values):
        return line
    longer = dated.extended(index, 40)
    calendar, utc = _regular(instants(longer)), False
    if dated.zone_of(index) and (even := _regular(instants(longer, utc=True))):
        # Days and opening hours follow the local clock. Hours run on evenly when it changes.
        is_hours = isinstance(even.rhythm, Cycle) and even.rhythm.length < DAY
        if merit(even) > merit(calendar) or (is_hours and merit(even) == merit(calendar)):
            calendar, utc = even, True
    return replace(line, calendar=calendar.head(len(values)), utc=utc) if calendar else line


def timeline(
    x: Any, gaps: str | None = "keep", *, at_least: int = 1, counts_time: bool = False
) -> Timeline:
    """Any series as values, with the season and the times that its dates show.

    `gaps` and `at_least` are those of `as_series`. With "keep", a step that the dates skip is a
    NaN. Otherwise the user is warned, and the rows stay side by side, unless the model
    `counts_time`, as one with a season does: then the holes are NaN all the same.

    >>> from course.base.dated import DatedSeries
    >>> months = np.array(["2024-01", "2024-02", "2024-04", "2024-05"], "M8[M]")
    >>> line = timeline(DatedSeries(np.array([5.0, 7, 6, 8]), months))
    >>> line.values, line.period, labels(line.future(2))
    (array([ 5.,  7., nan,  6.,  8.]), 12, ['2024-06', '2024-07'])
    """
    line = _on_calendar(x, as_series(x, at_least=at_least, gaps=gaps))
    if not (calendar := line.calendar):
        if line.is_dated and not line.is_newest_first:
            tell(_NO_CALENDAR)
        return line
    if not (calendar.missing or calendar.strays.size):
        return line
    spread = replace(line, is_spread=True)
    holes = (
        f"The times of the series skip {some(spread.index[spread.rows < 0])}"
        if calendar.missing
        else ""
    )
    plain = "To take each row as one step, pass x.to_numpy()."
    if gaps == "keep" or counts_time:
        if calendar.strays.size:
            tell(
                f"The dates are {calendar.rhythm.words}, which leaves no step for "
                f"{some(calendar.strays)}. The model leaves such rows out. {plain}"
            )
        if holes and (gaps != "keep" or not line.is_dated):
            tell(f"{holes}. The model has a gap there. {plain}")
        return spread
    # An index whose frequency lists its holidays says itself that they are no steps.
    if holes and (
        getattr(line.own_index, "freq", None) is None or dated.is_periods(line.own_index)
    ):
        keep = ' To leave a gap there, pass gaps="keep".' if gaps else ""
        tell(f"{holes}, but the values on either side are taken as neighbours.{keep}")
    return line


def times_of(x: Any, n: int, steps: int, *, backwards: bool = False) -> tuple[Any, Any]:
    """The times of the `n` rows of `x`, and the `steps` times after the last of them.

    A series without a calendar is numbered t = 1, …, n, with a warning if dates are lost that way.
    With `backwards`, the new times run back from before the first value.

    >>> times_of([5.0, 7.0, 6.0], 3, 2)
    (array([1, 2, 3]), array([4, 5]))
    """
    line = _on_calendar(x, np.zeros(n))
    future = line.future(steps, backwards=backwards)
    if line.is_dated and not line.calendar:
        tell(_NO_CALENDAR)
    return line.index, future


def calendar_period(x: Any, period: int | None = None) -> int:
    """`period` if it is given, or else what the dates show: 12 for months, 1 for no season."""
    return as_given(x).period_or(period)


def as_given(x: Any) -> Timeline:
    """Only the times of a series, with a step for each row and not a word about its holes."""
    return _on_calendar(x, np.zeros(len(x)))


def require_same_times(x: Any, y: Any, n: int, m: int) -> None:
    """Refuse two series, of n and m values, that differ in length or in their times."""
    if n != m:
        raise ValueError(f"x has {n} values and y has {m}; they must be equally long.")
    s, t = index_of(x, n), index_of(y, m)
    if s is not None and t is not None and not np.array_equal(s, t):
        raise ValueError('x and y have different times. Try x, y = x.align(y, join="inner").')
