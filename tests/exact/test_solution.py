"""Worked solutions: what they say, and that what they print is true."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from course import ARMA, exact

hundredths = st.lists(st.integers(-150, 150).map(lambda k: k / 100), max_size=3)


def printed_value(latex, variable, lag):
    """Read a displayed formula back as Python, knowing nothing of how it was made."""
    text = re.sub(r"\\(left|right|,|qquad \{\})|\\\\|&|\s", "", latex).replace(r"\pi", "(p)")
    text = re.sub(r"\\times10\^\{(-?\d+)\}", r"e\1", text)
    text = re.sub(r"\\sqrt\{([^{}]*)\}", r"S(\1)", text)
    text = re.sub(r"\\frac\{([^{}]*)\}\{([^{}]*)\}", r"((\1)/(\2))", text)
    text = re.sub(r"\^\{([^{}]*)\}", r"**(\1)", text).replace(r"\cos", "C").replace(r"\sin", "N")
    text = re.sub(r"(?<=[\djh)])(?=[(SCNjh])", "*", text)
    return eval(text, {"S": np.sqrt, "C": np.cos, "N": np.sin, "p": np.pi, variable: lag})


def printed_formulas(markdown, name):
    """Every finished formula for ψ_j or γ(h): not a recursion, and with no constant left open."""
    pattern = re.escape(name) + r" &(?:=|\\approx) (.*?)(?:, \\qquad (. \\[lg]e -?\d+)|\n\\end)"
    found = re.findall(pattern, markdown, flags=re.S)
    return [pair for pair in found if not re.search(r"c_|\\(psi|pi_|gamma|rho|omega)", pair[0])]


def test_the_steps_of_neussers_example():
    text = repr(exact.worked_solution(ARMA([1.3, -0.4], [0.4])))
    lines = [
        "(1 - 0.8 z)(1 - 0.5 z)",
        "it is causal",
        "ψ_1 = 1.7",
        "0.8 c_1 + 0.5 c_2 = 1.7",
        "ψ_j = 4(0.8)^j - 3(0.5)^j",
        "γ(0) - 1.3 γ(1) + 0.4 γ(2) = 1.68",
        "γ(0) = 148/9,  γ(1) = 140/9,  γ(2) = 614/45",
        "γ(h) = (220/9)(0.8)^h - 8(0.5)^h",
        "ρ(h) = (55/37)(0.8)^h - (18/37)(0.5)^h",
    ]
    places = [text.index(line) for line in lines]
    assert places == sorted(places)
    assert "≈" not in text


@pytest.mark.parametrize(
    ("parameters", "phrases"),
    [
        ({}, ["has no roots", "γ(h) = 0 for h > 0"]),
        ({"phi": [0.4, 0.21], "theta": [0.6, 0.09]}, ["the factor 1 + 0.3 z", "ARMA(1,1)"]),
        ({"phi": [2]}, ["not causal", "ψ_j = -(2)^j,  j ≤ -1", "σ^2 = 0.25", "(1/3)(0.5)^h"]),
        ({"theta": [2]}, ["not invertible", "gives an invertible model"]),
        ({"phi": [0.2, 0.8]}, ["no stationary solution", "differencing"]),
        ({"phi": [1, -1]}, ["no stationary solution", "0.5 ± (√3/2) i"]),
        ({"phi": [-1], "theta": [1]}, ["many stationary solutions"]),
        ({"phi": [1.1, -0.7], "theta": [-0.3, -0.18], "mean": 5 / 6}, ["X_t - 5/6", "-25/26"]),
        ({"phi": [0.5, 0.2, 0.1]}, ["found numerically", "(from numerical roots)"]),
        ({"phi": [1.3512251234123, -0.4612321234123]}, ["long decimals", "φ(z) ≈ 1 - 1.3512 z"]),
        ({"phi": [1, -0.25], "theta": [1]}, ["multiplicity 2", "(32/3 + 8 h)(0.5)^h"]),
        ({"phi": [0, 0, 0, 0.6]}, ["X_t = Z_t + 0.6 Z_(t-4) + "]),
        ({"phi": "phi", "theta": "theta"}, ["Assume that the two", "ψ_j = (φ + θ) φ^(j-1)"]),
        ({"phi": ["phi1", "phi2"]}, ["quadratic formula", "ρ(1) = φ_1/(1 - φ_2)"]),
        ({"theta": ["a", "b", "c"]}, ["this recursion is the answer", "γ(1) = "]),
    ],
)
def test_each_kind_of_model_is_explained(parameters, phrases):
    text = repr(exact.worked_solution(**parameters))
    assert [phrase for phrase in phrases if phrase not in text] == []


def test_roots_of_long_decimals_are_judged_as_the_model_judges_them():
    root = 1.2345678912345
    assert "no stationary" in repr(exact.worked_solution(ARMA.from_roots(ar=[1, root])))
    text = repr(exact.worked_solution(ARMA.from_roots(ar=[root] * 3, ma=[root])))
    assert "multiplicity 3" in text
    assert "ARMA(2,0)" in text


@settings(max_examples=50)
@given(hundredths, hundredths)
def test_every_printed_formula_gives_the_numbers_of_the_model(ar, ma):
    model = ARMA(ar, ma)
    solution = exact.worked_solution(model)
    assert not re.search(r"[\\{}\0]", repr(solution))
    assert solution.latex.count("{") == solution.latex.count("}")
    assert solution.latex.count(r"\left") == solution.latex.count(r"\right")
    if not model.is_stationary:
        assert "no stationary solution" in repr(solution)
        return
    psi = dict(zip(*model.two_sided_psi(5), strict=True))
    known = {r"\psi_{j}": psi, r"\psi_j": psi, r"\rho(h)": dict(enumerate(model.acf(5)))}
    if model.is_invertible:
        known[r"\pi_{j}"] = dict(enumerate(model.pi(5)))
    checked = 0
    for name, values in known.items():
        for formula, holds in printed_formulas(solution.markdown, name):
            lag = -2 if r"\le" in holds else 5
            value = printed_value(formula, "h" if "(h)" in name else "j", lag)
            assert value == pytest.approx(values[lag], abs=2e-3 * max(map(abs, values.values())))
            checked += 1
    assert checked


def test_nearly_equal_roots_are_printed_with_enough_digits():
    model = ARMA([1, -0.2499999])
    formula, _ = printed_formulas(exact.worked_solution(model).markdown, r"\psi_{j}")[0]
    assert printed_value(formula, "j", 3) == pytest.approx(model.psi(3)[3], abs=1e-3)


def test_a_high_order_is_abbreviated():
    stream = np.random.RandomState(1)
    solution = exact.worked_solution(ARMA(stream.randn(12) / 20, stream.randn(12) / 20))
    assert r"\vdots" in solution.latex
    assert max(len(line) for line in repr(solution).splitlines() if line[:1] == " ") < 120


@pytest.mark.parametrize(
    "phi",
    [[1e12] * 6, -np.polynomial.polynomial.polypow([1, -0.9], 20)[1:]],
    ids=["huge", "20-fold"],
)
def test_models_that_defeat_floating_point_are_still_solved(phi):
    assert "Step 7. The autocorrelation" in repr(exact.worked_solution(phi=phi))


def test_find_chooses_the_parts():
    text = repr(exact.worked_solution(phi=[0.5], find="pi"))
    assert ("The π weights" in text, "The ψ weights" in text, "γ" in text) == (True, False, False)
    assert "ρ(h) = (0.5)^h" in repr(exact.worked_solution(phi=[0.5], find="acf"))
    with pytest.raises(ValueError, match="find takes"):
        exact.worked_solution(phi=[0.5], find="pacf")
