"""Write a Gradescope autograder, and be it: `python -m course.grading.gradescope ROOT`.

The zip carries this package's source, so that Gradescope grades with the teacher's own release.
"""

import io
import json
import re
import sys
import zipfile
from contextlib import suppress
from dataclasses import asdict
from importlib.metadata import requires
from pathlib import Path
from typing import Any

import course
from course.base.files import is_zip_with
from course.grading.intake import open_submissions
from course.grading.limits import Limits
from course.grading.marking import Settings, mark_notebook
from course.grading.output import FORMAT, write_whole
from course.grading.records import Marking
from course.grading.sandbox.supervisor import Sandbox
from course.homework.attachments import data_files
from course.homework.choosing import split_choice, with_choice
from course.homework.library import BUNDLED, load_sheet
from course.homework.variants import normalise_id

_SCRIPTS = ("setup.sh", "run_autograder")
_NOT_FOR_GRADING = re.compile(r"(jupyterlab|nbconvert|nbclient|ipykernel)\b|.*\bextra\s*==")
_COMMENT = b"arma-course autograder"


def _package_files() -> dict[str, bytes]:
    package = Path(course.__file__).parent
    return {
        path.relative_to(package.parent).as_posix(): path.read_bytes()
        for path in sorted(package.rglob("*"))
        if path.is_file() and path.suffix not in (".pyc", ".ipynb")
    }


def write_autograder(sheet: str, out: Path, key: str, limits: Limits) -> None:
    """Write the zip for a bundled sheet's name or a teacher's file."""
    if out.exists() and not is_zip_with(out, _COMMENT):
        raise ValueError(f"{out} exists and is not an autograder. Choose another --out.")
    loaded = load_sheet(sheet)
    config = {"format": FORMAT, "sheet": with_choice(loaded.name, loaded), "key": key}
    sheet = split_choice(sheet)[0]
    needed = [line for line in requires("arma-course") or [] if not _NOT_FOR_GRADING.match(line)]
    files = _package_files()
    files |= {name: files[f"course/grading/templates/{name}"] for name in _SCRIPTS}
    files["requirements.txt"] = "".join(f"{line}\n" for line in needed).encode()
    files["autograder.json"] = json.dumps(config | {"limits": asdict(limits)}, indent=1).encode()
    if sheet not in BUNDLED:
        files["exercises/sheet.py"] = Path(sheet).read_bytes()
        data = data_files(Path(sheet))
        files |= {f"exercises/{name}": path.read_bytes() for name, path in data.items()}
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.comment = _COMMENT
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.create_system = 3  # Unix, so that the mode counts
            entry.external_attr = (0o100755 if name in _SCRIPTS else 0o100644) << 16
            if name in _SCRIPTS:  # a checkout on Windows may have changed the line ends
                content = content.replace(b"\r\n", b"\n")
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    write_whole(out, buffer.getvalue())


def _best_marking(folder: Path, name: str, settings: Settings) -> Marking:
    markings = []
    with open_submissions(folder) as files, Sandbox("spawn") as sandbox:
        for file in sorted(files, key=lambda file: not file.file.endswith(".ipynb")):
            try:
                marking = mark_notebook(file.read(), settings, sandbox)
            except ValueError as error:
                marking = Marking("unreadable", str(error))
            if marking.homework not in ("", name):
                marking = Marking("unrecognised", f"This is {marking.homework}, not {name}.")
            markings.append(marking)
    nothing = Marking("missing", "No file was handed in.")
    return max(markings, key=lambda m: (bool(m.marks), m.score), default=nothing)


def _known_ids(root: Path) -> set[str]:
    with suppress(OSError, ValueError, KeyError):
        users = json.loads((root / "submission_metadata.json").read_bytes())["users"]
        ids = [str(user[key]) for user in users for key in ("sid", "email") if user.get(key)]
        return {normalise_id(form) for text in ids for form in (text, text.partition("@")[0])}
    return set()


def results(marking: Marking, known_ids: set[str]) -> dict[str, Any]:
    """The content of results.json."""
    tests: list[dict[str, Any]] = [
        {
            "number": str(mark.number),
            "name": mark.title,
            "score": mark.points,
            "max_score": maximum,
            "status": "passed" if mark.points >= maximum else "failed",
            "output": mark.feedback,
            "output_format": "text",
            "visibility": "visible",
        }
        for mark in marking.marks
        # Words are left to a question that the teacher marks in Gradescope itself.
        for maximum in [round(mark.maximum - sum(p.maximum for p in mark.parts if p.in_words), 2)]
    ]
    lines = [marking.reason]
    if len(marking.errors) > 1 or marking.stopped:
        lines += [f"{step}: {text}" for step, text in marking.errors.items()]
    if marking.other_key:
        lines.append("The notebook names another course key. Use the sheet that was handed out.")
    if marking.marks and known_ids and marking.variant_id not in known_ids:
        lines.append(f'The ID typed, "{marking.variant_id}", is not your student ID or address.')
    output = "\n".join(lines)
    return {"score": marking.score, "output": output, "output_format": "text", "tests": tests}


def run_autograder(root: Path) -> None:
    """Grade root/submission into root/results/results.json."""
    config = json.loads((root / "source" / "autograder.json").read_bytes())
    exercises = tuple((root / "source").glob("exercises/*.py"))
    settings = Settings(config["key"], exercises, Limits(**config["limits"]), (config["sheet"],))
    known_ids, out = _known_ids(root), root / "results" / "results.json"
    # If the container is stopped from outside, the student still reads why.
    stopped = Marking("failed", "The notebook passed Gradescope's limit on memory or time.")
    write_whole(out, json.dumps(results(stopped, set())).encode())
    marking = _best_marking(root / "submission", split_choice(config["sheet"])[0], settings)
    write_whole(out, json.dumps(results(marking, known_ids)).encode())


if __name__ == "__main__":
    run_autograder(Path(sys.argv[1]))
