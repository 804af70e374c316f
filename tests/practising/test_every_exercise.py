"""Every bundled exercise with something to type, found afresh, so that a new sheet is included."""

import json
import re

import numpy as np
import pytest
from bs4 import BeautifulSoup

from course import ARMA
from course.homework import Formula, Function
from course.homework.library import BUNDLED, load_sheet
from course.practising.progress import Progress
from course.practising.session import Session
from course.practising.skills import asked, skills
from course.practising.widget import Practice

every_sheet = pytest.mark.parametrize("sheet", BUNDLED)


def as_typed(answer, value):
    """An exercise's own right or mistaken answer, as a student would type it."""
    if isinstance(answer, Formula) and callable(value):
        # 0^|h − k| is 1 at h = k and 0 elsewhere.
        return "+".join(f"{value(k):.6f}*0^abs({answer.variable}-{k})" for k in answer.lags)
    value = value() if callable(value) else value
    if isinstance(value, ARMA):
        parts = {name: getattr(value, name) for name in ("phi", "theta", "sigma2", "mean")}
        return ", ".join(f"{name}={np.round(part, 6).tolist()}" for name, part in parts.items())
    return str(np.asarray(value).tolist()).replace("'", "").removeprefix("[").removesuffix("]")


def posed(sheet, folder, seed):
    """The widget, once for each skill of the sheet."""
    widget = Practice(Session([sheet], Progress(folder / "progress.json"), seed), {})
    for skill in skills(sheet):
        press(widget, "next", skill=skill.key)
        assert widget.session.problem.skill == skill
        yield widget, asked(widget.session.problem.question)


def press(widget, kind, **more):
    widget.receive({"kind": kind, "turn": widget.page["turn"], **more})


@every_sheet
def test_only_functions_and_words_are_left_out(sheet):
    questions = load_sheet(sheet).sample.questions
    assert len(skills(sheet)) >= 3
    for question in questions:
        for name in question.answers.keys() - asked(question).keys():
            answer = question.answers[name]
            assert isinstance(answer, Function) or "words" in answer.form, name


@every_sheet
def test_each_can_be_typed_and_its_solution_is_worked_with_the_same_numbers(sheet, tmp_path):
    for widget, answers in posed(sheet, tmp_path, seed=1):
        key = widget.session.problem.skill.key
        for name, answer in answers.items():
            for mistake, wrong in answer.mistakes.items():
                widget.session.check({name: as_typed(answer, wrong)})
                assert mistake.name in widget.session.problem.marks[name].feedback, key
        press(widget, "check", texts={name: as_typed(a, a.right) for name, a in answers.items()})
        assert widget.page["solved"], (key, widget.page["marks"])

        press(widget, "help")
        solution = BeautifulSoup(widget.page["solution"], "html.parser")
        assert len(solution.p.get_text()) > 20, key
        assert solution.select(".working samp"), key
        for note in solution.select(".working samp"):
            assert not re.search(r"[<>][^()\[\]]* = (True|False|\")", note.get_text()), key
        results = [item.select("code")[-1].get_text() for item in solution.select(".results li")]
        press(widget, "check", texts=dict(zip(answers, results, strict=True)))
        assert widget.page["solved"], (key, results, widget.page["marks"])

        question = BeautifulSoup(widget.page["question"], "html.parser")
        if re.search(r"(drawn|plotted|shown) below", question.get_text()):
            assert json.loads(question.select_one("[data-scene]")["data-scene"])["alt"], key
        prose = question.get_text() + "".join(p.get_text() for p in solution.select("p"))
        assert not re.search(r"\bq\d\.[a-z]|\$|\ue000", prose), key
