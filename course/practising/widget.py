"""The practice widget. All of its state is here; `static/practice.js` only shows it."""

import copy
import itertools
import sys
from importlib import resources
from pathlib import Path
from typing import Any, ClassVar

import traitlets

from course.homework.notebook import Given
from course.practising import markup
from course.practising.progress import MASTERED, STREAK, Progress, Tally, default_path
from course.practising.session import Session
from course.practising.skills import Topic, asked, chapter, heading, is_bundled, offered, sheets_for
from course.practising.worked import Worked
from course.widgets.chart import DRAWING
from course.widgets.linked import STATIC as SHARED
from course.widgets.linked import Linked, joined
from course.widgets.saving import OURS

STATIC = Path(__file__).parent / "static"
SCRIPTS = *DRAWING, SHARED / "parts.js", STATIC / "practice.js"


def practice(topic: Topic | None = None) -> "Practice":
    """Practise the sheets' exercises with fresh numbers, until each is mastered.

    `topic` is a chapter's number, words of its title, or a list of those. Without one, the
    chapters that you have begun are mixed, and the widget offers the rest. A problem's data are in
    the notebook's variable `given`. Progress is in the working copy's `practice-progress.json`.
    """
    progress = Progress(default_path())
    session = Session(opening_sheets(progress) if topic is None else sheets_for(topic), progress)
    return Practice(session, sys._getframe(1).f_globals)


def opening_sheets(progress: Tally) -> list[str]:
    """The sheets that have been begun, or else the first."""
    return list(filter(progress.begun, offered())) or list(offered())[:1]


class Practice(Linked):
    """Shows a `Session`, and keeps the present problem's data in a variable of `namespace`.

    Two tabs of one notebook share a kernel, so each practice that is open has a variable of its
    own: `given`, `given_`, and so on.
    """

    _esm = joined(*SCRIPTS, STATIC / "notebook.js")
    _css = joined(SHARED / "chart.css", SHARED / "parts.css", STATIC / "practice.css")
    _open_ones: ClassVar[list["Practice"]] = []
    page = traitlets.Dict().tag(sync=True)

    def __init__(self, session: Session, namespace: dict[str, Any]) -> None:
        self.session, self._namespace = session, namespace
        self._turns = itertools.count(1)
        self._variable, self._views = "given", 0
        self._open_ones.append(self)
        self._pose()
        super().__init__(page=self.content())

    def __repr__(self) -> str:
        return "<Practice: run this cell in JupyterLab to use the widget>"

    def _repr_mimebundle_(self, **options: Any) -> tuple[dict, dict]:
        data, metadata = super()._repr_mimebundle_(**options) or ({}, {})
        return data, metadata | {OURS: {}}

    def receive(self, message: dict[str, Any], *buffers: memoryview) -> None:
        before = self.session.problem
        self.act(message, *buffers)
        if self.session.problem is not before:
            self._pose()
        self.page = self.content()

    def act(self, message: dict[str, Any], *buffers: memoryview) -> None:
        """Change the session as the browser asks."""
        kind, session = message["kind"], self.session
        if kind == "mathjax":
            # The installed copy needs no network, and does not depend on what the page has.
            script = resources.files("mathjax") / "static/mathjax/es5/tex-svg-full.js"
            self.send({"kind": kind}, [script.read_bytes()])
        elif kind == "shown":
            self._enter()
        elif kind == "left":
            self._leave()
        elif kind == "choose":
            session.choose(sheets_for(message["sheets"]))
        elif message["turn"] != self._turn:
            return  # A second click, meant for a problem that has gone.
        elif kind == "check":
            session.check(message["texts"])
        elif kind == "help":
            session.help()
        elif kind == "next":
            session.next(next((s for s in session.skills if s.key == message.get("skill")), None))

    def _neighbours(self) -> list["Practice"]:
        return [p for p in self._open_ones if p is not self and p._namespace is self._namespace]

    def _enter(self) -> None:
        self._views += 1
        if self not in self._open_ones:  # another may have had its variable meanwhile
            self._open_ones.append(self)
            self._pose()

    def _leave(self) -> None:
        self._views -= 1
        if self._views > 0 or self not in self._open_ones:
            return
        self._open_ones.remove(self)
        # When a cell is run again, word that the old view has gone can come after the new practice.
        for other in self._neighbours():
            if other._turn == 1 and len(other._variable) > len(self._variable):
                self._namespace.pop(other._variable, None)
                other._variable = self._variable
                other._pose()
                other.page = other.content()
                break

    def _pose(self) -> None:
        problem, variable = self.session.problem, self._variable
        taken = {other._variable for other in self._neighbours()}
        # The student may have a variable of that name, too.
        while variable in taken or not isinstance(self._namespace.get(variable, Given()), Given):
            variable += "_"
        self._variable = variable
        self._namespace[variable] = Given(**copy.deepcopy(problem.question.given))
        self._data = ", ".join(f"`{variable}.{name}`" for name in problem.question.given)
        self._worked = Worked(problem.skill, problem.question, variable)
        self._turn, self._solution = next(self._turns), ""

    def _notice(self) -> str:
        if self._variable == "given":
            return self.session.progress.notice
        return (
            f"The data of this practice are in the variable {self._variable}, since given is in "
            f"use, perhaps in another tab. {self.session.progress.notice}"
        ).strip()

    def content(self) -> dict[str, Any]:
        """All that the browser shows."""
        session, problem, worked = self.session, self.session.problem, self._worked
        skill, question, answers = problem.skill, problem.question, asked(problem.question)
        if problem.solution_shown and not is_bundled(skill.sheet):
            self._solution = markup.answers_alone(answers.values())
        elif problem.solution_shown and not self._solution:
            solution = worked.solve()
            results = {a: worked.names[worked.renamed(name)] for name, a in answers.items()}
            self._solution = markup.solution(solution, results)
        label = "0" if skill.sheet == "sheet_00" else chapter(skill.sheet)
        source = f"Sheet {label}, exercise {skill.number}, new numbers."
        hints = enumerate(question.hints[: problem.hints], 1)
        more = problem.hints < len(question.hints) and not problem.solved
        mastered = sum(session.state(s) == MASTERED for s in session.skills)
        return {
            "turn": self._turn,
            "chapters": [[name, chapter(name), heading(name)] for name in offered()],
            "chosen": session.sheets,
            "notice": self._notice(),
            "title": skill.title,
            "source": markup.phrase(source + (f" In code: {self._data}" if self._data else "")),
            "question": markup.prose(worked.renamed(question.text))
            + markup.figures(worked.figures),
            "boxes": [[name, *markup.box(answer)] for name, answer in answers.items()],
            "marks": {
                name: [mark.status, markup.verdict(answers[name], mark, problem.values[name])]
                for name, mark in problem.marks.items()
            },
            "solved": problem.solved,
            "outcome": self._outcome(),
            "help": f"Hint {problem.hints + 1} of {len(question.hints)}" if more else "Solution",
            "hints": [markup.prose(f"**Hint {k}.** {worked.renamed(text)}") for k, text in hints],
            "solution": self._solution,
            "summary": f"Mastered: {mastered} of {len(session.skills)} skills",
            "skills": [
                [s.key, heading(s.sheet), s.title, session.state(s)] for s in session.skills
            ],
        }

    def _outcome(self) -> str:
        problem = self.session.problem
        if not problem.solved:
            return ""
        streak = self.session.progress[problem.skill.key].streak
        if all(self.session.state(skill) == MASTERED for skill in self.session.skills):
            return "All right, and every skill here is mastered. Add a chapter to the mix."
        if streak >= STREAK:
            return "All right. You have mastered this skill."
        if streak:
            return "All right, at the first try. Do that once more, and the skill is mastered."
        return "All right. This skill will come back soon, with new numbers."
