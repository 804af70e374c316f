"""Factor a polynomial over the fractions, and find numerically the roots that have no neat form."""

from collections import Counter
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import sympy
from sympy import Expr

from course.exact.model import (
    ZERO,
    Polynomial,
    Z,
    as_expression,
    as_polynomial,
    has_symbols,
    simplified,
)
from course.theory.roots import TOLERANCE, find_roots

DIGITS = 60


@dataclass(frozen=True)
class Mode:
    """One inverse root, `centre`, or the pair `centre` ± √`square`, with its multiplicity.

    A complex pair has a negative `square`. Numerical roots are held as sympy Floats.
    """

    centre: Expr
    square: Expr
    multiplicity: int
    tolerance: float = 0.0

    @property
    def is_exact(self) -> bool:
        """Whether the roots are known exactly, rather than numerically."""
        return not self.tolerance

    @property
    def is_complex(self) -> bool:
        """Whether this is a pair of complex conjugates."""
        return bool(self.square.is_number and self.square < 0 and self.centre.is_number)

    @property
    def bases(self) -> list[Expr]:
        """The r of each r**j: the real inverse roots, or the modulus of a complex pair."""
        if self.is_complex:
            return [sympy.sqrt(self.centre**2 - self.square)]
        if self.square == 0:
            return [self.centre]
        return [self.centre + sign * sympy.sqrt(self.square) for sign in (1, -1)]

    @property
    def angle(self) -> Expr:
        """The argument of a complex pair, between 0 and π; 0 for real roots."""
        if not self.is_complex:
            return ZERO
        angle = sympy.atan2(sympy.sqrt(-self.square), self.centre)
        turns = sympy.Rational(float(angle) / np.pi).limit_denominator(12)
        if self.is_exact and sympy.cos(turns * sympy.pi) == self.centre / self.bases[0]:
            return turns * sympy.pi
        return angle

    def side(self, base: Expr) -> str:
        """Where the root 1/base lies: "outside", "on" or "inside" the unit circle.

        A root that holds a symbol is taken to lie outside.
        """
        if not base.is_number:
            return "outside"
        gap = abs(base.evalf(DIGITS)) - 1
        return "on" if abs(gap) <= self.tolerance else "outside" if gap < 0 else "inside"


@lru_cache(maxsize=64)
def factors(polynomial: Polynomial) -> list[tuple[Polynomial, int]]:
    """The irreducible factors over the fractions, each beginning with 1, and their powers."""
    found = sympy.factor_list(as_expression(polynomial))[1]
    listed = [(as_polynomial(f), int(power)) for f, power in found if f.has(Z)]
    return sorted(listed, key=lambda item: (len(item[0]), [_order(c) for c in item[0][1:]]))


def _order(value: Expr) -> tuple[float, float, str]:
    return (-abs(float(value)), float(value), "") if value.is_number else (0, 0, str(value))


def _numerical(roots: dict[Expr, int], tolerance: float) -> list[Mode]:
    parts = [(*root.as_real_imag(), count) for root, count in roots.items()]
    return [
        Mode(sympy.Float(x, DIGITS), -(sympy.Float(y, DIGITS) ** 2) if y else ZERO, n, tolerance)
        for x, y, n in parts
        if y >= 0
    ]


def factor_modes(factor: Polynomial, multiplicity: int) -> list[Mode]:
    """The inverse roots of an irreducible factor: exact up to degree 2, and numerical beyond.

    A longer factor with symbols in it has no usable roots, and gives none.
    """
    if len(factor) == 2:
        return [Mode(-factor[1], ZERO, multiplicity)]
    if len(factor) == 3:
        centre = -factor[1] / 2
        return [Mode(centre, simplified(centre**2 - factor[2]), multiplicity)]
    if has_symbols(factor):
        return []
    # Read in descending powers, the coefficients give the polynomial of the inverse roots.
    roots = sympy.Poly(factor, Z).nroots(n=DIGITS, maxsteps=500)
    return _numerical(dict.fromkeys(roots, multiplicity), 1e-40)


@lru_cache(maxsize=64)
def modes(polynomial: Polynomial, approximate: bool) -> list[Mode]:
    """All the inverse roots of a polynomial, those that decay most slowly first."""
    if approximate:
        roots = find_roots(np.array(polynomial, dtype=float))
        found = _numerical(Counter(sympy.sympify(1 / complex(root)) for root in roots), TOLERANCE)
    # A root of very high multiplicity can defeat floating point, and come back without its mate.
    if not approximate or sum(m.multiplicity * (1 + m.is_complex) for m in found) != len(roots):
        found = [mode for factor in factors(polynomial) for mode in factor_modes(*factor)]
    if has_symbols(polynomial):
        return found
    size = {mode: round(max(abs(float(base)) for base in mode.bases), 9) for mode in found}
    return sorted(found, key=lambda mode: (-size[mode], -float(mode.centre)))


def sides(found: list[Mode]) -> set[str]:
    """The sides of the unit circle on which there are roots."""
    return {mode.side(base) for mode in found for base in mode.bases}


def solvable(polynomial: Polynomial) -> bool:
    """Whether `modes` finds every root."""
    return not has_symbols(polynomial) or all(
        len(factor) <= 3 or not has_symbols(factor) for factor, _ in factors(polynomial)
    )
