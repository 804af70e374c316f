"""pyproject.toml declares every library that the course imports, alike on every platform."""

import ast
import sys
import tomllib
from importlib.metadata import packages_distributions

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from course import materials

PROJECT = tomllib.loads((materials.ROOT / "pyproject.toml").read_text("utf-8"))["project"]
REQUIRED = {canonicalize_name(r.name): r for r in map(Requirement, PROJECT["dependencies"])}
IN_A_BROWSER = {"js", "pyodide"}


def imported():
    for path in (materials.ROOT / "course").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name.split(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield node.module.split(".")[0]


def test_whatever_is_imported_is_declared():
    owners = packages_distributions()
    libraries = set(imported()) - sys.stdlib_module_names - IN_A_BROWSER - {"course"}
    assert "numpy" in libraries
    undeclared = [
        name
        for name in libraries
        if REQUIRED.keys().isdisjoint(map(canonicalize_name, owners.get(name, [])))
    ]
    assert undeclared == []


def test_no_bound_excludes_a_version_that_colab_has():
    lines = (materials.ROOT / "tests/colab/requirements.txt").read_text("utf-8").splitlines()
    colab = dict(line.split("==") for line in lines if "==" in line)
    shared = REQUIRED.keys() & colab.keys()
    assert "ipywidgets" in shared
    assert [name for name in shared if colab[name] not in REQUIRED[name].specifier] == []
