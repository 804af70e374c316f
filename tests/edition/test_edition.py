"""A teacher's edition, from its course.toml to a student's copy, the site, practice and marks."""

import csv
import json
import re
import shutil
import zipfile
from pathlib import Path

import nbformat
import pytest
from click.testing import CliRunner

import course
from course import materials
from course.cli import main
from course.cli.lab import chapters_in
from course.edition.settings import read_edition
from course.homework import load_sheet

SETTINGS = """\
title = "Time <series>, spring"  # the exam's key is hush-hush
key = "spring-27"
chapters = ["01_arma_processes", "rivers", "02_causality_and_invertibility"]
sheets = ["sheet_01:1-3", "own/nile.py"]
"""

EXERCISES = '''\
"""The answers are in answers.txt."""
import numpy as np
from course.homework import Number, Question, Sheet

sheet = Sheet("nile", "The river")

@sheet.exercise("A mean")
def mean(draw):
    k = draw.integer(2, 4)
    right = np.loadtxt("flows.csv")[:k].mean()
    answers = {"q1_mean": Number("m", right)}
    return Question("Average the first <<k>>.", given={"k": k}, answers=answers)
'''
SOLUTION = 'q1_mean = np.loadtxt("flows.csv")[: q1.k].mean()'


def run(line, code=0):
    result = CliRunner().invoke(main, line.split(), catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result.output


def edit(path, old, new):
    notebook = nbformat.read(path, 4)
    cell = next(cell for cell in notebook.cells if old in cell.source)
    cell.source = cell.source.replace(old, new, 1)
    nbformat.write(notebook, path)


def text(path):
    return "\n".join(cell.source for cell in nbformat.read(path, 4).cells)


def names(folder):
    return {p.relative_to(folder).as_posix() for p in Path(folder).rglob("[!.]*") if p.is_file()}


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """An edition in `mine`, its zip, and a student's copy in `copy`."""
    home = tmp_path_factory.mktemp("edition")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(home)
        run("edition mine")
        files = {
            "course.toml": SETTINGS,
            "own/nile.py": EXERCISES,
            "own/flows.csv": "10\n20\n60\n110\n",
            "own/answers.txt": "secret",
            "rain.csv": "1\n",
            "diary.txt": "secret",
            "exam/all-papers.html": "",
            "exam/keys/s001.html": "secret",
        }
        for name, content in files.items():
            Path("mine", name).parent.mkdir(parents=True, exist_ok=True)
            Path("mine", name).write_text(content)
        links = (
            "[a key](exam/keys/s001.html), [it](own/nile.ipynb), [ψ](03_psi_and_pi_weights.ipynb#x)"
        )
        cells = [
            nbformat.v4.new_markdown_cell(f"# Rivers\n\nSee {links}. $f[0](x)$"),
            nbformat.v4.new_code_cell('open("rain.csv")  \n# open("diary.txt")'),
        ]
        nbformat.write(nbformat.v4.new_notebook(cells=cells), "mine/rivers.ipynb")
        run("sheet draft mine/own/nile.py --out mine/own/nile.ipynb")
        edit("mine/own/nile.ipynb", "q1_mean = ...", SOLUTION)
        (home / "told.txt").write_text(run("edition mine"))
        run("export zip spring.zip --from mine")
        run("start copy --from spring.zip")
    return home


@pytest.fixture
def home(made, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(made, tmp_path / "home"))


def test_a_new_edition_has_the_whole_course_and_can_leave_out_what_is_advanced(tmp_path):
    run(f"edition {tmp_path}")
    assert names(tmp_path) == names(materials.NOTEBOOKS) | {"course.toml"}
    settings = tmp_path / "course.toml"
    settings.write_text(settings.read_text().replace("advanced = true", "advanced = false"))
    run(f"edition {tmp_path}")
    fifth = next(s.sheet for s in read_edition(tmp_path).sheets if s.source == "sheet_05")
    assert (fifth.max_points, load_sheet("sheet_05").max_points) == (16, 19)
    assert not re.search(r"(?m)^## .*advanced", "".join(map(text, tmp_path.glob("homework/*"))))


def test_a_student_gets_what_is_set_and_named_and_nothing_secret(home):
    own = {name for name in names("copy") if not (materials.NOTEBOOKS / name).exists()}
    assert own == {"course.toml", "rivers.ipynb", "rain.csv"} | {
        f"own/{name}" for name in ("nile.py", "nile.ipynb", "flows.csv")
    }
    assert [p.name[:2] for p in chapters_in(Path("copy"))] == ["01", "ri", "02"]
    assert [path.name for path in Path("copy/homework").iterdir()] == ["sheet_01.ipynb"]
    everything = "".join(Path("copy", name).read_text() for name in names("copy"))
    assert not re.search(r"hush|BEGIN SOLUTION|q1\.k\]", everything)
    sheet = text("copy/homework/sheet_01.ipynb")
    assert re.findall(r"sheet.question\((\d)", sheet) == ["1", "2", "3"]
    assert 'course_key="spring-27"' in sheet and 'course_key="spring-27"' in text(
        "copy/own/nile.ipynb"
    )


def test_links_to_what_is_dropped_become_words_and_the_teacher_is_told(home):
    assert "See a key, [it](own/nile.ipynb), ψ. $f[0](x)$" in text("copy/rivers.ipynb")
    for path in Path("copy").rglob("*.ipynb"):
        targets = re.findall(r"\]\((?!https?:)([^)#]+\.ipynb)", text(path))
        assert all((path.parent / target).exists() for target in targets), path
    told = Path("told.txt").read_text()
    assert "03_psi_and_pi_weights.ipynb, from" in told and "Held back" in told


def test_solutions_travel_when_asked(home):
    run("start with --from mine --solutions")
    assert SOLUTION in text("with/own/nile_solution.ipynb")
    assert "sheet_01:1-3" in text("with/solutions/sheet_01.ipynb")


def test_our_correction_reaches_a_student_through_the_teacher(home, tmp_path, monkeypatch):
    name = "01_arma_processes.ipynb"
    shutil.rmtree("mine/own")
    Path("mine/course.toml").write_text(SETTINGS.replace(', "own/nile.py"', ""))
    edit(f"mine/{name}", "## Summary", "## Summary\n\nThe teacher's word.")
    edit(f"copy/{name}", "## Questions", "## Questions\n\nThe student's note.")
    edit(f"copy/{name}", "## Summary", "## Summary\n\nThe student's summary.")
    edit("copy/own/nile.ipynb", "q1_mean = ...", "q1_mean = 15")
    Path("mine/02_causality_and_invertibility.ipynb").unlink()

    monkeypatch.setattr(
        materials, "NOTEBOOKS", shutil.copytree(materials.NOTEBOOKS, tmp_path / "new")
    )
    edit(tmp_path / "new" / name, "## Pitfalls", "## Pitfalls\n\nOur correction.")
    assert "since you deleted them: 02_" in run("edition mine")
    assert not Path("mine/02_causality_and_invertibility.ipynb").exists()
    assert '"Two versions" in cell' in run("start copy --from mine")
    for words in "teacher's word", "student's note", "student's summary", "Our correction":
        assert words in text(f"copy/{name}")
    assert "q1_mean = 15" in text("copy/own/nile.ipynb")
    assert "(0 copied)" in run("start copy")  # it remembers where it came from
    assert not Path("copy/02_causality_and_invertibility.ipynb").exists()


def test_the_site_has_the_title_the_order_and_the_files(home):
    run("export html site --from mine --no-live")
    front = Path("site/index.html").read_text()
    assert "Time &lt;series&gt;, spring" in front
    assert front.index("01_arma") < front.index("rivers.html") < front.index("02_causal")
    assert {"rain.csv", "own/nile.html", "own/nile.py", "own/flows.csv"} <= names("site")
    assert "spring-27" in Path("site/homework/sheet_01.ipynb").read_text()
    assert not [name for name in names("site") if re.search("03_psi|diary|answers|keys", name)]


def test_practice_sets_the_chosen_exercises_and_the_teachers_own(home, monkeypatch):
    monkeypatch.chdir("copy/homework")
    assert [skill.number for skill in course.practice(1).session.skills] == [1, 2, 3]
    widget = course.practice("river")
    right = {2: "15", 3: "30", 4: "50"}[widget.session.problem.question.given["k"]]
    widget.receive({"kind": "check", "turn": 1, "texts": {"q1_mean": right}})
    widget.receive({"kind": "help", "turn": 1})
    assert widget.page["solved"] and right in widget.page["solution"]
    assert "nile/mean" in Path("../practice-progress.json").read_text()
    with pytest.raises(ValueError, match="no practice for 3"):
        course.practice(3)


def scores(folder):
    with Path(folder, "grades.csv").open(encoding="utf-8-sig") as file:
        return {row["student"]: (row["score"], row["max_score"]) for row in csv.DictReader(file)}


def hand_in(student, spec):
    """Every exercise is solved, whichever the notebook says are set."""
    Path("in").mkdir(exist_ok=True)
    path = shutil.copy(materials.SOLUTIONS / "sheet_01.ipynb", f"in/{student}.ipynb")
    edit(path, '"student-a"', f'"{student}"')
    edit(
        path,
        '"sheet_01", STUDENT_ID, course_key=""',
        f'"{spec}", STUDENT_ID, course_key="spring-27"',
    )


def test_marks_are_out_of_the_chosen_exercises_and_a_student_cannot_choose_others(home):
    questions = load_sheet("sheet_01").sample.questions[:3]
    total = f"{sum(a.points for q in questions for a in q.answers.values()):g}"
    for student, spec in ("s1", "sheet_01:1-3"), ("s2", "sheet_01:1-3"), ("s3", "sheet_01:1"):
        hand_in(student, spec)
    assert "1 held" in run("grade in --out plain --key spring-27 --jobs 1")
    assert scores("plain")["s1"] == (total, total)
    run("grade in --out graded --from mine --jobs 1")
    assert set(scores("graded").values()) == {(total, total)}
    assert "No score changed" in run("grade in --out graded --jobs 1")


def test_a_sheets_data_reach_the_grader(home, monkeypatch):
    Path("in").mkdir()
    shutil.copy("copy/own/nile.ipynb", "in")
    edit("in/nile.ipynb", "q1_mean = ...", SOLUTION)
    edit("in/nile.ipynb", 'STUDENT_ID = ""', 'STUDENT_ID = "s1"')
    monkeypatch.chdir("mine")
    run("grade ../in --out graded --jobs 1")
    assert scores("graded") == {"s1": ("1", "1")}
    run("gradescope own/nile.py --out auto.zip")
    assert "exercises/flows.csv" in zipfile.ZipFile("auto.zip").namelist()


def test_sheet_blank_takes_chosen_exercises(tmp_path):
    run(f"sheet blank sheet_01:2,4-5 --key k --out {tmp_path}/s.ipynb")
    assert re.findall(r"(?m)^## (\d)", text(tmp_path / "s.ipynb")) == ["2", "4", "5"]
    total = load_sheet("sheet_01:2,4,5").max_points
    assert f"Score: 0 of {total:g}" in json.dumps(nbformat.read(tmp_path / "s.ipynb", 4).cells[-1])


@pytest.mark.parametrize(
    ("settings", "told"),
    [
        (
            'title = "a"\nchapter = []',
            "line 2: there is no setting 'chapter'. Did you mean 'chapters'",
        ),
        ("\n\ntitle = Spring", "line 3"),
        ("# key\nkey = 27", "line 2: key must be text"),
        (
            'chapters = [\n"00_start_here",\n"01_arma",\n]',
            "line 3: .*Did you mean '01_arma_processes'",
        ),
        ('chapters = ["../x"]', "line 1: .* must lie inside"),
        ("chapters = []", "empty"),
        ('sheets = [\n"sheet_01:1-30"]', "line 2: sheet_01 has exercises 1 to 7"),
        ('sheets = ["sheet_01", "sheet_01:2"]', "two of the sheets"),
        ('sheets = ["own/quiz.py"]', "line 1: there is no file"),
        ('files = ["notes.pdf"]', "no file or folder"),
    ],
)
def test_a_mistake_in_the_settings_is_placed_and_changes_nothing(tmp_path, settings, told):
    (tmp_path / "course.toml").write_text(settings)
    assert re.search(told, run(f"edition {tmp_path}", code=1))
    assert [path.name for path in tmp_path.iterdir()] == ["course.toml"]


@pytest.mark.parametrize(
    ("line", "told"),
    [
        ("start mine", "is an edition"),
        ("edition copy", "a student's copy"),
        ("start new --from told.txt", "nor a sound zip"),
        ("start new --from mine/own", "has no course.toml"),
        ("export zip told.txt --from mine", "was not written by this command"),
    ],
)
def test_a_command_on_the_wrong_thing_says_so(home, line, told):
    assert told in run(line, code=1)
