from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from statsmodels.tsa.arima.model import ARIMA

from course import ARMA, data, select_order


@pytest.fixture(scope="module")
def huron():
    return select_order(data.lake_huron(), max_p=2, max_q=1)


@pytest.mark.filterwarnings("ignore")
def test_criteria_and_ranking_agree_with_statsmodels(huron):
    x = data.lake_huron().to_numpy()
    peers = {(p, q): ARIMA(x, order=(p, 0, q)).fit() for p, q in product(range(3), range(2))}
    for criterion in ("aic", "aicc", "bic"):
        expected = sorted((getattr(f, criterion), order) for order, f in peers.items())
        ranking = replace(huron, criterion=criterion).ranking
        assert [f.order[::2] for f in ranking] == [order for _, order in expected]
        scores = [getattr(f, criterion) for f in ranking]
        assert scores == pytest.approx([score for score, _ in expected], abs=1e-3)


def test_the_table_shows_the_runners_up(huron):
    table = huron.table(top=3)
    assert list(zip(table["p"], table["q"], strict=True)) == [(1, 1), (2, 0), (2, 1)]
    assert table["behind"] == pytest.approx(np.array(table["AICc"]) - huron.best.aicc)
    assert huron._repr_html_().count("<tr>") == 7


@settings(max_examples=10)
@given(
    st.integers(0, 1000), st.sampled_from([0, 0.5, 0.99]), st.integers(0, 1), st.integers(15, 60)
)
def test_a_larger_model_never_has_a_lower_likelihood(seed, phi, d, n):
    fits = select_order(ARMA(phi=[phi]).simulate(n, seed=seed), 2, 2, d).fits
    for small, large in product(fits, fits):
        if small[0] <= large[0] and small[1] <= large[1]:
            assert fits[large].loglik >= fits[small].loglik - 1e-8


def test_differences_give_rs_model_for_the_varve_series():
    best = select_order(np.log(data.varve()), 1, 1, d=1).best
    assert best.order == (1, 1, 1)
    assert best.loglik == pytest.approx(-431.43753, abs=1e-4)
    drifting = select_order(np.log(data.varve()), 1, 1, d=1, mean=True).best
    assert drifting.loglik == pytest.approx(-431.33191, abs=1e-4)


def test_fpe_follows_from_rs_variance():
    table = select_order(data.recruitment(), 2, 0, criterion="fpe").table()
    assert table["p"] == [2, 1, 0]
    assert table["FPE"][0] == pytest.approx(89.3344 * 455 / 451, abs=1e-3)


def test_over_differencing_is_flagged():
    found = select_order(ARMA().simulate(200, seed=1), 0, 1, d=1)
    assert found.table()["caution"] == ["MA root near the circle", ""]


def test_a_unit_root_and_a_redundant_pair_are_flagged():
    walk = select_order(ARMA().simulate(200, seed=1).cumsum(), 1, 0)
    assert walk.table()["caution"] == ["AR root near the circle", ""]
    noise = select_order(ARMA().simulate(200, seed=2), 1, 1).table()
    assert "roots nearly cancel" in noise["caution"][np.argmax(np.add(noise["p"], noise["q"]))]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"criterion": "hqic"}, "one of aic, aicc, bic, fpe"),
        ({"criterion": "fpe"}, "max_q=0"),
        ({"max_p": -1}, "max_p must be from 0"),
        ({"d": 5, "mean": True}, "needs at least 9"),
    ],
)
def test_bad_input_names_its_cause(options, cause):
    with pytest.raises(ValueError, match=cause):
        select_order([1, 3, 2, 5, 4, 8, 1, 2], **options)


@pytest.mark.parametrize("n", [4, 5, 6])
def test_a_short_series_gets_the_models_that_fit(n):
    found = select_order([1, 3, 2, 5, 4, 8][:n])
    assert set(found.fits) == {(p, q) for p in range(3) for q in range(3) if p + q <= n - 4}
    assert f"too short for {25 - len(found.fits)} larger" in repr(found)
