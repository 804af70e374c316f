"""An exercise's part of the worked notebook in `solutions/`, run with a problem's own numbers."""

import ast
import copy
import json
import re
from dataclasses import dataclass, field
from functools import cache
from io import StringIO
from typing import Any

from course import materials
from course.homework.library import BEGIN, END
from course.homework.notebook import Given
from course.homework.question import Question
from course.practising.figures import Plots
from course.practising.replay import replay
from course.practising.skills import Skill, is_bundled
from course.widgets.scene import Scene

_OPENS = re.compile(r"(?m)^.*\bsheet\.question\((\d+)\).*$")
_OF_THE_SHEET = re.compile(rf"(?m)^.*(\bsheet\b[. ]|STUDENT_ID|{BEGIN}|{END}).*\n?")


@dataclass
class _Part:
    """The cells of one exercise: the code beside its question, and then its solution."""

    figures: str
    reasons: list[str] = field(default_factory=list)
    code: str = ""


@cache
def _parts(sheet: str) -> dict[int, _Part]:
    """The exercises of a worked notebook by number; the code that sets it up is number 0."""
    notebook = json.loads((materials.SOLUTIONS / f"{sheet}.ipynb").read_bytes())
    part = _Part("")
    parts = {0: part}
    for cell in notebook["cells"]:
        source = "".join(cell["source"]) + "\n"
        if cell["cell_type"] == "markdown":
            tagged = "solution" in cell["metadata"].get("tags", [])
            if tagged or source.lstrip().startswith("**Solution"):
                part.reasons.append(re.sub(r"^\s*\*\*Solution\.?\*\*\.?\s*", "", source))
        elif opens := _OPENS.search(source):
            part = parts[int(opens[1])] = _Part(_OF_THE_SHEET.sub("", source))
        else:
            part.code += _OF_THE_SHEET.sub("", source)
    return parts


class Worked:
    """The figures of a problem and its solution. Its data go by the name `variable`."""

    def __init__(self, skill: Skill, question: Question, variable: str = "given") -> None:
        # A teacher's worked notebook stays with the teacher.
        self._parts = (
            _parts(skill.sheet)
            if is_bundled(skill.sheet)
            else {0: _Part(""), skill.number: _Part("")}
        )
        self._number, self._variable = skill.number, variable
        self._plots, self._printed = Plots(), StringIO()
        self.names: dict[str, Any] = {}
        exec(self._parts[0].code, self.names)
        self.names |= {
            variable: Given(**copy.deepcopy(question.given)),
            "plots": self._plots,
            "print": self._print,
            "display": self._print,
        }
        exec(self.renamed(self._parts[self._number].figures), self.names)
        self.figures, self._plots.scenes = self._plots.scenes, []

    def _print(self, *values: Any, **options: Any) -> None:
        print(*values, **options, file=self._printed)

    def renamed(self, text: str) -> str:
        """Text or code of the sheet, in which q3.x becomes given.x and q3_psi answer_psi."""
        text = re.sub(rf"\bq{self._number}(?=\.[A-Za-z_])", self._variable, text)
        return re.sub(rf"\bq{self._number}_(?=[A-Za-z])", "answer_", text)

    def solve(self) -> "Solution":
        """Run the solution, after any function of an earlier exercise that it calls."""
        code = self._parts[self._number].code.strip()
        for number in sorted((n for n in self._parts if 0 < n < self._number), reverse=True):
            earlier = self._parts[number].code
            for node in reversed(ast.parse(earlier).body):
                if isinstance(node, ast.FunctionDef) and re.search(rf"\b{node.name}\(", code):
                    code = f"{ast.get_source_segment(earlier, node)}\n\n{code}"
                elif isinstance(node, ast.Import | ast.ImportFrom):
                    exec(ast.unparse(node), self.names)
        self.names["plots"] = self._plots
        lines = replay(self.renamed(code), self.names)
        reasons = self.renamed("\n".join(self._parts[self._number].reasons))
        return Solution(reasons, lines, self._printed.getvalue(), self._plots.scenes)


@dataclass(frozen=True)
class Solution:
    """The reasoning in Markdown, each line of code with its numbers, and what the code showed."""

    reasons: str
    lines: list[tuple[str, list[str]]]
    printed: str
    figures: list[Scene]
