"""Mark one notebook. `check`, `grade` and the Gradescope autograder all come through here."""

import signal
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from course.grading.answer_text import as_typed, function_text, lines, value_text
from course.grading.exam import WrongKey, fingerprint, open_seal
from course.grading.limits import MAX_ANSWER_BYTES, MB, Limits
from course.grading.notebooks import (
    Cells,
    has_solution_markers,
    named_choice,
    named_file,
    read_cells,
)
from course.grading.records import Mark, Marking, Part
from course.grading.sandbox.journal import Run, printable
from course.grading.sandbox.supervisor import Sandbox
from course.grading.working import working
from course.homework.answers import NOT_ANSWERED, NOT_YET, PARTLY_RIGHT
from course.homework.choosing import chosen_numbers, spelt, split_choice, with_choice
from course.homework.functions import Function
from course.homework.library import load_sheet, recognise
from course.homework.question import Question
from course.homework.sheet import Result, Sheet
from course.homework.words import PENDING, Words

_load_once = cache(load_sheet)
_NOT_STARTED = Marking("failed", "Python stopped before the first cell. Run the command again.")


@dataclass(frozen=True)
class Settings:
    """The teacher's choices: the course key, files of their own exercises, and the limits.

    `sheets` says which exercises are set, as in "sheet_01:1-3". Of any other sheet, a notebook is
    marked on those that it names itself.
    """

    key: str = ""
    exercises: tuple[Path, ...] = ()
    limits: Limits = field(default_factory=Limits)
    sheets: tuple[str, ...] = ()


def _cause_of_death(code: int | None) -> str:
    try:
        return f" ({signal.Signals(-code).name})" if code else ""
    except ValueError:
        return f" (exit code {code})"


def _outcome(run: Run, limits: Limits) -> tuple[str, str]:
    """The status, and a sentence that gives the reason."""
    endings = {
        "died": ("crashed", f"Python died{_cause_of_death(run.exit_code)}"),
        "memory": ("memory", f"The notebook needed more than {limits.memory} MB of memory"),
        "time": ("timeout", f"The notebook took more than {limits.sheet:g} s in all"),
        "stuck": ("timeout", "The notebook could not be interrupted"),
        "output": ("crashed", f"The answers came to more than {MAX_ANSWER_BYTES // MB} MB"),
    }
    if run.ending in endings:
        status, what = endings[run.ending]
        return status, f"{what} at {run.step}. Only the answers given before that count."
    if not run.errors:
        return "ok", "Every cell ran."
    slow = [step for step, text in run.errors.items() if text.startswith("it took more than")]
    step = (slow or list(run.errors))[0]
    others = len(run.errors) - 1
    more = f" {others} more failed." if others else " The rest ran."
    first = f"{step[:1].upper()}{step[1:]}" if step.startswith("cell ") else step
    return "timeout" if slow else "errors", f"{first} failed: {run.errors[step].rstrip('.')}.{more}"


def _doubts(cells: Cells, other_file: str, source: str) -> list[str]:
    doubts = []
    if has_solution_markers(cells):
        doubts.append("It has the marker lines of a worked solution, which the handout has not.")
    if other_file:
        doubts.append(f"It opens {other_file}, but was marked with {Path(source).name}.")
    return doubts


def _code(cells: Cells, questions: Iterable[Question]) -> list[tuple[str, str]]:
    """The cells to run, in which answers in words stay as they were typed."""
    names = [name for q in questions for name, a in q.answers.items() if isinstance(a, Words)]
    return [(step, as_typed(source, names)) for step, source in cells.code]


def _mark(
    result: Result, question: Question, values: Mapping[str, Any], run: Run, cells: Cells
) -> Mark:
    """An exercise's result, with the question and what the student answered."""
    parts = []
    sources = [source for _, source in cells.code]
    given = {f"q{result.number}.{name}": value for name, value in question.given.items()}
    for name, answer in question.answers.items():
        value, mark, in_words = values.get(name), result.parts[name], isinstance(answer, Words)
        if isinstance(answer, Function) and mark.status != NOT_ANSWERED:
            text = function_text(name, sources) or "a function"
        else:
            text = lines(value) if in_words and isinstance(value, str) else value_text(value)
        waits = mark.status == PENDING
        if in_words and not waits and (run.errors or run.ending != "done"):
            # A stray quote or backslash in the words is a syntax error, and should not be a zero.
            written = [
                source for step, source in cells.code if name in source and step in run.errors
            ]
            if written or run.ending != "done":
                text, waits = lines(written[-1]) if written else "", True
        points = None if waits else float(mark.points)
        model = answer.right if in_words else ""
        said, top = printable(mark.feedback, 1000), float(mark.maximum)
        unforeseen = mark.status in (NOT_YET, PARTLY_RIGHT) and not mark.mistake
        code = working(name, sources, given) if unforeseen else None
        parts.append(Part(name, answer.label, text, points, top, said, in_words, model, code))
    return Mark(
        result.number,
        result.title,
        float(result.points),
        float(result.maximum),
        PENDING if any(part.points is None for part in parts) else result.status,
        "\n".join(printable(line, 1000) for line in result.remarks),
        list(result.mistakes),
        question.text,
        parts,
        numbers=fingerprint(question) if question.given else "",
    )


def _mark_paper(cells: Cells, settings: Settings, sandbox: Sandbox) -> Marking:
    own = [_load_once(str(path.resolve())) for path in settings.exercises]
    try:
        paper, doubts = open_seal(cells.seal, settings.key, own)
    except ValueError as error:
        return Marking("unrecognised", str(error), other_key=isinstance(error, WrongKey))
    run = sandbox.run_sealed(_code(cells, paper.questions), paper.requests(), settings.limits)
    if cells.code and not run.steps:
        return _NOT_STARTED
    values = paper.own_values(run.answers)
    judged = zip(paper.judge(run.answers), paper.questions, strict=True)
    return Marking(
        *_outcome(run, settings.limits),
        homework=paper.exam.name,
        title=paper.exam.title,
        variant_id=printable(paper.student_id, 100),
        marks=[_mark(result, question, values, run, cells) for result, question in judged],
        errors=run.errors,
        stopped=run.ending != "done",
        doubts=doubts,
        exam=True,
    )


def _as_set(sheet: Sheet, cells: Cells, settings: Settings) -> Sheet:
    choices = dict(map(split_choice, settings.sheets))
    if sheet.name in choices:
        return sheet.only(chosen_numbers(sheet, choices[sheet.name]))
    try:
        return sheet.only(chosen_numbers(sheet, named_choice(cells)))
    except ValueError:
        return sheet


def mark_notebook(raw: bytes, settings: Settings, sandbox: Sandbox) -> Marking:
    """Run a notebook in the sandbox, and judge out here the plain values that it hands back."""
    try:
        cells = read_cells(raw)
    except ValueError as error:
        return Marking("unreadable", str(error))
    sandbox.start()
    if cells.seal:
        return _mark_paper(cells, settings, sandbox)
    # Two of a teacher's sheets may use the same names for their answers: the file's name decides.
    named = named_file(cells)
    paths = [path for path in settings.exercises if path.name == named] or settings.exercises
    files = [str(path.resolve()) for path in paths]
    own = [_load_once(file) for file in files]
    sheet = recognise(cells.sources, extra=own)
    if sheet is None and named:
        advice = f"The notebook is for a teacher's own sheet: add --exercises {printable(named)}."
        return Marking("unrecognised", advice)
    if sheet is None:
        return Marking(
            "unrecognised",
            "The notebook is not one of the course's sheets. A teacher's own sheet needs "
            "--exercises.",
        )
    source = next((f for f, mine in zip(files, own, strict=True) if mine is sheet), sheet.name)
    code = _code(cells, sheet.sample.questions)
    sheet = _as_set(sheet, cells, settings)
    run = sandbox.run(code, with_choice(source, sheet), settings.key, settings.limits)
    if not run.steps:
        return _NOT_STARTED
    variant = sheet.variant(run.student_id, settings.key, format=run.format)
    marks = [
        _mark(result, variant.questions[result.number - 1], run.answers, run, cells)
        for result in variant.judge(run.answers)
    ]
    other_file = printable(named) if named != Path(source).name else ""
    return Marking(
        *_outcome(run, settings.limits),
        homework=sheet.name,
        title=sheet.title,
        variant_id=printable(run.student_id, 100),
        other_key=run.course_key not in (None, settings.key),
        marks=marks,
        errors=run.errors,
        stopped=run.ending != "done",
        doubts=_doubts(cells, other_file, source),
        other_file=other_file,
        chosen=spelt(sheet.chosen),
    )
