"""The shape of the package: imports run one way, start-up is light, and a wheel is complete."""

import ast
import os
import subprocess
import sys
from graphlib import TopologicalSorter
from importlib import import_module

import pytest

import course
from course import materials, released
from course.base import shown
from course.fitting.cautions import Caution

PACKAGE = materials.ROOT / "course"
LAYERS = [
    *["lazy", "materials", "released", "__init__"],
    *["base", "engine", "theory", "inference", "regressors", "fitting", "display"],
    *["data", "exact", "book", "plots", "widgets", "homework", "edition", "practising"],
    *["grading", "publish", "cli", "__main__"],
]
"""Each part of the package imports only those before it."""
FILES = {path: ast.parse(path.read_text(encoding="utf-8")) for path in PACKAGE.rglob("*.py")}


def part_of(path):
    return path.relative_to(PACKAGE).parts[0].removesuffix(".py")


def imports(node, in_functions=True):
    """The dotted names that are imported when the code runs, and not only to check its types."""
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        assert not node.level, "a relative import"
        yield from (f"{node.module}.{alias.name}" for alias in node.names)
    elif isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
        return
    elif in_functions or not isinstance(node, ast.FunctionDef):
        for child in ast.iter_child_nodes(node):
            yield from imports(child, in_functions)


def test_imports_run_one_way():
    wrong = set()
    for path, tree in FILES.items():
        for name in (name.split(".")[1] for name in imports(tree) if name.startswith("course.")):
            imported = (course._EXPORTS.get(name) or name).split(".")[0]
            if LAYERS.index(imported) > LAYERS.index(part_of(path)):
                wrong.add(f"{path.relative_to(PACKAGE)} imports {imported}")
    assert not wrong


def test_nothing_imports_by_the_path_of_an_earlier_release():
    for path, tree in FILES.items():
        for name in imports(tree):
            assert not {name, name.rpartition(".")[0]} & released.MOVED.keys(), path


def test_no_files_import_each_other_in_a_circle():
    names = {
        path: ".".join(path.relative_to(materials.ROOT).with_suffix("").parts) for path in FILES
    }
    modules = set(names.values())
    graph = {}
    for path, name in names.items():
        # ARMA's methods import the functions of a model that they stand for.
        found = imports(FILES[path], in_functions=name != "course.theory.model")
        graph[name] = {n if n in modules else n.rpartition(".")[0] for n in found}
    assert "course.theory.model" in graph["course.theory.forecast"]
    TopologicalSorter(graph).prepare()  # raises CycleError


def test_the_mathematics_imports_no_heavy_library():
    for path, tree in FILES.items():
        if part_of(path) in ("engine", "theory", "inference", "fitting", "display"):
            libraries = {name.split(".")[0] for name in imports(tree)}
            assert not libraries & {"scipy", "pandas", "matplotlib", "sympy"}, path


def test_every_result_has_a_view():
    for path in FILES:
        if part_of(path) in ("theory", "inference", "fitting") and path.stem != "__init__":
            import_module(f"course.{part_of(path)}.{path.stem}")
    views = shown.views()

    def kinds(base):
        for kind in base.__subclasses__():
            yield kind
            yield from kinds(kind)

    def is_registered(view, kind):
        return view.dispatch(kind) is not view.dispatch(object)

    results = {*kinds(shown.Worded), *kinds(Caution)} - {shown.Shown, shown.Typeset}
    assert len(results) > 20
    for kind in results:
        has_own_table = issubclass(kind, shown.Shown) and kind.table is not shown.Shown.table
        assert has_own_table or any(is_registered(v, kind) for v in (views.table, views.text)), kind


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
    assert any(installed.parent.glob("*.data/data/etc/jupyter/jupyter_server_config.d/*.json"))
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
