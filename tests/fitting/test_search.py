"""Does the search find the highest peak, and survive series that no ARMA model suits?"""

import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from course import ARMA, data, fit

# Simulated series. "best" is the highest log-likelihood that 22 starts and statsmodels found.
HARD = json.loads(Path(__file__).with_name("hard-fits.json").read_text(encoding="utf-8"))
T, NOISE = np.arange(120.0), np.random.RandomState(0).standard_normal(120)
AWKWARD = {
    "random walk": NOISE.cumsum(),
    "integrated three times": NOISE.cumsum().cumsum().cumsum(),
    "over-differenced": np.diff(NOISE, 2),
    "line": T,
    "exponential": 1.1**T,
    "sine": np.sin(T / 2),
    "long sine": np.sin(np.arange(900) / 10),
    "alternating": (-1) ** T,
    "period four": T % 4,
    "one spike": T == 119,
    "very short": NOISE[:10],
}


def test_the_hard_fits():
    fits = [fit(case["x"], (case["p"], 0, case["q"])) for case in HARD]
    assert sum(f.loglik > case["best"] - 0.01 for f, case in zip(fits, HARD, strict=True)) >= 119
    assert all(f.converged and f.model.is_causal and f.model.is_invertible for f in fits)


@pytest.mark.parametrize("name", AWKWARD)
@pytest.mark.parametrize("order", [(2, 0, 0), (0, 0, 2), (3, 0, 2)])
@pytest.mark.filterwarnings("error")
def test_awkward_series_give_a_usable_fit(name, order):
    x = AWKWARD[name]
    f = fit(x, order)
    assert f.loglik >= fit(x, (0, 0, 0)).loglik - 1e-6
    assert f.model.is_causal and "nan" not in repr(f)
    assert np.isfinite(f.forecast(3).interval(0.95)).all()


def test_a_sine_wave_is_continued():
    f = fit(np.sin(T / 2), (2, 0, 0))
    assert f.forecast(5).mean == pytest.approx(np.sin(np.arange(120, 125) / 2), abs=1e-4)
    assert f.warnings


@given(st.integers(0, 119), st.sampled_from([(1, 0), (0, 1)]))
def test_a_larger_model_seeded_by_a_smaller_is_never_lower(index, extra):
    x, p, q = (HARD[index][key] for key in "xpq")
    small = fit(np.diff(x), (p, 0, q))  # differencing puts MA roots on the circle
    large = fit(np.diff(x), (p + extra[0], 0, q + extra[1]), start=small.model, restarts=False)
    assert large.loglik >= small.loglik - 1e-6


@pytest.mark.parametrize("start", [ARMA([2], [3]), ARMA([1], [-1]), ARMA([1]), ARMA(theta=[1])])
def test_a_start_outside_the_region_does_no_harm(start):
    assert fit(data.lake_huron(), (1, 0, 1), start=start).loglik == pytest.approx(
        -103.245, abs=1e-3
    )


def test_restarts_find_the_peak_that_one_start_misses():
    x, order = HARD[87]["x"], (3, 0, 2)
    assert fit(x, order, restarts=False).loglik < HARD[87]["best"] - 1 < fit(x, order).loglik - 0.99


def test_the_search_is_deterministic():
    assert fit(NOISE, (2, 0, 2)).model == fit(NOISE, (2, 0, 2)).model


@pytest.mark.parametrize(
    ("model", "n"),
    [(ARMA([1.3, -0.4], [0.4]), 200_000), (ARMA([0.5, *[0] * 10, 0.3], [0] * 11 + [0.4]), 600)],
)
def test_long_series_and_high_orders_reach_the_truth(model, n):
    x = model.simulate(n, seed=1)
    f = fit(x, (model.p, 0, model.q), restarts=False)
    assert f.converged and f.loglik > model.loglik(x)
    assert (np.abs(f.coefficients - np.r_[model.phi, model.theta]) < 4 * f.se).all()
