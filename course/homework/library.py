"""Find a sheet: by its name, in a teacher's file, or from the cells of a notebook."""

import os
import re
import runpy
import traceback
from collections.abc import Iterable
from importlib import import_module
from pathlib import Path

from course.homework.sheet import Sheet

BUNDLED = tuple(sorted(path.stem for path in Path(__file__).parent.glob("sheets/sheet_*.py")))

BEGIN, END = "### BEGIN SOLUTION", "### END SOLUTION"

_START = re.compile(r"""\bstart\(\s*(?:name\s*=\s*)?r?["']([^"'\n]{1,300})["']""")
_COMMENT = re.compile(r"(?m)^[ \t]*#.*")


def load_sheet(name: str | os.PathLike[str]) -> Sheet:
    """A bundled sheet by its name, or the one `Sheet` in a Python file, which is run.

    >>> load_sheet("sheet_01").title
    'ARMA processes'
    """
    if name in BUNDLED:
        sheet: Sheet = import_module(f"course.homework.sheets.{name}").sheet
        return sheet
    path = Path(name)
    if path.suffix != ".py":
        raise ValueError(
            f"There is no sheet called {name}. The bundled ones are {BUNDLED[0]} to "
            f"{BUNDLED[-1]}; for a teacher's own, give the name of its .py file."
        )
    if not path.is_file():
        raise ValueError(f"Cannot find {name}. A notebook needs this file in its own folder.")
    try:
        values = runpy.run_path(str(path)).values()
        sheets = list({value for value in values if isinstance(value, Sheet)})
        for sheet in sheets:
            sheet.sample.requests()  # A faulty exercise shows now, not in the middle of grading.
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [f", line {frame.lineno}" for frame in frames if frame.filename == str(path)]
        where = f"{path.name}{lines[-1] if lines else ''}"
        raise ValueError(f"{where}: {type(error).__name__}: {error}") from error
    if len(sheets) != 1:
        raise ValueError(f"{path.name} must define one Sheet, and it defines {len(sheets)}.")
    if not sheets[0].exercises:
        raise ValueError(f"The sheet in {path.name} has no exercises.")
    return sheets[0]


def started(sources: Iterable[str]) -> list[str]:
    """The sheets and files that these cell sources open with `start`, each once.

    >>> started(['homework.start("quiz.py", STUDENT_ID)', '# homework.start("sheet_01")'])
    ['quiz.py']
    """
    return list(dict.fromkeys(_START.findall(_COMMENT.sub("", "\n".join(sources)))))


def recognise(sources: Iterable[str], extra: Iterable[Sheet] = ()) -> Sheet | None:
    """The sheet that a notebook with these cell sources answers, among `extra` and the bundled.

    The call of `start` settles it. Without one, it is the sheet of which the most answers are
    assigned, if there is one such sheet.

    >>> recognise(['sheet = homework.start("sheet_01", STUDENT_ID)']).name
    'sheet_01'
    """
    text = _COMMENT.sub("", "\n".join(sources))
    own = {sheet.name: sheet for sheet in extra}
    names = started([text])
    if len(names) == 1 and (name := names[0]) in (*own, *BUNDLED):
        return own.get(name) or load_sheet(name)

    candidates = list(own.values())
    # A notebook that starts a teacher's file is no bundled sheet, whatever names the two share.
    if not any(name.endswith(".py") for name in names):
        candidates += [load_sheet(name) for name in BUNDLED if name not in own]
    assigned = set(re.findall(r"\b\w+(?=[ \t]*(?:=(?!=)|,|\())", text))
    counts = [len(assigned.intersection(sheet.answer_names)) for sheet in candidates]
    best = max(counts, default=0)
    return candidates[counts.index(best)] if best and counts.count(best) == 1 else None
