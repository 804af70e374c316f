"""Practice on the site, where the browser keeps the progress and a box runs the student's code."""

import json
import pickle
from base64 import b64encode
from collections.abc import Callable, Sequence
from typing import Any

from course.practising.progress import (
    FORMAT,
    NAME,
    Damaged,
    LaterFormat,
    Record,
    Tally,
    count,
    from_json,
    to_json,
)
from course.practising.session import Session
from course.practising.skills import sheets_for
from course.practising.widget import SCRIPTS, STATIC, Practice, opening_sheets
from course.widgets.linked import joined

MAX_FILE = 200_000
"""A progress file with every skill in it has a twentieth of this many bytes."""


class Journal(Tally):
    """Progress as a list of entries, which the browser keeps and never rewrites.

    So two tabs cannot undo each other's work. An entry is JSON: either the outcome of one problem,
    or a progress file that was loaded. `keep` is handed each new one.
    """

    def __init__(self, keep: Callable[[str], None]) -> None:
        super().__init__()
        self._keep = keep

    def add(self, key: str, *, right: bool) -> None:
        count(self.records, key, right)
        self._keep(json.dumps({"format": FORMAT, "skill": key, "right": right}))

    def load(self, content: bytes) -> int:
        """Take in a progress file, and return the number of skills that it brought forward."""
        if len(content) > MAX_FILE:
            raise Damaged
        records = from_json(content)
        if further := self._further(records):
            self.records |= further
            self._keep(to_json(records))
        return len(further)

    def replay(self, entries: Sequence[str]) -> None:
        """Work the records out afresh from all the entries, oldest first."""
        self.records, self.notice = {}, ""
        for entry in entries:
            try:
                self._apply(entry)
            except LaterFormat:
                self.notice = "A later release saved some of your progress. That part is not shown."
            except ValueError:
                self.notice = "Some of the progress in this browser is damaged, and is not shown."

    def _apply(self, entry: str) -> None:
        match json.loads(entry):
            case {"format": 1, "skill": str(key), "right": bool(right)}:
                count(self.records, key, right)
            case _:
                self.records |= self._further(from_json(entry.encode()))

    def _further(self, records: dict[str, Record]) -> dict[str, Record]:
        """Of two records of a skill, the one with more tries counts: an old file undoes nothing."""
        return {key: record for key, record in records.items() if record.tried > self[key].tried}


class SitePractice(Practice):
    """Practice with the additions of `static/site.js`."""

    _esm = joined(*SCRIPTS, STATIC / "site.js")

    def __init__(self) -> None:
        self._journal = Journal(lambda entry: self.send({"kind": "keep", "entry": entry}))
        self._opened, self._loaded = False, ""
        super().__init__(Session(opening_sheets(self._journal), self._journal), {})

    def act(self, message: dict[str, Any], *buffers: memoryview) -> None:
        self._loaded = self._loaded if message["kind"] == "entries" else ""
        if message["kind"] == "entries":
            self._journal.replay(message["entries"])
            if not self._opened:
                self._open(message.get("chapter"), message.get("seed"))
        elif message["kind"] == "load":
            self._loaded = self._load(message["name"], bytes(buffers[0]))
        else:
            super().act(message)

    def _open(self, chapter: str | None, seed: int | None) -> None:
        """Begin with the chapter that the address names, or else with those that are begun.

        With a seed, a whole class gets the same numbers.
        """
        self._opened = True
        try:
            sheets = sheets_for(chapter) if chapter else opening_sheets(self._journal)
        except ValueError:
            self._loaded = f"There is no practice for chapter {chapter}. Choose one above."
            sheets = opening_sheets(self._journal)
        self.session = Session(sheets, self._journal, seed)

    def _load(self, name: str, content: bytes) -> str:
        try:
            further = self._journal.load(content)
        except LaterFormat:
            return f"A later release of the course wrote {name}. Nothing has changed."
        except Damaged:
            return f"{name} is not a {NAME}, or it is damaged. Nothing has changed."
        if not further:
            return f"{name} holds nothing beyond what this browser has."
        self.session.choose(opening_sheets(self._journal))
        return f"Loaded {name}: {further} {'skill' if further == 1 else 'skills'} brought forward."

    def content(self) -> dict[str, Any]:
        # The box has a Python of its own, so that an endless loop can be stopped.
        given = b64encode(pickle.dumps(self.session.problem.question.given)).decode()
        setup = (
            "import base64, pickle\nimport numpy as np\nimport course\nfrom course import ARMA\n"
            "from course.homework.notebook import Given\n"
            f"given = Given(**pickle.loads(base64.b64decode({given!r})))"
        )
        file = {"name": NAME, "text": to_json(self._journal.records)}
        return super().content() | {"setup": setup, "file": file, "loaded": self._loaded}


def app() -> SitePractice:
    """The widget of practice.html."""
    return SitePractice()
