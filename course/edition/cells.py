"""Notebooks as plain JSON, and the digests by which we know what a user has changed in one."""

import json
import re
from hashlib import sha256
from typing import Any, NamedTuple

Cell = dict[str, Any]
Notebook = dict[str, Any]

ID_LINE = re.compile(r"""(?m)^(STUDENT_ID\s*=\s*)("[^"\n]*"|'[^'\n]*'|\d+)""")
LOOK = ("slideshow", "tags")
"""The metadata that a user sets on purpose. Editors write the rest by themselves."""


def parse(content: bytes) -> Notebook | None:
    """The notebook in a file's content, or None if that is something else."""
    try:
        notebook = json.loads(content.decode("utf-8-sig"))
        for cell in notebook["cells"]:
            prints_of(cell)
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return None
    return notebook


def written(notebook: Notebook) -> bytes:
    """The file's content, laid out as Jupyter does it."""
    text = json.dumps(notebook, indent=1, sort_keys=True, ensure_ascii=False)
    return f"{text}\n".encode(errors="backslashreplace")


def text_of(cell: Cell) -> str:
    return "".join(cell["source"])


def with_text(cell: Cell, text: str) -> Cell:
    return cell | {"source": text.splitlines(keepends=True)}


def new_text_cell(name: str, text: str, **metadata: Any) -> Cell:
    return with_text({"cell_type": "markdown", "id": name, "metadata": metadata}, text)


def digest(*values: Any) -> str:
    return sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()[:8]


class Prints(NamedTuple):
    """A cell's id, and digests of its three parts, which change independently.

    The `text` ignores a student's ID and the spaces at the ends of lines.
    """

    id: str
    text: str
    look: str
    outputs: str


def prints_of(cell: Cell) -> Prints:
    lines = [line.rstrip() for line in ID_LINE.sub(r"\1", text_of(cell)).strip().splitlines()]
    metadata = cell.get("metadata", {})
    slide = metadata.get("slideshow", {}).get("slide_type") or ""
    return Prints(
        str(cell.get("id") or metadata.get("id") or ""),  # Colab keeps it in the metadata
        digest(cell["cell_type"], lines, cell.get("attachments") or {}),
        digest(slide, sorted(metadata.get("tags", []))),
        digest(cell.get("outputs", [])),
    )
