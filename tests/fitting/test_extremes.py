"""Large levels cost no digits, and large jobs are refused at once or done in n log n steps."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import course
from course import ARMA, auto_fit, data, fit, regressors, rolling_origin, select_order
from course.fitting import selection

LAKE = np.asarray(data.lake_huron())
T = np.arange(len(LAKE))
HOLED = np.where(np.isin(T, [1, 40]), np.nan, LAKE)


@pytest.mark.parametrize("x", [LAKE, HOLED], ids=["whole", "gaps"])
@pytest.mark.parametrize(
    ("added", "order", "options"),
    [
        (1e10, (1, 1, 1), {}),
        (1e10, (1, 0, 1), {}),
        (1e10, (2, 0, 0), {"information": "observed"}),
        (1e8 * T, (0, 1, 1), {"mean": True}),
        (1e8 * T, (2, 0, 0), {"regressors": regressors.trend()}),
        (1e9 * (T % 4), (1, 0, 0), {"seasonal": (0, 1, 0, 4)}),
    ],
    ids=["level, d = 1", "level", "level, observed", "drift", "trend", "season"],
)
def test_what_the_model_absorbs_changes_no_standard_error(x, added, order, options):
    small, large = (fit(y, order, gaps="keep", **options) for y in (x, x + added))
    errors = [f.forecast(3, estimation_error=True).se for f in (small, large)]
    assert_allclose(*errors, rtol=2e-3)
    assert_allclose([*large.beta_se, large.mean_se], [*small.beta_se, small.mean_se], rtol=1e-2)


def test_a_large_level_hides_no_season():
    x = np.resize([0.5, -0.3, 0.1, -0.3], 60) + ARMA(sigma2=0.001).simulate(60, seed=1)
    assert auto_fit(x + 1e10, period=4).choices["D"].value == 1


def test_too_many_forecasts_are_refused_before_any_is_made():
    x = ARMA().simulate(100_000, seed=1)
    with pytest.raises(ValueError, match="2,000,000,000 forecasts; the limit is 10,000,000"):
        rolling_origin(x, lambda _: pytest.fail("work began"), steps=50_000, origins=40_000)


def test_a_grid_with_too_large_a_model_is_refused_before_any_is_fitted(monkeypatch):
    monkeypatch.setattr(selection, "fit_request", lambda *_, **__: pytest.fail("work began"))
    with pytest.raises(ValueError, match="the limit for order"):
        select_order(ARMA().simulate(400_000, seed=1), 20, 20)


def test_too_large_a_regression_on_lags_is_refused():
    x = ARMA().simulate(2_000_000, seed=1)
    for call in lambda: course.dickey_fuller(x, 100), lambda: course.hannan_rissanen(x, 200, 0):
        with pytest.raises(ValueError, match="Use fewer lags"):
            call()


def test_very_many_lags_are_within_reach():
    """Summed one lag at a time, each of these would take minutes."""
    x = ARMA().simulate(400_000, seed=1)
    lags, rho = course.sample_ccf(np.roll(x, 100_000), x, 200_000)
    assert (lags[rho.argmax()], rho.max()) == (100_000, pytest.approx(0.75, abs=0.01))
    smooth = course.periodogram(x, m=50_000)
    assert_allclose(smooth.power, 1, atol=0.03)
    assert "100001 frequencies" in repr(smooth)
    assert course.kpss(x, 399_999) == pytest.approx(0.5)  # its value with all lags, by algebra
