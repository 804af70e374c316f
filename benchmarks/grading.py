"""Time `arma-course grade` beside `nbgrader autograde`, and on a class ten times as large.

    python benchmarks/grading.py                            40 submissions, then 400
    python benchmarks/grading.py --students 4 --scale 2     a short run

Both graders get the same files: the worked sheet in nbgrader's form, with one ID for each student,
and both must give everyone full marks. Times are for the whole command, start-up included. nbgrader
runs one notebook at a time, so the row for one core shows how much is not owed to the others.
Memory is the peak of the resident sizes of all the command's processes, added up.
"""

import argparse
import csv
import re
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import nbformat
import psutil
from nbgrader.api import Gradebook

from course.grading.pool import cores
from course.grading.sandbox.processes import descendants, memory

OURS = [sys.executable, "-c", "from course.cli import main; main()"]
NBGRADER = [sys.executable, "-m", "nbgrader"]


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


def measure(command: list[str], folder: Path) -> Cost:
    with tempfile.TemporaryFile() as log:
        began, peak = time.perf_counter(), 0
        process = psutil.Popen(command, cwd=folder, stdout=log, stderr=log)
        while process.poll() is None:
            peak = max(peak, memory([process, *descendants(process)]))
            time.sleep(0.1)
        seconds = time.perf_counter() - began
        if process.returncode:
            log.seek(0)
            sys.exit(log.read().decode(errors="replace"))
    return Cost(seconds, peak / 2**20)


def hand_in(folder: Path, sheet: str, students: int) -> None:
    """Bring folder/submitted up to this many worked sheets, no two with the same numbers."""
    for number in range(students):
        notebook = nbformat.read(folder / "source" / sheet / f"{sheet}.ipynb", as_version=4)
        for cell in notebook.cells:
            cell.source = re.sub(r'(?m)^STUDENT_ID = ""', f'STUDENT_ID = "s{number}"', cell.source)
        path = folder / "submitted" / f"s{number}" / sheet / f"{sheet}.ipynb"
        path.parent.mkdir(parents=True, exist_ok=True)
        nbformat.write(notebook, path)


def ours(folder: Path, students: int, jobs: int) -> Cost:
    out = Path(tempfile.mkdtemp(dir=folder))
    cost = measure([*OURS, "grade", "submitted", "--out", str(out), "--jobs", str(jobs)], folder)
    with (out / "grades.csv").open(encoding="utf-8-sig", newline="") as file:
        full = {r["student"] for r in csv.DictReader(file) if r["score"] == r["max_score"] != "0"}
    assert len(full) == students, "arma-course did not give everyone full marks"
    return cost


def theirs(folder: Path, sheet: str, students: int) -> Cost:
    cost = measure([*NBGRADER, "autograde", sheet], folder)
    with Gradebook(f"sqlite:///{folder / 'gradebook.db'}") as book:
        full = [s for s in book.assignment_submissions(sheet) if s.score == s.max_score > 0]
    assert len(full) == students, "nbgrader did not give everyone full marks"
    return cost


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--sheet", default="sheet_01")
    parser.add_argument("--students", type=int, default=40)
    parser.add_argument("--scale", type=int, default=10, help="the large class, in small ones")
    options = parser.parse_args()
    sheet, small, large = options.sheet, options.students, options.students * options.scale

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for command in (
            [*OURS, "nbgrader", sheet, "--out", "."],
            [*NBGRADER, "generate_assignment", sheet],
        ):
            subprocess.run(command, cwd=folder, check=True, capture_output=True)
        hand_in(folder, sheet, small)
        peer = theirs(folder, sheet, small)
        one, every = ours(folder, small, 1), ours(folder, small, cores())
        hand_in(folder, sheet, large)
        many = ours(folder, large, cores())

    print("| Grader | Submissions | Cores | Seconds | Peak MB | Times as fast as nbgrader |")
    print("|---|--:|--:|--:|--:|--:|")
    for grader, count, jobs, cost in (
        ("nbgrader autograde", small, 1, peer),
        ("arma-course grade", small, 1, one),
        ("arma-course grade", small, cores(), every),
        ("arma-course grade", large, cores(), many),
    ):
        ratio = f"{peer.seconds / cost.seconds:.1f}" if count == small else ""
        print(
            f"| {grader} | {count} | {jobs} | {cost.seconds:.1f} | {cost.megabytes:.0f} | {ratio} |"
        )
    print(
        f"\n{options.scale} times the submissions took {many.seconds / every.seconds:.1f} times "
        f"as long, in {many.megabytes / every.megabytes:.2f} times the memory ({sheet})."
    )


if __name__ == "__main__":
    main()
