from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.tsa.arima.model import ARIMA

from course import ARMA, data, diagnose, fit, ljung_box
from course.fitting.protocols import Standardised


def test_ljung_box_on_recruitment_is_rs():
    test = diagnose(fit(data.recruitment(), (2, 0, 0)), lags=20).ljung_box
    assert test.statistic == pytest.approx(34.602, abs=1e-3)
    assert test.expected == 18


def test_residuals_are_statsmodels_standardised_errors():
    x = data.lake_huron()
    f = fit(x, (1, 0, 1))
    parameters = [f.model.mean, *f.coefficients, f.model.sigma2]
    peer = ARIMA(x.to_numpy(), order=(1, 0, 1)).filter(parameters)
    assert_allclose(diagnose(f).residuals, peer.standardized_forecasts_error[0], atol=1e-6)


def test_residuals_keep_the_dates_that_differencing_leaves():
    x = data.airline()
    assert diagnose(fit(np.log(x), (0, 1, 1))).residuals.index.equals(x.index[1:])


def test_the_right_model_passes_and_the_wrong_one_fails():
    x = ARMA(phi=[1.3, -0.6]).simulate(300, seed=1)
    right, wrong = (diagnose(fit(x, (p, 0, 0))).table() for p in (2, 1))
    assert right["rejects at 5%"] == [False] * 5
    assert wrong["p-value"][0] < 1e-6


@pytest.mark.parametrize(("n", "p", "lags"), [(200, 1, 20), (40, 1, 10), (12, 2, 5), (200, 20, 23)])
def test_the_default_lags_leave_degrees_of_freedom(n, p, lags):
    found = diagnose(fit(ARMA().simulate(n, seed=1), (p, 0, 0), "yule-walker"))
    assert (found.lags, found.ljung_box.expected) == (lags, lags - p)


def test_a_series_is_not_a_fit():
    with pytest.raises(ValueError, match=r"result of fit\(\)"):
        diagnose([1.0, 2.0, 4.0])


def test_any_model_with_residuals_is_diagnosed():
    errors = 7 * ARMA().simulate(100, seed=1)
    found = diagnose(SimpleNamespace(residuals=errors))
    assert np.mean(found.residuals**2) == pytest.approx(1)
    assert found.ljung_box.p_value == pytest.approx(ljung_box(errors, 20).p_value)

    own = SimpleNamespace(standardised=lambda: Standardised(errors / 7, fitted=2, period=12))
    assert (diagnose(own).lags, diagnose(own).ljung_box.expected) == (24, 22)


def test_gaps_that_leave_a_lag_no_pairs_leave_only_the_adjusted_test():
    errors = ARMA().simulate(100, seed=1)
    errors[::2] = np.nan
    found = diagnose(SimpleNamespace(residuals=errors))
    assert found.plain_ljung_box is None and len(found.tests) == 5
