import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from course import ARMA, backcast, data, fit, forecast, plots

MODEL = ARMA(phi=[0.5])


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def drawn(ax):
    ax.figure.canvas.draw()
    return {line.get_label(): line.get_data() for line in ax.lines}


def test_the_plot_holds_the_past_the_forecast_and_the_interval():
    ax = plots.forecast(forecast(MODEL, [9, 1, 4], 2), last=2, level=0.8, actual=[7, 8, 9])
    lines = drawn(ax)
    assert_allclose(lines["observed"], [[2, 3], [1, 4]])
    assert_allclose(lines["forecast"], [[4, 5], [2, 1]])
    assert_allclose(lines["actual"], [[4, 5], [7, 8]])
    heights = ax.collections[0].get_paths()[0].vertices[:, 1]
    assert_allclose([heights.max(), heights.min()], [3.281552, 1 - 1.281552 * 1.25**0.5], atol=1e-6)
    assert ax.collections[0].get_label() == "80% interval"


def test_a_backcast_is_drawn_beside_the_first_values():
    lines = drawn(plots.forecast(backcast(MODEL, [4, 1, 9], 1), last=2))
    assert_allclose(lines["observed"], [[1, 2], [4, 1]])
    assert_allclose(lines["backcast"], [[0], [2]])


def test_dates_carry_through_and_their_name_stays_text():
    months = pd.period_range("2020-10", periods=3, freq="M", name=r"$\nonsense$")
    ax = plots.forecast(forecast(MODEL, pd.Series([1.0, 2, 3], months), 2))
    assert list(drawn(ax)["forecast"][0]) == [np.datetime64("2021-01"), np.datetime64("2021-02")]
    assert "nonsense" in ax.get_xlabel()


def test_interpolations_are_separate_points_with_bars():
    x = ARMA([0.5]).simulate(200, 1)
    x[[3, 150]] = np.nan
    ax = plots.forecast(fit(x, (1, 0, 0), gaps="keep").interpolate())
    observed, filled = ax.lines
    assert (len(observed.get_xdata()), filled.get_linestyle()) == (200, "None")
    assert [bar[0, 0] for bar in ax.collections[0].get_segments()] == [4, 151]
    plt.close("all")


def test_any_model_with_a_forecast_or_residuals_is_drawn():
    class Ahead:
        mean = np.array([1.0, 2.0])

        def interval(self, level):
            return self.mean - 1, self.mean + 1

    class Model:
        residuals = np.random.RandomState(1).randn(60)

        def forecast(self, steps):
            return Ahead()

    assert plots.forecast(Model(), steps=2).lines[1].get_xydata().tolist() == [[1, 1], [2, 2]]
    assert len(plots.diagnostics(Model()).axes[0].lines[0].get_ydata()) == 60


def test_a_hole_in_the_dates_breaks_the_line():
    x = data.airline().iloc[[0, 1, 2, 4, 5]]
    drawn = plots.series(x).lines[0].get_ydata()
    np.testing.assert_array_equal(drawn, [112, 118, 132, np.nan, 121, 135])
