"""The wheel, installed beside Google Colab's versions of its dependencies.

This builds an environment from the network, so only `pytest tests/colab` runs it, as .ci/run does.
"""

import json
import os
import re
import socket
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from course import materials, widgets
from tests.browser.lab import (
    PATIENCE,
    SCRATCH,
    SERVER,
    launch_chromium,
    serving,
    visit,
    write_scratch,
)

PINS = Path(__file__).with_name("requirements.txt")
INSTALL = "install", "--quiet", "--no-compile"
NOTEBOOKS = os.environ.get("COLAB_NOTEBOOKS", "0[49]_*.ipynb 12_*.ipynb practice.ipynb").split()


def run(*command, cwd=None):
    done = subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout[-6000:] + done.stderr[-3000:]
    return done.stdout


def versions(python):
    listed = json.loads(run(python, "-m", "pip", "list", "--format=json", cwd=python.parent))
    return {package["name"]: package["version"] for package in listed}


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The environment's Python, and its packages before and after its own pip adds the wheel."""
    home = tmp_path_factory.mktemp("colab")
    python = home / "venv" / "bin" / "python"
    run(sys.executable, "-m", "venv", "--without-pip", home / "venv")
    run(sys.executable, "-m", "pip", "--python", python, *INSTALL, "--no-deps", "-r", PINS)
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", home, materials.ROOT)
    before = versions(python)
    run(python, "-m", "pip", *INSTALL, *home.glob("*.whl"), cwd=home)
    return python, before, versions(python)


@pytest.fixture(scope="module")
def python(installed):
    run(installed[0], "-m", "pip", *INSTALL, "--constraint", PINS, "nbval")
    return installed[0]


def test_installing_leaves_colabs_packages_as_they_are(installed):
    _, before, after = installed
    assert before["ipywidgets"] == "7.7.1" and {"arma-course", "jupyterlab"} <= set(after)
    assert not {name for name in before if after.get(name) != before[name]}


def test_chapters_and_a_sheet_give_their_stored_outputs(python, tmp_path):
    run(python, "-m", "course", "start", "copy", "--solutions", cwd=tmp_path)
    copy = tmp_path / "copy"
    found = [list(copy.glob(name)) for name in [*NOTEBOOKS, "solutions/sheet_03*.ipynb"]]
    assert all(found)
    paths = [path for paths in found for path in paths]
    run(python, "-m", "pytest", "-q", "--nbval", "--nbval-current-env", *paths, cwd=copy)


@pytest.fixture
def page(python, tmp_path):
    """A notebook of every widget and practice, run in the environment's own Notebook 6."""
    cells = [f"widgets.{name}()" for name in widgets.__all__]
    write_scratch(tmp_path, "from course import practice, widgets", *cells, "practice(3)")
    with socket.create_server(("127.0.0.1", 0)) as free:  # Notebook 6 would announce port 0
        port = free.getsockname()[1]
    command = [python, "-m", "notebook", *SERVER, f"--port={port}"]
    with (
        serving(command, tmp_path, cwd=tmp_path, source="") as (url, token),
        sync_playwright() as playwright,
    ):
        page = launch_chromium(playwright).new_page()
        page.set_default_timeout(1000 * PATIENCE)
        expect.set_options(timeout=1000 * PATIENCE)
        visit(page, f"{url}notebooks/{SCRATCH}?token={token}")
        page.wait_for_function("window.Jupyter?.notebook?.kernel?.widget_manager")
        page.wait_for_function("Jupyter.notebook.kernel.info_reply.status")
        page.evaluate("Jupyter.notebook.execute_all_cells()")
        yield page


def test_widgets_play_and_practice_in_a_browser(page):
    def widget(name):
        return page.locator(".arma-explorer").nth(widgets.__all__.index(name))

    practice = page.locator(".arma-practice")
    practice.locator("input").first.fill("12345")
    practice.locator(".check").click()
    expect(practice.locator(".mark").first).to_contain_text(re.compile(r"\w"))

    outputs = page.evaluate("Jupyter.notebook.get_cells().flatMap(c => c.output_area.outputs)")
    assert not [output for output in outputs if "data" not in output]
    pictures = [output for output in outputs if "image/png" in output["data"]]
    assert len(pictures) == len(widgets.__all__)
    expect(page.locator(".arma-chart[data-drawn]")).to_have_count(len(pictures))

    roots = widget("RootExplorer")
    roots.locator("select").select_option("AR(1)")
    expect(roots).to_contain_text("root is 1.25,")
    roots.locator("[data-handle]").press("ArrowRight")
    expect(roots).to_contain_text("root is 1.3,")

    seasonal = widget("SeasonalExplorer")
    seasonal.locator(".ui-slider-handle").first.press("ArrowLeft")
    expect(seasonal.locator(".arma-heading")).to_contain_text("B11")

    steps = widget("GaussNewtonExplorer")
    steps.get_by_role("button", name="Play").click()
    expect(steps.locator(".arma-table tr").nth(3)).to_be_attached()
