"""What a student has mastered, kept in one small file in their working copy."""

import itertools
import json
from dataclasses import asdict, dataclass
from pathlib import Path

from course import materials
from course.base.files import locked, write_whole

NAME = "practice-progress.json"
FORMAT = 1
STREAK = 2
"""A skill is mastered after this many problems in a row that were right at once, with no hint."""

MISSED, NEW, LEARNING, MASTERED = STATES = "missed", "new", "right once", "mastered"


@dataclass(frozen=True)
class Record:
    """How many problems of a skill were tried, and how many of the latest were right at once."""

    tried: int = 0
    streak: int = 0

    @property
    def state(self) -> str:
        """One of `STATES`."""
        if self.streak:
            return MASTERED if self.streak >= STREAK else LEARNING
        return MISSED if self.tried else NEW


class Damaged(ValueError):
    """What should be stored progress is not."""


class LaterFormat(ValueError):
    """A later release stored this progress."""


def count(records: dict[str, Record], key: str, right: bool) -> None:
    """Count one more problem of a skill."""
    old = records.get(key, Record())
    records[key] = Record(old.tried + 1, old.streak + 1 if right else 0)


def to_json(records: dict[str, Record]) -> str:
    """The text of a progress file."""
    skills = {key: asdict(record) for key, record in sorted(records.items())}
    return json.dumps({"format": FORMAT, "skills": skills}, indent=1)


def from_json(content: bytes) -> dict[str, Record]:
    """The records in a progress file."""
    try:
        stored = json.loads(content)
        later = stored["format"] > FORMAT
        skills = {} if later else stored["skills"]
        records = {key: Record(**counts) for key, counts in skills.items()}
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise Damaged from error
    if later:
        raise LaterFormat
    counts = (n for record in records.values() for n in (record.tried, record.streak))
    if not all(type(n) is int and n >= 0 for n in counts):
        raise Damaged
    return records


class Tally:
    """The records by skill. `notice` tells the student what went wrong in keeping them."""

    def __init__(self) -> None:
        self.records: dict[str, Record] = {}
        self.notice = ""

    def __getitem__(self, key: str) -> Record:
        return self.records.get(key, Record())

    def begun(self, sheet: str) -> bool:
        """Whether any skill of this sheet has been tried."""
        return any(key.startswith(f"{sheet}/") for key in self.records)

    def add(self, key: str, *, right: bool) -> None:
        """Count one problem of a skill, and save."""
        raise NotImplementedError


def default_path() -> Path:
    """The file at the top of the working copy that we stand in, or else in the current folder."""
    here = Path.cwd()
    tops = (f for f in (here, *here.parents) if materials.is_course(f))
    return next(tops, here) / NAME


class Progress(Tally):
    """Records in a file. One that cannot be used is never written over, and practice goes on."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self.path = path
        self._unsaved: list[tuple[str, bool]] = []
        self._failing = False
        self._catch_up()

    def add(self, key: str, *, right: bool) -> None:
        self._unsaved.append((key, right))
        count(self.records, key, right)
        self._catch_up()

    def _catch_up(self) -> None:
        try:
            records = self._save() if self._unsaved else self._read()
        except LaterFormat:
            self._fail("a later release wrote that file. Upgrade arma-course")
        except OSError as error:
            self._fail(error.strerror)
        else:
            if self._failing:
                self.notice = ""
            self.records, self._unsaved, self._failing = records, [], False

    def _fail(self, reason: str | None) -> None:
        self.notice = f"Your progress is not being saved in {self.path}: {reason}."
        self._failing = True

    def _save(self) -> dict[str, Record]:
        """Read the file afresh, since another notebook may have added to it, and add our part."""
        with locked(self.path):
            records = self._read()
            for key, right in self._unsaved:
                count(records, key, right)
            write_whole(self.path, to_json(records).encode())
        return records

    def _read(self) -> dict[str, Record]:
        try:
            return from_json(self.path.read_bytes())
        except FileNotFoundError:
            return {}
        except Damaged:
            names = (self.path.with_suffix(f".damaged-{k}.json") for k in itertools.count(1))
            aside = self.path.rename(next(name for name in names if not name.exists()))
            self.notice = f"{self.path.name} was damaged, and is kept as {aside.name}."
            self._failing = False
            return {}
