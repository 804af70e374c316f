"""The work behind "Your series": read a file, forecast, and test the forecast, a step at a time.

Each step is short, so that the page can show what there is and take a change of mind in between.
"""

import csv
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from io import StringIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from course.base.calendar import labels, timeline
from course.base.checks import as_count
from course.data.questions import Question
from course.data.reader import read
from course.fitting.combination import Combination, auto_forecast
from course.fitting.evaluation import Evaluation, rolling_origin
from course.fitting.own_series import LEAST_VALUES, plan

MAX_VALUES = 1000
"""Python is slow in a browser, so the models get only the end of a long series."""

MAX_STEPS = 500
LEVELS = 0.8, 0.95
OURS = "this forecast"


class Upload:
    """A file, and the `answers` given so far to the reader's questions: each an option's number."""

    def __init__(self, name: str, content: bytes) -> None:
        self.name = name
        self._folder = TemporaryDirectory()
        self._path = Path(self._folder.name, "_" + re.sub(r"[^A-Za-z0-9.-]", "_", name)[-100:])
        self._path.write_bytes(content)
        self.answers: list[tuple[Question, int]] = []
        self.reading = read(self._path)

    @property
    def questions(self) -> list[tuple[Question, int | None]]:
        """Those that have been answered, in that order, and then the open ones."""
        answered = {question.text for question, _ in self.answers}
        open_ones = [(q, None) for q in self.reading.questions if q.text not in answered]
        return [*self.answers, *open_ones]

    def answer(self, number: int, option: int | None) -> None:
        """Answer one of `questions`, or take the answer back. Later answers depended on it."""
        question, _ = self.questions[number]
        del self.answers[number:]
        if option is not None:
            self.answers.append((question, option))
        arguments: dict[str, Any] = {}
        for asked, chosen in self.answers:
            arguments |= asked.options[chosen].arguments
        self.reading = read(self._path, **arguments)

    def close(self) -> None:
        """Delete our copy of the file."""
        self._folder.cleanup()


class Study:
    """The `forecast` of a series and its `record`, which `advance` works out until `done`.

    `period` and `steps` are by default those that suit the calendar. `problem` says why there is no
    forecast, and `record_problem` why the record is short or missing. The record is made by the
    `plan` of `analyse`, whatever the steps.
    """

    def __init__(self, series: Any, period: int | None = None) -> None:
        self.series = series
        self.notes: list[str] = []
        with self._noting():
            self.line = timeline(series)
        self.period = self.line.period if period is None else period
        self._used = self.line.series[-MAX_VALUES:]
        if len(self.line.values) > MAX_VALUES:
            self.notes.append(
                f"The models use only the last {MAX_VALUES:,} values, to be quick in a browser. "
                "In Jupyter, course.auto_forecast takes them all."
            )
        self.plan = plan(len(self._used))
        self.record: Evaluation | None = None
        self.record_problem = ""
        self._earlier: dict[int, Combination] = {}
        self.set_steps(None)

    def set_steps(self, steps: int | None) -> None:
        """Forecast so many steps; by default a season or as far as is tested, whichever is more."""
        season = min(self.line.period, len(self._used) // 2, MAX_STEPS)
        self.steps = max(self.plan.steps, season, 1) if steps is None else steps
        self.forecast: Combination | None = None
        self.problem = ""

    @property
    def origins_done(self) -> int:
        """How many of the plan's origins the record has."""
        return len(self.record.origins) if self.record else 0

    @property
    def tested(self) -> bool:
        """Whether the record is as long as it will get."""
        return bool(self.record_problem) or self.origins_done == self.plan.origins

    @property
    def done(self) -> bool:
        """Whether there is nothing more to work out."""
        return bool(self.problem) or (self.forecast is not None and self.tested)

    def advance(self) -> None:
        """Make the forecast, or else add one origin to its record."""
        if self.forecast is None:
            self._make_forecast()
        else:
            self._add_origin()

    def _make_forecast(self) -> None:
        try:
            as_count(self.period, "The length of the season", 1, MAX_VALUES // 2)
            as_count(self.steps, "The number of steps", 1, MAX_STEPS)
            given = None if self.period == self.line.period else self.period  # it words the reason
            with self._noting():
                self.forecast = auto_forecast(self._used, self.steps, given, progress=False)
        except ValueError as error:
            self.problem = str(error)

    def _add_origin(self) -> None:
        if len(self._used) < LEAST_VALUES:
            self.record_problem = f"There is none: a test needs {LEAST_VALUES} values or more."
            return
        try:
            with warnings.catch_warnings(action="ignore"):  # they repeat those of the forecast
                self.record = rolling_origin(
                    self._used,
                    {OURS: self._forecast_from},
                    self.plan.steps,
                    origins=self.origins_done + 1,
                    every=self.plan.every,
                    period=self.period,
                    progress=False,
                )
        except ValueError as error:
            self.record_problem = f"The test stopped early: {error}"

    def _forecast_from(self, past: Any) -> Combination:
        """Every choice is made afresh from the past alone, or the record would flatter."""
        if len(past) not in self._earlier:
            found = auto_forecast(past, self.plan.steps, self.period, progress=False)
            self._earlier[len(past)] = found
        return self._earlier[len(past)]

    @contextmanager
    def _noting(self) -> Iterator[None]:
        """Keep the warnings that are meant for the user, since a page has no console."""
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            yield
        said = (str(w.message) for w in caught if issubclass(w.category, UserWarning))
        self.notes = list(dict.fromkeys([*self.notes, *said]))


def columns(forecast: Combination) -> dict[str, Any]:
    """The times, the forecasts and their limits."""
    found = {"time": labels(forecast.index), "forecast": forecast.mean}
    for level in LEVELS:
        found[f"lower {level:.0%}"], found[f"upper {level:.0%}"] = forecast.interval(level)
    return found


def to_csv(forecast: Combination) -> str:
    """The `columns` as a file. It holds no text of the user's, so no cell can be a formula."""
    table, text = columns(forecast), StringIO()
    times, *numbers = table.values()
    rows = ([f"{value:.10g}" for value in row] for row in np.transpose(numbers))
    writer = csv.writer(text)
    writer.writerow(table)
    writer.writerows([time, *row] for time, row in zip(times, rows, strict=True))
    return text.getvalue()
