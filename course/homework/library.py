"""Find a sheet: by its name, in a teacher's file, or from the cells of a notebook."""

import os
import re
import runpy
import traceback
from collections.abc import Iterable
from contextlib import chdir, nullcontext
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from course.homework.attachments import data_files
from course.homework.choosing import chosen_numbers, split_choice
from course.homework.question import Question
from course.homework.sheet import Builder, Sheet
from course.homework.variants import Draw

BUNDLED = tuple(sorted(path.stem for path in Path(__file__).parent.glob("sheets/sheet_*.py")))

BEGIN, END = "### BEGIN SOLUTION", "### END SOLUTION"

START = re.compile(r"""\bstart\(\s*(?:name\s*=\s*)?r?["']([^"'\n]{1,300})["']""")
_COMMENT = re.compile(r"(?m)^[ \t]*#.*")


def load_sheet(name: str | os.PathLike[str]) -> Sheet:
    """A bundled sheet by its name, or the one `Sheet` in a Python file, which is run.

    A list after a colon sets only those exercises.

    >>> load_sheet("sheet_01").title
    'ARMA processes'
    >>> load_sheet("sheet_01:1-3,5").numbers
    [1, 2, 3, 5]
    """
    source, choice = split_choice(os.fspath(name))
    sheet = _whole_sheet(source)
    return sheet if choice is None else sheet.only(chosen_numbers(sheet, choice))


def _whole_sheet(name: str) -> Sheet:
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
    path = path.absolute()
    # A file that names data beside it finds them from wherever it is used.
    home = path.parent if data_files(path) else None
    try:
        with chdir(home) if home else nullcontext():
            values = runpy.run_path(str(path)).values()
        sheets = list({value for value in values if isinstance(value, Sheet)})
        for sheet in sheets:
            if home:
                sheet.exercises = [
                    replace(e, build=_run_in(home, e.build)) for e in sheet.exercises
                ]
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


def _run_in(folder: Path, build: Builder) -> Builder:
    def there(draw: Draw) -> Question:
        with chdir(folder):
            return build(draw)

    return there


def started(sources: Iterable[str]) -> list[str]:
    """The sheets and files that these cell sources open with `start`, each once.

    >>> started(['homework.start("quiz.py", STUDENT_ID)', '# homework.start("sheet_01")'])
    ['quiz.py']
    """
    return list(dict.fromkeys(START.findall(_COMMENT.sub("", "\n".join(sources)))))


def recognise(sources: Iterable[str], extra: Iterable[Sheet] = ()) -> Sheet | None:
    """The sheet that a notebook with these cell sources answers, among `extra` and the bundled.

    It is the whole sheet. The call of `start` settles which. Without one, it is the sheet of which
    the most answers are assigned, if there is one such sheet.

    >>> recognise(['sheet = homework.start("sheet_01", STUDENT_ID)']).name
    'sheet_01'
    """
    text = _COMMENT.sub("", "\n".join(sources))
    own = {sheet.name: sheet for sheet in extra}
    names = list(dict.fromkeys(split_choice(name)[0] for name in started([text])))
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
