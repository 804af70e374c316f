"""Get the cells out of a handed-in file, or say what the file is instead."""

import json
import re
from dataclasses import dataclass

from course.data.decoding import binary_format, decode
from course.grading.exam import SEAL
from course.homework.choosing import split_choice
from course.homework.library import BEGIN, started


@dataclass(frozen=True)
class Cells:
    """The source of every cell, and the code cells with names such as "cell 7 (exercise 2)".

    `seal` is that of an exam paper, or "".
    """

    sources: list[str]
    code: list[tuple[str, str]]
    seal: str = ""


def _source(cell: dict) -> str:
    source = cell.get("source", cell.get("input"))
    if isinstance(source, list):
        source = "".join(line for line in source if isinstance(line, str))
    return source.lstrip("\ufeff") if isinstance(source, str) else ""


def _not_json(text: str, error: json.JSONDecodeError) -> str:
    if re.match(r"<(!doctype|html)", text, re.IGNORECASE):
        return "The file is a web page, not a notebook."
    if not text.startswith("{"):
        return "The file is plain text or a script, not a notebook."
    if not text.endswith("}") or error.pos >= len(text) or error.msg.startswith("Unterminated"):
        return "The file is truncated: the notebook breaks off before its end."
    return f"The file is damaged at line {error.lineno}: it is not a valid notebook."


def read_cells(raw: bytes) -> Cells:
    """The cells of a notebook. Outputs and metadata can earn nothing: only a seal is read there."""
    if kind := binary_format(raw):
        raise ValueError(f"The file is {kind}, not a notebook.")
    text = decode(raw).text.strip()
    if not text:
        raise ValueError("The file is empty.")
    try:
        notebook = json.loads(text, strict=False)
    except json.JSONDecodeError as error:
        raise ValueError(_not_json(text, error)) from None
    except (RecursionError, ValueError):
        raise ValueError("The file is damaged: it is not a valid notebook.") from None
    match notebook:
        case {"cells": list(listed)} | {"worksheets": [{"cells": list(listed)}, *_]}:
            cells = [cell for cell in listed if isinstance(cell, dict)]
        case _:
            raise ValueError("The file is JSON, but not a notebook.")
    sources = list(map(_source, cells))
    code, place = [], ""
    for number, (cell, source) in enumerate(zip(cells, sources, strict=True), start=1):
        if cell.get("cell_type", "code") == "code":
            code += [(f"cell {number}{place}", source)] if source.strip() else []
        elif heading := re.match(r"##? +(?:([0-9]{1,2})\. )?", source):
            place = f" (exercise {heading[1]})" if heading[1] else ""
    sealed = SEAL.search("\n".join(sources)) or SEAL.search(text)
    return Cells(sources, code, sealed[0] if sealed else "")


def named_file(cells: Cells) -> str:
    """The name, without folders, of the teacher's file that the notebook opens; or ""."""
    opened = started(source for _, source in cells.code)
    names = {re.split(r"[/\\]", split_choice(name)[0])[-1] for name in opened}
    return min(names) if len(names) == 1 and min(names).endswith(".py") else ""


def named_choice(cells: Cells) -> str | None:
    """The exercises that the notebook says are set, as in "1-3"; None for all."""
    choices = {split_choice(name)[1] for name in started(source for _, source in cells.code)}
    return choices.pop() if len(choices) == 1 else None


def has_solution_markers(cells: Cells) -> bool:
    """Whether it has the lines that a worked notebook has, and the students' copy never has."""
    return any(BEGIN in source for _, source in cells.code)


def named_key(cells: Cells) -> str:
    """The course key as it is written in the notebook, or ""."""
    code = "\n".join(source for _, source in cells.code)
    found = re.search(r"""(?m)^[^#\n]*\bcourse_key\s*=\s*("(?:[^"\\\n]|\\.)*"|'[^'\n]*')""", code)
    try:
        return json.loads(found[1]) if found else ""
    except ValueError:
        return found[1][1:-1] if found else ""
