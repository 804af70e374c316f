"""Every live part of every chapter, worked in Chromium."""

import re

import pytest

from course import materials
from course.publish.book import book_in, read_notebook
from tests.site.mirror import assert_cpython_agrees

ENTRIES = [entry for part in book_in(materials.NOTEBOOKS).parts.values() for entry in part]
NOTEBOOKS = [entry.path for entry in ENTRIES if "/" not in entry.name and entry.name != "practice"]


def code_cells(path):
    return [cell for cell in read_notebook(path).cells if cell.cell_type == "code"]


def has_widget(cell):
    return any("use the widget" in o.get("data", {}).get("text/plain", "") for o in cell.outputs)


def is_live(cell):
    return has_widget(cell) or "# your code" in cell.source


def work(reader, widget):
    """Use each handle's keys, one handle's drag, a preset, and every other control once."""
    if (handle := widget.locator("[data-handle]").first).count():
        handle.hover()
        box, mouse = handle.bounding_box(), reader.page.mouse
        mouse.down()
        mouse.move(box["x"] + 4, box["y"] + 6)
        mouse.up()
        reader.rest()
        handle.press("ArrowRight")
        reader.rest()
    for control in widget.locator(":is(select, [type=range], [type=checkbox], button)").all():
        if not (control.is_visible() and control.is_enabled()):
            continue
        kind = control.evaluate("control => control.type")
        if kind == "select-one":
            control.select_option(index=control.locator("option").count() - 1)
        elif kind == "range":
            control.press("ArrowLeft")
        else:
            control.click()
        reader.rest()
        if kind == "button" and control.inner_text() == "Pause":
            control.evaluate("button => button.textContent === 'Pause' && button.click()")
            reader.rest()


def check_widgets(reader, cells):
    widgets = reader.page.locator(".widget").all()
    assert len(widgets) == sum(map(has_widget, cells))
    for widget in widgets:
        chart = widget.locator(".arma-chart")
        drawn = int(chart.get_attribute("data-drawn"))
        assert not widget.locator(".still").is_visible()
        work(reader, widget)
        assert int(chart.get_attribute("data-drawn")) > drawn
    if widgets:
        asked, heard = reader.talk()
        assert [message["error"] for message in heard if "error" in message] == []
        assert assert_cpython_agrees(asked, heard) > len(widgets)


def check_turns(reader, cells):
    """As it stands a cell prints what CPython stored; its answer prints what its comments say."""
    turns = reader.page.locator(".your-turn").all()
    assert len(turns) >= sum("# your code" in cell.source for cell in cells)
    for turn in turns:
        stored = turn.locator(".result").inner_text().split()
        assert reader.run(turn).split() == stored
        answer = turn.locator("xpath=following-sibling::*[1]").locator("details pre")
        for code in answer.all_text_contents()[:1]:
            promised = re.findall(r"^\s*print\(.*  # (.*)$", code, flags=re.MULTILINE)
            assert reader.run(turn, code).split() == " ".join(promised).split()


@pytest.mark.parametrize(
    "path",
    [path for path in NOTEBOOKS if any(map(is_live, code_cells(path)))],
    ids=lambda p: p.stem,
)
def test_a_chapter_is_live_and_agrees_with_cpython(reader, path):
    reader.open(f"{path.stem}.html")
    check_widgets(reader, code_cells(path))
    check_turns(reader, code_cells(path))
