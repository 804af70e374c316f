"""A widget is rebuilt from what a notebook stores beside its picture."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from course import ARMA, data, widgets
from course.widgets.chart import to_json
from course.widgets.recipe import rebuild


def same_as_rebuilt(widget):
    return to_json(rebuild(widget.recipe()).shown) == to_json(widget.shown)


@pytest.mark.parametrize("name", widgets.__all__)
def test_every_widget_is_rebuilt_as_it_starts_and_after_a_preset(name):
    widget = getattr(widgets, name)()
    assert same_as_rebuilt(widget)
    assert same_as_rebuilt(widget.preset(widget.presets[-1]))


def test_the_output_holds_the_recipe():
    model = ARMA(phi=[1 / 3], theta=[0.1], sigma2=7, mean=-2)
    _, metadata = widgets.RootExplorer(model, panels=("pacf",), n=np.int64(40))._repr_mimebundle_()
    rebuilt = rebuild(metadata["arma-course"]["recipe"])
    assert rebuilt.model == model
    assert rebuilt.panels == ["pacf"]


@settings(max_examples=10, deadline=None, derandomize=True)
@given(st.lists(st.floats(-1e6, 1e6), min_size=3, max_size=20))
def test_a_series_is_kept_to_the_last_bit_and_as_it_was_when_given(values):
    x = np.array(values)
    widget = widgets.ForecastExplorer(ARMA(phi=[0.5]), x)
    x[:] = 0
    assert rebuild(widget.recipe()).forecast.mean[0] == 0.5 * values[-1]


def test_changes_made_before_showing_are_kept_and_reset_still_goes_to_the_start():
    explorer = widgets.RootExplorer(ARMA(phi=[0.8]))
    explorer.drag("ar1", -2, 0)
    rebuilt = rebuild(explorer.recipe())
    assert rebuilt.model.phi == [-0.5]
    rebuilt.reset()
    assert rebuilt.model.phi == [0.8]

    differences = widgets.DifferencingExplorer(data.airline()[:100])
    differences.d.value = 2
    assert rebuild(differences.recipe()).result.size == 98


def test_there_is_no_recipe_where_a_copy_would_differ_or_be_huge():
    game = widgets.GuessTheModel()
    game.guess("AR(1)")
    assert game.recipe() is None

    class RootExplorer(widgets.RootExplorer):
        """A teacher's own."""

    assert RootExplorer().recipe() is None
    assert widgets.ForecastExplorer(ARMA(), np.sin(np.arange(50_000))).recipe() is None


@pytest.mark.parametrize(
    ("version", "names", "message"),
    [
        (2, ["RootExplorer"], "later release"),
        (1, ["lazy_exports"], "no widget or step"),
        (1, ["RootExplorer", "close"], "no widget or step"),
    ],
)
def test_a_recipe_that_is_not_of_this_release_is_refused(version, names, message):
    calls = [{"name": name, "args": [], "options": {}} for name in names]
    with pytest.raises(ValueError, match=message):
        rebuild(json.dumps({"format": version, "calls": calls}))
