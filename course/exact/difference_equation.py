"""Solve a homogeneous linear difference equation from its roots and its first values."""

from collections.abc import Sequence
from dataclasses import dataclass

import mpmath
import sympy
from sympy import Expr
from sympy.polys.matrices import DomainMatrix

from course.exact.model import ONE, ZERO, simplified
from course.exact.roots import DIGITS, Mode


@dataclass(frozen=True)
class Term:
    """n**power * base**k * (a cos(angle k) + b sin(angle k)) at lag n, where k = n - start.

    The term of a real root has angle 0 and b = 0.
    """

    base: Expr
    angle: Expr
    power: int
    a: Expr
    b: Expr = ZERO

    def at(self, lag: Expr, start: int) -> Expr:
        """The term at a lag, which may be a symbol."""
        k = lag - start
        wave = self.a * sympy.cos(self.angle * k) + self.b * sympy.sin(self.angle * k)
        return lag**self.power * self.base**k * wave


def solve(matrix: Sequence[Sequence[Expr]], right: Sequence[Expr]) -> list[Expr]:
    """The solution of a regular linear system, which is exact unless it holds Floats."""
    rows = [[*row, value] for row, value in zip(matrix, right, strict=True)]
    if any(entry.is_Float for row in rows for entry in row):
        with mpmath.workdps(3 * DIGITS):
            system = mpmath.matrix([[entry.evalf(DIGITS) for entry in row] for row in rows])
            solution = mpmath.lu_solve(system[:, : len(rows)], system[:, len(rows)])
            return [sympy.Float(value, DIGITS) for value in solution]
    system = DomainMatrix.from_Matrix(sympy.Matrix(rows)).to_field()
    return list(system.rref()[0].to_Matrix()[:, -1])


def _basis(mode: Mode, start: int, length: int) -> list[list[Expr]]:
    """Solutions of the equation that hold no square root, at lags start, start + 1, ...

    They are n**power times U_k and V_k, where (centre + √square)**k = U_k + V_k √square.
    """
    u, v = [ONE], [ZERO]
    for k in range(length - 1):
        u.append(mode.centre * u[k] + mode.square * v[k])
        v.append(mode.centre * v[k] + u[k])
    return [
        [(start + k) ** power * value for k, value in enumerate(column)]
        for power in range(mode.multiplicity)
        for column in ([u] if mode.square == 0 else [u, v])
    ]


def terms_through(modes: list[Mode], values: Sequence[Expr], start: int) -> list[Term]:
    """The terms whose sum takes `values` at lags start, start + 1, ...; zero terms included."""
    if not modes:
        return []
    columns = [column for mode in modes for column in _basis(mode, start, len(values))]
    constants = iter(solve(list(zip(*columns, strict=True)), values))
    terms = []
    for mode in modes:
        root, found = sympy.sqrt(mode.square), []
        for power in range(mode.multiplicity):
            u = simplified(next(constants))
            v = ZERO if mode.square == 0 else simplified(next(constants))
            if mode.square == 0:
                found.append(Term(mode.centre, ZERO, power, u))
            elif mode.is_complex:
                found.append(Term(mode.bases[0], mode.angle, power, u, v / abs(root)))
            else:
                for sign, base in zip((1, -1), mode.bases, strict=True):
                    found.append(Term(base, ZERO, power, (u + sign * v / root) / 2))
        terms += [term for base in mode.bases for term in found if term.base == base]
    return terms
