"""An edition's course.toml. A mistake in it is reported with its line."""

import json
import re
import tomllib
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path, PurePosixPath
from typing import Any, NoReturn

from course import materials
from course.homework.choosing import split_choice, with_choice
from course.homework.library import BUNDLED, load_sheet
from course.homework.sheet import Sheet

NAME = materials.SETTINGS

_KINDS = {
    "title": str,
    "key": str,
    "advanced": bool,
    "chapters": list,
    "sheets": list,
    "files": list,
}
_WANTED = {str: "text in quotes", bool: "true or false", list: 'a list of names, as in ["a", "b"]'}


@dataclass(frozen=True)
class SetSheet:
    """A sheet with its chosen exercises. `source` is a bundled name, or a file in the edition."""

    source: str
    sheet: Sheet

    @property
    def is_bundled(self) -> bool:
        return self.source in BUNDLED

    @property
    def notebook(self) -> str:
        """Where a student finds it."""
        stem = f"homework/{self.source}" if self.is_bundled else self.source.removesuffix(".py")
        return f"{stem}.ipynb"


@dataclass(frozen=True)
class Edition:
    """`chapters` names notebooks in `folder`, and `files` further things to hand out."""

    folder: Path
    title: str
    key: str
    chapters: tuple[str, ...]
    sheets: tuple[SetSheet, ...]
    files: tuple[str, ...]

    def as_toml(self) -> str:
        """The settings in full, without the teacher's comments."""
        values = {
            "title": self.title,
            "key": self.key,
            "chapters": [name.removesuffix(".ipynb") for name in self.chapters],
            "sheets": [with_choice(each.source, each.sheet) for each in self.sheets],
            "files": self.files,
        }
        return "".join(f"{k} = {json.dumps(v, ensure_ascii=False)}\n" for k, v in values.items())


def edition_around(folder: Path) -> Path | None:
    """The folder with a course.toml that this one is, or lies in."""
    return next((f for f in (folder, *folder.parents) if (f / NAME).is_file()), None)


def read_edition(folder: Path) -> Edition:
    """The edition in a folder. Every key of its file is optional."""
    if not (folder / NAME).is_file():
        raise ValueError(
            f"{folder} has no {NAME}. To make an edition, run: arma-course edition DIR"
        )
    file = _File(folder / NAME)
    chapters = _chapters(file, folder)
    return Edition(
        folder,
        file.values.get("title", "").strip() or materials.TITLE,
        file.values.get("key", ""),
        chapters,
        _sheets(file, folder, chapters),
        tuple(_further_file(file, folder, name) for name in file.values.get("files", [])),
    )


def read_sheets(folder: Path) -> tuple[SetSheet, ...]:
    """The sheets alone, which need none of the other files to be there."""
    file = _File(folder / NAME)
    return _sheets(file, folder, () if "sheets" in file.values else _chapters(file, folder))


def key_in(folder: Path) -> str | None:
    """The key alone, or None if the folder has no sound settings."""
    try:
        return str(_File(folder / NAME).values.get("key", ""))
    except (OSError, ValueError):
        return None


class _File:
    """The values of the file, each of its right kind, and the place of a mistake."""

    def __init__(self, path: Path) -> None:
        self.path = path
        raw = path.read_bytes()
        try:
            self.text = raw.decode(
                "utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
            )
            self.values: dict[str, Any] = tomllib.loads(self.text)
        except UnicodeDecodeError as error:
            line = raw[: error.start].count(b"\n") + 1
            raise ValueError(f"{path}, line {line}: save the file as UTF-8.") from None
        except tomllib.TOMLDecodeError as error:
            advice = 'Text goes in "straight quotes", and commas between the names in a list.'
            raise ValueError(f"{path}: {error}. {advice}") from None
        for key, value in self.values.items():
            if key not in _KINDS:
                self.fail(key, f"there is no setting {key!r}.{_nearest(key, list(_KINDS))}")
            names = value if isinstance(value, list) else []
            if not isinstance(value, _KINDS[key]) or not all(isinstance(n, str) for n in names):
                self.fail(key, f"{key} must be {_WANTED[_KINDS[key]]}.")

    def fail(self, key: str, problem: str, entry: str | None = None) -> NoReturn:
        lines = ["" if line.lstrip().startswith("#") else line for line in self.text.splitlines()]
        opens = re.compile(rf"""\s*[\["']*{re.escape(key)}\b""")
        number = next((n for n, line in enumerate(lines) if opens.match(line)), 0)
        if entry is not None:
            holds = re.compile(f"""["']{re.escape(entry)}["']""")
            number = next((n for n in range(number, len(lines)) if holds.search(lines[n])), number)
        raise ValueError(f"{self.path}, line {number + 1}: {problem}")

    def inside(self, key: str, entry: str, name: str) -> str:
        """A path from the edition's folder, with forward slashes."""
        path = PurePosixPath(name.replace("\\", "/"))
        if path.is_absolute() or ".." in path.parts or ":" in name or not path.parts:
            self.fail(key, f"{entry!r} must lie inside the edition's folder.", entry)
        return path.as_posix()


def _nearest(word: str, words: list[str]) -> str:
    return "".join(f" Did you mean {near!r}?" for near in get_close_matches(word, words, 1, 0.5))


def _chapters(file: _File, folder: Path) -> tuple[str, ...]:
    ours = [path.name for path in materials.NOTEBOOKS.glob("*.ipynb")]
    if "chapters" not in file.values:
        numbered = {path.name for path in [*materials.chapters(), *materials.chapters(folder)]}
        return tuple(sorted(numbered))
    names: list[str] = []
    for entry in file.values["chapters"]:
        name = file.inside("chapters", entry, entry).removesuffix(".ipynb") + ".ipynb"
        if name not in ours and not (folder / name).is_file():
            known = [
                n.removesuffix(".ipynb") for n in [*ours, *(p.name for p in folder.glob("*.ipynb"))]
            ]
            problem = f"neither this folder nor the course has {name}.{_nearest(entry, known)}"
            file.fail("chapters", problem, entry)
        if name in names:
            file.fail("chapters", f"{entry!r} is listed twice.", entry)
        names.append(name)
    if not names:
        file.fail("chapters", "the list of chapters is empty.")
    return tuple(names)


def _sheets(file: _File, folder: Path, chapters: tuple[str, ...]) -> tuple[SetSheet, ...]:
    ours = [path.name for path in materials.chapters() if path.name != materials.FIRST_CHAPTER]
    of_chapters = dict.fromkeys(f"sheet_{name[:2]}" for name in chapters if name in ours)
    found: dict[str, SetSheet] = {}
    for entry in file.values.get("sheets", [name for name in of_chapters if name in BUNDLED]):
        source, choice = split_choice(entry)
        if source not in BUNDLED:
            source = file.inside("sheets", entry, source)
        place = str(folder / source) if source.endswith(".py") else source
        if place != source and not Path(place).is_file():
            file.fail("sheets", f"there is no file {place}.", entry)
        try:
            sheet = load_sheet(place if choice is None else f"{place}:{choice}")
        except ValueError as error:
            file.fail("sheets", str(error), entry)
        if choice is None and not file.values.get("advanced", True):
            core = [n for n in sheet.numbers if not sheet.exercises[n - 1].is_advanced]
            sheet = sheet.only(core or sheet.numbers)
        if sheet.name in found:
            file.fail("sheets", f"two of the sheets are called {sheet.name}.", entry)
        found[sheet.name] = SetSheet(source, sheet)
    return tuple(found.values())


def _further_file(file: _File, folder: Path, entry: str) -> str:
    name = file.inside("files", entry, entry)
    if not (folder / name).exists():
        file.fail("files", f"there is no file or folder {folder / name}.", entry)
    return name
