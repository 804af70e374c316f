"""Polynomials and ARMA equations as plain text and as LaTeX."""

import re
from collections.abc import Iterable

from course.base.notation import number, superscript


def signed_sum(terms: Iterable[tuple[float, str]], digits: int = 4) -> str:
    """Terms (coefficient, symbol) as a sum, leaving out zeros and coefficients of one.

    >>> signed_sum([(1, ""), (-0.5, "B"), (0, "B²"), (1, "B³")])
    '1 - 0.5 B + B³'
    """
    text = ""
    for coefficient, symbol in terms:
        if coefficient:
            size = number(abs(coefficient), digits)
            term = symbol if size == "1" and symbol else f"{size} {symbol}".strip()
            text += f" {'-' if coefficient < 0 else '+'} {term}"
    return re.sub(r"^ \+ |(?<=^-) ", "", re.sub(r"^ -", "-", text)) or "0"


def latex_exponents(text: str) -> str:
    """1e-09 as 1 × 10⁻⁹, in LaTeX."""
    return re.sub(r"(?<=\d)e\+?(-?)0*(\d+)", r" \\times 10^{\1\2}", text)


def _equation(
    phi: Iterable[float], theta: Iterable[float], mean: float, lagged: str, digits: int
) -> str:
    def at(letter: str, lag: int) -> str:
        return letter + lagged.format(f"t-{lag}" if lag else "t")

    def centred(lag: int) -> str:
        text = signed_sum([(1, at("X", lag)), (-mean, "")], digits)
        return f"({text})" if mean and lag else text

    terms = [(c, centred(j)) for j, c in enumerate(phi, 1)]
    terms += [(c, at("Z", j)) for j, c in enumerate([1.0, *theta])]
    return f"{centred(0)} = {signed_sum(terms, digits)}"


def equation_text(
    phi: Iterable[float], theta: Iterable[float], sigma2: float, mean: float, digits: int = 4
) -> str:
    """The model's equation in plain text.

    >>> equation_text([0.5], [-0.4], 2, 0)
    'X[t] = 0.5 X[t-1] + Z[t] - 0.4 Z[t-1],  Z[t] ~ WN(0, 2)'
    """
    equation = _equation(phi, theta, mean, "[{}]", digits)
    return f"{equation},  Z[t] ~ WN(0, {number(sigma2, digits)})"


def equation_latex(
    phi: Iterable[float], theta: Iterable[float], sigma2: float, mean: float, digits: int = 4
) -> str:
    """The model's equation in LaTeX, without the dollar signs."""
    equation = _equation(phi, theta, mean, "_{{{}}}", digits)
    noise = rf"Z_t \sim \mathrm{{WN}}(0, {number(sigma2, digits)})"
    return latex_exponents(rf"{equation}, \quad {noise}")


def polynomial_text(coefficients: Iterable[float], lag: int = 1, latex: bool = False) -> str:
    """a₀ + a₁B^lag + a₂B^(2·lag) + ….

    >>> polynomial_text([1, -0.5], lag=12)
    '1 - 0.5 B¹²'
    """

    def power(j: int) -> str:
        if j < 2:
            return "B" if j else ""
        return f"B^{{{j}}}" if latex else f"B{superscript(j)}"

    return signed_sum((a, power(j * lag)) for j, a in enumerate(coefficients))
