"""Keep a folder that someone works in up to date, and lose nothing of theirs.

The folder's record says what it was last given: a checksum of each file, and the digests of each
notebook's cells. A record of format 1 has only checksums; released.json has those files' cells.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from hashlib import sha256
from pathlib import Path, PurePosixPath

from course.base.files import write_whole
from course.edition.cells import Prints, parse, prints_of, written
from course.edition.merge import is_edited, merge

RECORD = ".arma-course.json"
FORMAT = 2

Files = Mapping[str, bytes]
"""Contents, by their paths in a folder."""


def paths_in(folder: Path) -> list[Path]:
    """All but the hidden files."""
    return [
        path
        for path in sorted(folder.rglob("*"))
        if path.is_file()
        and not any(part.startswith((".", "__")) for part in path.relative_to(folder).parts)
    ]


def files_in(folder: Path, prefix: str = "") -> dict[str, bytes]:
    """Their contents, each under its path from the folder."""
    return {prefix + p.relative_to(folder).as_posix(): p.read_bytes() for p in paths_in(folder)}


@cache
def _released() -> dict[str, str]:
    return json.loads(Path(__file__).with_name("released.json").read_bytes())


def checksum(content: bytes) -> str:
    return sha256(content).hexdigest()


def packed(content: bytes) -> str:
    """The digests of a notebook's cells, on one line."""
    notebook = parse(content)
    return " ".join(",".join(prints_of(cell)) for cell in notebook["cells"]) if notebook else ""


@dataclass
class Record:
    """`origin` is the edition that a student's copy came from, or "" for the course itself."""

    files: dict[str, str] = field(default_factory=dict)
    cells: dict[str, str] = field(default_factory=dict)
    origin: str = ""

    @classmethod
    def of(cls, folder: Path) -> "Record":
        """Without a sound record, every file that differs from ours counts as the user's."""
        try:
            stored = json.loads((folder / RECORD).read_bytes())
            is_later = stored.get("format", 1) > FORMAT
            files = {
                name: str(value) for name, value in stored["files"].items() if _is_inside(name)
            }
            record = cls(files, dict(stored.get("cells", {})), str(stored.get("origin", "")))
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            return cls()
        if is_later:
            raise ValueError(f"A later release of arma-course made {folder}. Upgrade arma-course.")
        return record

    def base(self, name: str) -> list[Prints] | None:
        """The cells of a notebook as it was given, if they are known."""
        line = self.cells.get(name) or _released().get(self.files.get(name, "")[:16])
        try:
            return [Prints(*cell.split(",")) for cell in line.split()] if line else None
        except (TypeError, AttributeError):
            return None

    def is_untouched(self, name: str, content: bytes) -> bool:
        if checksum(content) == self.files.get(name):
            return True
        base, notebook = self.base(name), parse(content)
        return bool(base and notebook and not is_edited(base, notebook))

    def note(self, name: str, content: bytes) -> None:
        self.files[name] = checksum(content)
        if cells := packed(content):
            self.cells[name] = cells

    def forget(self, name: str) -> None:
        self.files.pop(name)
        self.cells.pop(name, None)

    def save(self, folder: Path) -> None:
        content = json.dumps({"format": FORMAT, **vars(self)}, indent=1)
        write_whole(folder / RECORD, content.encode())


def _is_inside(name: str) -> bool:
    path = PurePosixPath(name)
    return not (path.is_absolute() or ".." in path.parts or "\\" in name or ":" in name)


@dataclass
class Update:
    """How many files were written as they came, or kept for their edits; and what to tell."""

    copied: int = 0
    kept: int = 0
    notes: list[str] = field(default_factory=list)


def update(folder: Path, files: Files, record: Record, author: str) -> Update:
    """Give a folder these files in place of those in its record. `author` is whose they are."""
    done = Update()
    removed = []
    try:
        for name, content in files.items():
            _update_file(folder / name, name, content, record, author, done)
        for name in sorted(record.files.keys() - files.keys()):
            path = folder / name
            if not path.is_file():
                record.forget(name)
            elif record.is_untouched(name, path.read_bytes()):
                path.unlink()
                record.forget(name)
                removed.append(name)
            else:
                done.notes.append(f"Kept your {name}, which is no longer part of the course.")
    finally:
        record.save(folder)
    if removed:
        done.notes.append(f"Removed, as unedited and no longer in the course: {', '.join(removed)}")
    return done


def _update_file(
    path: Path, name: str, content: bytes, record: Record, author: str, done: Update
) -> None:
    present = path.read_bytes() if path.exists() else None
    is_news = record.files.get(name) != checksum(content)
    if present == content:
        record.note(name, content)
        return
    if present is None or (is_news and record.is_untouched(name, present)):
        write_whole(path, content)
        record.note(name, content)
        done.copied += 1
        return
    if not is_news:
        if not record.is_untouched(name, present):
            done.kept += 1
            done.notes.append(f"Kept your {name}")
        record.note(name, content)
        return

    base, mine, theirs = record.base(name), parse(present), parse(content)
    if mine and theirs and not base and not is_edited(list(map(prints_of, theirs["cells"])), mine):
        record.note(name, content)
    elif base and mine and theirs:
        merged = merge(base, mine, theirs, author)
        write_whole(path, written(merged.notebook))
        record.note(name, content)
        done.notes.append(_merged(name, merged.clashes, author))
    else:
        write_whole(path.with_name(f"{path.name}.new"), content)
        done.notes.append(f"Kept your {name} ({author}'s has changed): the new one is {name}.new")


def _merged(name: str, clashes: list[int], author: str) -> str:
    sentence = f"Merged {author}'s changes into {name}, and kept yours."
    if not clashes:
        return sentence
    cells = f"cell{'s' * (len(clashes) > 1)} {', '.join(map(str, clashes))}"
    return f'{sentence} Where both changed, both are kept: see "Two versions" in {cells}.'
