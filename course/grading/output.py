"""Write the folder of results so that neither an interruption nor a second run loses anything."""

import csv
import hashlib
import io
import itertools
import json
import os
import re
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from course.base import files

MANIFEST = ".arma-grading.json"
FORMAT = 1

Cells = list[list[object]]


class Verbatim(str):
    """A cell that goes back to the system it came from, and must not change on the way."""


class Advice(str):
    """A note that the terminal shows once for a folder. The report always has it."""


def some(names: list[str], most: int = 12) -> str:
    """A list for a note, cut short."""
    names = list(dict.fromkeys(names))
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return "; ".join(names[:most]) + more


def path_from(folder: Path, path: Path) -> str:
    """The way from a folder to a file, which stays right when the two are moved together."""
    try:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return str(path.resolve())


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
    # Where the semicolon or the tab is the delimiter, a cell also begins after one or a line end.
    return re.sub(r"(?<=[;\t\r\n])(?=[\s\"]*[=+\-@])", "'", text)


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


def _written(folder: Path) -> dict[str, set[str]]:
    """The digests of each file as the grader wrote it, or was about to when it was stopped."""
    digests = defaultdict(set)
    with suppress(OSError, ValueError, KeyError, TypeError, AttributeError):
        manifest = json.loads((folder / MANIFEST).read_bytes())
        for name, digest in [*manifest["files"].items(), *manifest.get("next", {}).items()]:
            digests[name].add(digest)
    return digests


def is_edited(folder: Path, name: str) -> bool:
    """Whether there is a file of this name that is not as the grader wrote it."""
    path = folder / name
    return path.is_file() and _digest(path.read_bytes()) not in _written(folder)[name]


def publish(folder: Path, texts: dict[str, str]) -> list[Path]:
    """Write these files, and remove those that only an earlier run wrote.

    A file that someone has edited is never removed. If it is in the way it is copied to
    NAME.edited-1.EXT, and those copies are returned.
    """
    contents = {name: text.encode(errors="replace") for name, text in texts.items()}
    written = _written(folder)
    patterns = ("*.csv", "*.html", "feedback/*.html")
    paths = {p.relative_to(folder).as_posix(): p for each in patterns for p in folder.glob(each)}
    present = {name: _digest(path.read_bytes()) for name, path in paths.items() if path.is_file()}
    ours = {name: digest for name, digest in present.items() if digest in written[name]}
    wanted = {name: _digest(content) for name, content in contents.items()}

    manifest = {"format": FORMAT, "files": ours, "next": wanted}
    write_whole(folder / MANIFEST, json.dumps(manifest).encode())
    copies = []
    for name, content in contents.items():
        if present.get(name) != wanted[name]:
            if name in present and name not in ours:
                copies.append(keep_copy(folder / name, "edited"))
            write_whole(folder / name, content)
    for name in ours.keys() - wanted.keys():
        paths[name].unlink()
    write_whole(folder / MANIFEST, json.dumps({"format": FORMAT, "files": wanted}).encode())
    return copies
