import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from course import ARMA, back_transform, data, fit, naive_forecast, rolling_origin

X = data.airline()
FROM_R = {  # forecast's naive, snaive and rwf at steps 1 and 13: forecasts, then standard errors
    "naive": [432, 432, 33.710408, 121.544605],
    "seasonal": [417, 417, 36.3157450, 51.3582191],
    "drift": [434.2377622, 461.0909091, 33.8720979, 127.1144214],
}


@pytest.mark.parametrize("method", FROM_R)
def test_naive_forecasts_agree_with_r(method):
    found = naive_forecast(X, 13, method)
    assert_allclose([*found.mean[::12], *found.se[::12]], FROM_R[method])
    assert str(found.index[0]) == "1961-01"


def test_the_mean_has_the_error_of_a_new_draw():
    found = naive_forecast([1, np.nan, 2, 6], 2, "mean")
    assert_allclose([found.mean, found.se**2], [[3, 3], [7 * 4 / 3] * 2])


def test_a_gap_at_the_end_is_one_more_step():
    whole, holed = (naive_forecast(x, 3, "drift") for x in (X, [*X, np.nan]))
    assert_allclose([holed.mean[:2], holed.se[:2]], [whole.mean[1:], whole.se[1:]])
    assert naive_forecast([1, 5, 2, 7, np.nan, 8], 2, "seasonal", period=2).mean.tolist() == [2, 8]


def test_scores_agree_with_accuracy_in_r():
    found = rolling_origin(X, steps=24, origins=1)
    scores = [score["seasonal naive"] for score in (found.mae, found.rmse, found.mase)]
    assert_allclose(scores, [71.25, 76.994588554, 2.493519119])


def test_errors_agree_with_tscv_in_r():
    errors = [[-101.5539568, -152.1079137], [-49.8285714, -123.6571429], [-73.4751773, -33.9503546]]
    assert_allclose(rolling_origin(X, steps=2, origins=3).errors["drift"], errors)


@given(st.integers(1, 5), st.integers(1, 5), st.integers(1, 5))
def test_a_method_sees_only_the_past_and_cannot_spoil_the_series(steps, origins, every):
    def spoil(past):
        last, past[:] = past[-1], 0
        return [last] * steps

    found = rolling_origin(np.arange(40), spoil, steps, origins=origins, every=every)
    assert_allclose(found.errors["your method"], [np.arange(1, steps + 1)] * origins)
    assert found.origins[-1] == 40 - steps


def test_a_true_model_covers_as_often_as_it_says_and_gaps_are_not_scored():
    model = ARMA([0.5])
    x = model.simulate(420, 1)
    x[[30, -1]] = np.nan
    method = {"true": lambda past: model.forecast(np.nan_to_num(past))}
    found = rolling_origin(x, method, origins=400, level=0.8, benchmarks=False)
    assert (found.coverage["true"], found.rmse["true"]) == pytest.approx((0.8, 1), abs=0.06)


def test_fits_forecasts_and_numbers_are_all_scored():
    methods = {
        "fit": lambda past: fit(past, (0, 1, 0), mean=False),
        "median": lambda past: back_transform(naive_forecast(np.log(past), 2), 0),
        "numbers": lambda past: past.iloc[[-1, -1]],
    }
    found = rolling_origin(X, methods, 2, origins=2)
    assert_allclose([found.mae[name] for name in methods], found.mae["naive"])
    assert found.table()["inside 95% interval"].count(None) == 1
    assert_allclose(found.by_step()["naive"][0], np.sqrt((47**2 + 71**2) / 2))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: naive_forecast([1, 2, 3], method="last"), '"drift", not'),
        (lambda: naive_forecast([1, 2, 3], method="seasonal"), "period=12"),
        (lambda: naive_forecast(X[:12], method="seasonal"), "more than 12"),
        (lambda: rolling_origin(X, origins=142), "hold back the last 142 of 144"),
        (lambda: rolling_origin(X, {"fit": ARMA()}), "lambda past"),
        (lambda: rolling_origin(X, {"one": lambda past: 1}, 2), "one failed .* gave 1 forecasts"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_origins_too_early_for_a_seasonal_model_get_a_note():
    assert "only 15 values, under three seasons" in str(rolling_origin(X[:36], steps=12))
    assert "three seasons" not in str(rolling_origin(X[:57], steps=12))


@pytest.mark.parametrize(
    ("x", "period"), [(np.resize([1, 5, 2, np.nan], 40) + np.arange(40), 4), (X[:20], 12)]
)
def test_a_benchmark_that_cannot_be_computed_is_left_out_with_a_note(x, period):
    found = rolling_origin(x, steps=2, period=period)
    assert list(found.mae) == ["naive", "mean", "drift"]
    assert "The seasonal naive benchmark is left out" in repr(found)


def test_any_model_with_a_forecast_is_scored():
    class Zero:
        def forecast(self, steps):
            return np.zeros(steps)

    assert rolling_origin([1, 2, 4, 7, 11], lambda _: Zero(), origins=2).mae["your method"] == 9


def test_a_hole_in_the_dates_shifts_no_forecast():
    x = X.drop(X.index[-3])
    found = rolling_origin(x, lambda past: naive_forecast(past, 1, "seasonal"), origins=4)
    assert found.origins.tolist() == [139, 140, 141, 143]
    errors = [606 - 559, 508 - 463, np.nan, 432 - 405]
    assert_allclose(found.errors["your method"].ravel(), errors)
    assert_allclose(found.errors["seasonal naive"].ravel(), errors)
