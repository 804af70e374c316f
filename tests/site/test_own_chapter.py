"""A teacher's own chapter on the site: its widgets, its cells, and the ways in which they fail."""

import nbformat
import pytest
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from playwright.sync_api import expect

from course.publish.book import Book, Entry
from course.publish.folder import write_files
from course.publish.runtime.build import load_runtime
from course.publish.site import build_site
from tests.site.reader import hosted

SET_UP = """
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from course import ARMA, widgets
from course.widgets import controls
from course.widgets.explorer import Explorer
from course.widgets.scene import Line, Panel, Scene

phi = pd.Series([0.25, 0.75]).mean()
weights = np.loadtxt("weights.txt")
plt.close()
"""
OWN_WIDGET = """
class Dials(Explorer):
    def __init__(self):
        self.a, self.n = controls.slider("a", 0.5, -1, 1, 0.1), controls.slider("n", 3, 1, 9)
        self.size = controls.steps("size", 50, [50, 100, 200])
        self.on, self.kind = controls.switch("on"), controls.choice("kind", "AR", ["AR", "MA"])
        row = [self.a, self.n, self.size, self.on, self.kind, controls.button("Fail", self.fail)]
        super().__init__([row], start={"a": 0.5}, presets={"Low": {"a": -0.25}})

    def fail(self):
        return 1 / 0

    def scene(self):
        values = self.a, self.n, self.size, self.on, self.kind
        status = " ".join(str(control.value) for control in values)
        return Scene([Panel("line", [Line([0, 1], weights[:2])])], alt="A line.", status=status)

Dials()
"""
CELLS = [
    "# 1. </script><b>Mine",
    SET_UP,
    'widgets.RootExplorer(ARMA(phi=[phi]), panels=["acf"])',
    OWN_WIDGET,
    "# Notes\n### Your turn\n[The data](weights.txt)",
    "print(weights.sum())",
]


@pytest.fixture(scope="module")
def own_site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("own")
    (folder / "weights.txt").write_text("1 2 4", encoding="utf-8")
    cells = [(new_markdown_cell if text[0] == "#" else new_code_cell)(text) for text in CELLS]
    notebook = new_notebook(cells=cells)
    NotebookClient(notebook, resources={"metadata": {"path": folder}}).execute()
    nbformat.write(notebook, folder / "mine.ipynb")
    parts = {"Weeks": [Entry(folder / "mine.ipynb", "week 1")]}
    book = Book(parts, "Spring <term>", {"weights.txt": folder / "weights.txt"})
    write_files(folder / "site", build_site(book, load_runtime()).files)
    return folder / "site"


@pytest.fixture
def reader(own_site, new_reader):
    with hosted(own_site) as address:
        yield new_reader(address)


def test_widgets_are_live_with_their_settings_and_every_kind_of_control_works(reader):
    page = reader.open("week%201.html")
    assert page.title().endswith("· Spring <term>")
    stored, own = page.locator(".widget").all()
    assert stored.locator("[data-handle]").get_attribute("data-x") == "2"  # 1 / 0.5, from pandas
    assert stored.locator("[data-panel]").count() == 2

    status = own.locator(".arma-status")
    expect(status).to_have_text("0.5 3 50 False AR")
    own.get_by_role("slider", name="a", exact=True).press("ArrowRight")
    own.get_by_label("n, as a number").fill("99")
    own.get_by_role("slider", name="size").press("End")
    own.get_by_label("on", exact=True).check()
    own.get_by_label("kind").select_option("MA")
    expect(status).to_have_text("0.6 9 200 True MA")
    own.get_by_label("a, as a number").fill("−0,73")
    own.get_by_label("a, as a number").press("Enter")
    expect(status).to_contain_text("−0.73 9")
    own.get_by_label("Presets").select_option("Low")
    expect(status).to_contain_text("−0.25 9")
    own.get_by_role("button", name="Fail").click()
    expect(own.locator(".live-note")).to_contain_text("ZeroDivisionError")
    own.get_by_role("button", name="Reset").click()
    expect(own.get_by_role("slider", name="a", exact=True)).to_have_value("0.5")
    expect(own.locator(".live-note")).to_be_empty()


def test_a_cell_reads_plainly_stops_and_keeps_the_readers_work(reader):
    page = reader.open("week%201.html")
    cell = page.locator(".your-turn")
    assert reader.run(cell) == "7.0"
    assert reader.run(cell, "print('<b>x</b>')\n2 + 2") == "<b>x</b>\n4"
    assert reader.run(cell, "1\nnp.sqr(2)").startswith("Line 2: np.sqr(2)\nAttributeError")
    assert "no pandas" in reader.run(cell, "phi")
    assert "EOFError" in reader.run(cell, "input()")
    reader.run(cell, "widgets.AR2Triangle()")
    expect(cell.locator("[data-handle]")).to_be_visible()

    cell.locator("textarea").fill("while True:")
    page.keyboard.press("Enter")
    page.keyboard.type("print('again')")
    page.keyboard.press("Shift+Enter")
    expect(cell.locator(".result")).to_contain_text("and more, which is not shown")
    handle = page.locator(".widget [data-handle]")
    handle.press("ArrowRight")
    expect(handle).to_have_attribute("data-x", "2.05")
    cell.get_by_role("button", name="Stop").click()
    expect(cell.get_by_role("status")).to_have_text("Stopped.")
    assert reader.run(cell, "weights[-1].item()") == "4.0"

    reader.open("week%201.html")
    expect(cell.locator("textarea")).to_have_value("weights[-1].item()")
    cell.get_by_role("button", name="Reset").click()
    expect(cell.locator("textarea")).to_have_value("print(weights.sum())")


@pytest.mark.parametrize(
    ("pattern", "spoil", "reason"),
    [
        ("runtime/*wasm*", None, "answered 404"),
        ("runtime/stdlib*", lambda content: content[:999], "did not arrive whole"),
        ("runtime/*wasm*", lambda content: content[:999] + bytes(len(content) - 999), "whole"),
        ("assets/worker.js", None, "did not load"),
    ],
    ids=["missing", "cut short", "garbled", "no script"],
)
def test_if_python_fails_the_pictures_stay_and_say_why(own_site, reader, pattern, spoil, reason):
    path = next(own_site.glob(pattern))
    content = path.read_bytes()
    try:
        path.write_bytes(spoil(content)) if spoil else path.unlink()
        notes = reader.visit("week%201.html")
    finally:
        path.write_bytes(content)
    assert len(notes) == 3
    assert all("Python could not start" in note and reason in note for note in notes)
    assert all(picture.is_visible() for picture in reader.page.locator(".widget img").all())
    reader.open("week%201.html")  # nothing spoilt was kept


def test_from_a_file_the_pictures_stay_and_say_why(own_site, new_reader):
    reader = new_reader(own_site.as_uri() + "/")
    notes = reader.visit("week%201.html")
    assert len(notes) == 3 and all("opened from a file" in note for note in notes)
    assert reader.page.locator(".widget img").first.is_visible()
