"""The closed forms of ψ_j, π_j, γ(h) and ρ(h)."""

from dataclasses import replace
from typing import Any

import sympy
from sympy import Expr

from course.base.checks import as_count, as_lags
from course.base.limits import MAX_EXACT_ORDER
from course.exact.closed_form import ClosedForm
from course.exact.difference_equation import solve
from course.exact.model import (
    ONE,
    ZERO,
    ExactModel,
    Polynomial,
    Z,
    as_expression,
    as_polynomial,
    coefficient,
    differenced,
    exact_model,
    fraction,
    simplified,
)
from course.exact.roots import DIGITS, Mode, factor_modes, factors, modes, sides
from course.theory.model import ARMA


def power_series(top: Polynomial, bottom: Polynomial, length: int) -> list[Expr]:
    """The first coefficients of top(z)/bottom(z)."""
    series: list[Expr] = []
    for j in range(length):
        earlier = zip(bottom[1:], reversed(series), strict=False)
        series.append(simplified(coefficient(top, j) - sum(c * a for c, a in earlier)))
    return series


def weights(name: str, model: ExactModel) -> ClosedForm:
    """The coefficients of θ(z)/φ(z) ("psi") or of φ(z)/θ(z) ("pi"), whether or not they decay."""
    top, bottom = (model.ma, model.ar) if name == "psi" else (model.ar, model.ma)
    first = power_series(top, bottom, max(len(top), len(bottom) - 1))
    return ClosedForm(name, bottom, tuple(first), model.approximate)


def _reflected(found: list[Mode]) -> tuple[Polynomial, Expr]:
    """To 15 digits, the polynomial with every root moved outside, and the factor on σ²."""
    product, ratio = sympy.Poly(1.0, Z), ONE
    for mode in found:
        for base in mode.bases:
            r, count = base.evalf(DIGITS), mode.multiplicity
            if mode.side(base) == "inside":
                r, ratio = 1 / r, ratio / r ** (2 * count * (1 + mode.is_complex))
            pair = 1 - 2 * r * sympy.cos(mode.angle).evalf(DIGITS) * Z + (r * Z) ** 2
            product *= sympy.Poly(pair if mode.is_complex else 1 - r * Z, Z) ** count
    return tuple(map(fraction, product.all_coeffs()[::-1])), fraction(ratio)


def causal_twin(model: ExactModel) -> ExactModel:
    """The model with the same ACVF in which each AR root z inside the circle has become 1/z."""
    if "inside" not in sides(modes(model.ar, model.approximate)):
        return model
    listed = [] if model.approximate else factors(model.ar)
    where = [sides(factor_modes(*factor)) for factor in listed]
    if model.approximate or any(len(found) > 1 for found in where):
        # A factor with roots on both sides cannot be split into factors with fractions.
        ar, ratio = _reflected(modes(model.ar, model.approximate))
        sigma2 = model.sigma2 * ratio
        return replace(model, ar=ar, sigma2=sigma2, approximate=not model.symbolic).reduced()
    product, sigma2 = ONE, model.sigma2
    for (factor, count), found in zip(listed, where, strict=True):
        if found == {"inside"}:
            factor, sigma2 = factor[::-1], sigma2 / factor[-1] ** (2 * count)
        product *= as_expression(factor) ** count
    return replace(model, ar=as_polynomial(product), sigma2=sigma2).reduced()


def acvf_equations(model: ExactModel) -> tuple[list[list[Expr]], list[Expr]]:
    """Σ_k ar_k γ(|h − k|) = Σ_j θ_j ψ_{j−h} for h ≤ max(p, q): both sides, for σ² = 1."""
    size = max(model.p, model.q) + 1
    psi = power_series(model.ma, model.ar, model.q + 1)
    matrix = [[ZERO] * size for _ in range(size)]
    for h in range(size):
        for k, c in enumerate(model.ar):
            matrix[h][abs(h - k)] += c
    products = [zip(model.ma[h:], psi, strict=False) for h in range(size)]
    return matrix, [simplified(sum((a * b for a, b in pairs), ZERO)) for pairs in products]


def autocovariance(model: ExactModel) -> ClosedForm:
    """γ(h) of a causal model."""
    matrix, right = acvf_equations(model)
    if model.approximate:  # exact arithmetic on long decimals is slow and gains nothing
        right = [value.evalf(60) for value in right]
    gamma = solve(matrix, right)[: max(model.p, model.q + 1)]
    number, scale = model.sigma2.as_independent(*model.sigma2.free_symbols, as_Add=False)
    first = tuple(simplified(number * value) for value in gamma)
    return ClosedForm("gamma", model.ar, first, model.approximate, scale)


def autocorrelation(gamma: ClosedForm) -> ClosedForm:
    """ρ(h) = γ(h)/γ(0)."""
    first = (ONE, *(simplified(value / gamma._first[0]) for value in gamma._first[1:]))
    return replace(gamma, name="rho", _first=first, _scale=ONE)


def stationary(model: ExactModel) -> ExactModel:
    """The reduced model, unless it has no stationary solution."""
    reduced = model.reduced()
    if "on" in sides(modes(reduced.ar, reduced.approximate)):
        raise ValueError(
            "φ(z) has a root on the unit circle, so the equation has no stationary solution."
        )
    return reduced


def _integrated(model: ExactModel, d: int, lag: Any) -> ExactModel:
    """The model with φ(z)(1 − z^lag)^d for φ(z), and common factors cancelled."""
    lags = as_lags(d, lag)
    as_count(model.p + sum(lags), "For exact forms, p + d × lag", 0, MAX_EXACT_ORDER)
    return replace(model, ar=differenced(model.ar, lags)).reduced()


def _with_formula(form: ClosedForm) -> ClosedForm:
    if not form._has_formula:
        raise ValueError(
            f"{'θ' if form.name == 'pi' else 'φ'}(z) has degree {len(form._polynomial) - 1} and "
            "the model holds symbols, so its roots have no usable formula. Put in numbers for the "
            "coefficients."
        )
    return form


def psi(
    model: ARMA | None = None, *, phi: Any = None, theta: Any = None, d: int = 0, lag: Any = 1
) -> ClosedForm:
    """The weights of X_t − μ = Σ ψ_j Z_{t−j}, the coefficients of θ(z)/φ(z), in closed form.

    Give an `ARMA`, or coefficients: numbers, fractions such as "1/3", text in symbols such as
    "phi" or "-theta", or sympy expressions. A model with symbols is taken to be causal.
    A root on the unit circle is allowed: the weights then do not die out, but still give the
    errors of forecasts. `d` multiplies φ(z) by (1 − z^lag)^d, where `lag` may be (1, 12).

    >>> psi(phi=[1, -0.25], theta=[1])
    ψ_j = (1 + 3 j)(0.5)^j,  j ≥ 0
    >>> psi(phi="phi", theta="theta")
    ψ_0 = 1
    ψ_j = (φ + θ) φ^(j-1),  j ≥ 1
    >>> psi(phi=[0.5], d=1)
    ψ_j = 2 - (0.5)^j,  j ≥ 0
    """
    reduced = _integrated(exact_model(model, phi=phi, theta=theta), d, lag)
    if "inside" in sides(modes(reduced.ar, reduced.approximate)):
        raise ValueError(
            "φ(z) has a root inside the unit circle, so the model is not causal and has no "
            "one-sided ψ weights. exact.worked_solution(model) finds the two-sided ones."
        )
    return _with_formula(weights("psi", reduced))


def pi(
    model: ARMA | None = None, *, phi: Any = None, theta: Any = None, d: int = 0, lag: Any = 1
) -> ClosedForm:
    """The weights of Z_t = Σ π_j (X_{t−j} − μ), the coefficients of φ(z)/θ(z), in closed form.

    Takes the same arguments as `psi`. A model with symbols is taken to be invertible.

    >>> pi(theta=[0.5])
    π_j = (-0.5)^j,  j ≥ 0
    """
    reduced = _integrated(exact_model(model, phi=phi, theta=theta), d, lag)
    if wrong := sides(modes(reduced.ma, reduced.approximate)) - {"outside"}:
        raise ValueError(
            f"θ(z) has a root {min(wrong)} the unit circle, so the model is not invertible and "
            "has no π weights."
        )
    return _with_formula(weights("pi", reduced))


def acvf(
    model: ARMA | None = None, *, phi: Any = None, theta: Any = None, sigma2: Any = None
) -> ClosedForm:
    """The autocovariance γ(h) of any stationary model, causal or not, in closed form.

    Takes a model as `psi` does, and `sigma2`, which may be the symbol "sigma2".

    >>> acvf(phi=[1.3, -0.4], theta=[0.4])
    γ(h) = (220/9)(0.8)^h - 8(0.5)^h,  h ≥ 0
    """
    exact = exact_model(model, phi=phi, theta=theta, sigma2=sigma2)
    return _with_formula(autocovariance(causal_twin(stationary(exact))))


def acf(model: ARMA | None = None, *, phi: Any = None, theta: Any = None) -> ClosedForm:
    """The autocorrelation ρ(h) = γ(h)/γ(0) in closed form. Takes a model as `psi` does.

    >>> acf(phi=[0, -0.81])
    ρ(h) = (0.9)^h cos((π/2) h),  h ≥ 0
    >>> acf(phi=[0] * 11 + [0.8], theta=[0.5])
    ρ(12k) = (0.8)^k,  k ≥ 0
    ρ(12k ± 1) = 0.4(0.8)^k,  k ≥ 0
    ρ(h) = 0,  at all other lags
    """
    return autocorrelation(acvf(model, phi=phi, theta=theta))
