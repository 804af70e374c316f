"""What goes into an export: a title, notebooks in their order, and other files."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import quote

import nbformat

from course import materials

HOMEWORK = "Homework"


@dataclass(frozen=True)
class Entry:
    """A notebook, and its `name` in the export: a path with no suffix, like homework/sheet_01.

    The links between notebooks are followed by these names, not by where the files are.
    """

    path: Path
    name: str


@dataclass(frozen=True)
class Book:
    """`parts` maps each heading of the contents to its notebooks.

    `files` maps names in the export to files that are copied there. Pages may link to them, and
    a reader's cell may open them.
    """

    parts: Mapping[str, Sequence[Entry]]
    title: str = materials.TITLE
    files: Mapping[str, Path] = field(default_factory=dict)


def book_in(notebooks: Path, solutions: Path | None = None) -> Book:
    """The chapters and sheets in a folder, with the worked sheets in `solutions` if it is given."""
    chapters = materials.chapters(notebooks)
    if not chapters:
        raise ValueError(f"{notebooks} holds no chapters: notebooks named like 01_topic.ipynb.")
    # Of the other notebooks only those that a chapter links to: the rest may be anyone's notes.
    cells = [cell for path in chapters for cell in read_notebook(path).cells]
    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    others = [path for path in sorted(notebooks.glob("*.ipynb")) if path not in chapters]
    parts = {
        "Chapters": _entries(chapters),
        "Reference": _entries([path for path in others if _is_linked(path.name, prose)]),
        HOMEWORK: _entries(sorted(notebooks.glob("homework/sheet_*.ipynb")), "homework/"),
    }
    if solutions:
        parts["Solutions"] = _entries(sorted(solutions.glob("sheet_*.ipynb")), "solutions/")
    return Book(parts)


def read_notebook(path: Path) -> nbformat.NotebookNode:
    """The notebook in a file, or a ValueError that names the file."""
    try:
        return nbformat.reads(path.read_text(encoding="utf-8-sig"), as_version=4)
    except (ValueError, AttributeError, TypeError, KeyError, nbformat.ValidationError) as error:
        raise ValueError(f"{path} cannot be read as a notebook.") from error


def _entries(paths: list[Path], folder: str = "") -> list[Entry]:
    return [Entry(path, folder + path.stem) for path in paths]


def _is_linked(name: str, prose: str) -> bool:
    spellings = f"{re.escape(name)}|{re.escape(quote(name))}"
    return re.search(rf"""(\]\(<?|\]: +|href=["'])(\./)?({spellings})""", prose) is not None
