"""A model whose coefficients are fractions or symbols."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from numbers import Rational
from typing import Any

import numpy as np
import sympy
from sympy import Expr

from course.base.checks import as_number
from course.base.limits import MAX_EXACT_ORDER
from course.exact.expressions import parsed
from course.theory.model import ARMA

Polynomial = tuple[Expr, ...]
"""Coefficients in ascending powers. The first is 1 and the last is not 0."""

# The limits keep every answer within a few seconds.
MAX_COEFFICIENT = 10**12
MAX_SYMBOLIC_ORDERS = (2, 2)
MAX_SYMBOLIC_PURE_ORDER = 6

ONE = sympy.S.One
ZERO = sympy.S.Zero
Z = sympy.Dummy("z")


def fraction(value: Any) -> Expr:
    """The fraction that a number was meant to be.

    A float stands for the simplest fraction within its rounding error, and otherwise for its
    first 15 significant digits. Text such as "2/7" is read exactly.

    >>> fraction(0.4), fraction(1 / 3), fraction(0.1 + 0.2), fraction("2/7")
    (2/5, 1/3, 3/10, 2/7)
    """
    if isinstance(value, str):
        text = value.replace("−", "-").replace(" ", "")
        if not re.fullmatch(r"[-+]?(\d{1,20}/0*[1-9]\d{0,20}|\d{0,20}\.?\d{1,20})", text):
            raise ValueError(f'{value!r} is not a number such as "0.4" or "2/7".')
        value = Fraction(text)
    if isinstance(value, Rational):
        return sympy.Rational(int(value.numerator), int(value.denominator))
    if isinstance(value, Expr) and value.is_number and value.is_real:
        value = float(value)
    x = as_number(value, "The value")
    simple = Fraction(x).limit_denominator(100_000)
    close = abs(simple - Fraction(x)) <= 2e-15 * abs(x)
    return fraction(simple if close else Fraction(f"{x:.15g}"))


def _parameter(value: Any, name: str) -> Expr:
    if isinstance(value, str) and (expression := parsed(value)) is not None:
        value = expression
    if isinstance(value, Expr) and value.free_symbols:
        if {str(symbol) for symbol in value.free_symbols} & {"j", "h", "z"}:
            raise ValueError(f"j, h and z have other jobs here: choose another letter for {name}.")
        if not value.is_rational_function() or value.has(sympy.I, sympy.NumberSymbol):
            raise ValueError(f"{name} must be a polynomial or a ratio in its symbols, not {value}.")
        return value.xreplace({x: fraction(x) for x in value.atoms(sympy.Float)})
    try:
        return fraction(value)
    except ValueError:
        raise ValueError(
            f'{name} must be a finite real number, a fraction such as "1/3" or a formula in '
            f'symbols such as "phi" or "-2*theta", not {value!r}.'
        ) from None


def _polynomial(values: Any, name: str, sign: int) -> Polynomial:
    if isinstance(values, np.ndarray):
        values = values.tolist()
    several = isinstance(values, Iterable) and not isinstance(values, str)
    coefficients = [sign * _parameter(v, name) for v in (values if several else [values])]
    if any(c.is_number and abs(c) > MAX_COEFFICIENT for c in coefficients):
        raise ValueError(f"{name} has a coefficient beyond ±1e12, too large for exact work.")
    # Multiplying out roots in floating point leaves residues like 1e-17 where 0 is meant.
    polynomial = _trimmed(
        [ONE, *(ZERO if c.is_number and abs(c) < 1e-14 else c for c in coefficients)]
    )
    if len(polynomial) - 1 > MAX_EXACT_ORDER:
        raise ValueError(
            f"Exact forms go up to order {MAX_EXACT_ORDER}, and {name} has order "
            f"{len(polynomial) - 1}. The model's own psi, pi, acvf and acf methods give numbers "
            "at any order."
        )
    return polynomial


def _trimmed(coefficients: Sequence[Expr]) -> Polynomial:
    last = max(k for k, c in enumerate(coefficients) if c != 0)
    return tuple(coefficients[: last + 1])


def simplified(value: Expr) -> Expr:
    """A number as it is; an expression in symbols as one fraction in lowest terms."""
    return sympy.cancel(value) if value.free_symbols else value


def has_symbols(values: Iterable[Expr]) -> bool:
    """Whether any of the values holds a symbol."""
    return any(value.free_symbols for value in values)


def coefficient(polynomial: Polynomial, power: int) -> Expr:
    """The coefficient of z**power, which is 0 beyond the degree."""
    return polynomial[power] if power < len(polynomial) else ZERO


def as_expression(polynomial: Polynomial) -> Expr:
    """The polynomial in the variable Z, with its denominators cleared."""
    return sympy.numer(sympy.together(sum(c * Z**k for k, c in enumerate(polynomial))))


def as_polynomial(expression: Expr) -> Polynomial:
    """The coefficients of a polynomial in Z, scaled to begin with 1."""
    coefficients = sympy.Poly(expression, Z).all_coeffs()[::-1]
    return tuple(simplified(c / coefficients[0]) for c in coefficients)


def spacing(polynomial: Polynomial) -> int:
    """The largest s for which this is a polynomial in z**s; 1 for a constant."""
    return math.gcd(*(k for k, c in enumerate(polynomial) if c != 0)) or 1


def differenced(polynomial: Polynomial, lags: Iterable[int]) -> Polynomial:
    """The polynomial times 1 − z**lag, for each of the lags."""
    factor = sympy.prod(1 - Z**lag for lag in lags)
    return as_polynomial(as_expression(polynomial) * factor)


@dataclass(frozen=True)
class ExactModel:
    """φ(z) as `ar`, θ(z) as `ma`, σ² and μ.

    `approximate` says that the coefficients are long decimals, as a fit gives. Their last digits
    mean nothing, so repeated, common and unit roots are then judged as `ARMA` judges them.
    """

    ar: Polynomial
    ma: Polynomial
    sigma2: Expr = ONE
    mean: Expr = ZERO
    approximate: bool = False

    @property
    def p(self) -> int:
        """The degree of φ(z)."""
        return len(self.ar) - 1

    @property
    def q(self) -> int:
        """The degree of θ(z)."""
        return len(self.ma) - 1

    @property
    def symbolic(self) -> bool:
        """Whether φ(z) or θ(z) holds a symbol."""
        return has_symbols(self.ar + self.ma)

    def reduced(self) -> "ExactModel":
        """The model with the common factors of φ(z) and θ(z) cancelled."""
        if self.approximate:
            model = ARMA([-float(c) for c in self.ar[1:]], [float(c) for c in self.ma[1:]])
            smaller = exact_model(model.reduced())
            return self if smaller.p == self.p else replace(self, ar=smaller.ar, ma=smaller.ma)
        ar, ma = sympy.cancel(as_expression(self.ar) / as_expression(self.ma)).as_numer_denom()
        return replace(self, ar=as_polynomial(ar), ma=as_polynomial(ma))


def exact_model(model: ARMA | None = None, **parameters: Any) -> ExactModel:
    """An `ARMA`, or `phi=`, `theta=`, `sigma2=` and `mean=`, in exact form.

    A parameter given beside a model takes the place of the model's own.
    """
    given: dict[str, Any] = {"phi": (), "theta": (), "sigma2": 1, "mean": 0}
    if isinstance(model, ARMA):
        given = {name: getattr(model, name) for name in given}
    elif model is not None:
        raise ValueError(
            "Give a model, as in ARMA(phi=[0.5]), or name the coefficients, as in phi=[0.5]; "
            f"{type(model).__name__} is neither. The model of a fit is its .model."
        )
    given |= {name: value for name, value in parameters.items() if value is not None}
    ar, ma = _polynomial(given["phi"], "phi", -1), _polynomial(given["theta"], "theta", 1)
    sigma2 = _parameter(given["sigma2"], "sigma2")
    if sigma2.is_number and sigma2 <= 0:
        raise ValueError(f"sigma2 is a variance and must be positive, not {given['sigma2']}.")
    if sigma2.is_number and sigma2 > 10**100:
        raise ValueError("sigma2 is beyond 1e100. Measure the series in larger units.")
    symbolic = has_symbols(ar + ma)
    approximate = not symbolic and any(c.q > 10**12 for c in ar + ma)
    exact = ExactModel(ar, ma, sigma2, _parameter(given["mean"], "mean"), approximate)
    most_p, most_q = MAX_SYMBOLIC_ORDERS
    terms = sum(c != 0 for c in ma[1:])
    # A seasonal MA times an ordinary one has three terms.
    most = most_q + (terms < exact.q) if exact.p else MAX_SYMBOLIC_PURE_ORDER
    if symbolic and (exact.p > most_p * spacing(ar) or terms > most):
        raise ValueError(
            f"Symbols work up to ARMA({most_p},{most_q}) and MA({MAX_SYMBOLIC_PURE_ORDER}), in B "
            f"or in a power of B, and this is an ARMA({exact.p},{exact.q}). Put in numbers for "
            "the coefficients."
        )
    return exact
