import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import course
from course import ARMA, analyse, data
from course.fitting.own_series import Finding, Remedy, plan

NOISE = ARMA(phi=[0.5]).simulate(120, seed=1)
T = np.arange(120)


def test_the_soi_gets_another_model_and_keeps_all_its_values():
    found = analyse(data.soi(), progress=False)
    assert not found.attempts[0].passes
    assert found.chosen.passes
    assert len(found.model.fit.x) == 453
    assert found.findings == []


def test_an_echo_that_the_usual_orders_cannot_reach_gets_a_longer_autoregression():
    x = ARMA(phi=[0, 0, 0, 0, 0, 0, 0.8]).simulate(150, seed=2)
    found = analyse(x, d=0, progress=False)
    assert found.chosen.remedy is Remedy.LONGER_AR
    assert found.model.fit.model.phi[6] == pytest.approx(0.8, abs=0.12)


def test_the_readers_choices_hold_even_if_the_model_fails():
    found = analyse(NOISE.cumsum(), d=0, p=0, q=0, progress=False)
    assert {attempt.model.fit.order for attempt in found.attempts} == {(0, 0, 0)}
    assert {Finding.CORRELATION_LEFT, Finding.BEATEN} <= set(found.findings)
    assert "under three seasons" not in repr(found)
    call = repr(found).split("so give ")[1].split(" beside it")[0]
    assert len(eval(call, {"course": course, "x": NOISE.cumsum()}).mean) == found.horizon


def test_a_seasonal_model_that_loses_on_two_years_is_told_that_the_test_was_short():
    first = [211, 221, 233, 228, 236, 228, 218, np.nan, 194, 197, 201, 210]
    second = [241, 259, 278, np.nan, 274, 264, 251, 233, 240, 226, 233, 253]
    found = analyse(first + second, period=12, progress=False)
    assert Finding.BEATEN in found.findings
    assert "under three seasons" in repr(found)


def test_a_steady_rise_is_continued():
    ahead = analyse(100 + T + NOISE, progress=False).forecast()
    np.testing.assert_allclose(ahead.mean, 220 + np.arange(12), atol=3)


@pytest.mark.parametrize("d", [0, 1])
def test_an_outlier_is_named_by_its_date(d):
    found = analyse(pd.Series(NOISE + 12 * (T == 50), range(1900, 2020)), d=d, progress=False)
    assert found.outliers[0] == 50
    assert "what happened at 1950" in repr(found)


def test_a_series_that_starts_flat_is_forecast_and_called_untested():
    found = analyse(np.append(np.zeros(18), [1, 3, 2, 4, 3, 5]), progress=False)
    assert found.scores is None
    assert Finding.UNTESTED in found.findings
    assert "untested" in repr(found)


@settings(max_examples=4, deadline=None, derandomize=True)
@given(n=st.integers(20, 30), gaps=st.sets(st.integers(0, 19), max_size=3))
def test_a_short_monthly_series_with_gaps_ends_in_a_forecast(n, gaps):
    x = data.airline().iloc[:n].mask(np.isin(T[:n], list(gaps)))
    found = analyse(x, progress=False)
    assert np.all(np.isfinite(found.forecast().interval()))
    assert "Report the forecast" in repr(found)


@given(st.integers(20, 100_000))
def test_the_first_origin_leaves_enough_to_fit(n):
    steps, origins, every = plan(n)
    assert n - steps - (origins - 1) * every >= max(10, n / 2)


def test_bad_input_is_named():
    with pytest.raises(ValueError, match="at least 16"):
        analyse(NOISE[:15])
    with pytest.raises(ValueError, match="not order"):
        analyse(NOISE, order=(1, 0, 0))
