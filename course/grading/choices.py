"""The options that a graded folder remembers. To add one, add a field to `Choices`."""

from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any, Self

from course.grading.limits import Limits
from course.grading.marking import Settings
from course.grading.output import path_from
from course.grading.store import digest_of

Remembered = dict[str, Any]
"""Choices as plain data. A tuple of files is a dictionary from each path to a digest."""


def _digest(path: Path) -> str:
    return digest_of(path.read_bytes()) if path.is_file() else ""


def _same_files(option: str, digests: dict[str, str], folder: Path) -> tuple[Path, ...]:
    paths = {(folder / name).resolve(): digest for name, digest in digests.items()}
    for path, digest in paths.items():
        if _digest(path) != digest:
            what = "has changed since" if path.is_file() else "is no longer there"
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


MARKING = ("key", "exercises", "sheet", "timeout", "sheet_timeout", "memory", "max_output")
"""The choices that go into `Choices.settings`, and have no effect unless notebooks are run."""
