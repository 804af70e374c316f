"""The Gradescope zip, by running its scripts, and the nbgrader folder, with nbgrader itself."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import nbformat
import pytest
from click.testing import CliRunner
from nbclient import NotebookClient

from course.cli import main
from course.homework import load_sheet


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def call(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, timeout=600, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.skipif(sys.platform == "win32", reason="the scripts are for Gradescope's Linux")
def test_the_gradescope_scripts_grade_a_submission(tmp_path, sums):
    root, archive = tmp_path / "autograder", tmp_path / "autograder.zip"
    assert run("gradescope", sums.file, "--out", archive, "--key", "autumn").exit_code == 0
    with zipfile.ZipFile(archive) as opened:
        assert opened.getinfo("run_autograder").external_attr >> 16 & 0o111
        assert json.loads(opened.read("autograder.json"))["limits"]["memory"] < 768
        opened.extractall(root / "source")
    shutil.copy(root / "source" / "run_autograder", root)  # as Gradescope does
    # pip is kept offline, and finds the requirements among the libraries of these tests.
    environment = os.environ | {
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        "PYTHONPATH": sysconfig.get_path("purelib"),
        "PIP_NO_INDEX": "1",
    }
    call("bash", root / "source" / "setup.sh", env=environment, cwd=tmp_path)
    users = [{"email": "a1@example.org", "id": 1, "name": "Student A"}]
    (root / "submission_metadata.json").write_text(json.dumps({"users": users}))
    (root / "submission").mkdir()

    def graded():
        call("bash", root / "run_autograder", env=environment, cwd=tmp_path)
        return json.loads((root / "results" / "results.json").read_bytes())

    (root / "submission" / "scan.pdf").write_bytes(b"%PDF-1.7")
    results = graded()
    assert (results["score"], results["output"]) == (0, "The file is a PDF, not a notebook.")

    where = "import course; raise ValueError(course.__file__)"
    notebook = sums.notebook("b2", key="autumn", seven="seven = 6", last=where)
    (root / "submission" / "mine.ipynb").write_bytes(notebook)
    results = graded()
    assert results["score"] == 13
    assert [(test["score"], test["max_score"], test["status"]) for test in results["tests"]] == [
        (1, 1, "passed"),
        (0, 2, "failed"),
        (4, 4, "passed"),
        (8, 8, "passed"),
    ]
    assert str(root / "source" / "course") in results["output"]  # the copy that the zip carries
    assert '"b2", is not your student ID' in results["output"]
    assert "course key" not in results["output"]


def test_another_zip_is_not_overwritten(tmp_path):
    zipfile.ZipFile(tmp_path / "submissions.zip", "w").close()
    result = run("gradescope", "sheet_01", "--out", tmp_path / "submissions.zip")
    assert "is not an autograder" in result.output


def test_nbgrader_gives_the_worked_sheet_full_marks_and_the_blank_none(tmp_path):
    from nbgrader.api import Gradebook

    def nbgrader(*arguments):
        call(sys.executable, "-m", "nbgrader", *arguments, cwd=tmp_path)

    assert run("nbgrader", "sheet_01", "--out", tmp_path, "--key", "autumn").exit_code == 0
    nbgrader("generate_assignment", "sheet_01")
    released = nbformat.read(tmp_path / "release/sheet_01/sheet_01.ipynb", as_version=4)
    text = "\n".join(cell.source for cell in released.cells)
    assert 'course_key="autumn"' in text
    assert "SOLUTION" not in text
    assert "**Solution" not in text
    NotebookClient(released, kernel_name="python3").execute()  # as Run All does, tags included
    shown = [
        output.get("data", {}) for cell in released.cells for output in cell.get("outputs", [])
    ]
    assert sum("Your answers" in data.get("text/markdown", "") for data in shown) == 7
    for student, folder in {"worked": "source", "blank": "release"}.items():
        shutil.copytree(tmp_path / folder, tmp_path / "submitted" / student)
    nbgrader("autograde", "sheet_01")

    full = load_sheet("sheet_01").max_points
    with Gradebook(f"sqlite:///{tmp_path / 'gradebook.db'}") as book:
        found = [book.find_submission("sheet_01", student) for student in ("worked", "blank")]
        assert [(s.score, s.max_score) for s in found] == [(full, full), (0, full)]
    assert "exists and is different" in run("nbgrader", "sheet_01", "--out", tmp_path).output
