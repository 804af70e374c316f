"""What was written against the releases ebbb64a and d3ebe3a keeps working.

names_*.txt lists a release's import paths, arguments and flags: `!` marks an argument that is
given by keyword only, and `=` one that has a default. chapters_*.zip holds the code cells of its
chapters. Both were made from the release; never regenerate them.
"""

import inspect
import zipfile
from functools import reduce
from importlib import import_module
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

from course import book
from course.cli import main

HERE = Path(__file__).parent
NAMES = {line for path in HERE.glob("names_*") for line in path.read_text("utf-8").splitlines()}
LINES = [line.split(":") for line in sorted(NAMES)]
CHAPTERS = {
    f"{archive.stem[-7:]}-{chapter.name}": chapter.read_text("utf-8")
    for archive in sorted(HERE.glob("chapters_*"))
    for chapter in zipfile.Path(archive).iterdir()
}


def find(module, path):
    return reduce(getattr, filter(None, path.split(".")), import_module(module))


def test_every_name_is_where_it_was():
    for module, rest in LINES:
        if module.startswith("course") and "(" not in rest:
            path, _, names = rest.rpartition(".")
            owner = find(module, path)
            there = {*dir(owner), *getattr(owner, "__dataclass_fields__", ())}
            assert set(names.split(",")) <= there, f"{module}:{path}"


@pytest.mark.parametrize(("module", "call"), [line for line in LINES if "(" in line[1]])
def test_every_call_still_binds(module, call):
    path, old = call.rstrip(")").split("(")
    now = inspect.signature(find(module, path)).parameters
    now = {name: parameter for name, parameter in now.items() if name != "self"}
    for position, word in enumerate(old.split()):
        parameter = now[word.strip("*!=")]
        if word[0] not in "*!":
            assert list(now).index(parameter.name) == position
            assert parameter.kind != parameter.KEYWORD_ONLY
        if word[-1] == "=":
            assert parameter.default is not parameter.empty
    for name in now.keys() - {word.strip("*!=") for word in old.split()}:
        assert now[name].default is not now[name].empty or "*" in str(now[name]), name


def test_every_command_keeps_its_flags():
    for words, flags in LINES:
        if words.startswith("arma-course"):
            command = reduce(lambda c, name: c.get_command(None, name), words.split()[1:], main)
            now = {flag for p in command.params for flag in p.opts + p.secondary_opts}
            assert set(flags.split()) <= now, words


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", CHAPTERS)
def test_a_released_chapter_runs_and_agrees_with_the_books(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(plt.Figure, "savefig", lambda *_, **__: None)  # drawing is most of the time
    check, checked = book.check, []

    def counted(key, **ours):
        checked.append(key)
        return check(key, **ours)

    monkeypatch.setattr(book, "check", counted)
    exec(compile(CHAPTERS[name], name, "exec"), {"display": print})  # a mismatch raises
    plt.close("all")
    assert len(checked) >= CHAPTERS[name].count("book.check(")
