"""What a student has mastered, kept in one small file in their working copy."""

import itertools
import json
from dataclasses import asdict, dataclass
from pathlib import Path

from course import materials
from course.base.files import write_whole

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


def default_path() -> Path:
    """The file at the top of the working copy that we stand in, or else in the current folder."""
    here = Path.cwd()
    tops = (f for f in (here, *here.parents) if (f / materials.FIRST_CHAPTER).is_file())
    return next(tops, here) / NAME


class Progress:
    """The records by skill. `notice` tells the student what went wrong with the file, if anything.

    A file that cannot be used is never written over, and practice goes on without it.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self.notice = ""
        self._records: dict[str, Record] = {}
        self._unsaved: list[tuple[str, bool]] = []
        self._catch_up()

    def __getitem__(self, key: str) -> Record:
        return self._records.get(key, Record())

    def begun(self, sheet: str) -> bool:
        """Whether any skill of this sheet has been tried."""
        return any(key.startswith(f"{sheet}/") for key in self._records)

    def add(self, key: str, *, right: bool) -> None:
        """Count one problem of a skill, and save."""
        self._unsaved.append((key, right))
        self._count(self._records, key, right)
        self._catch_up()

    @staticmethod
    def _count(records: dict[str, Record], key: str, right: bool) -> None:
        old = records.get(key, Record())
        records[key] = Record(old.tried + 1, old.streak + 1 if right else 0)

    def _catch_up(self) -> None:
        """Read the file afresh, since another notebook may have added to it, and add our part."""
        try:
            records = self._read()
            if self._unsaved:
                for key, right in self._unsaved:
                    self._count(records, key, right)
                skills = {key: asdict(record) for key, record in sorted(records.items())}
                content = json.dumps({"format": FORMAT, "skills": skills}, indent=1)
                write_whole(self.path, content.encode())
        except OSError as error:
            self.notice = f"Your progress is not being saved in {self.path}: {error.strerror}."
            return
        if self.notice.startswith("Your progress is not"):
            self.notice = ""
        self._records, self._unsaved = records, []

    def _read(self) -> dict[str, Record]:
        try:
            stored = json.loads(self.path.read_bytes())
            if stored["format"] > FORMAT:
                raise OSError(0, "a later release wrote that file. Upgrade arma-course")
            records = {key: Record(**counts) for key, counts in stored["skills"].items()}
            counts = (n for record in records.values() for n in (record.tried, record.streak))
            if not all(type(n) is int and n >= 0 for n in counts):
                raise ValueError
            return records
        except FileNotFoundError:
            return {}
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
            names = (self.path.with_suffix(f".damaged-{k}.json") for k in itertools.count(1))
            aside = self.path.rename(next(name for name in names if not name.exists()))
            self.notice = f"{self.path.name} was damaged, and is kept as {aside.name}."
            return {}
