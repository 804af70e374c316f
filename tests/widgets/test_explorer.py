"""What every widget has in common."""

import json
import sys
from base64 import b64decode
from types import SimpleNamespace

import matplotlib
import numpy as np
import pytest

from course import Table, widgets
from course.widgets.chart import to_json
from course.widgets.controls import slider
from course.widgets.picture import to_figure, to_png
from course.widgets.scene import Bars, Line, Panel, Rule, Scene, Stems, band, contours


@pytest.mark.parametrize("name", widgets.__all__)
def test_a_widget_has_a_picture_presets_a_reset_and_its_own_state(name):
    widget, other = getattr(widgets, name)(), getattr(widgets, name)()
    start = to_json(widget.shown)
    data, metadata = widget._repr_mimebundle_()
    assert b64decode(data["image/png"]).startswith(b"\x89PNG")
    assert len(metadata["image/png"]["alt"]) > 40
    assert data["text/plain"] == f"<{name}: run this cell in JupyterLab to use the widget>"
    scenes = {to_json(widget.preset(preset).shown) for preset in widget.presets}
    assert len(scenes) == len(widget.presets) > 1
    assert not any("was not updated" in scene for scene in scenes)
    assert to_json(other.scene()) == start
    widget.reset()
    assert to_json(widget.shown) == start
    with pytest.raises(ValueError, match="no preset 'Other'"):
        widget.preset("Other")


def test_on_colab_a_widget_asks_for_the_custom_widget_manager(monkeypatch):
    output = SimpleNamespace(
        enable_custom_widget_manager=lambda: None,
        _widgets=SimpleNamespace(_installed_url="manager.js"),
    )
    monkeypatch.setitem(sys.modules, "google.colab.output", output)
    metadata = widgets.Correlogram()._repr_mimebundle_()[1]
    assert metadata["application/vnd.jupyter.widget-view+json"] == {
        "colab": {"custom_widget_manager": {"url": "manager.js"}}
    }


def test_a_gesture_is_answered_even_if_it_fails_or_its_handle_is_gone():
    widget = widgets.RootExplorer()
    widget._chart.answer({"kind": "drag", "name": "ar9", "x": 0, "y": 0, "id": "a-1"})
    assert widget._chart.answered == "a-1"
    widget.on_drag = lambda *_: 1 / 0
    with pytest.raises(ZeroDivisionError):
        widget._chart.answer({"kind": "drag", "name": "ar1", "x": 0, "y": 0, "id": "a-2"})
    assert widget._chart.answered == "a-2"
    assert json.loads(widget._chart.scene)["tone"] == "bad"


def test_a_slider_ignores_the_browsers_rounding_but_not_a_move():
    control = slider("φ", 1.318, -2, 2, 0.01)
    control.set_state({"value": 1.32})
    assert control.value == 1.318
    control.set_state({"value": 1.33})
    assert control.value == 1.33


def test_limits_take_in_the_marks_and_skip_what_is_not_finite():
    panel = Panel("a", [Stems([0, 100, 50], [10, np.inf, np.nan]), Rule(y=-90)])
    assert np.allclose(panel.limits(), [(-3, 103), (-97, 17)])
    assert Panel("a", [Line([1, 2], [4, 4])]).limits()[1] == (2, 6)
    sent = json.loads(to_json(Scene([panel], alt="")), parse_constant=pytest.fail)
    assert sent["panels"][0]["marks"][0]["y"] == [10, None, None]


def test_contours_of_a_bowl_are_circles():
    x, y = np.linspace(-3, 3, 61), np.linspace(-3, 5, 81)
    line = contours(x, y, np.add.outer((y - 1) ** 2, x**2), [1, 4])
    radii = np.hypot(line.x, line.y - 1)
    assert set(radii[np.isfinite(radii)].round(1)) == {1, 2}


def test_the_picture_holds_the_numbers_and_any_text():
    text = r"cost_$1 \frac{ $2 X_{t−1}"
    marks = [Line([0, 1], [2, 3], label=text), Bars([0], [1]), band([0, 1], 0, 1)]
    panel = Panel("a", marks, title=text, xlim=(0, 5), ylim=(1, 4))
    scene = Scene([panel], alt="", heading=text, status=text, table=Table({text: [1]}))
    axes = to_figure(scene).axes[0]
    assert axes.lines[0].get_xydata().tolist() == [[0, 2], [1, 3]]
    assert axes.axis() == (0, 5, 1, 4)
    with matplotlib.rc_context({"font.size": 40}):
        styled = to_png(scene)
    assert styled == to_png(scene)


def test_a_layout_must_place_every_panel():
    with pytest.raises(ValueError, match="must place exactly"):
        Scene([Panel("a"), Panel("b")], alt="", layout=["a c"]).grid()


@pytest.mark.parametrize(("level", "size"), [(0, 1), (1e6, 0.01), (0, 1e-20), (0, 1e200)])
def test_what_is_sent_is_right_to_a_small_part_of_a_pixel(level, size):
    y = level + size * np.sin(np.arange(50))
    sent = json.loads(to_json(Scene([Panel("a", [Line(np.arange(50), y)])], alt="")))
    assert np.abs(sent["panels"][0]["marks"][0]["y"] - y).max() < 1e-4 * size
