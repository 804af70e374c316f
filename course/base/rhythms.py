"""The rules by which a series' times repeat, and the rules that given times might follow.

A rhythm numbers its times with consecutive whole numbers, its ticks. Dates are counted in
microseconds since 1970, always in 64 bits, since a browser's numpy has 32 by default.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

SECOND = 1_000_000
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
DAY = 24 * HOUR
WEEK = 7 * DAY
YEAR = 365 * DAY + DAY // 4
MONTH = YEAR // 12
MONDAY = 4 * DAY
"""The first Monday of 1970."""

LONGEST_SEASON = 400
"""The most steps in a season. Steps too short for a day to be their season take the hour."""

STRAY_SHARE = 0.1
"""A day of the week, or a time of day, is closed if it has a row on no more than this share."""

BAD_LUCK = 0.01
"""It stays open all the same if holes at random would leave it as empty with this probability."""

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_UNITS = {"week": WEEK, "day": DAY, "hour": HOUR, "minute": MINUTE, "second": SECOND}


@dataclass(frozen=True, eq=False)
class Cycle:
    """The times `slots`, and the same again after every `length`.

    A time within `slack` of one of them counts as that one. `period` is the season's length, and
    `seasons` names its steps, if they have names, from that of tick 0.
    """

    slots: np.ndarray
    length: float
    words: str
    period: int = 1
    slack: float = 0
    seasons: tuple[str, ...] = ()

    def at(self, ticks: np.ndarray) -> np.ndarray:
        """The times of these ticks."""
        turns, slot = np.divmod(ticks, len(self.slots))
        return turns * self.length + self.slots[slot]

    def nearest(self, times: np.ndarray) -> np.ndarray:
        """The tick that is nearest to each time."""
        turns = ((times - self.slots[0]) // self.length).astype(np.int64)
        slots = np.append(self.slots, self.slots[0] + self.length)
        return turns * len(self.slots) + _nearest(slots, times - turns * self.length)


@dataclass(frozen=True, eq=False)
class Monthly:
    """The `days` of every `step`-th month, counted from `first`, where January is 0.

    Day 31 is any month's last; days past 31 are counted on through a whole year. A day that is
    not among those `open`, which begin with Monday, gives way to the next in the direction `roll`.
    """

    days: tuple[int, ...]
    clock: int
    slack: int
    step: int = 1
    first: int = 0
    roll: Literal["forward", "backward"] = "forward"
    open: str = "1111111"

    def months(self, ticks: np.ndarray) -> np.ndarray:
        """The months that these ticks belong to."""
        return (self.first + self.step * (ticks // len(self.days))).astype("M8[M]")

    def at(self, ticks: np.ndarray) -> np.ndarray:
        """The times of these ticks."""
        months = self.months(ticks)
        after_first = np.array(self.days)[ticks % len(self.days)] - 1
        days = months.astype("M8[D]") + after_first.astype("m8[D]")
        if max(self.days) <= 31:
            month_ends = months + np.timedelta64(1, "M") - np.timedelta64(1, "D")
            days = np.minimum(days, month_ends)
        days = np.busday_offset(days, 0, self.roll, self.open)
        return days.astype(np.int64) * DAY + self.clock

    def nearest(self, times: np.ndarray) -> np.ndarray:
        """The tick that is nearest to each time."""
        first, last = _in_unit(times[[0, -1]], "M") // self.step
        ticks = np.arange((first - 2) * len(self.days), (last + 2) * len(self.days), dtype=np.int64)
        nearest = ticks[_nearest(self.at(ticks), times)]
        if len(self.days) > 1:
            return nearest
        # Only a weekend or a holiday moves a date into another month.
        own = (_in_unit(times, "M") - self.first + self.step // 2) // self.step
        return np.where(np.abs(times - self.at(nearest)) <= 4 * DAY, nearest, own)

    @property
    def period(self) -> int:
        """The steps in a year, if it has a whole number of them."""
        return 1 if 12 % self.step else 12 // self.step * len(self.days)

    @property
    def seasons(self) -> tuple[str, ...]:
        """The names of the months or of the quarters."""
        names = {1: _MONTHS, 3: ("Q1", "Q2", "Q3", "Q4")}.get(self.step, ())
        return names if len(self.days) == 1 else ()

    @property
    def words(self) -> str:
        """The rhythm, as in "the dates are monthly"."""
        if len(self.days) > 1:
            return f"{len(self.days)} a {'month' if self.step == 1 else 'year'}"
        named = {1: "monthly", 3: "quarterly", 12: "yearly"}
        return named.get(self.step, f"{self.step} months apart")


@dataclass(frozen=True, eq=False)
class Selected:
    """Only those ticks of a `whole` rhythm that follow a `pattern`, such as the summer months."""

    whole: "Rhythm"
    pattern: Cycle
    period: int
    slack: float
    seasons: tuple[str, ...] = ()

    def at(self, ticks: np.ndarray) -> np.ndarray:
        """The times of these ticks."""
        return self.whole.at(self.pattern.at(ticks))

    def nearest(self, times: np.ndarray) -> np.ndarray:
        """The tick that is nearest to each time."""
        return self.pattern.nearest(self.whole.nearest(times))

    @property
    def words(self) -> str:
        """The rhythm, as in "the dates are monthly, 3 in every 12"."""
        return f"{self.whole.words}, {len(self.pattern.slots)} in every {self.pattern.length}"


Rhythm = Cycle | Monthly | Selected


def _nearest(increasing: np.ndarray, times: np.ndarray) -> np.ndarray:
    """The position of the entry that is nearest to each time; the later in a tie."""
    return np.searchsorted(increasing[:-1] + np.diff(increasing) / 2, times, "right")


def _in_unit(times: np.ndarray, unit: str) -> np.ndarray:
    """The whole months or years since 1970."""
    return times.astype("M8[us]").astype(f"M8[{unit}]").astype(np.int64)


def _day_of(times: np.ndarray, unit: str) -> np.ndarray:
    """The day of the month or of the year, from 1."""
    starts = _in_unit(times, unit).astype(f"M8[{unit}]").astype("M8[D]")
    return times // DAY - starts.astype(np.int64) + 1


def _commonest(values: np.ndarray, count: int = 1) -> list[int]:
    """The `count` most frequent whole numbers, in rising order; the smaller win a tie."""
    if values.min() == values.max():
        return [int(values[0])]
    distinct, often = np.unique(values, return_counts=True)
    return sorted(distinct[np.argsort(-often, kind="stable")[:count]].tolist())


def _apart(step: int) -> str:
    for name, length in _UNITS.items():
        if step == length:
            return {"week": "weekly", "day": "daily", "hour": "hourly"}.get(name, f"a {name} apart")
        if step % length == 0:
            return f"{step // length} {name}s apart"
    return f"{step / SECOND:g} seconds apart"


def _period(step: int) -> int:
    """The number of steps in the year, the day, the hour or the minute, whichever suits them."""
    if step >= WEEK:
        count = round(YEAR / step)
        return count if abs(count * step - YEAR) < 2 * DAY else 1
    for cycle in (DAY, HOUR, MINUTE):
        if cycle % step == 0 and cycle // step <= LONGEST_SEASON:
            return cycle // step
    return 1


def _evenly(times: np.ndarray, step: int) -> Cycle:
    """Equal steps. A holiday may move a week's date by three days, and a clock may be a bit off."""
    slack = 3 * DAY if step % WEEK == 0 else DAY // 2 if step % DAY == 0 else step // 10
    return Cycle(
        np.array(_commonest(times % step), np.int64), step, _apart(step), _period(step), slack
    )


def _use_of_slots(ticks: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """For each of `count` slots in a cycle, how often it has a row, and how often it might."""
    turns, slots = np.divmod(np.unique(ticks), count)
    each = np.arange(count)
    chances = len(np.unique(turns)) - (each < slots[0]).astype(int) - (each > slots[-1])
    return np.bincount(slots.astype(np.intp), minlength=count), chances


def _closed(used: np.ndarray, chances: np.ndarray) -> np.ndarray:
    """The slots that are hardly used in three chances or more, and not just by bad luck."""
    rare = (used <= np.maximum(1, STRAY_SHARE * chances)) & (chances >= 3)
    hole_rate = 1 - used[~rare].sum() / max(1, chances[~rare].sum())
    by_luck = len(used) * np.where(used, chances, 1) * hole_rate ** (chances - used)
    return rare & (by_luck < BAD_LUCK)


def _open_days(days: np.ndarray) -> np.ndarray:
    """The days of the week that are open, from Monday as 0. `days` count from a Monday."""
    used, chances = _use_of_slots(days, 7)
    closed = _closed(used, chances)
    if chances[5:].all() and not used[5:].any():  # a single empty weekend is proof enough
        closed[5:] = True
    return np.flatnonzero(~closed)


def _on_days(days: np.ndarray) -> str:
    names = [WEEKDAYS[day] for day in days]
    if len(days) > 2 and (np.diff(days) == 1).all():
        return f"{names[0]} to {names[-1]}"
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def _daily(times: np.ndarray, clock: int) -> Iterator[Cycle]:
    """One time a day, at about `clock`, on the open days of the week."""
    days = _open_days((times - clock + DAY // 2 - MONDAY) // DAY)
    if days.size:
        words = "daily" if days.size == 7 else f"daily, {_on_days(days)}"
        names = tuple(WEEKDAYS[day][:3] for day in days)
        slots = MONDAY + clock + DAY * days.astype(np.int64)
        yield Cycle(slots, WEEK, words, days.size, DAY // 2, names)


def _opening_hours(times: np.ndarray, step: int) -> Iterator[Cycle]:
    """The same times of day, on the open days of the week."""
    clocks, slot = np.unique(times % DAY, return_inverse=True)
    used, chances = _use_of_slots(times // DAY * len(clocks) + slot, len(clocks))
    clocks = clocks[~_closed(used, chances)]
    days = _open_days((times - MONDAY) // DAY)
    # A time of day that never shows may be closed, or lost among many holes.
    is_shown = 24 * (1 - used.sum() / chances.sum()) ** chances.max() < BAD_LUCK
    if is_shown and chances.max() >= 3 and clocks.size > 1 and days.size:
        words = f"{clocks.size} a day" + ("" if days.size == 7 else f", {_on_days(days)}")
        period = clocks.size if clocks.size <= LONGEST_SEASON else _period(step)
        slots = MONDAY + DAY * days.astype(np.int64)[:, None] + clocks
        yield Cycle(slots.ravel(), WEEK, words, period)


def _on_working_days(rhythm: Monthly) -> Iterator[Monthly]:
    yield replace(rhythm, open="1111100", roll="backward")
    yield replace(rhythm, open="1111100", roll="forward")


def _once_a_month(times: np.ndarray, clock: int) -> list[Monthly]:
    """The last day, the first or the most usual of every month, quarter or the like."""
    [step] = _commonest(np.maximum(1, (np.diff(times) + MONTH // 2) // MONTH))
    [first] = _commonest(_in_unit(times, "M") % step)
    days = dict.fromkeys([31, 1, *_commonest(_day_of(times, "M"))])
    return [Monthly((day,), clock, MONTH + DAY, step, first) for day in days]


def _on_a_weekday(rhythm: Monthly, times: np.ndarray) -> Iterator[Monthly]:
    """The first, second, third, fourth or last Friday of the month, or whichever day it is."""
    [weekday] = _commonest((times - MONDAY) // DAY % 7)
    [week] = _commonest((_day_of(times, "M") - 1) // 7)
    rhythm = replace(rhythm, slack=4 * DAY)
    only = "".join("1" if day == weekday else "0" for day in range(7))
    yield replace(rhythm, days=(31,), open=only, roll="backward")
    yield replace(rhythm, days=(1 + 7 * min(week, 3),), open=only, roll="forward")


def _within_months(times: np.ndarray, clock: int) -> Iterator[Monthly]:
    """Two or three days of each month, or the same days of each year."""
    days = _day_of(times, "M")
    ends = np.where(days >= 28, 31, np.where(days <= 3, 1, days))
    for count in (2, 3):
        for chosen in dict.fromkeys(tuple(_commonest(d, count)) for d in (ends, days)):
            if len(chosen) == count and len(times) >= 2 * count:
                yield (rhythm := Monthly(chosen, clock, 3 * DAY))
                yield from _on_working_days(rhythm)
    # Weeks that are counted afresh from each 1 January, and the like.
    days = np.unique(_day_of(times, "Y"))
    if len(times) > len(days) > 12 and np.ptp(np.diff(days)) == 0:
        yield Monthly(tuple(days.tolist()), clock, 0, step=12)


def of_dates(times: np.ndarray) -> Iterator[Rhythm]:
    """The rhythms that two or more rising dates might follow, the plainest first."""
    steps = np.diff(times)
    [usual], [clock] = _commonest(steps), _commonest(times % DAY)
    middle = int(np.sort(steps)[(len(steps) - 1) // 2])
    monthly = _once_a_month(times, clock) if middle > 24 * DAY else []
    yield from monthly
    if 0.7 * DAY < middle < WEEK:
        yield from _daily(times, clock)
        if (times % DAY != clock).any():
            yield from _daily(times, DAY // 2)
    unit = next((unit for unit in _UNITS.values() if middle > 0.9 * unit), 1)
    for step in dict.fromkeys([usual, round(middle / unit) * unit, round(middle / DAY) * DAY]):
        if step not in (0, DAY):
            yield _evenly(times, step)
    if usual == DAY <= middle // 7:  # days that are mostly far apart
        yield from _daily(times, clock)
    if middle < DAY:
        yield from _opening_hours(times, usual)
    if 4 * DAY < middle < MONTH:
        yield from _within_months(times, clock)
    for rhythm in monthly:
        yield from _on_working_days(rhythm)
    if monthly:
        yield from _on_a_weekday(monthly[0], times)


def of_numbers(times: np.ndarray) -> Iterator[Rhythm]:
    """The even step of rising numbers. Years with fractions, often rounded, have a season."""
    steps = np.diff(times) if len(times) > 1 else np.ones(1, times.dtype)
    if times.dtype.kind == "i":
        [step] = _commonest(steps)
        yield Cycle(times[:1], step, f"{step} apart")
        return
    length = float(steps.sum() / np.round(steps / np.sort(steps)[(len(steps) - 1) // 2]).sum())
    count = round(1 / length) if times[0] >= 1000 and length > WEEK / YEAR / 2 else 1
    period = count if abs(count * length - 1) < 0.02 else 1
    yield Cycle(times[-1:], length, f"{length:.3g} apart", period, 0.15 * length)
