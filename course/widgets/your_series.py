"""The site's page for the reader's own data. All of its state is here; a script only shows it."""

from pathlib import PurePath
from typing import Any

import traitlets

from course import data
from course.widgets import study_views as views
from course.widgets.chart import DRAWING
from course.widgets.linked import STATIC, Linked, joined
from course.widgets.study import MAX_STEPS, Study, Upload, to_csv

EXAMPLES = {
    "airline": "Airline passengers, monthly",
    "drivers": "Drivers killed or injured, monthly",
    "gdp": "US GDP, quarterly",
    "births": "US births, daily",
    "temperature": "Global temperature, yearly",
    "lake_huron": "The level of Lake Huron, yearly",
}


class YourSeries(Linked):
    """Takes a file or an example, and shows its `study`.

    While the page is `working`, the browser asks for "more", and each time gets one step.
    """

    _esm = joined(*DRAWING, STATIC / "parts.js", STATIC / "your_series.js")
    _css = joined(STATIC / "chart.css", STATIC / "parts.css", STATIC / "your_series.css")
    page = traitlets.Dict().tag(sync=True)

    def __init__(self) -> None:
        self.upload: Upload | None = None
        self.study: Study | None = None
        self._example = ""
        super().__init__(page=self.content())

    def receive(self, message: dict[str, Any], *buffers: memoryview) -> None:
        try:
            self._act(message, *buffers)
        finally:  # or a fault would leave one file's forecast under another's name
            self.page = self.content()

    def _act(self, message: dict[str, Any], *buffers: memoryview) -> None:
        match message:
            case {"kind": "example", "name": name} if name in EXAMPLES:
                self._clear()
                self._example, self.study = name, Study(getattr(data, name)())
            case {"kind": "file", "name": name}:
                self._clear()
                self.upload = Upload(name, bytes(buffers[0]) if buffers else b"")
                self._begin(self.upload.reading.series)
            case {"kind": "answer", "number": number, "option": option} if self.upload:
                if message["asked"] == self._questions():  # else it is for questions that have gone
                    self.study = None
                    self.upload.answer(number, option)
                    self._begin(self.upload.reading.series)
            case {"kind": "settings", "period": period, "steps": steps} if self.study:
                if period != self.study.period:
                    self.study = Study(self.study.series, period)
                self.study.set_steps(steps)
            case {"kind": "more"} if self.study and not self.study.done:
                self.study.advance()

    def _clear(self) -> None:
        if self.upload:
            self.upload.close()
        self.upload, self.study, self._example = None, None, ""

    def _begin(self, series: Any) -> None:
        self.study = None if series is None else Study(series)

    def _questions(self) -> list[str]:
        return [question.text for question, _ in self.upload.questions] if self.upload else []

    def content(self) -> dict[str, Any]:
        """All that the browser shows."""
        page = {"examples": list(EXAMPLES.items()), "example": self._example}
        return page | self._of_upload() | (self._of_study(self.study) if self.study else {})

    def _of_upload(self) -> dict[str, Any]:
        if self.upload is None:
            return {}
        questions = [
            {"text": q.text, "options": [option.label for option in q.options], "chosen": chosen}
            for q, chosen in self.upload.questions
        ]
        problem = self.upload.reading.problem
        return {
            "source": self.upload.name,
            "questions": questions,
            "open": problem is not None,
            "problem": "" if problem in self._questions() else problem,
        }

    def _of_study(self, study: Study) -> dict[str, Any]:
        notes = self.upload.reading.notes if self.upload else ()
        page: dict[str, Any] = {
            "series": views.series(study, [n for n in notes if n not in self._questions()]),
            "settings": {"period": study.period, "steps": study.steps},
            "most_steps": MAX_STEPS,
            "failure": study.problem,
        }
        if not study.done:
            trial = f"{study.origins_done + 1} of {study.plan.origins}"
            testing = f"Testing the forecast: trial {trial}…"
            page["working"] = testing if study.forecast else "Choosing and fitting the models…"
        if study.forecast:
            stem = PurePath(self.upload.name).stem if self.upload else self._example
            page |= {
                "forecast": views.forecast(study, study.forecast),
                "file": {"name": f"{stem}-forecast.csv", "text": to_csv(study.forecast)},
                "choices": views.choices(study.forecast),
                "record": views.record(study),
            }
        return page


def app() -> YourSeries:
    """The widget of your-series.html."""
    return YourSeries()
