"""Write the folder of results so that neither an interruption nor a second run loses anything."""

import csv
import hashlib
import io
import itertools
import json
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from course.base import files

MANIFEST = ".arma-grading.json"
FORMAT = 1

Cells = list[list[object]]


class Verbatim(str):
    """A cell that goes back to the system it came from, and must not change on the way."""


def as_text(value: object) -> str:
    """A cell that no spreadsheet takes for a formula.

    >>> as_text("=1+1"), as_text(2.50), as_text("-")
    ("'=1+1", '2.5', '-')
    """
    if isinstance(value, Verbatim):
        return value
    if isinstance(value, float):
        return f"{value:z.2f}".rstrip("0").rstrip(".")
    text = "" if value is None else str(value)
    if re.match(r"\s*[=+\-@＝＋－＠]", text) and not re.fullmatch(r"-[\d.,]*", text):
        text = f"'{text}"
    # Where the semicolon or the tab is the delimiter, a cell would also begin after one of them.
    return re.sub(r"(?<=[;\t])(?=[\s\"]*[=+\-@])", "'", text)


def csv_text(rows: Iterable[Iterable[object]]) -> str:
    """Rows as CSV. The byte-order mark, which Excel needs to see UTF-8, comes only when needed."""
    buffer = io.StringIO()
    csv.writer(buffer).writerows(map(as_text, row) for row in rows)
    text = buffer.getvalue()
    return text if text.isascii() else f"\ufeff{text}"


def write_whole(path: Path, content: bytes) -> None:
    """Write a file completely or not at all."""
    try:
        files.write_whole(path, content)
    except PermissionError:
        if not path.exists():
            raise
        raise ValueError(f"Cannot replace {path}. Close it and run the command again.") from None


def keep_copy(path: Path, word: str) -> Path:
    """Copy a file to NAME.word-1.EXT, or the next number that is free."""
    copies = (path.with_stem(f"{path.stem}.{word}-{n}") for n in itertools.count(1))
    copy = next(copy for copy in copies if not copy.exists())
    write_whole(copy, path.read_bytes())
    return copy


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


class OutputFolder:
    """Remembers what it wrote: it replaces and removes only that, and only if it is unchanged."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.kept: list[Path] = []
        self._before: dict[str, str] = {}
        self._now: dict[str, str] = {}
        with suppress(OSError, ValueError, KeyError, TypeError):
            self._before = dict(json.loads((path / MANIFEST).read_bytes())["files"])
        try:
            self._save(self._before)
        except OSError as error:
            raise ValueError(f"Cannot write to the folder {path}: {error.strerror}.") from None

    def _save(self, digests: dict[str, str]) -> None:
        write_whole(self.path / MANIFEST, json.dumps({"format": FORMAT, "files": digests}).encode())

    def is_edited(self, name: str) -> bool:
        """Whether there is a file of this name that is not as it was written."""
        path = self.path / name
        return path.is_file() and _digest(path.read_bytes()) != self._before.get(name)

    def write(self, name: str, text: str) -> None:
        """Write a file. One that someone has edited is first copied to NAME.edited-1.EXT."""
        path, content = self.path / name, text.encode(errors="replace")
        self._now[name] = _digest(content)
        if path.is_file() and path.read_bytes() == content:
            return
        if self.is_edited(name):
            self.kept.append(keep_copy(path, "edited"))
        write_whole(path, content)

    def finish(self) -> None:
        """Remove what only an earlier run wrote, such as the page of a withdrawn submission."""
        patterns = ("*.csv", "*.html", "feedback/*.html")
        for path in [path for pattern in patterns for path in self.path.glob(pattern)]:
            name = path.relative_to(self.path).as_posix()
            if name in self._before.keys() - self._now.keys() and not self.is_edited(name):
                path.unlink()
        self._save(self._now)
