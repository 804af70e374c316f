"""The shape of the package: imports run one way, start-up is light, and a wheel is complete."""

import ast
import os
import subprocess
import sys
from graphlib import TopologicalSorter

import pytest

import course
from course import materials

PACKAGE = materials.ROOT / "course"
BASE = {"base", "display", "engine", "lazy", "materials", "released"}
MAY_IMPORT = {
    "theory": set(),
    "data": set(),
    "book": set(),
    "publish": {"widgets"},
    "exact": {"theory"},
    "regressors": {"fitting"},
    "inference": {"theory", "fitting"},
    "fitting": {"theory", "inference"},
    "plots": {"theory", "inference", "fitting"},
    "widgets": {"theory", "inference", "fitting", "data", "book", "plots"},
    "homework": {"theory", "inference", "fitting", "regressors", "data", "exact"},
    "practising": {"theory", "homework", "plots"},
    "grading": {"data", "homework"},
    "cli": {"homework", "grading", "publish"},
    "__main__": {"cli"},
    "__init__": set(),
    **{name: set() for name in BASE},
}


def imported_parts(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        else:
            continue
        for name in (name.split(".")[1] for name in names if name.startswith("course.")):
            yield (course._EXPORTS.get(name) or name).split(".")[0]


def test_imports_run_one_way():
    wrong = set()
    for path in PACKAGE.rglob("*.py"):
        part = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        allowed = {part} | BASE | MAY_IMPORT[part]
        wrong |= {f"{path.name} imports {name}" for name in set(imported_parts(path)) - allowed}
    assert not wrong


def course_imports(path):
    """The modules of the course that a file imports, at its top or inside a function."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("course."):
            for alias in node.names:
                name = f"{node.module}.{alias.name}"
                is_module = (materials.ROOT / f"{name.replace('.', '/')}.py").exists()
                yield name if is_module else node.module


def test_no_files_import_each_other_in_a_circle():
    names = {
        p: ".".join(p.relative_to(materials.ROOT).with_suffix("").parts)
        for p in PACKAGE.rglob("*.py")
    }
    graph = {name: set(course_imports(path)) for path, name in names.items()}
    assert "course.theory.equation" in graph["course.theory.model"]
    TopologicalSorter(graph).prepare()  # raises CycleError


def test_the_engine_knows_no_model_and_no_screen():
    for path in (PACKAGE / "engine").glob("*.py"):
        assert set(imported_parts(path)) <= {"engine", "base"}, path.name


def python(*arguments, **options):
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_a_first_acf_loads_nothing_heavy():
    program = "import course, sys; course.ARMA([0.5]).acf(9); course.sample_acf([1, 3, 2], 1)"
    loaded = set(python("-c", f"{program}; print(*sys.modules)").split())
    assert not loaded & {"matplotlib", "pandas", "sympy", "scipy", "ipywidgets", "IPython"}


@pytest.fixture(scope="module")
def from_wheel(tmp_path_factory):
    """Run Python in an empty folder, with the course installed from a wheel of the checkout."""
    home = tmp_path_factory.mktemp("wheel")
    python("-m", "build", "--wheel", "--no-isolation", "--outdir", home, materials.ROOT)
    python("-m", "zipfile", "-e", next(home.glob("*.whl")), home / "site")
    (home / "empty").mkdir()
    env = {**os.environ, "PYTHONPATH": str(home / "site")}
    return lambda *arguments: python(*arguments, cwd=home / "empty", env=env), home


def test_a_wheel_holds_every_file_of_the_course(from_wheel):
    def files(folder):
        found = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
        return {
            path for path in found if not any(p[0] == "." or "pycache" in p for p in path.parts)
        }

    installed = from_wheel[1] / "site" / "course"
    assert files(PACKAGE) <= files(installed)
    assert files(materials.NOTEBOOKS) == files(installed / "notebooks")


def test_from_a_wheel_the_course_opens_a_working_copy_and_keeps_changes(from_wheel):
    run, home = from_wheel
    opening = "from course.cli.lab import notebook_folder; print(notebook_folder())"
    copy = home / "empty" / "arma-course-notebooks"
    assert run("-c", opening).splitlines()[-1] == str(copy)
    (copy / materials.FIRST_CHAPTER).write_text("my notes")
    assert "Kept your 00_start_here.ipynb" in run("-c", opening)
    assert (copy / materials.FIRST_CHAPTER).read_text() == "my notes"
    assert "passed" in run("-m", "pytest", "--nbval", "--nbval-current-env", *copy.glob("05_*"))
