"""A run of practice: which problem comes next, and what has been tried on it."""

import random
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from course.homework import plain
from course.homework.answers import RIGHT, Answer, Mark, Numbers
from course.homework.formulas import Unreadable
from course.homework.question import Question
from course.practising.progress import LEARNING, MASTERED, MISSED, STATES, Tally
from course.practising.skills import Skill, asked, skills

GAPS = {MISSED: 2, LEARNING: 6}
"""How many other problems come before a skill returns. One that is mastered waits for all."""

# How a cell shows numpy's values, which a student copies from there into a box.
_PASTED = re.compile(r"np\.(?:(?:float|int|complex)\d+(\([^()]*\))|(True|False)_)")


@dataclass
class Problem:
    """One skill with one set of numbers. `values` is what was read from the boxes."""

    skill: Skill
    question: Question
    values: dict[str, Any] = field(default_factory=dict)
    marks: dict[str, Mark] = field(default_factory=dict)
    hints: int = 0
    solution_shown: bool = False
    counted: bool = False

    @property
    def solved(self) -> bool:
        """Whether every box was right at the last check."""
        return {mark.status for mark in self.marks.values()} == {RIGHT}


class Session:
    """Problems from these sheets: the missed skills first, then the new ones, then the rest."""

    problem: Problem

    def __init__(self, sheets: list[str], progress: Tally, seed: int | None = None) -> None:
        self.progress = progress
        self._random = random.Random(seed)
        self._last: dict[Skill, str] = {}
        self.choose(sheets)

    def choose(self, sheets: list[str]) -> None:
        """Change to these sheets. One is taken in its own order, and several are mixed."""
        self.sheets = sheets
        self.skills = [skill for sheet in sheets for skill in skills(sheet)]
        self._queue = list(self.skills)
        if len(sheets) > 1:
            self._random.shuffle(self._queue)
        self._queue.sort(key=lambda skill: STATES.index(self.state(skill)))
        self._pose(self._queue[0])

    def state(self, skill: Skill) -> str:
        """Whether a skill is missed, new, right once or mastered."""
        return self.progress[skill.key].state

    def next(self, skill: Skill | None = None) -> None:
        """Go on to the skill whose turn it is, or to this one."""
        done, place = self.problem.skill, len(self._queue)
        if self.problem.counted and self.state(done) != MASTERED:
            waiting = sum(self.state(other) != MASTERED for other in self._queue)
            place = GAPS[MISSED] if self.state(done) == MISSED else min(GAPS[LEARNING], waiting + 1)
        self._queue.insert(place, done)
        self._pose(skill or self._queue[0])

    def _pose(self, skill: Skill) -> None:
        self._queue.remove(skill)
        for _ in range(20):  # Some exercises have only a few sets of numbers.
            question = skill.question(f"{self._random.getrandbits(128):x}")
            if (numbers := f"{question.text}{question.given}") != self._last.get(skill):
                break
        self._last[skill] = numbers
        self.problem = Problem(skill, question)

    def check(self, texts: Mapping[str, str]) -> None:
        """Judge what is in the boxes. An empty box, or one that cannot be read, is no miss."""
        problem, wrong = self.problem, False
        for name, answer in asked(problem.question).items():
            text = _PASTED.sub(r"\1\2", texts.get(name, "")).strip()
            mark = problem.marks[name] = answer.mark(text or None)
            value = problem.values[name] = _read(text, answer)
            wrong |= mark.status != RIGHT and (value is not None or mark.mistake is not None)
        if wrong or problem.solved:
            self._count(right=not wrong)

    def help(self) -> None:
        """Give the next hint. After the last, or after the right answer, give the solution."""
        problem = self.problem
        self._count(right=False)
        if problem.solved or problem.hints == len(problem.question.hints):
            problem.solution_shown = True
        else:
            problem.hints += 1

    def _count(self, *, right: bool) -> None:
        """Only the first outcome of a problem counts, and it is saved at once."""
        if not self.problem.counted:
            self.problem.counted = True
            self.progress.add(self.problem.skill.key, right=right)


def _read(text: str, answer: Answer) -> Any:
    """What a text was taken for. None if it is no attempt: unreadable, or 0,5 for one number."""
    try:
        value = answer._read(text) if text else None
    except Unreadable:
        return None
    if isinstance(answer, Numbers) and not plain.same_shape(value, answer._key(answer.right)):
        return None
    return value
