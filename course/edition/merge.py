"""Bring a new version of a notebook into a user's copy, cell by cell.

There are three versions: the `base` that the user was given, of which only digests are kept; the
user's, called `mine`; and the new one, `theirs`. A part that one side changed takes that change.
"""

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from course.edition.cells import (
    ID_LINE,
    LOOK,
    Cell,
    Notebook,
    Prints,
    digest,
    new_text_cell,
    prints_of,
    text_of,
    with_text,
)

NOTE = "arma-course-update"
"""The tag of a cell that names a clash. Such a cell is never handed on to students."""


@dataclass(frozen=True)
class Merged:
    """The notebook, and the numbers of the cells that name a clash, counting from 1."""

    notebook: Notebook
    clashes: list[int]


def is_edited(base: Sequence[Prints], notebook: Notebook) -> bool:
    """Whether more was done to a notebook than to open and run it."""
    cells = [cell for cell in notebook["cells"] if text_of(cell).strip()]
    empty = {prints_of({"cell_type": kind, "source": ""}).text for kind in ("code", "markdown")}
    before = [(p.text, p.look) for p in base if p.text not in empty]
    now = [(p.text, p.look) for p in map(prints_of, cells)]
    typed = [found[2] for cell in cells if (found := ID_LINE.search(text_of(cell)))]
    return now != before or any(name.strip("\"'") not in ("", "student-a") for name in typed)


def merge(base: Sequence[Prints], mine: Notebook, theirs: Notebook, author: str) -> Merged:
    """`author` is whoever wrote `theirs`, as a note to the user calls them: "the course"."""
    known: dict[Hashable, Prints] = dict(enumerate(base))
    their_cells = _keyed(theirs["cells"], known, "theirs")
    # A cell that both sides have added is one cell.
    added = {key: prints_of(cell) for key, cell in their_cells.items() if key not in known}
    my_cells = _keyed(mine["cells"], known | added, "mine")

    kept = [key for key in my_cells if isinstance(key, int)]
    is_reordered = kept != sorted(kept)
    first, second = (my_cells, their_cells) if is_reordered else (their_cells, my_cells)
    cells: list[Cell] = []
    clashes = []
    earlier_notes = {cell.get("id") for cell in mine["cells"]}
    for key in _woven(list(first), list(second)):
        cell, note = _settle(known.get(key), my_cells.get(key), their_cells.get(key), author)
        if cell:
            cells.append(cell)
        if note and note["id"] not in earlier_notes:
            cells.append(note)
            clashes.append(len(cells))
    return Merged(mine | {"cells": _with_ids(cells), "nbformat_minor": 5}, clashes)


def _keyed(cells: list[Cell], known: dict[Hashable, Prints], side: str) -> dict[Hashable, Cell]:
    """The cells in order, each under the key of the known cell that it is, or under a new key."""
    prints = [prints_of(cell) for cell in cells]
    keys: dict[int, Hashable] = {}
    left = dict(known)
    for fields in ("id", "text"), ("text",), ("id",):
        for position, new in enumerate(prints):
            if position in keys or ("id" in fields and not new.id):
                continue
            for key, old in left.items():
                if all(getattr(old, field) == getattr(new, field) for field in fields):
                    keys[position] = key
                    del left[key]
                    break
    return {keys.get(position, (side, position)): cell for position, cell in enumerate(cells)}


def _woven(first: list[Hashable], second: list[Hashable]) -> list[Hashable]:
    """The first order, with each key that it lacks put after its neighbour in the second."""
    order = list(first)
    place = 0
    for key in second:
        if key not in order:
            order.insert(place, key)
        place = order.index(key) + 1
    return order


def _settle(
    base: Prints | None, mine: Cell | None, theirs: Cell | None, author: str
) -> tuple[Cell | None, Cell | None]:
    """The cell that stays, and a note if both sides have changed it."""

    def changed(cell: Cell, part: str = "text") -> bool:
        return base is None or getattr(prints_of(cell), part) != getattr(base, part)

    if mine and theirs:
        cell, note = mine, None
        if prints_of(mine).text == prints_of(theirs).text or not changed(theirs):
            if "outputs" in mine and not changed(mine) and not changed(mine, "outputs"):
                cell = mine | {"outputs": theirs.get("outputs", [])}
        elif changed(mine):
            note = _note(
                f"The cell above is yours. {author.capitalize()} has changed it too, to this:",
                theirs,
            )
        else:
            cell = _with_typed_id(theirs, mine)
        return _with_look(cell, mine if changed(mine, "look") else theirs), note
    if base is None:
        return mine or theirs, None
    if mine and changed(mine):
        return mine, _note(
            f"The cell above is yours. {author.capitalize()} has removed or rewritten it.",
            mine,
            False,
        )
    if theirs and changed(theirs):
        return None, _note(
            f"You removed a cell here. {author.capitalize()} has changed it, to this:", theirs
        )
    return None, None


def _with_typed_id(cell: Cell, mine: Cell) -> Cell:
    if typed := ID_LINE.search(text_of(mine)):
        return with_text(cell, ID_LINE.sub(lambda _: typed[0], text_of(cell)))
    return cell


def _with_look(cell: Cell, source: Cell) -> Cell:
    metadata = {k: v for k, v in cell.get("metadata", {}).items() if k not in LOOK}
    metadata |= {k: v for k, v in source.get("metadata", {}).items() if k in LOOK}
    return cell | {"metadata": metadata}


def _note(words: str, cell: Cell, shown: bool = True) -> Cell:
    """Code is quoted as text: were it to run, a blank answer could undo the student's."""
    text = text_of(cell) if shown else ""
    if text and cell["cell_type"] != "markdown":
        fence = max(["``", *re.findall("`+", text)], key=len) + "`"
        text = f"{fence}python\n{text}\n{fence}"
    heading = f"> **Two versions.** {words}\n>\n> Keep what you want, and delete this cell."
    note = new_text_cell(
        f"update-{digest(words, prints_of(cell)[:2])}",
        f"{heading}\n\n{text}".strip(),
        tags=[NOTE],
        slideshow={"slide_type": "skip"},
    )
    return note | ({"attachments": cell["attachments"]} if cell.get("attachments") else {})


def _with_ids(cells: list[Cell]) -> list[Cell]:
    taken: set[str] = set()
    named = []
    for position, cell in enumerate(cells):
        name = cell.get("id")
        if not name or name in taken:
            name = digest(position, text_of(cell))
        taken.add(name)
        named.append(cell | {"id": name})
    return named
