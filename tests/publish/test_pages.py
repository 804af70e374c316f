import json
from base64 import b64encode
from io import BytesIO

import nbformat
import pytest
from bs4 import BeautifulSoup
from click.testing import CliRunner
from matplotlib.image import imsave
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from course import materials
from course.cli import main
from course.publish.book import Book, Entry, book_in
from course.publish.folder import RECORD, write_files
from course.publish.pages import read_page
from course.publish.site import build_site
from course.publish.tidy import WIDGET_VIEW

FIRST = """# 1. Less < more & $x$

<details><summary>Answer</summary>

It is **two**.

</details>

[on](02_second%20part.ipynb#A-part), [sheet](homework/sheet_01.ipynb), [words](glossary.ipynb),
[worked](../solutions/sheet_01.ipynb), [web](https://example.org/a.ipynb) ![a dot](dot.png)
"""


def write(path, *cells):
    path.parent.mkdir(parents=True, exist_ok=True)
    cells = [new_markdown_cell(cell) if isinstance(cell, str) else cell for cell in cells]
    nbformat.write(new_notebook(cells=cells), path)


@pytest.fixture
def source(tmp_path, monkeypatch):
    """A tiny course: two chapters, a glossary, private notes, a sheet and its solution."""
    imsave(png := BytesIO(), [[0, 1]], format="png")
    data = {
        "image/png": b64encode(png.getvalue()).decode(),
        "text/plain": "<Toy: run this cell in JupyterLab to use the widget>",
        WIDGET_VIEW: {"model_id": "gone"},
    }
    output = new_output("display_data", data, metadata={"image/png": {"alt": 'Two "dots".'}})
    folder = tmp_path / "notebooks"
    write(folder / "01_first.ipynb", FIRST, new_code_cell("w", outputs=[output]))
    write(folder / "02_second part.ipynb", "# 2. Second", "## A part")
    write(folder / "glossary.ipynb", "# Glossary")
    write(folder / "exam.ipynb", "# SECRET")
    write(folder / "homework/sheet_01.ipynb", "# Sheet 1\n\n[back](../01_first.ipynb)")
    write(tmp_path / "solutions/sheet_01.ipynb", "# SECRET\n\n[back](../notebooks/01_first.ipynb)")
    (folder / "dot.png").write_bytes(png.getvalue())
    monkeypatch.setattr(materials, "SOLUTIONS", tmp_path / "solutions")
    return folder


def links(content):
    anchors = BeautifulSoup(content, "html.parser").select("main a:not([download])")
    return {a.get_text(): a["href"] for a in anchors if a.get_text()}


def test_a_page(source):
    files = build_site(book_in(source)).files
    page = BeautifulSoup(files["01_first.html"], "html.parser")
    assert page.title.string.startswith("1. Less < more & $x$")
    assert page.select_one("details:not([open]) strong").string == "two"
    picture = page.select_one(".widget img")
    assert picture["alt"] == 'Two "dots".'
    assert files[picture["src"]] == (source / "dot.png").read_bytes()
    assert page.find(alt="a dot")["src"].startswith("data:image/png")
    assert "picture of a widget" in page.text and "gone" not in page.decode()
    assert page.find(rel="next")["href"] == "02_second%20part.html" and not page.find(rel="prev")
    assert links(files["01_first.html"]) == {
        "on": "02_second%20part.html#A-part",
        "sheet": "homework/sheet_01.html",
        "words": "glossary.html",
        "web": "https://example.org/a.ipynb",
    }
    assert b'id="A-part"' in files["02_second part.html"]
    assert links(files["homework/sheet_01.html"]) == {"back": "../01_first.html"}
    assert list(links(files["index.html"]))[-3:] == ["2. Second", "Glossary", "Sheet 1"]


def export(source, folder, *options):
    command = ["export", "html", str(folder), f"--from={source}", "--no-live", *options]
    return CliRunner().invoke(main, command)


def secrets(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.name for path in files if b"SECRET" in path.read_bytes()}


def test_solutions_come_only_on_request_and_go_again(source, tmp_path):
    site = tmp_path / "site"
    assert export(source, site, "--solutions").exit_code == 0
    assert {"sheet_01.html", "sheet_01.ipynb", "search-index.js"} <= secrets(site)
    assert links((site / "solutions/sheet_01.html").read_bytes()) == {"back": "../01_first.html"}
    assert "without solutions" in export(source, site).output
    assert not secrets(site) and not (site / "solutions").exists()


def test_an_export_into_the_notebooks_own_folder_never_takes_them_for_its_own(source, tmp_path):
    mine = (source / "01_first.ipynb").read_bytes()
    assert export(source, source).exit_code == 0
    write(tmp_path / "other/05_other.ipynb", "# 5. Other")
    assert export(tmp_path / "other", source).exit_code == 0
    assert (source / "01_first.ipynb").read_bytes() == mine
    assert not (source / "01_first.html").exists()


def test_bad_sources(source, tmp_path):
    assert "holds no chapters" in export(source / "homework", tmp_path / "site").output
    (source / "03_broken.ipynb").write_text("{", encoding="utf-8")
    result = export(source, tmp_path / "site")
    assert result.exit_code == 1 and "03_broken.ipynb cannot be read" in result.output
    assert not (tmp_path / "site").exists()


@pytest.mark.parametrize("mine", ["index.html", "assets", "assets/style.css/notes.txt"])
def test_nothing_is_written_if_a_foreign_file_is_in_the_way(tmp_path, mine):
    (tmp_path / mine).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / mine).write_bytes(b"mine")
    with pytest.raises(ValueError, match="Nothing was written"):
        write_files(tmp_path, {"a.html": b"", "index.html": b"", "assets/style.css": b""})
    assert [path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()] == [b"mine"]


def test_own_files_are_updated_and_edited_ones_are_kept(tmp_path):
    (tmp_path / "notes.txt").write_bytes(b"mine")
    write_files(tmp_path, {"a": b"1", "b": b"1", "c": b"1"})
    (tmp_path / "b").write_bytes(b"edited")
    with pytest.raises(ValueError, match=r"edited since \(b\)"):
        write_files(tmp_path, {"a": b"2", "b": b"2"})
    assert write_files(tmp_path, {"a": b"2"}) == ["b"]
    found = {path.name: path.read_bytes() for path in tmp_path.iterdir() if path.name != RECORD}
    assert found == {"a": b"2", "b": b"edited", "notes.txt": b"mine"}


def test_a_record_cannot_remove_a_file_outside_its_folder(tmp_path):
    site = tmp_path / "site"
    write_files(site, {"a": b"1"})
    (tmp_path / "outside").write_bytes(b"1")
    record = json.loads((site / RECORD).read_bytes())
    record["files"]["../outside"] = record["files"]["a"]
    (site / RECORD).write_text(json.dumps(record), encoding="utf-8")
    write_files(site, {})
    assert (tmp_path / "outside").exists() and not (site / "a").exists()


def test_folds_turns_and_sections(tmp_path):
    printed = [new_output("stream", text="1")]
    write(
        tmp_path / "a.ipynb",
        new_code_cell("import numpy as np"),
        new_code_cell("secret = 1", metadata={"jupyter": {"source_hidden": True}}),
        new_code_cell("print(1)", metadata={"tags": ["hide-output"]}, outputs=printed),
        "### Your turn",
        new_code_cell("left out", metadata={"tags": ["jupyter-only"]}),
        new_code_cell("first"),
        new_code_cell("second"),
        new_markdown_cell("## Aside", metadata={"jp-MarkdownHeadingCollapsed": True}),
        "### Your turn",
        "## The books' numbers",
        new_code_cell("check()"),
    )
    body = read_page(Entry(tmp_path / "a.ipynb", "a")).body
    assert [" ".join(fold.text.split()) for fold in body.select("details.fold")] == [
        "Set-up code import numpy as np",
        "Set-up code secret = 1",
        "Show the result 1",
        "Show this section Your turn",
        "Show this section check()",
    ]
    assert [turn.text.strip() for turn in body.select(".your-turn")] == ["first"]
    assert [heading["id"] for heading in body.select("h3")] == ["Your-turn", "Your-turn-2"]


def test_a_book_of_ones_own(source):
    entries = [Entry(source / "02_second part.ipynb", "b"), Entry(source / "01_first.ipynb", "a")]
    book = Book({"Weeks": entries}, "A < B", {"data/dot.png": source / "dot.png"})
    site = build_site(book)
    assert b"<h1>A &lt; B</h1>" in site.files["index.html"]
    assert BeautifulSoup(site.files["b.html"], "html.parser").find(rel="next")["href"] == "a.html"
    assert site.files["a.ipynb"] == (source / "01_first.ipynb").read_bytes()
    assert site.files["data/dot.png"] == (source / "dot.png").read_bytes()
    assert "glossary.ipynb" in site.dropped
    with pytest.raises(ValueError, match="has a file of that name"):
        build_site(Book({"Weeks": entries}, files={"a.html": source / "dot.png"}))
