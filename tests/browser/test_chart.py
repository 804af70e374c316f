"""The chart and the shared controls, on a widget that does nothing but record gestures."""

import pytest

TOY = """
import time
import numpy as np
from course import Table
from course.widgets.controls import button, choice, slider, switch
from course.widgets.explorer import Explorer
from course.widgets.scene import *

class Toy(Explorer):
    def __init__(self, text="X_{t-1}^{2}", delay=0, anywhere=False):
        self.text, self.delay, self.anywhere, self.moves = text, delay, anywhere, 0
        self.size, self.flag = slider("size", 0.5, 0, 2, 0.01), switch("flag")
        self.kind = choice("kind", "one", ["one", "two words"])
        super().__init__(
            [[self.size, self.flag, self.kind, button("Home", lambda: self.on_drag("p", 0, 0))]],
            start={"at": (1, 1), "size": 0.5},
            presets={"Far out": {"at": (3, 3), "size": 2}},
        )

    def on_drag(self, name, x, y):
        time.sleep(self.delay)
        self.at, self.moves = (x, y), self.moves + 1

    def scene(self):
        if self.at[0] < -3:
            raise ValueError("Too far left.")
        grid, lags, text = np.linspace(-4, 4, 30), np.arange(8), self.text
        plane = [
            contours(grid, grid, np.add.outer(grid**2, grid**2), [1, 4, 9], label=text),
            Text(0, -3.5, text),
            Handle(*self.at, "p", step=(0.1, 0.2), anywhere=self.anywhere, description=text),
        ]
        decay = [
            band([0, 7], -0.2, 0.2, label="band"),
            Bars(lags, 0.7**lags, color="orange", label="bars"),
            Stems(lags, self.size.value**lags, label="stems"),
            Points([1, 2], [np.nan, 0.9], shape="cross", label="points"),
            Rule(y=0.5, label="rule"),
        ]
        return Scene(
            [Panel("plane", plane, title=text, xlabel=text, xlim=(-4, 4), ylim=(-4, 4)),
             Panel("decay", decay, xlabel="lag h", ylabel=text)],
            alt=text, heading=text, status=text, detail=text, table=Table({text: [self.at[0]]}),
        )
"""


def toy(lab, arguments=""):
    return lab.show(f"{TOY}\nw = Toy({arguments})\nw")


@pytest.mark.parametrize("touch", [False, True])
def test_a_drag_reaches_python_and_comes_back(lab, touch):
    widget = toy(lab)
    widget.drag("p", -2, 3, touch=touch)
    assert lab.value("w.at") == pytest.approx([-2, 3], abs=0.04)
    assert widget.position("p") == pytest.approx((-2, 3), abs=0.04)
    assert float(widget.table[1][0]) == pytest.approx(-2, abs=0.04)


def test_keys_and_controls(lab):
    widget = toy(lab)
    widget.press("p", "ArrowRight", "ArrowRight", "Shift+ArrowDown")
    assert lab.value("w.at") == pytest.approx([1.2, 0])
    widget.slide("size", "ArrowRight", "ArrowUp", "ArrowUp")
    assert lab.value("w.shown['decay'].marks[2].y[2]") == pytest.approx(0.53**2)
    widget.type("size", 1.25)
    widget.click("flag")
    widget.choose("two words")
    widget.click("Home")
    assert lab.value("w.size.value, w.flag.value, w.kind.value") == [1.25, True, "two words"]
    assert widget.position("p") == (0, 0)
    widget.choose("Far out")
    assert widget.position("p") == (3, 3)
    widget.click("Reset")
    assert lab.value("w.at, w.size.value") == [[1, 1], 0.5]


def test_letters_typed_on_a_control_are_not_commands(lab):
    widget = toy(lab)
    cells = "panel.content.widgets.map(cell => [cell.model.id, cell.model.type])"
    before = lab.page.evaluate(cells)
    for target in widget.node.get_by_role("button", name="Home"), widget.handle("p"):
        target.focus()
        lab.page.keyboard.type("b1dd")
    widget.settle()
    assert lab.page.evaluate(cells) == before


def test_stale_moves_are_dropped_and_the_last_is_kept(lab):
    widget = toy(lab, "delay=1")
    widget.drag("p", 3, -3, steps=30)
    assert lab.value("w.moves") < 15
    assert lab.value("w.at") == pytest.approx([3, -3], abs=0.04)


def test_a_click_moves_the_handle_and_an_error_is_explained(lab):
    widget = toy(lab, "anywhere=True")
    widget.click_at("plane", -3.5, 0)
    assert "Too far left." in widget.status
    widget.click_at("plane", 2, -1)
    assert widget.position("p") == pytest.approx((2, -1), abs=0.04)
    assert "Too far left." not in widget.status


def test_a_lost_answer_is_reported_and_the_next_drag_works(lab):
    widget = toy(lab)
    lab.value("setattr(w._chart, 'answer', lambda gesture: None)")
    widget.handle("p").click()
    widget.node.get_by_text("Waiting for Python").wait_for()
    lab.value("delattr(w._chart, 'answer')")
    widget.drag("p", 2, 2)
    assert lab.value("w.at") == pytest.approx([2, 2], abs=0.04)
    assert widget.node.get_by_text("Waiting for Python").is_hidden()


def test_text_stays_text(lab):
    text = '<b id="typed">$5 & $6</b>'
    widget = toy(lab, repr(text))
    assert widget.heading == widget.table[0][0] == text
    assert lab.page.locator("#typed").count() == 0
