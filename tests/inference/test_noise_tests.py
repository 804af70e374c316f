from itertools import combinations, permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from statsmodels.stats.diagnostic import acorr_ljungbox

from course import (
    difference_sign_test,
    jarque_bera,
    ljung_box,
    ljung_box_from_acf,
    rank_test,
    turning_point_test,
)
from course.inference.noise_tests import kruskal_wallis

COUNTS = {
    turning_point_test: lambda x: sum(
        (b - a) * (c - b) < 0 for a, b, c in zip(x, x[1:], x[2:], strict=False)
    ),
    difference_sign_test: lambda x: int(np.sum(np.diff(x) > 0)),
    rank_test: lambda x: sum(b > a for a, b in combinations(x, 2)),
}


@given(st.integers(0, 1000), st.integers(4, 30), st.integers(0, 3))
def test_ljung_box_agrees_with_statsmodels(seed, lags, fitted):
    x = np.random.RandomState(seed).randn(60)
    ours, peer = ljung_box(x, lags, fitted), acorr_ljungbox(x, [lags], model_df=fitted).iloc[0]
    assert (ours.statistic, ours.p_value) == pytest.approx(tuple(peer))
    assert ours.expected == lags - fitted


@pytest.mark.parametrize("rho", [[0.2, -0.1], [1, 0.2, -0.1]])
def test_ljung_box_from_printed_autocorrelations(rho):
    test, q = ljung_box_from_acf(rho, 100, fitted=1), 100 * 102 * (0.04 / 99 + 0.01 / 98)
    assert (test.statistic, test.p_value) == pytest.approx((q, stats.chi2.sf(q, 1)))


def test_ljung_box_keeps_its_size_when_a_third_of_the_values_are_gaps():
    stream = np.random.RandomState(0)
    paths = np.where(stream.rand(500, 150) < 1 / 3, np.nan, stream.randn(500, 150))
    assert 0.02 < np.mean([ljung_box(x, 10, gaps="keep").p_value < 0.05 for x in paths]) < 0.08


def test_jarque_bera_agrees_with_scipy():
    x = np.random.RandomState(0).laplace(size=80)
    ours = jarque_bera(x)
    assert (ours.statistic, ours.p_value) == pytest.approx(tuple(stats.jarque_bera(x)))


@pytest.mark.parametrize("test", COUNTS)
@given(x=st.permutations(range(25)))
def test_the_statistic_is_the_count_in_its_definition(test, x):
    assert test(x).statistic == COUNTS[test](x)


@pytest.mark.parametrize("test", COUNTS)
def test_mean_and_variance_are_those_over_all_orderings(test):
    counts = [COUNTS[test](order) for order in permutations(range(6))]
    outcome = test([0, 1, 2, 3, 5, 4])
    z = (outcome.statistic - np.mean(counts)) / np.std(counts)
    assert outcome.expected == pytest.approx(np.mean(counts))
    assert outcome.p_value == pytest.approx(2 * stats.norm.sf(abs(z)))


@pytest.mark.parametrize("test", COUNTS)
def test_ties_do_not_make_coin_tosses_look_dependent(test):
    tosses = np.random.RandomState(1).randint(2, size=(200, 150))
    assert np.mean([test(row).p_value < 0.05 for row in tosses]) < 0.1


def test_each_test_finds_what_it_looks_for():
    noise, t = np.random.RandomState(3).randn(200), np.arange(200)
    assert turning_point_test(noise.cumsum()).p_value < 0.001
    assert difference_sign_test(noise + t).p_value < 0.001
    assert rank_test(noise + t / 100).p_value < 0.001
    assert "yes" in repr(ljung_box(noise.cumsum()))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: ljung_box(np.arange(30), lags=2, fitted=2), "no degree of freedom"),
        (lambda: ljung_box(np.arange(10), lags=10), "lags must be from 1 to 9"),
        (lambda: ljung_box([0.2, -0.1, 0.3]), "ljung_box_from_acf"),
        (lambda: ljung_box_from_acf([3, 4], 50), "between"),
        (lambda: rank_test([2, 2, 2, 2]), "constant"),
        (lambda: turning_point_test([1, 2]), "at least 3"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_kruskal_wallis_agrees_with_scipy_even_with_ties():
    groups = np.split(np.random.RandomState(1).poisson(3, 40).astype(float), [7, 20, 31])
    found = kruskal_wallis(groups)
    assert (found.statistic, found.p_value) == pytest.approx(tuple(stats.kruskal(*groups)))
