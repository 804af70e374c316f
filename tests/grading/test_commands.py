"""`check` and `grade` from the command line."""

import csv
import json
import subprocess
import sys
import time
import zipfile

import psutil
from click.testing import CliRunner

from course import materials
from course.cli import main
from course.grading.marking import Settings
from course.grading.pool import mark_all
from course.grading.sandbox.processes import is_alive


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def grades(out):
    with (out / "grades.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def scores(out):
    return {row["student"]: (row["score"], row["status"]) for row in grades(out)}


def test_a_canvas_download_with_everything_in_it(tmp_path, sums):
    files = {
        "a_41_901_sums.ipynb": sums.notebook("a1"),
        "b_LATE_42_902_Untitled.txt": sums.notebook("b2", nine="nine = 10"),
        "c_43_903_sums.ipynb": sums.notebook("c3", middle="import os; os._exit(1)"),
        "d_44_904_sums.pdf": b"%PDF-1.7",
        "e_45_905_sums.ipynb": sums.notebook("e5")[:200],
        "../outside.ipynb": sums.notebook("=1+1", seven="raise ValueError('<b>')"),
    }
    download, out = tmp_path / "in.zip", tmp_path / "work" / "graded"
    with zipfile.ZipFile(download, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    before = download.read_bytes()
    roster = tmp_path / "roster.csv"
    people = [f"{c},4{n},{c}{n},{c},One" for n, c in enumerate("abcdef", 1)]
    roster.write_text("\n".join(["Student,ID,SIS User ID,SIS Login ID,Section", *people]))
    options = ["--exercises", sums.file, "--roster", roster, "--assignment", "Week 1"]

    result = run("grade", download, "--out", out, "--jobs", 2, *options)

    assert result.exit_code == 0
    assert "6/6" in result.output
    assert scores(out) == {
        "'=1+1": ("13", "errors"),
        "a1": ("15", "ok"),
        "b2": ("7", "ok"),
        "c3": ("3", "crashed"),
        "d4": ("0", "unreadable"),
        "e5": ("0", "unreadable"),
        "f6": ("0", "missing"),
    }
    rows = grades(out)
    assert list(rows[0])[:6] == ["student", "file", "homework", "score", "max_score", "status"]
    assert all(row["reason"] and row["max_score"] == "15" for row in rows)
    assert [row["student"] for row in rows if row["late"]] == ["b2"]
    assert "&lt;b&gt;" in (out / rows[0]["feedback"]).read_text(encoding="utf-8")
    assert len(list(out.glob("feedback/*.html"))) == 6
    assert "b,42,b2,b,One,7" in (out / "canvas.csv").read_text().splitlines()
    assert download.read_bytes() == before
    assert {path.name for path in tmp_path.iterdir()} == {"in.zip", "roster.csv", "work"}
    assert list(out.parent.iterdir()) == [out]


def test_a_moodle_download_and_its_worksheet(tmp_path, sums, marked):
    folder = tmp_path / "in" / "Student A_5_assignsubmission_file"
    folder.mkdir(parents=True)
    with zipfile.ZipFile(folder / "work.zip", "w") as archive:
        archive.writestr("sums.ipynb", sums.notebook(middle="", square="", nine=""))
    worksheet = tmp_path / "in" / "worksheet.csv"
    header = "Identifier,Grade,Maximum Grade,Last modified (grade)"
    worksheet.write_text(f"{header}\nParticipant 5,,100.00,-\nParticipant 6,,100.00,-\n")
    options = ["--exercises", sums.file, "--moodle", worksheet]
    run("grade", tmp_path / "in", "--out", tmp_path / "out", *options)
    assert scores(tmp_path / "out") == {"Student A": ("3", "ok")}
    filled = (tmp_path / "out" / "moodle.csv").read_text().splitlines()
    assert filled == [header, "Participant 5,20,100.00,-", "Participant 6,,100.00,-"]


def test_only_what_has_changed_is_run_again(tmp_path, sums, marked):
    exercises, out = tmp_path / "sums.py", tmp_path / "graded"
    exercises.write_bytes(sums.file.read_bytes())
    for student in "ab":
        (tmp_path / f"{student}.ipynb").write_bytes(sums.notebook(student, nine=""))

    def runs(*options):
        marked.clear()
        assert (
            run("grade", tmp_path, "--out", out, "--exercises", exercises, *options).exit_code == 0
        )
        return len(marked)

    assert (runs(), runs()) == (2, 0)
    (tmp_path / "b.ipynb").write_bytes(sums.notebook("b"))
    assert runs() == 1
    assert scores(out) == {"a": ("7", "ok"), "b": ("15", "ok")}
    for stored in out.glob(".markings/*"):
        stored.write_bytes(stored.read_bytes()[:30])
    assert (runs(), runs("--timeout", 5), runs()) == (2, 2, 0)
    exercises.write_text(sums.file.read_text() + "\n# corrected\n")
    assert runs() == 2


def test_a_killed_run_leaves_no_process_and_resumes(tmp_path, sums, marked):
    folder, out, began = tmp_path / "in", tmp_path / "graded", tmp_path / "began"
    folder.mkdir()
    wait_once = (
        f"import pathlib, time\nbegan = pathlib.Path({str(began)!r})\n"
        "if not began.exists():\n    began.touch()\n    time.sleep(25)"
    )
    (folder / "a.ipynb").write_bytes(sums.notebook("a"))
    (folder / "b.ipynb").write_bytes(sums.notebook("b", middle=wait_once))
    arguments = ["grade", folder, "--out", out, "--exercises", sums.file, "--jobs", "1"]
    command = [sys.executable, "-c", "from course.cli import main; main()", *arguments]
    with psutil.Popen(command, stderr=subprocess.DEVNULL) as grader:
        while is_alive(grader) and not (began.exists() and any(out.glob(".markings/*.json"))):
            time.sleep(0.05)
        family = grader.children(recursive=True)
        grader.kill()
    deadline = time.monotonic() + 15
    while any(map(is_alive, family)) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert len(family) >= 3
    assert not any(map(is_alive, family))

    assert "not run again: 1" in run(*arguments).output
    assert marked == [(folder / "b.ipynb").read_bytes()]
    assert scores(out) == {"a": ("15", "ok"), "b": ("15", "ok")}


def test_a_fault_in_the_grader_costs_one_row(tmp_path, sums):
    """The exercise raises for one variant, and ends the judging process for another."""
    faulty = tmp_path / "sums.py"
    faulty.write_text(
        sums.file.read_text()
        + """
import multiprocessing, os
drawn = sheet.variant
def variant(student_id, *rest, **options):
    if student_id == "ends" and multiprocessing.parent_process():
        os._exit(1)
    return 1 / 0 if student_id == "raises" else drawn(student_id, *rest, **options)
sheet.variant = variant
"""
    )
    tasks = [(name, sums.notebook(name)) for name in ("raises", "fine", "ends")]
    markings = dict(mark_all(tasks, Settings(exercises=(faulty,)), jobs=1))
    assert {name: (m.status, m.score) for name, m in markings.items()} == {
        "raises": ("failed", 0),
        "fine": ("ok", 15),
        "ends": ("failed", 0),
    }
    assert "ZeroDivisionError" in markings["raises"].reason


def test_a_bundled_sheet_is_known_by_its_content(tmp_path, marked):
    for name, folder in {
        "worked": materials.SOLUTIONS,
        "blank": materials.NOTEBOOKS / "homework",
    }.items():
        notebook = json.loads((folder / "sheet_01.ipynb").read_bytes())
        notebook["metadata"] = {"kernelspec": {"name": "another"}}
        (tmp_path / f"{name}_sheet_07.ipynb").write_text(json.dumps(notebook))
    run("grade", tmp_path, "--out", tmp_path / "graded")
    blank, worked = sorted(grades(tmp_path / "graded"), key=lambda row: row["file"])
    assert {(row["homework"], row["status"]) for row in (blank, worked)} == {("sheet_01", "ok")}
    assert float(blank["score"]) == 0 < float(worked["score"]) == float(worked["max_score"])
    assert "marker lines of a worked solution" in worked["review"]
    assert "marker lines" not in blank["review"]


def test_the_file_that_a_notebook_opens_tells_like_sheets_apart(tmp_path, sums, marked):
    again, folder = tmp_path / "again.py", tmp_path / "in"
    again.write_text(sums.file.read_text().replace('Sheet("sums"', 'Sheet("second"'))
    folder.mkdir()
    (folder / "a.ipynb").write_bytes(sums.notebook("a"))
    (folder / "b.ipynb").write_bytes(sums.notebook("b").replace(b"sums.py", b"../again.py"))

    def graded(*files, out=tmp_path / "out"):
        options = [word for file in files for word in ("--exercises", file)]
        run("grade", folder, "--out", out, *options)
        return [(row["homework"], row["review"]) for row in grades(out)]

    assert graded(sums.file, again) == [("sums", ""), ("second", "")]
    assert graded(sums.file) == [("sums", ""), ("second", "")]  # never on other numbers
    [_, second] = graded(sums.file, out=tmp_path / "one")
    assert second == ("sums", "It opens again.py, but was marked with sums.py.")
    assert graded(out=tmp_path / "new")[1][1].endswith("add --exercises again.py.")


def test_check_prints_the_score_with_the_notebooks_own_key(tmp_path, sums):
    notebook = tmp_path / "mine.ipynb"
    halved = "doubled = sheet.question(1).a / 2"
    notebook.write_bytes(sums.notebook(key="autumn", double=halved, nine="nine = nein"))
    result = run("check", notebook, "--exercises", sums.file)
    assert result.exit_code == 0
    assert "Likely mistake: a half for a double." in result.output
    assert "cell 7 failed: NameError" in result.output
    assert "course key" not in result.output
    assert result.output.endswith("Score: 6 of 15\n")


def test_mistaken_commands_get_a_sentence(tmp_path):
    assert "There are no files" in run("grade", tmp_path, "--out", tmp_path / "out").output
    assert "a folder of their own" in run("grade", tmp_path, "--out", tmp_path).output
    (tmp_path / "a.ipynb").write_bytes(b"%PDF-1.7")
    result = run("check", tmp_path / "a.ipynb")
    assert (result.exit_code, result.output) == (1, "Error: The file is a PDF, not a notebook.\n")
    (tmp_path / "own.py").write_text("sheet = (")
    result = run("grade", tmp_path, "--out", tmp_path / "out", "--exercises", tmp_path / "own.py")
    assert "own.py: SyntaxError" in result.output
    assert not (tmp_path / "out").exists()
