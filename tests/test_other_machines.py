"""What differs on Windows and macOS, simulated. tests/test_run.py has the installation."""

import ast
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from course import materials
from course.base import files


def piped(*arguments):
    """What a command prints into a pipe where the code page is Western European."""
    command, code_page = [sys.executable, "-m", "course"], {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run([*command, *arguments], env=os.environ | code_page, capture_output=True)
    return (done.stdout + done.stderr).decode("utf-8")


def test_greek_letters_and_names_get_through_a_pipe(tmp_path):
    assert "ψ and π weights" in piped("check", materials.NOTEBOOKS / "homework/sheet_03.ipynb")
    assert "Łukasz" in piped("start", tmp_path / "Łukasz")
    assert "Łukasz" in piped("check", "Łukasz.ipynb")


def test_no_text_is_read_or_written_in_the_locales_encoding():
    loose = []
    for path in [*(materials.ROOT / "course").rglob("*.py"), materials.ROOT / "run.py"]:
        for node in ast.walk(ast.parse(path.read_bytes())):
            if not isinstance(node, ast.Call):
                continue
            call, name = ast.unparse(node), ast.unparse(node.func)
            textual = re.search(r"^open$|\.(read|write)_text$", name) or "text=True" in call
            textual = textual or (name.endswith(".open") and re.search(r"\('[rwax]t?'", call))
            if textual and not re.search(r"encoding=|'utf-8|'[rwax]\+?b'", call):
                loose.append(f"{path.name}: {call}")
    assert loose == []


def test_every_file_of_the_course_can_be_checked_out_on_windows_and_macos():
    tops = [materials.ROOT / name for name in ("course", "notebooks", "solutions", "docs", "tests")]
    names = [p.relative_to(materials.ROOT).as_posix() for top in tops for p in top.rglob("*")]
    names = [name for name in names if "__pycache__" not in name and "/." not in name]
    refused = r'(?i)[<>:"|?*\\]|[. ]$|/(con|prn|aux|nul|com\d|lpt\d)(\.|$)|.{121}'
    assert [name for name in names if re.search(refused, name)] == []
    assert len({name.casefold() for name in names}) == len(names)


@pytest.mark.parametrize(("refusals", "content"), [(2, b"new"), (99, b"old")])
def test_a_file_that_another_program_holds_is_waited_for(tmp_path, monkeypatch, refusals, content):
    sources, replace, path = [], Path.replace, tmp_path / "a.ipynb"

    def held(source, target):
        sources.append(source.name)
        if len(sources) <= refusals:
            raise PermissionError(13, "Access is denied")
        replace(source, target)

    path.write_bytes(b"old")
    monkeypatch.setattr(Path, "replace", held)
    monkeypatch.setattr(files, "PAUSES", [0] * len(files.PAUSES))
    if content == b"old":
        with pytest.raises(PermissionError):
            files.write_whole(path, b"new")
    else:
        files.write_whole(path, b"new")
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (content, [path])
    assert not sources[0].startswith(".")  # iCloud would flag it as hidden
