import numpy as np
import pytest

from course import widgets


def test_steps_alternate_between_predict_and_update_and_can_be_undone():
    w = widgets.KalmanExplorer(q=1)
    assert w.shown.status.startswith("Predict, t = 2")
    w.step()
    assert "67% of the way from 1120 to the value 1160, and is now 1146.7" in w.shown.status
    w.step()
    assert (w.t, w.gain) == (3, pytest.approx(5 / 8))  # with Q = R, ratios of Fibonacci numbers
    for _ in range(5):
        w.back()
    assert w.shown.status.startswith("Predict, t = 2")


def test_with_a_fixed_level_the_filter_is_the_running_mean():
    w = widgets.KalmanExplorer(q=0)
    w.drag("time", 40.2, 0)
    assert w.gain == pytest.approx(1 / 40)
    assert w.shown.handles()["time"].y == pytest.approx(w.x[:40].mean())


def test_a_removed_value_has_no_gain_and_raises_the_next_one():
    w = widgets.KalmanExplorer(q=1)
    w.toggle()
    assert np.isnan(w.x[1]) and w.gain == 0
    w.drag("time", 3, 0)
    assert w.gain == pytest.approx(3 / 4)
    w.reset()
    assert not np.isnan(w.x).any()
