"""Wrong answers that no known mistake explains, grouped by the code that gave them."""

import pytest

from course.grading.working import shape, working
from course.homework import load_sheet

GIVEN = {"q.c": 2.5, "q.phi": [0.4, -0.3]}


@pytest.mark.parametrize(
    "cells",
    [
        ["mean = q.c / (1 + q.phi[0] + q.phi[1])"],
        ["q = sheet.question(3)", "top, a = q.c, q.phi\nother = 5", "mean = top/(1+a[0]+a[1]) # ?"],
        ["mean = 1", "%time pass\nmean = 2.5 / (1 + 0.4 - 0.3)", "mean = ...", "not Python !"],
    ],
)
def test_one_method_has_one_form(cells):
    assert working("mean", cells, GIVEN) == "mean = q.c / (1 + q.phi[0] + q.phi[1])"


def test_a_loop_is_shown_whole_and_grouped_whatever_its_names():
    loop = "{0} = 0\nunused = 3\nfor {1} in q.phi:\n    {0} += {1}\nmean = q.c / {0}"
    one, two = (working("mean", [loop.format(*names)], GIVEN) for names in ("sp", "tk"))
    assert one == "s = 0\nfor p in q.phi:\n    s += p\nmean = q.c / s"
    assert shape(one) == shape(two) != shape(one.replace("+=", "-="))


def test_a_typed_number_has_no_working():
    assert working("mean", ["mean = [-2.5, 7]"], GIVEN) == ""


def test_code_that_doubles_in_size_at_each_step_is_not_unfolded():
    steps = "".join(f"x{k + 1} = x{k} + x{k}\n" for k in range(60))
    assert working("mean", [f"x0 = q.c\n{steps}mean = x60 * 3"], GIVEN) == "mean = x60 * 3"


def test_the_report_groups_students_whose_numbers_differ(desk, sums):
    own = load_sheet("sums.py").variant("c").questions[0].given["a"]
    methods = {
        "a": "doubled = q1.a ** 2",
        "b": "mine = q1.a\ndoubled = mine**2  # twice",
        "c": f"doubled = {own} ** 2",
        "d": "doubled = q1.a / 2",  # a known mistake
        "e": "doubled = len('<b>')",
    }
    for student, code in methods.items():
        cell = f"q1 = sheet.question(1)\n{code}"
        desk.put({f"in/{student}.ipynb": sums.notebook(student, double=cell)})
    desk.grade()
    section = desk.text("out/report.html").partition("nobody foresaw")[2].partition("All sub")[0]
    assert "3 doubled = q1.a ** 2 a " in section
    assert "1 doubled = len('<b>') e 3" in section
    assert "/ 2" not in section
