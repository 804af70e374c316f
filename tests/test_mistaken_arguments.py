"""The natural mistakes in calling the library get a sentence, not a traceback from inside it."""

import numpy as np
import pytest

import course
from course import ARMA, Table, plots, theory

X = [1, 3, 2, 6, 3, 4, 1, 5]
FIT = course.fit(X, (1, 0, 0), "yule-walker")


@pytest.mark.parametrize("given", [FIT, course.burg(X, 1), [0.5]], ids=lambda x: type(x).__name__)
@pytest.mark.parametrize(
    "call",
    [
        lambda m: course.forecast(m, X),
        lambda m: course.sampling_distribution(m, 20),
        lambda m: theory.acvf_by_psi(m, 2),
        lambda m: theory.acvf_by_difference_equation(m, 2),
        lambda m: theory.acvf_by_recursion(m, 2),
        lambda m: plots.acf(X, 2, model=m),
        lambda m: plots.pacf(X, 2, model=m),
        plots.overview,
        plots.roots,
        plots.spectrum,
        plots.weights,
    ],
)
def test_something_else_in_place_of_a_model(call, given):
    with pytest.raises(ValueError, match=rf"\.model of a fit; its type is {type(given).__name__}"):
        call(given)


@pytest.mark.parametrize("given", [FIT, ARMA(), X])
def test_something_else_in_place_of_a_forecast(given):
    with pytest.raises(ValueError, match=r"\.forecast\(12\)"):
        plots.forecast(given)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: ARMA(phi=None), "phi must hold real numbers, but it is None"),
        (lambda: FIT.forecast(X * 50), r"^steps must be a whole number, not \[1, 3, .{50} …\.$"),
        (lambda: course.gauss_newton(X, (1, (0, 1))), "q must be a whole number"),
        (lambda: plots.pacf(X, 0), "lags must be from 1"),
        (lambda: Table([1, 2]), "a name and a list for each column"),
        (lambda: Table({"h": 1}), "a name and a list for each column"),
    ],
)
def test_other_mistakes(call, words):
    with pytest.raises(ValueError, match=words):
        call()


def test_one_value_may_stand_for_a_list_of_one():
    assert list(course.undifference([1, 2], start=10)) == [10, 11, 13]
    assert repr(Table({"h": [0.25]}, digits=np.int64(2), notes="why")) == "   h\n0.25\nwhy"
