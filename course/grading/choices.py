"""The options that a graded folder remembers. To add one, add a field to `Choices`."""

from collections.abc import Container
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any, Self

from course.edition.settings import Edition
from course.grading.limits import Limits
from course.grading.marking import Settings
from course.grading.output import Advice, path_from
from course.grading.store import digest_of
from course.homework.attachments import data_files
from course.homework.choosing import split_choice, with_choice
from course.homework.library import load_sheet

Remembered = dict[str, Any]
"""Choices as plain data. A tuple of files is a dictionary from each path to a digest."""


def _digest(path: Path) -> str:
    """Of an exercise file together with its data."""
    if not path.is_file():
        return ""
    return digest_of(b"".join(p.read_bytes() for p in [path, *data_files(path).values()]))


def _same_files(option: str, digests: dict[str, str], folder: Path) -> tuple[Path, ...]:
    paths = {(folder / name).resolve(): digest for name, digest in digests.items()}
    for path, digest in paths.items():
        if _digest(path) != digest:
            what = "has changed since" if path.is_file() else "is no longer there"
            if path.is_file() and data_files(path):
                what += ", in itself or in its data"
            raise ValueError(
                f"{folder} was graded with {path}, which {what}. "
                f"Give --{option.replace('_', '-')} to say which file counts."
            )
    return tuple(paths)


@dataclass(frozen=True)
class Choices:
    """Each is named as its option of `arma-course grade`, and is None where that is left out.

    `due` is the number YYYYMMDDHHMMSS. A field holds plain data, or else a tuple of files.
    """

    key: str | None = None
    exercises: tuple[Path, ...] | None = None
    sheet: list[str] | None = None
    id_column: str | None = None
    assignment: str | None = None
    points: float | None = None
    graded_individually: bool | None = None
    late_penalty: float | None = None
    due: int | None = None
    timeout: float | None = None
    sheet_timeout: float | None = None
    memory: int | None = None
    max_output: int | None = None

    def _given(self) -> dict[str, Any]:
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return {name: value for name, value in values.items() if value is not None}

    def recall(self, remembered: Remembered, folder: Path) -> Self:
        """These choices, with the folder's for those that are left out."""
        given = self._given()
        recalled: dict[str, Any] = {
            name: _same_files(name, value, folder) if isinstance(value, dict) else value
            for name, value in remembered.items()
            if name not in given
        }
        return replace(self, **recalled)

    def completed(self, edition: Edition | None, names: Container[str] | None = None) -> Self:
        """These choices, with the edition's for what they leave open: of all sheets, or those."""
        if edition is None:
            return self
        sheets = [each for each in edition.sheets if names is None or each.sheet.name in names]
        files, texts = list(self.exercises or ()), list(self.sheet or ())
        have_file = {load_sheet(file).name for file in files}
        have_choice = dict(map(split_choice, texts))
        for each in sheets:
            if not each.is_bundled and each.sheet.name not in have_file:
                files.append(edition.folder / each.source)
            if each.sheet.name not in have_choice:
                texts.append(with_choice(each.sheet.name, each.sheet))
        key = edition.key if self.key is None else self.key
        return replace(self, key=key, exercises=tuple(files) or None, sheet=texts or None)

    def departures(self, edition: Edition) -> list[str]:
        """A note on each of these choices that the edition makes otherwise."""
        options = []
        if self.key not in (None, edition.key):
            options.append(f'--key "{edition.key}"')
        chosen = dict(map(split_choice, self.sheet or ()))
        for each in edition.sheets:
            name, choice = split_choice(text := with_choice(each.sheet.name, each.sheet))
            if chosen.get(name, choice) != choice:
                options.append(f"--sheet {text}")
        return [
            Advice(
                f"The edition differs from what this folder was graded with, which stays in force. "
                f"To follow the edition, grade each download again with {option}."
            )
            for option in options
        ]

    def remembered(self, folder: Path) -> Remembered:
        """The choices that were made, for `recall`."""
        plain = self._given()
        for name, value in plain.items():
            if isinstance(value, tuple):
                plain[name] = {path_from(folder, path): _digest(path) for path in value}
        return plain

    @property
    def settings(self) -> Settings:
        """What the marking of a notebook depends on."""
        limits = Limits.of(self.timeout, self.sheet_timeout, self.memory, self.max_output)
        return Settings(self.key or "", self.exercises or (), limits, tuple(self.sheet or ()))


SET_BY_EDITION = ("key", "exercises", "sheet")
MARKING = (*SET_BY_EDITION, "timeout", "sheet_timeout", "memory", "max_output")
"""The choices that go into `Choices.settings`, and have no effect unless notebooks are run."""
