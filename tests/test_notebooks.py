"""What must hold of the notebooks as they are stored. nbval runs them; see pyproject.toml."""

import ast
import os
import re
import shutil
import subprocess
import sys
from urllib.parse import unquote

import nbformat
import pytest

from course import materials
from course.book.catalogue import entries
from course.publish.slides import find_chapter

CHAPTERS = materials.chapters()
WORKED = CHAPTERS + sorted(materials.SOLUTIONS.glob("*.ipynb"))
PAGES = [
    *materials.NOTEBOOKS.glob("*.ipynb"),
    *materials.NOTEBOOKS.glob("homework/*.ipynb"),
    *materials.SOLUTIONS.glob("*.ipynb"),
    *materials.ROOT.glob("docs/*.md"),
    materials.ROOT / "README.md",
]


def each(paths):
    return pytest.mark.parametrize("path", sorted(paths), ids=lambda p: f"{p.parent.name}/{p.stem}")


def cells(path, kind):
    return [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == kind]


def checked_keys(path):
    for cell in cells(path, "code"):
        for node in ast.walk(ast.parse(cell.source)):
            if isinstance(node, ast.Call) and ast.unparse(node.func) == "book.check":
                yield ast.literal_eval(node.args[0])


def test_every_printed_number_is_checked_by_a_chapter():
    assert {key for path in CHAPTERS for key in checked_keys(path)} == set(entries())


def test_every_misprinted_number_is_listed_in_the_docs():
    page = (materials.ROOT / "docs/misprints.md").read_text(encoding="utf-8").replace("−", "-")
    for entry in entries().values():
        for value in (value for value in entry.values.values() if value.right):
            pairs = [(value.printed, value.right)]
            if isinstance(value.right, list):
                pairs = zip(value.printed, value.right, strict=True)
            for wrong, right in pairs:
                assert wrong == right or (wrong in page and right in page), entry.source


@each(WORKED)
def test_every_cell_has_been_run_and_is_compared(path):
    for cell in cells(path, "code"):
        assert cell.execution_count is not None
        assert "nbval" not in (cell.source + str(cell.metadata.get("tags"))).lower()
        assert not [o for o in cell.outputs if o.get("ename") or o.get("name") == "stderr"]


@each(WORKED)
def test_outputs_read_well_where_no_kernel_runs(path):
    for output in (o for cell in cells(path, "code") for o in cell.outputs):
        content = output.get("data", {})
        if "image/png" in content:
            assert output.metadata["image/png"]["alt"]
        assert not any("widget" in kind for kind in content)
        assert not re.search(r"\d\.\d{10}|np\.float", output.get("text") or content["text/plain"])


@each(PAGES)
def test_no_link_is_dead(path):
    if path.suffix == ".md":
        text = path.read_text(encoding="utf-8")
    else:
        text = "\n".join(cell.source for cell in cells(path, "markdown"))
    prose = re.sub(r"```.*?```|`[^`]*`|\$\$.*?\$\$|\$[^$\n]*\$", "", text, flags=re.S)
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", prose)
    assert [target for target in targets if not (path.parent / unquote(target)).exists()] == []


@pytest.mark.parametrize(
    ("module", "right", "wrong", "chapter"),
    [
        ("theory/model.py", "np.append(1.0, self.theta)", "np.append(1.0, -self.theta)", "02"),
        ("theory/autocovariance.py", "abs(k - j)", "k - j", "04"),
        ("inference/sample.py", "/ divisors(x, lags)", "/ (divisors(x, lags) - 1)", "05"),
        ("theory/levinson.py", "(1 - phi[n, n] ** 2)", "(1 - 0.99 * phi[n, n] ** 2)", "05"),
    ],
    ids=["the other MA sign", "no symmetry", "n - 1 for n", "one per cent off"],
)
def test_a_chapter_notices_a_broken_library(tmp_path, module, right, wrong, chapter):
    shutil.copytree(materials.ROOT / "course", tmp_path / "course")
    broken = tmp_path / "course" / module
    source = broken.read_text(encoding="utf-8")
    assert source.count(right) == 1
    broken.write_text(source.replace(right, wrong), encoding="utf-8")
    notebook = shutil.copy(find_chapter(CHAPTERS, chapter), tmp_path)
    run = subprocess.run(
        [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", notebook],
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": str(tmp_path), "PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
    )
    assert run.returncode == 1
    assert "disagree with the book" in run.stdout
