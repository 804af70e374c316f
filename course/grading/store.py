"""Mark a download's files, and keep the markings so that a run goes on where another stopped."""

import hashlib
import json
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from dataclasses import asdict
from pathlib import Path

from tqdm import tqdm

import course
from course.grading.intake import Submission
from course.grading.marking import Settings
from course.grading.output import FORMAT, write_whole
from course.grading.pool import Task, cores, mark_all
from course.grading.records import Entry, Marking
from course.homework.attachments import data_files


def digest_of(raw: bytes) -> str:
    return hashlib.sha256(raw).hexdigest()[:16]


class Store:
    """Files a marking under a digest of all that it depends on, so a stale one is never found.

    That is the notebook, the key, the limits, the teacher's exercises with their data, and this
    package's source.
    """

    def __init__(self, folder: Path, settings: Settings, *, read_only: bool = False) -> None:
        self.folder = folder
        self.read_only = read_only
        self._context = hashlib.sha256(
            repr((settings.key, settings.limits, settings.sheets)).encode()
        )
        package = Path(course.__file__).parent
        data = [path for file in settings.exercises for path in data_files(file).values()]
        for path in [*sorted(package.rglob("*.py")), *settings.exercises, *data]:
            self._context.update(hashlib.sha256(path.read_bytes()).digest())

    def digest(self, raw: bytes) -> str:
        """The name under which the marking of this notebook is filed."""
        digest = self._context.copy()
        digest.update(raw)
        return digest.hexdigest()[:32]

    def load(self, digest: str) -> Marking | None:
        """The marking, unless there is none, or none that this release can read."""
        try:
            fields = json.loads((self.folder / f"{digest}.json").read_bytes())
            if fields.pop("format") != FORMAT:
                return None
            return Marking.of(fields)
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            return None

    def save(self, digest: str, marking: Marking) -> None:
        """File a marking. The grader's own failures are left out, to be tried again."""
        if marking.status != "failed" and not self.read_only:
            content = json.dumps({"format": FORMAT, **asdict(marking)})
            write_whole(self.folder / f"{digest}.json", content.encode())


def mark_files(
    files: list[Submission], source: str, settings: Settings, store: Store, jobs: int | None
) -> tuple[list[Entry], int]:
    """Each file with its marking, and the number of them that an earlier run had stored."""
    markings: dict[str, Marking] = {}
    digests: list[tuple[str, str]] = []  # of all that the marking depends on, and of the content
    copies: Counter[str] = Counter()  # of the notebooks that are under way
    stored = set()

    def tasks() -> Iterator[Task]:
        for file in files:
            try:
                raw = file.read()
                digest, content = store.digest(raw), digest_of(raw)
            except ValueError as error:
                digest, content = str(error), ""
                markings[digest] = Marking("unreadable", str(error))
            digests.append((digest, content))
            if digest not in markings and (earlier := store.load(digest)):
                markings[digest] = earlier
                stored.add(digest)
            if digest in markings:
                bar.update()
                continue
            copies[digest] += 1
            if copies[digest] == 1:
                yield digest, raw

    with (
        tqdm(total=len(files), desc="Grading", unit="file") as bar,
        closing(mark_all(tasks(), settings, jobs or cores())) as results,
    ):
        for digest, marking in results:
            store.save(digest, marking)
            markings[digest] = marking
            bar.update(copies.pop(digest))
    entries = [
        Entry(file.file, file.origin, markings[digest], source, content)
        for file, (digest, content) in zip(files, digests, strict=True)
    ]
    return entries, sum(digest in stored for digest, _ in digests)
