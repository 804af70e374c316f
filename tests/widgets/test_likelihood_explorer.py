import numpy as np
import pytest

from course import ARMA, fit
from course.widgets import LikelihoodExplorer
from course.widgets.likelihood_explorer import profile_loglik, sums_of_squares


def test_the_sums_of_squares_by_hand():
    conditional, unconditional = sums_of_squares(np.array([2.0, 3, 1]), np.array(0.5))
    assert (conditional, unconditional) == (4.25, 7.25)


def test_the_curve_is_the_exact_likelihood_at_the_best_variance():
    x = np.array([2.0, 3, 1])
    curve = profile_loglik(x, np.array([0.5, 1, -1.2]))
    assert curve[0] == pytest.approx(ARMA(phi=[0.5], sigma2=7.25 / 3).loglik(x))
    assert np.isnan(curve[1:]).all()


def test_the_closed_forms_agree_with_the_search():
    w = LikelihoodExplorer(phi=0.6, n=30)
    for method, value in w.estimates.items():
        assert fit(w.x, (1, 0, 0), method, False).model.phi == pytest.approx([value], abs=1e-4)
    assert np.nanmax(w.shown["likelihood"].marks[2].y) == pytest.approx(0, abs=1e-3)


def test_a_longer_series_continues_the_shorter_and_the_estimates_close_up():
    w = LikelihoodExplorer(n=10)
    short, gap = w.x, np.ptp(list(w.estimates.values()))
    w._n.value = 1000
    assert w.x[:10] == pytest.approx(short)
    assert np.ptp(list(w.estimates.values())) < gap / 10


def test_with_a_first_value_of_zero_the_two_sums_are_one():
    w = LikelihoodExplorer()
    rest = w.x[1:]
    w.drag("first", 1, 0)
    assert w.estimates["uls"] == pytest.approx(w.estimates["css"])
    assert w.x[1:] == pytest.approx(rest)
    w.reset()
    assert w.x[0] != 0


def test_least_squares_beyond_the_circle_is_explained():
    w = LikelihoodExplorer().preset("Near a unit root")
    assert w.estimates["uls"] > 1 > w.estimates["mle"]
    assert "beyond |φ| = 1" in w.shown.status


@pytest.mark.parametrize("phi", [-0.99, 0, 0.99])
@pytest.mark.parametrize("n", [5, 1000])
def test_every_corner_draws(phi, n):
    w = LikelihoodExplorer(phi, n)
    for handle in [("trial", 1.5, 0), ("first", 1, w.shown["series"].ylim[1]), ("trial", -1.5, 0)]:
        w.drag(*handle)
        assert w.shown.tone != "bad" and "nan" not in w.shown.heading


@pytest.mark.parametrize("bad", [{"phi": 1}, {"phi": "a"}, {"n": 2}, {"seed": -1}])
def test_bad_arguments_are_named(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        LikelihoodExplorer(**bad)
