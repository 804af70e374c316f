"""The pages in docs/ that make claims about code."""

import inspect
import re

import pytest
from numpy.testing import assert_allclose

import course
from course import materials
from course.cli import main

PACKAGES = ["regressors", "theory", "exact", "data", "plots", "widgets", "book", "homework"]


def page(name):
    return (materials.ROOT / "docs" / name).read_text(encoding="utf-8")


@pytest.mark.parametrize("package", [course, *(getattr(course, name) for name in PACKAGES)])
def test_every_public_name_has_a_docstring_and_is_in_the_reference(package):
    # Each package is looked up in its own section, since two of them can share a name.
    reference = page("reference.md").split(f"\n## `{package.__name__}`\n")[1].split("\n## ")[0]
    for name in set(package.__all__) - {*PACKAGES, "inference", "fitting"}:
        value = getattr(package, name)
        assert re.search(rf"`{name}[`(]", reference), name
        assert inspect.getdoc(value), name
        for member, method in vars(value).items() if inspect.isclass(value) else []:
            if member[0] != "_" and (inspect.isfunction(method) or isinstance(method, property)):
                assert inspect.getdoc(getattr(value, member)), f"{name}.{member}"


def test_every_command_is_in_the_reference():
    listed = set(re.findall(r"`arma-course (\w+)", page("reference.md")))
    assert listed == set(main.list_commands(None))


def translations():
    for heading, tolerance in ("rounding error", 1e-9), ("one per cent", 0.01):
        section = page("translation.md").split(f"## The same to {heading}")[1].split("##")[0]
        rows = re.findall(r"^\| (.+?) \| `(.+?)` \| `(.+?)` \|", section, flags=re.M)
        assert len(rows) == section.count("\n| ") - 1
        yield from (pytest.param(ours, theirs, tolerance, id=name) for name, ours, theirs in rows)


@pytest.fixture(scope="module")
def names():
    namespace = {}
    exec(re.search(r"```python(.*?)```", page("translation.md"), flags=re.S)[1], namespace)
    return namespace


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize(("ours", "theirs", "tolerance"), list(translations()))
def test_the_translation_to_statsmodels(names, ours, theirs, tolerance):
    assert_allclose(eval(ours, names), eval(theirs, names), rtol=tolerance, atol=1e-12)
