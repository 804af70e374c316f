"""The project's table of marks follows its rubric, and adds up in a gradebook."""

import re

import nbformat
import pytest

from course import materials

MARKS = (materials.ROOT / "docs/examples/project-marks.csv").read_text(encoding="utf-8")


def criteria(name):
    """Each row's criterion and points, from the table in a notebook."""
    cells = nbformat.read(materials.NOTEBOOKS / name, 4).cells
    [table] = [cell.source for cell in cells if "| Criterion |" in cell.source]
    return re.findall(r"(?m)^\| (\w+) \| (?:\d+ of )?(\d+) \|", table)


def test_the_table_and_the_example_have_the_rubrics_criteria():
    rubric = criteria("project.ipynb")
    headings = [f"project_{name.lower()} / {points}" for name, points in rubric]
    assert MARKS.splitlines()[0].split(",") == ["student", *headings]
    assert criteria("project_example.ipynb") == rubric
    # Columns share a weight equally, which is right only while their points are equal.
    assert [points for _, points in rubric] == ["6"] * 5


@pytest.mark.parametrize(
    ("options", "totals"),
    [
        # The sheet is 10 of 20 for everyone; the projects are 30, 21 and 12 of 30.
        ("", ["40", "31", "22", "10", ""]),
        ("--weight 'sheet_*=60' --weight 'project_*=40'", ["70", "58", "46", "50", ""]),
    ],
)
def test_the_marks_enter_a_gradebook(desk, options, totals):
    students = [f"s00{k}" for k in range(1, 6)]
    rows = [f"{student},,sheet_01,10,20,ok," for student in students]
    grades = "\n".join(["student,name,homework,score,max_score,status,held", *rows])
    desk.put({"graded/grades.csv": grades, "project-marks.csv": MARKS})
    desk.run(f"gradebook graded project-marks.csv --out term.csv {options}")
    assert desk.column("total", "term.csv") == dict(zip(students, totals, strict=True))
