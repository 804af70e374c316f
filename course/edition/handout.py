"""What students get of an edition: their copy, the zip, the site and the notes are made of it."""

import posixpath
import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from urllib.parse import unquote

from course import materials
from course.edition.cells import Notebook, parse, text_of, with_text, written
from course.edition.copies import Record, paths_in
from course.edition.merge import NOTE
from course.edition.settings import NAME, Edition, SetSheet
from course.edition.sheets import as_set, code_of, is_worked, read, students_sheet, worked_path
from course.homework.attachments import data_files, files_named, quoted_in
from course.homework.library import started

DATA = "data"
PRIVATE_MARKS = (".arma-ledger.json", ".arma-grading.json", "all-papers.html")
"""A folder that holds one of these is a graded one, or an exam."""

_LINK = re.compile(
    r"```.*?```|`[^`\n]*`|\$\$.*?\$\$|\$(?![\s\d])[^$\n]*[^$\s]\$(?!\d)"
    r"|(?P<image>!?)\[(?P<words>[^\[\]]*)\]\(\s*(?:<(?P<spaced>[^>]*)>"
    r"""|(?P<target>(?:[^()\s]|\([^()\s]*\))*))(?:\s+"[^"]*")?\s*\)"""
    r"""|\b(?:href|src)=["'](?P<attribute>[^"']*)["']""",
    re.DOTALL,
)


@dataclass
class Handout:
    """The content of each file, by its path; and the notebooks among them, by their part.

    `notes` are for the teacher: what was left out, and which links became plain text.
    """

    title: str
    files: dict[str, bytes] = field(default_factory=dict)
    parts: dict[str, list[str]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    @property
    def other_files(self) -> list[str]:
        return [name for name in self.files if not name.endswith(".ipynb")]


def references() -> list[str]:
    """Our notebooks that are no chapters: the glossary, practice, and so on."""
    chapters = materials.chapters()
    return [p.name for p in sorted(materials.NOTEBOOKS.glob("*.ipynb")) if p not in chapters]


def handout(edition: Edition, *, solutions: bool = False) -> Handout:
    """The edition as it was last saved. Worked sheets are in it only if `solutions` is given."""
    made = Handout(edition.title)
    chapters = _present(edition, list(edition.chapters))
    if deleted := [name for name in edition.chapters if name not in chapters]:
        made.notes.append(
            f"Left out, since you deleted them: {', '.join(deleted)}. To get one back, take it out "
            f"of {NAME}, run arma-course edition, and list it again."
        )
    if not chapters:
        raise ValueError(f"{edition.folder} holds none of the chapters that {NAME} lists.")
    others = _present(edition, [name for name in references() if name not in edition.chapters])
    notebooks = chapters | others
    made.parts = {"Chapters": list(chapters), "Reference": list(others), "Homework": []}
    for name, notebook in notebooks.items():
        if is_worked(notebook):
            raise ValueError(f"{name} holds marked solutions. List its exercise file under sheets.")

    for each in edition.sheets:
        notebooks[each.notebook], leaks = students_sheet(edition, each)
        made.notes += [*leaks, *_lost_to_grader(edition, each, notebooks[each.notebook])]
        made.parts["Homework"].append(each.notebook)
        if not each.is_bundled:
            exercises = edition.folder / each.source
            _add(made, edition, [exercises, *data_files(exercises).values()])
        if solutions and (path := worked_path(edition, each)):
            name = f"solutions/{path.name}"
            if not each.is_bundled:
                name = each.notebook.removesuffix(".ipynb") + "_solution.ipynb"
            notebooks[name] = as_set(read(path), each.sheet, Path(each.source).name, edition.key)
            made.parts.setdefault("Solutions", []).append(name)

    _add_named_files(made, edition, notebooks)
    _add_notebooks(made, notebooks)
    made.files[NAME] = (
        replace(edition, chapters=tuple(chapters), files=_listed(made)).as_toml().encode()
    )
    return made


def _lost_to_grader(edition: Edition, each: SetSheet, notebook: Notebook) -> list[str]:
    """A note on each file that students can open from a sheet, and the grader cannot."""
    folder = (edition.folder / each.notebook).parent
    opened = files_named(quoted_in(code_of(notebook["cells"])), folder, edition.folder)
    data = {} if each.is_bundled else data_files(edition.folder / each.source)
    return [
        f"{each.notebook} opens {path.name}, which the grader will not have. It gets the files "
        "that your own exercise file names, beside or below it."
        for path in opened
        if path not in data.values() and path.name != Path(each.source).name
    ]


def _listed(made: Handout) -> tuple[str, ...]:
    """All that is neither a chapter nor a sheet, so that a student's `start` finds it again."""
    notebooks = set(made.parts["Reference"]) - set(references())
    return tuple(sorted({*made.other_files, *notebooks}))


def _present(edition: Edition, names: list[str]) -> dict[str, Notebook]:
    """The teacher's notebooks; or ours, for one that the folder has not yet been given."""
    given = Record.of(edition.folder).files
    found = {}
    for name in names:
        if (edition.folder / name).is_file():
            found[name] = read(edition.folder / name)
        elif name not in given and (given or name in edition.chapters):
            found[name] = read(materials.NOTEBOOKS / name)
    return found


def _add(made: Handout, edition: Edition, paths: list[Path]) -> None:
    root = edition.folder.resolve()
    for path in paths:
        name = (path.parent.resolve() / path.name).relative_to(root).as_posix()
        made.files[name] = path.read_bytes()


def _add_named_files(made: Handout, edition: Edition, notebooks: dict[str, Notebook]) -> None:
    """Add the files that are listed, linked to or opened; and those of the notebooks among them."""
    root = edition.folder.resolve()
    listed = [root / name for name in (*edition.files, DATA) if (root / name).exists()]
    waiting = [path for top in listed for path in (paths_in(top) if top.is_dir() else [top])]
    waiting += [p for name, notebook in notebooks.items() for p in _named(notebook, name, root)]
    dropped = {path.name for path in [*materials.chapters(), *materials.chapters(root)]}
    seen = {NAME, *dropped}
    while waiting:
        path = waiting.pop(0)
        name = path.relative_to(root).as_posix()
        if name in seen or name in notebooks or name in made.files:
            continue
        seen.add(name)
        notebook = parse(path.read_bytes()) if path.suffix == ".ipynb" else None
        if notebook and started(map(text_of, notebook["cells"])):
            if path in listed:
                made.notes.append(f"Left out, as a sheet goes only if sheets lists it: {name}")
            continue  # a sheet that is not set, or another version of one that is
        if path not in listed and _is_private(path, root, notebook):
            made.notes.append(f"Held back, as it may hold solutions or marks: {name}")
        elif notebook:
            notebooks[name] = notebook
            made.parts["Reference"].append(name)
            waiting += _named(notebook, name, root)
        else:
            made.files[name] = path.read_bytes()


def _is_private(path: Path, root: Path, notebook: Notebook | None) -> bool:
    folders = [folder for folder in path.parents if folder.is_relative_to(root) and folder != root]
    is_marked = any((folder / mark).exists() for folder in folders for mark in PRIVATE_MARKS)
    is_exercises = path.suffix == ".py" and b"course.homework" in path.read_bytes()
    in_solutions = any(folder.name == "solutions" for folder in folders)
    return is_marked or is_exercises or in_solutions or bool(notebook and is_worked(notebook))


def _target(link: re.Match[str]) -> str:
    """The file that a link leads to; "" if it leads to another site, or within its own page."""
    target = link["spaced"] or link["target"] or link["attribute"] or ""
    return "" if re.match(r"[A-Za-z][\w+.-]*:|/", target) else unquote(re.split("[#?]", target)[0])


def _named(notebook: Notebook, name: str, root: Path) -> list[Path]:
    names = []
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            names += quoted_in(text_of(cell))
        else:
            names += map(_target, _LINK.finditer(text_of(cell)))
    return files_named(names, (root / name).parent, root)


def _add_notebooks(made: Handout, notebooks: dict[str, Notebook]) -> None:
    """A link to what students do not get becomes its words, and a note on a clash is left out."""
    dead: dict[str, set[str]] = {}
    for name, notebook in notebooks.items():

        def mended(link: re.Match[str], name: str = name) -> str:
            target = _target(link)
            full = posixpath.normpath(posixpath.join(posixpath.dirname(name), target))
            if not target or full in notebooks or full in made.files:
                return link[0]
            dead.setdefault(full, set()).add(name)
            return "" if link["attribute"] else link["words"]

        cells = []
        for cell in notebook["cells"]:
            if NOTE in cell.get("metadata", {}).get("tags", []):
                made.notes.append(f'{name} has a cell "Two versions", which students do not get.')
            elif cell["cell_type"] == "markdown":
                cells.append(with_text(cell, _LINK.sub(mended, text_of(cell))))
            else:
                cells.append(cell)
        made.files[name] = written(notebook | {"cells": cells})

    made.notes = list(dict.fromkeys(made.notes))
    if dead := {target: names for target, names in dead.items() if "solutions/" not in target}:
        made.notes.append("Students do not get these, so the links to them are plain text:")
    for target, names in sorted(dead.items()):
        stems = sorted(name.removesuffix(".ipynb") for name in names)
        more = f" and {len(stems) - 3} more" if len(stems) > 3 else ""
        made.notes.append(f"  {target}, from {', '.join(stems[:3])}{more}")
