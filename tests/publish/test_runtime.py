"""Fetching and keeping the browser's Python."""

import gzip
import os
import shutil

import pytest
from click.testing import CliRunner
from nbformat import write
from nbformat.v4 import new_markdown_cell, new_notebook

from course.cli import main
from course.publish.runtime import build, fetch
from course.publish.runtime.library import library


@pytest.fixture
def export(tmp_path, monkeypatch):
    """Exports one chapter with an empty cache, and with a pip that knows no index."""
    write(new_notebook(cells=[new_markdown_cell("# One")]), tmp_path / "01_one.ipynb")
    monkeypatch.setenv("ARMA_COURSE_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_CONFIG_FILE", os.devnull)
    monkeypatch.setenv("PIP_FIND_LINKS", str(tmp_path))
    command = ["export", "html", str(tmp_path / "site"), f"--from={tmp_path}"]
    return lambda *options: CliRunner().invoke(main, [*command, *options])


def test_with_no_network_the_pages_have_pictures_and_say_so(export, tmp_path):
    insisted = export("--live")
    assert insisted.exit_code == 1 and "Nothing was written" in insisted.output
    assert not (tmp_path / "site").exists()
    result = export()
    assert result.exit_code == 0
    assert "could not be fetched" in result.output and "not live" in result.output
    front = (tmp_path / "site" / "index.html").read_text(encoding="utf-8")
    assert "This is a picture of a widget" in front and "data-live" not in front
    assert not (tmp_path / "site" / "runtime").exists()


def test_the_cache_serves_until_it_is_spoilt(export, tmp_path, monkeypatch):
    builds = []
    files = {"parts/a": b"the runtime", "licences/a": b"the licence"}
    monkeypatch.setattr(build, "_build", lambda _: builds.append(1) or files)
    assert build.load_runtime() == build.load_runtime()
    assert len(builds) == 1
    (kept,) = (tmp_path / "cache").iterdir()
    kept.write_bytes(kept.read_bytes().replace(b"the runtime", b"the ruin me"))
    assert build.load_runtime().parts == {"a": b"the runtime"}
    assert len(builds) == 2


def test_a_package_with_another_checksum_is_refused(tmp_path, monkeypatch):
    name = f"pyodide-{fetch.PYODIDE.version}.tgz"
    monkeypatch.setattr(fetch, "run", lambda *_: (tmp_path / name).write_bytes(b"other"))
    with pytest.raises(fetch.Unavailable, match="pinned checksum"):
        fetch.unpack(fetch.PYODIDE, fetch.Node([], []), tmp_path, [])


def test_pip_alone_is_enough(tmp_path, monkeypatch):
    monkeypatch.setenv("ARMA_COURSE_CACHE", str(tmp_path))
    monkeypatch.setattr(shutil, "which", lambda _: None)
    runtime = build.load_runtime()
    assert gzip.decompress(runtime.parts["pyodide.asm.wasm"]).startswith(b"\0asm")
    packages = build.unzipped(gzip.decompress(runtime.parts["packages.zip"]))
    shipped = {name.partition(".dist-info")[0] for name in packages if ".dist-info" in name}
    assert "numpy/__init__.pyc" in packages and len(shipped) > 5
    assert set(runtime.licences) == shipped | {f"pyodide-{fetch.PYODIDE.version}"}
    assert b"Mozilla Public License" in runtime.licences[f"pyodide-{fetch.PYODIDE.version}"]


def test_the_browser_gets_no_grader_and_no_stored_outputs():
    files = library()
    assert "course/theory/model.py" in files and "course/publish/kernel/server.py" in files
    assert not [name for name in files if "grading/" in name or name.endswith(".pyc")]
    assert b"image/png" not in files["course/solutions/sheet_01.ipynb"]
