"""A sequence over lags that is known by a formula."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

import numpy as np
import sympy
from sympy import Expr

from course.checks import Array, as_count
from course.exact import notation
from course.exact.difference_equation import Term, terms_through
from course.exact.model import ONE, ZERO, Polynomial, has_symbols, simplified
from course.exact.notation import ROUNDED, joined, parentheses, power_of, row, signed, tex, times
from course.exact.roots import DIGITS, Mode, modes

MAX_LAG = 1000
MAX_SYMBOLIC_LAG = 20


@dataclass(frozen=True, repr=False)
class ClosedForm:
    """ψ_j, π_j, γ(h) or ρ(h) as a formula in the lag, which holds from lag `start` on.

    Call it for the exact value at any lag. `values(n)` lists lags 0 to n, and `array(n)` works
    them out from the formula as floats. `formula` is a sympy expression in `lag`, and `latex` is
    what the notebook shows. `is_exact` is False where roots had to be found numerically.

    >>> from course import exact
    >>> psi = exact.psi(phi=[0.5], theta=[0.4])
    >>> psi
    ψ_0 = 1
    ψ_j = 0.9(0.5)^(j-1),  j ≥ 1
    >>> psi.start, psi(3), psi.values(2)
    (1, 9/40, [1, 9/10, 9/20])
    """

    name: str
    _polynomial: Polynomial  # polynomial(B) takes the sequence to zero after its first values
    _first: tuple[Expr, ...]  # from lag 0, as many as start + the degree of the polynomial
    _approximate: bool
    _scale: Expr = ONE  # a factor that is written in front: σ², when it is a symbol

    @property
    def start(self) -> int:
        """The first lag at which the formula holds."""
        return len(self._first) - (len(self._polynomial) - 1)

    @property
    def lag(self) -> Expr:
        """The symbol, j or h, in which `formula` is written."""
        return sympy.Symbol("j" if self.name in ("psi", "pi") else "h")

    @property
    def is_exact(self) -> bool:
        """Whether the formula is exact. If it is not, it rests on numerical roots."""
        return all(mode.is_exact for mode in self._modes)

    @property
    def formula(self) -> Expr:
        """The sympy expression in `lag` that holds from `start` on."""
        total = self._scale * sum((term.at(self.lag, self.start) for term in self._terms), ZERO)
        return total if self.is_exact else total.evalf(15)

    def __call__(self, lag: int) -> Expr:
        """The value at one lag. γ and ρ take negative lags too."""
        lowest = 0 if self.name in ("psi", "pi") else -MAX_LAG
        return self._tidied(self._recursion(abs(as_count(lag, "lag", lowest, MAX_LAG)))[-1])

    def values(self, lags: int) -> list[Expr]:
        """The values at lags 0 to `lags`: fractions, unless the model has long decimals."""
        return [
            self._tidied(value) for value in self._recursion(as_count(lags, "lags", 0, MAX_LAG))
        ]

    def array(self, lags: int) -> Array:
        """Floats at lags 0 to `lags`, worked out from the formula wherever it holds."""
        lags = as_count(lags, "lags")
        if has_symbols([*self._polynomial, *self._first, self._scale]):
            raise ValueError("The formula holds symbols, so it has no numerical values.")
        n = np.arange(lags + 1.0)[self.start :]
        k, total = n - self.start, np.zeros(n.size)
        for term in self._terms:
            angle = float(term.angle) * k
            wave = float(term.a) * np.cos(angle) + float(term.b) * np.sin(angle)
            total += n**term.power * float(term.base) ** k * wave
        head = [float(value) for value in self._first[: min(self.start, lags + 1)]]
        return np.concatenate([head, total])

    @property
    def latex(self) -> str:
        """The first values and the formula in LaTeX, without dollar signs."""
        return notation.aligned(result_rows(self))

    def __repr__(self) -> str:
        return notation.plain(self.latex)

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {self.latex}$"

    def _tidied(self, value: Expr) -> Expr:
        value = self._scale * (value.evalf(15) if self._approximate else value)
        return sympy.factor(value) if value.free_symbols else value

    def _recursion(self, lags: int) -> list[Expr]:
        if lags > MAX_SYMBOLIC_LAG and has_symbols(self._polynomial + self._first):
            raise ValueError(
                f"With symbols, values go up to lag {MAX_SYMBOLIC_LAG}. Use .formula beyond."
            )
        values = [v.evalf(DIGITS) if self._approximate and lags > 50 else v for v in self._first]
        while len(values) <= lags:
            earlier = zip(self._polynomial[1:], reversed(values), strict=False)
            values.append(simplified(-sum((c * value for c, value in earlier), ZERO)))
        return values[: lags + 1]

    @property
    def _modes(self) -> list[Mode]:
        return modes(self._polynomial, self._approximate)

    @cached_property
    def _terms(self) -> list[Term]:
        terms = terms_through(self._modes, self._first[self.start :], self.start)
        if self.is_exact:
            return terms
        # A constant that is really zero comes out as a residue of the numerical roots.
        residue = max(map(abs, self._first)) * (1e-11 if self._approximate else 1e-40)

        def cleaned(constant: Expr) -> Expr:
            return constant if abs(constant) > residue else ZERO

        return [replace(term, a=cleaned(term.a), b=cleaned(term.b)) for term in terms]


def label(name: str, lag: int | str) -> str:
    """ψ_3 or γ(h), in LaTeX."""
    return rf"\{name}_{{{lag}}}" if name in ("psi", "pi") else rf"\{name}({lag})"


def shifted(variable: str, start: int) -> str:
    """j or j-2."""
    return f"{variable}-{start}" if start else variable


def decay(base: Expr, exponent: str, digits: int | None = None) -> str:
    """(0.8)^j."""
    return power_of(tex(base, digits), exponent)


def phase_text(angle: Expr, exponent: str, digits: int | None = None) -> str:
    """The angle times the lag. A fraction of π stays one."""
    size = tex(angle, None if (angle / sympy.pi).is_Rational else digits)
    return times(size, f"({exponent})" if "-" in exponent else exponent)


def _real_terms(terms: Sequence[Term], variable: str, start: int, digits: int | None) -> list[str]:
    factor = signed(
        [(t.a, power_of(variable, str(t.power)) * bool(t.power)) for t in terms], digits
    )
    powers = decay(terms[0].base, shifted(variable, start), digits)
    return [times(joined(factor), powers)] if factor else []


def _wave(term: Term, variable: str, start: int, digits: int | None, damped: bool) -> list[str]:
    exponent = shifted(variable, start)
    envelope = decay(term.base, exponent, digits)
    if term.power:
        envelope = rf"{power_of(variable, str(term.power))}\,{envelope}"
    angle = phase_text(term.angle, exponent, digits)
    if not damped and ROUNDED in angle:
        angle = times(r"\omega", f"({exponent})" if start else exponent)
    cos, sin = (rf"\{name}{parentheses(angle)}" for name in ("cos", "sin"))
    if term.a == 0 or term.b == 0:
        return signed([(term.a, rf"{envelope}\,{cos}"), (term.b, rf"{envelope}\,{sin}")], digits)
    if not damped:
        return [rf"{envelope}\left({joined(signed([(term.a, cos), (term.b, sin)]))}\right)"]
    shift = joined([angle, tex(-sympy.atan2(term.b, term.a), digits)])
    amplitude = tex(sympy.sqrt(term.a**2 + term.b**2), digits)
    return [times(amplitude, rf"{envelope}\,\cos{parentheses(shift)}")]


def _written(
    terms: Sequence[Term], variable: str, start: int, digits: int | None, damped: bool
) -> list[str]:
    pieces = []
    for (_, angle), group in groupby(terms, key=lambda term: (term.base, term.angle)):
        if angle == 0:
            pieces += _real_terms(list(group), variable, start, digits)
        else:
            pieces += [p for term in group for p in _wave(term, variable, start, digits, damped)]
    return pieces


def _digits_needed(terms: Sequence[Term], size: Expr) -> int:
    """Constants far larger than their sum cancel each other, and so need more digits."""
    excess = max((abs(term.a) + abs(term.b) for term in terms), default=ZERO) / size
    return notation.SIGNIFICANT_DIGITS + min(10, int(math.log10(max(float(excess), 1))))


def working_digits(form: ClosedForm) -> int | None:
    """The digits to which the formula is rounded, or None if it is written exactly."""
    if has_symbols(form._polynomial + form._first):
        return None
    size = max(map(abs, form._first))
    written = formula_sides(form._terms, str(form.lag), form.start, size)[0][0]
    return _digits_needed(form._terms, size) if ROUNDED in "".join(written) else None


def formula_sides(
    terms: Sequence[Term], variable: str, start: int, size: Expr, named_angle: bool = True
) -> tuple[list[list[str]], str]:
    """A sum of terms written exactly if that is short, and in decimals if that adds something.

    Also gives the definition of ω, if the exact form uses it. `size` is the size of the sum.
    """
    if has_symbols(value for term in terms for value in (term.base, term.a, term.b)):
        return [_written(terms, variable, start, None, False)], ""
    decimals = _written(terms, variable, start, _digits_needed(terms, size), True)
    if any(value.has(sympy.Float) for term in terms for value in (term.base, term.a, term.b)):
        return [decimals], ""
    neat = _written(terms, variable, start, None, False)
    unnamed = {t.angle: t for t in terms if t.angle != 0 and ROUNDED in tex(t.angle)}
    cosines = [tex(sympy.cos(angle)) for angle in unnamed]
    if ROUNDED in "".join(neat + cosines) or len(cosines) > int(named_angle):
        return [decimals], ""
    if cosines:
        return [neat, decimals], rf"\cos\omega = {cosines[0]}"
    if any(term.a != 0 and term.b != 0 for term in terms):
        damped = _written(terms, variable, start, None, True)
        return [neat, damped], ""
    return ([neat, decimals] if any(r"\sqrt" in piece for piece in neat) else [neat]), ""


def named_roots(form: ClosedForm) -> Mode | None:
    """The pair that is best written r₁ and r₂, because square roots would meet symbols."""
    pairs = [mode for mode in form._modes if mode.square != 0]
    return pairs[0] if pairs and has_symbols(form._polynomial + form._first) else None


def value_rows(form: ClosedForm, lags: range) -> list[str]:
    """One row for each of the first values, or several to a row if they are short numbers."""
    scale = "" if form._scale == 1 else tex(form._scale)
    values = form._recursion(lags.stop)
    pairs = [(label(form.name, k), times(tex(values[k]), scale)) for k in lags]
    each = 1 if has_symbols(values) else 4
    return [
        r", \qquad ".join([row(*pairs[k]), *(notation.equals(*p) for p in pairs[k + 1 : k + each])])
        for k in range(0, len(pairs), each)
    ]


def result_rows(form: ClosedForm) -> list[str]:
    """The rows that state the whole sequence."""
    variable, start = str(form.lag), form.start
    left, holds = label(form.name, variable), rf"{variable} \ge {start}"
    if pair := named_roots(form):
        a, b = (
            label(form.name, start + k) if form.name != "rho" or start + k else "" for k in (0, 1)
        )
        first, second = (
            rf"({b} - r_{3 - k}{a})\,r_{k}^{{{shifted(variable, start)}}}" for k in (1, 2)
        )
        root = rf"\frac{{{tex(2 * pair.centre)} \pm \sqrt{{{tex(4 * pair.square)}}}}}{{2}}"
        return [
            *value_rows(form, range(start + 2)),
            row(left, rf"\frac{{{first} - {second}}}{{r_1 - r_2}}", note=holds),
            row("r_1, r_2", root, note=r"r_1 \neq r_2" if pair.square.free_symbols else ""),
        ]
    size = ONE if has_symbols(form._first) else max(map(abs, form._first))
    sides, omega = formula_sides(form._terms, variable, start, size)
    if form._scale != 1:
        sides = [_scaled(side, tex(form._scale)) for side in sides]
    rows = [*value_rows(form, range(start)), row(left, sides[0], note=holds)]
    if omega:
        rows.append(rf"&\qquad \text{{where }} {omega}")
    rows += [row(left, side) for side in sides[1:]]
    return rows if form.is_exact else [*rows, r"&\qquad \text{(from numerical roots)}"]


def _scaled(terms: list[str], scale: str) -> list[str]:
    if len(terms) < 2:
        return [rf"{term}\,{notation.bracketed(scale)}" for term in terms]
    return [rf"{notation.bracketed(scale)}\Big[{terms[0]}", *terms[1:-1], rf"{terms[-1]}\Big]"]
