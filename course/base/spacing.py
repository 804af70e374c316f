"""The calendar of a series, found from its times alone."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from course.base import rhythms
from course.base.rhythms import Cycle, Rhythm, Selected

MAX_FILLED = 2_000_000
"""The longest series that filling in holes may produce."""

LEAST_FILL = 0.1
"""A calendar that has rows at a smaller share of its steps is taken for none."""


@dataclass(frozen=True, eq=False)
class Calendar:
    """How the rising `times`, dates or numbers, lie on a `rhythm`.

    The rows that are `placed` have the `ticks`. Any other is a stray: a Saturday among working
    days, or the hour that comes twice in autumn. `exact` is the share of the rows that are right
    on time, and not merely near it. `sign` is −1 for numbers that count down.

    >>> days = np.array(["2024-01-04", "2024-01-05", "2024-01-08", "2024-01-10"], "M8[D]")
    >>> calendar = find_calendar(days)
    >>> calendar.sentence
    'The dates are daily, Monday to Friday, so a season has 5 steps. They skip 2024-01-09.'
    >>> labels(calendar.following(3))
    ['2024-01-11', '2024-01-12', '2024-01-15']
    """

    times: np.ndarray
    rhythm: Rhythm
    placed: np.ndarray
    ticks: np.ndarray
    exact: float
    sign: int = 1

    @property
    def period(self) -> int:
        """The number of steps in a season; 1 if there is none."""
        return self.rhythm.period

    @property
    def is_by_days(self) -> bool:
        """Whether the steps are the open days of the week."""
        return any(day[:3] in self.rhythm.seasons for day in rhythms.WEEKDAYS)

    @property
    def is_working_week(self) -> bool:
        """Whether the steps are days, and some day of the week is closed."""
        return self.is_by_days and self.period < 7

    @property
    def positions(self) -> np.ndarray:
        """The step, counted from 0, at which each placed row stands."""
        return self.ticks - self.ticks[0]

    @property
    def size(self) -> int:
        """The number of steps from the first row to the last, with the holes."""
        return int(self.ticks[-1] - self.ticks[0]) + 1

    @property
    def missing(self) -> int:
        """The number of holes: steps that have no row."""
        return self.size - len(self.ticks)

    @property
    def fill(self) -> float:
        """The share of the steps that have a row."""
        return len(self.ticks) / self.size

    @property
    def adjacent(self) -> float:
        """The share of the rows that the next follows after one step."""
        return int(np.count_nonzero(np.diff(self.ticks) == 1)) / len(self.ticks)

    @property
    def is_regular(self) -> bool:
        """Whether the holes are exceptions: there are few, or most rows are one step apart."""
        is_usual = self.fill >= 2 / 3 or (self.adjacent >= 0.5 and self.fill >= LEAST_FILL)
        return is_usual and self.size <= max(MAX_FILLED, len(self.ticks))

    @property
    def strays(self) -> np.ndarray:
        """The times of the rows that have no step of their own."""
        return self.times[~self.placed]

    @property
    def holes(self) -> np.ndarray:
        """The times of the steps that have no row."""
        return np.delete(self.steps, self.positions.astype(np.intp))

    @cached_property
    def steps(self) -> np.ndarray:
        """The time of every step: its row's, or for a hole the calendar's."""
        found = self.at(np.arange(self.size, dtype=np.int64))
        found[self.positions] = self.times[self.placed]
        return found

    def at(self, positions: np.ndarray) -> np.ndarray:
        """The calendar's times at these steps, which may lie before or after the series."""
        found = self.rhythm.at(self.ticks[0] + positions)
        return (self.sign * found).astype(self.times.dtype)

    def following(self, steps: int, *, backwards: bool = False) -> np.ndarray:
        """The times after the last row, or those before the first in falling order."""
        ahead = np.arange(1, steps + 1, dtype=np.int64)
        return self.at(-ahead if backwards else self.size - 1 + ahead)

    @property
    def closed_cycle(self) -> float | None:
        """The length that a season would have with its closed steps, if it has any: 7 for days."""
        if isinstance(self.rhythm, Selected):
            return self.rhythm.pattern.length
        return 7 if self.is_working_week else None

    def less_closed_steps(self) -> "Calendar":
        """The calendar without its holes, if they come back exactly, three times or more."""
        apart = np.diff(self.ticks)
        if not self.missing or self.strays.size:
            return self
        for count in range(2, min(len(self.ticks) // 3, rhythms.LONGEST_SEASON) + 1):
            if apart[0] == apart[count] and np.array_equal(apart[count:], apart[:-count]):
                length = int(apart[:count].sum())
                pattern = Cycle(self.ticks[:count], length, "")
                period = count * self.period // length if self.period % length == 0 else 1
                rhythm = Selected(self.rhythm, pattern, period, self.rhythm.slack)
                return replace(self, rhythm=rhythm, ticks=pattern.nearest(self.ticks))
        return self

    def head(self, n: int) -> "Calendar":
        """The calendar of the first n rows."""
        placed = self.placed[:n]
        return replace(self, times=self.times[:n], placed=placed, ticks=self.ticks[: placed.sum()])

    @property
    def sentence(self) -> str:
        """What was found, in words."""
        noun = "dates" if self.times.dtype.kind == "M" else "times"
        season = f"so a season has {self.period} steps" if self.period > 1 else "with no season"
        rough = "roughly " if self.exact < 0.5 and noun == "dates" else ""
        said = f"The {noun} are {rough}{self.rhythm.words}, {season}."
        if self.missing:
            by_month = isinstance(self.rhythm, rhythms.Monthly) and len(self.rhythm.days) == 1
            said += f" They skip {some(self.holes.astype('M8[M]') if by_month else self.holes)}."
        if self.strays.size:
            said += f" They have no step for {some(self.strays)}."
        return said


def labels(times: np.ndarray) -> list:
    """Times as a table shows them: numbers as they are, dates without a needless 00:00:00."""
    if times.dtype.kind in "iuf":
        return list(times)
    if not isinstance(times, np.ndarray) or np.datetime_data(times.dtype)[0] in "YMD":
        return [str(label) for label in times.astype(str)]
    for unit in ("D", "s", "us"):
        if (times == (shortest := times.astype(f"M8[{unit}]"))).all():
            break
    return [str(label).replace("T", " ") for label in shortest]


def some(times: np.ndarray) -> str:
    """The first of the times, and how many others there are."""
    others = f" and {len(times) - 1:,} more" if len(times) > 1 else ""
    return f"{labels(times[:1])[0]}{others}"


def _placed(times: np.ndarray, counts: np.ndarray, rhythm: Rhythm) -> Calendar | None:
    """The rows on a rhythm, unless too many are strays. `counts` are the `times` as numbers."""
    ticks = rhythm.nearest(counts)
    miss = np.abs(counts - rhythm.at(ticks))
    placed = miss <= rhythm.slack
    if (ticks[1:] == ticks[:-1]).any():  # of several rows at one step, the nearest has it
        order = np.lexsort((miss, ticks))
        placed[order[1:][np.diff(ticks[order]) == 0]] = False
    if np.mean(~placed) > (rhythms.STRAY_SHARE if times.dtype.kind == "M" else 0):
        return None
    return Calendar(times, rhythm, placed, ticks[placed], float(np.mean(placed & (miss == 0))))


def merit(calendar: Calendar | None) -> float:
    """1 for a calendar that has exactly these times; less for holes, strays and near misses."""
    if calendar is None:
        return 0
    return calendar.fill * float(calendar.placed.mean()) ** 2 * (1 + calendar.exact) / 2


def find_calendar(times: np.ndarray) -> Calendar | None:
    """The calendar that suits rising dates or numbers best, or None if none has room for them.

    It may be mostly holes: see `Calendar.is_regular`.
    """
    is_dated = times.dtype.kind == "M"
    times = times.astype({"M": "M8[us]", "f": "f8"}.get(times.dtype.kind, "i8"))
    if not is_dated and len(times) > 1 and (times[1:] < times[:-1]).all():
        mirrored = find_calendar(-times)
        return mirrored and replace(mirrored, times=times, sign=-1)
    if not times.size or not np.isfinite(times).all() or (times[1:] < times[:-1]).any():
        return None
    counts = times.astype(np.int64) if is_dated else times
    distinct = counts[np.append(True, counts[1:] > counts[:-1])]
    if is_dated and len(distinct) == 1:
        distinct = np.append(distinct, distinct + rhythms.DAY)
    best = None
    for rhythm in rhythms.of_dates(distinct) if is_dated else rhythms.of_numbers(distinct):
        best = max(best, _placed(times, counts, rhythm), key=merit)
        if merit(best) == 1:
            break
    return best
