"""All that a folder of results remembers. Every table and page in it is made from this."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout
from tqdm import tqdm

from course.grading.changes import Change, Result
from course.grading.choices import Remembered
from course.grading.moodle import Worksheet, consult_worksheet
from course.grading.output import write_whole
from course.grading.posting import Sent
from course.grading.records import Entry, Row
from course.grading.review import review
from course.grading.roster import Roster
from course.grading.rulings import Ruling

LEDGER = ".arma-ledger.json"
LOCK = ".arma-lock"
FORMAT = 2


def _replaces(new: Entry, old: Entry) -> bool:
    """Whether this is the same file again, or another version of it."""
    typed = old.marking.variant_id
    if new.origin.late != old.origin.late and new.content != old.content:
        return False  # another attempt
    if f"/{new.file}".endswith(f"/{old.file}") or old.file.endswith(f"/{new.file}"):
        mine = new.source == old.source or bool(old.origin.system)
        return mine or typed in ("", new.marking.variant_id)
    return new.source == old.source and bool(typed) and typed == new.marking.variant_id


def _version(entry: Entry) -> str:
    return f"{entry.content} {entry.file}"


@dataclass
class Ledger:
    """What was handed in, what the teacher chose and ruled, and what has been published.

    `outdated` has the files that another download has replaced. `sources` has each of the
    teacher's own files, by its path from the folder, with the time at which it was saved, or 0.
    `unreported` counts the last `changes` while their tables and pages are not yet all written.
    """

    homework: str = ""
    entries: list[Entry] = field(default_factory=list)
    outdated: list[str] = field(default_factory=list)
    choices: Remembered = field(default_factory=dict)
    roster: dict[str, Any] | None = None
    worksheet: dict[str, Any] | None = None
    journal: list[Ruling] = field(default_factory=list)
    sources: dict[str, int] = field(default_factory=dict)
    results: list[Result] = field(default_factory=list)
    changes: list[Change] = field(default_factory=list)
    unreported: int = 0
    sent: Sent = field(default_factory=dict)
    advised: list[str] = field(default_factory=list)

    def save(self, folder: Path) -> None:
        write_whole(folder / LEDGER, json.dumps({"format": FORMAT, **asdict(self)}).encode())

    def rows(self) -> list[Row]:
        """The class as the grader sees it, before any ruling."""
        due = self.choices.get("due")
        entries = [replace(entry, origin=entry.origin.due(due)) for entry in self.entries]
        rows = review(entries, Roster.restored(self.roster) if self.roster else None)
        if self.worksheet:
            consult_worksheet(rows, Worksheet(**self.worksheet))
        return rows

    def has_just(self, fresh: list[Entry]) -> bool:
        """Whether these are the very files that were graded before."""
        sources = {entry.source for entry in fresh}
        before = {entry.content for entry in self.entries if entry.source in sources}
        return any(before) and before == {entry.content for entry in fresh}

    def take_in(self, fresh: list[Entry]) -> list[Entry]:
        """Enter the files of a download, but for those that are outdated, which are returned.

        A file that has gone from its folder or zip is withdrawn, unless most have gone: then
        another download has been saved under the same name.
        """
        earlier = self.entries if self.homework else []
        sources = {entry.source for entry in fresh}
        outdated = [entry for entry in fresh if _version(entry) in self.outdated]
        fresh = [entry for entry in fresh if _version(entry) not in self.outdated]
        # A Canvas file does not join a later attempt by lying in one folder with it.
        attempts = {_version(old): old.origin.attempt for old in earlier}
        for k, new in enumerate(fresh):
            attempt = attempts.get(_version(new), new.origin.attempt)
            fresh[k] = replace(new, origin=replace(new.origin, attempt=attempt))
        same = set(map(_version, fresh))
        absent = []
        for old in (old for old in earlier if _version(old) not in same):
            successors = [new for new in fresh if _replaces(new, old)]
            if not successors:
                absent.append(old)
            elif old.source not in sources and old.content not in ("", successors[0].content):
                self.outdated.append(_version(old))
        gone = sum(old.source in sources for old in absent)
        if 2 * gone > sum(old.source in sources for old in earlier):
            absent = [replace(old, source="") if old.source in sources else old for old in absent]
        self.entries = [old for old in absent if old.source not in sources] + fresh
        return outdated


@contextmanager
def turn_at(folder: Path) -> Iterator[None]:
    """Wait until no other run has the folder. The system frees it when a run is killed."""
    lock = FileLock(folder / LOCK)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock.acquire(timeout=0)
    except Timeout:
        tqdm.write(f"Another run is at work in {folder}. Waiting for it to end.")
        lock.acquire()
    except OSError as error:
        raise ValueError(f"Cannot write to the folder {folder}: {error.strerror}.") from None
    try:
        yield
    finally:
        lock.release()
