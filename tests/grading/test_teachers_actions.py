"""Random sequences of a teacher's actions, against a simple model of what they meant.

After each step no score differs from the model's, or the run was refused and changed nothing.
No notebook is run: a submission is a few numbers, which earn their points under the right key.
"""

import csv
import io
import json
import random
import re
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

from course.cli import main
from course.grading import output, store
from course.grading.records import Mark, Marking, Part

STUDENTS = ["s1", "s2", "s3", "s4"]
EXERCISES = ["1", "2"]  # of 4 points each
FLAGS = ["--key autumn", "--exercises sums.py", "--roster roster.csv", "--late-penalty 50"]
HEADER = ["student", "homework", "exercise", "points", "comment"]


def pretend_to_mark(tasks, settings, jobs):
    for name, raw in tasks:
        student, earned, _ = json.loads(raw)
        right_key = settings.key == "autumn"
        marks = []
        for number, points in enumerate(earned if right_key else [0, 0], 1):
            part = Part(f"q{number}", "it", str(earned), float(points), 4.0)
            marks.append(
                Mark(number, f"No. {number}", part.points, 4.0, "right", "", [], "", [part])
            )
        marking = Marking("ok", "Ran.", "sums", "Sums", student, not right_key, marks)
        yield name, marking if settings.exercises else Marking("unrecognised", "No such sheet.")


class Model:
    """`facts` has the teacher's last word on each (student, exercise, kind)."""

    def __init__(self):
        self.work, self.late, self.facts, self.disputes = {}, set(), {}, set()

    def rule(self, rows):
        for place, value in rows.items():
            self.disputes.discard(place)
            self.facts[place] = None if value == "withdraw" else value

    def score(self, student):
        if self.facts.get((student, "", "excusal")):
            return None
        earned = zip(EXERCISES, self.work.get(student, [0, 0]), strict=True)
        total = sum(float(self.facts.get((student, e, "points")) or points) for e, points in earned)
        return total / 2 if student in self.late else total

    def comments(self, student):
        return {
            text for (s, _, kind), text in self.facts.items() if (s, kind) == (student, "comment")
        }

    def is_held(self, student):
        return any(place[0] == student for place in self.disputes)


class Teacher:
    def __init__(self, desk, monkeypatch, seed):
        self.desk, self.monkeypatch, self.random = desk, monkeypatch, random.Random(seed)
        self.model, self.serial = Model(), 0
        self.downloads = []
        self.files = {}  # the rows that each marks file has now
        self.ever = {}  # the last that each has said on a place, even if that row is gone
        desk.put({"roster.csv": "id\n" + "".join(f"{student}\n" for student in STUDENTS)})
        download = self.download("in", STUDENTS[:2])
        desk.run(f"grade {download} --out out {' '.join(FLAGS)}")

    def fresh(self):
        self.serial += 1
        return self.serial

    def download(self, folder, students):
        for student in students:
            earned = self.model.work[student] = [self.random.randint(0, 4) for _ in EXERCISES]
            self.desk.put(
                {f"{folder}/{student}.ipynb": json.dumps([student, earned, self.fresh()])}
            )
        self.downloads.append(folder)
        return folder

    def new_rows(self, avoid=()):
        """One to three rulings, each of which changes something."""
        rows = {}
        for _ in range(self.random.randint(1, 3)):
            student, exercise = self.random.choice(STUDENTS), self.random.choice(EXERCISES)
            place, value = self.random.choice(
                [((student, exercise, "points"), self.random.choice(["0", "1", "1.5", "withdraw"]))]
                * 4
                + [((student, exercise, "comment"), f'Note, "no. {self.fresh()}"')] * 2
                + [((student, "", "excusal"), self.random.choice(["EX", "withdraw"]))]
            )
            if value != (self.model.facts.get(place) or "withdraw") and (place, value) not in avoid:
                rows[place] = value
        return rows

    def save(self, name, rows, delimiter=","):
        text = io.StringIO()
        writer = csv.writer(text, delimiter=delimiter)
        writer.writerow(HEADER)
        for (student, exercise, kind), value in rows.items():
            points = value.replace(".", ",") if delimiter == ";" else value
            writer.writerow(
                [student, "", exercise, *(["", value] if kind == "comment" else [points, ""])]
            )
        self.desk.put({name: text.getvalue()})
        self.files[name] = rows
        self.ever[name] = self.ever.get(name, {}) | rows
        return f"--marks {name}"

    def an_old_file(self):
        return self.random.choice(sorted(self.files))

    # Each action returns the arguments of its run.

    def grade_again(self):
        return self.random.choice(self.downloads)

    def add_late_work(self):
        absent = [student for student in STUDENTS if student not in self.model.work][:1]
        self.model.late |= set(absent)
        return self.download(f"d{self.fresh()}/late", absent) if absent else ""

    def take_a_new_version(self):
        return self.download(f"d{self.fresh()}", [self.random.choice(STUDENTS[:2])])

    def mark(self):
        rows = self.new_rows()
        self.model.rule(rows)
        return self.save(f"m{self.fresh()}.csv", rows)

    def have_two_markers(self):
        place = (self.random.choice(STUDENTS), self.random.choice(EXERCISES), "points")
        self.model.disputes.add(place)
        names = [f"m{self.fresh()}.csv" for _ in range(2)]
        arguments = f"{self.save(names[0], {place: '2'})} {self.save(names[1], {place: '3'})}"
        del self.files[names[1]]
        return arguments

    def edit_a_file(self):
        name = self.an_old_file()
        rows = self.new_rows(avoid=self.ever[name].items())
        self.model.rule(rows)
        return self.save(name, self.files[name] | rows)

    def give_a_file_again(self):
        return f"--marks {self.an_old_file()}"

    def resave_a_file(self):
        name = self.an_old_file()
        return self.save(name, self.files[name], ";")

    def move_a_file(self):
        name = self.an_old_file()
        new = self.random.choice([f"old{self.fresh()}/{Path(name).name}", f"m{self.fresh()}.csv"])
        Path(new).parent.mkdir(exist_ok=True)
        Path(name).rename(new)
        self.files[new], self.ever[new] = self.files.pop(name), self.ever[name]
        return f"--marks {new}"

    def delete_a_file(self):
        name = self.an_old_file()
        del self.files[name]
        Path(name).unlink()
        return ""

    def truncate_a_file(self):
        name = self.an_old_file()
        raw = Path(name).read_bytes()
        Path(name).write_bytes(raw[: self.random.randrange(30, len(raw))])
        del self.files[name]
        return f"--marks {name}"

    def mistype_the_key(self):
        return f"{self.random.choice(self.downloads)} --key autum"

    @staticmethod
    def everything():
        paths = (path for path in Path("out").rglob("*") if ".markings" not in path.parts)
        return {path: path.read_bytes() for path in paths if path.is_file()}

    def run(self, line, stop_at=None):
        """`stop_at` is the number of the write at which the teacher presses Ctrl-C."""
        write, count = output.files.write_whole, iter(range(1000))

        def interrupted(path, content):
            if next(count) == stop_at:
                raise KeyboardInterrupt
            write(path, content)

        with self.monkeypatch.context() as patch:
            patch.setattr(output.files, "write_whole", interrupted)
            return CliRunner().invoke(main, shlex.split(line), catch_exceptions=False)

    def step(self):
        actions = [self.grade_again, self.add_late_work, self.take_a_new_version]
        actions += [self.mark, self.mark, self.mark, self.have_two_markers, self.mistype_the_key]
        if self.files:
            actions += [self.edit_a_file, self.give_a_file_again, self.resave_a_file]
            actions += [self.move_a_file, self.delete_a_file, self.truncate_a_file]
        action, before, table = self.random.choice(actions), self.everything(), self.table()
        arguments = action()
        if (not arguments or arguments.startswith("--")) and self.random.random() < 0.5:
            arguments = f"{self.random.choice(self.downloads)} {arguments}"
        has_path = arguments and not arguments.startswith("--")
        flags = [flag for flag in (FLAGS if has_path else FLAGS[2:]) if self.random.random() < 0.4]
        line = f"grade --out out {' '.join(flags)} {arguments}"
        print(action.__name__, line)

        dry, chance = None, self.random.random()
        if chance < 0.15:
            dry = self.run(f"{line} --dry-run")
            assert self.everything() == before
        stopped = self.run(line, self.random.randrange(8)) if chance > 0.8 else None
        result = stopped if stopped and stopped.exit_code == 0 else self.run(line)

        if result.exit_code:
            assert action in (self.truncate_a_file, self.mistype_the_key), result.output
            assert self.everything() == before
            return
        self.check()
        changes = re.findall(r"(?m)^  (s\d): (.*) -> (.*?) \(.*", result.output)
        changed = {student for student, cells in self.table().items() if cells != table[student]}
        assert {student for student, *_ in changes} == changed, result.output
        if dry:
            assert re.findall(r"(?m)^  (s\d): (.*) -> (.*?) \(.*", dry.output) == changes
        if changed:
            assert before[Path("out/grades.csv")] in map(
                Path.read_bytes, Path("out").glob("*.earlier-*")
            )

    def table(self):
        """Each student's score and hold. A zero for nothing handed in differs from one earned."""
        rows = self.desk.table("out/grades.csv")
        return {r["student"]: (r["score"], r["held"] or r["status"] == "missing") for r in rows}

    def check(self):
        rows = self.desk.table("out/grades.csv")
        assert [row["student"] for row in rows] == STUDENTS
        for row in rows:
            student = row["student"]
            assert (float(row["score"]) if row["score"] else None) == self.model.score(student)
            assert bool(row["held"]) == self.model.is_held(student)
            assert set(re.findall(r'Note, "no. \d+"', row["comment"])) == self.model.comments(
                student
            )
        assert not list(Path("out").rglob("*.edited-*"))


@pytest.mark.parametrize("seed", range(8))
def test_no_mark_changes_unless_the_teacher_meant_it(desk, monkeypatch, seed):
    monkeypatch.setattr(store, "mark_all", pretend_to_mark)
    teacher = Teacher(desk, monkeypatch, seed)
    for _ in range(40):
        teacher.step()
