import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_allclose

from course import auto_fit, data, plots, rolling_origin, select_order


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def test_a_seasonal_plot_puts_each_value_over_its_month():
    x = data.airline()["1949-03":"1951-02"]
    ax = plots.seasonal(x)
    first, second, last = (line.get_ydata() for line in ax.lines)
    assert_allclose(first[:4], [np.nan, np.nan, 132, 129])
    assert_allclose(second, x["1950"])
    assert_allclose(last[:3], [145, 150, np.nan])
    named = [text.get_text() for text in ax.get_legend().get_texts()]
    assert named == ["from 1949-03", "from 1951-01"]


def test_without_dates_the_cycles_start_at_the_first_value():
    ax = plots.seasonal([1, 2, 3, 4, 5], period=3)
    assert_allclose([line.get_ydata() for line in ax.lines], [[1, 2, 3], [4, 5, np.nan]])
    with pytest.raises(ValueError, match="period=12"):
        plots.seasonal([1, 2, 3, 4, 5])
    with pytest.raises(ValueError, match="cycles"):
        plots.seasonal([1, 2, 3, 4, 5], period=7)


def test_the_grid_of_a_search_has_p_down_and_q_across():
    found = select_order(data.lake_huron(), 2, 1, progress=False)
    ax = plots.search(found)
    aicc = np.array([[found.fits[p, q].aicc for q in range(2)] for p in range(3)])
    assert_allclose(ax.images[0].get_array(), aicc - aicc.min())
    assert_allclose(ax.patches[0].get_center(), [1, 1])  # the lake's ARMA(1,1)


def test_a_stepwise_search_leaves_the_other_orders_blank():
    found = auto_fit(data.airline())
    ax = plots.search(found)
    assert len(ax.texts) == len(found.candidates.fits) < ax.images[0].get_array().size
    column, row = np.round(ax.patches[0].get_center()).astype(int)
    assert ax.get_xticklabels()[column].get_text() == "0, 1"
    assert ax.get_yticklabels()[row].get_text() == "0, 1"


def test_each_origin_is_followed_by_the_values_that_it_forecasts():
    ax = plots.origins(rolling_origin(np.arange(20.0) ** 2, steps=3, origins=2, every=4))
    spans = [(bar.get_x() + 0.5, bar.get_x() + bar.get_width() - 0.5) for bar in ax.patches]
    assert spans == [(1, 13), (1, 17), (14, 16), (18, 20)]


@pytest.mark.parametrize("draw", [plots.search, plots.origins])
def test_a_series_is_refused(draw):
    with pytest.raises(ValueError, match="draws a result of"):
        draw([1, 2, 3])
