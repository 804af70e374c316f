"""A sequence over lags that is known by a formula."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, groupby

import numpy as np
import sympy
from sympy import Expr

from course.base.checks import Array, as_count
from course.exact import notation
from course.exact.difference_equation import Term, terms_through
from course.exact.model import ONE, ZERO, Polynomial, differenced, has_symbols, simplified, spacing
from course.exact.notation import ROUNDED, joined, parentheses, power_of, row, signed, tex, times
from course.exact.roots import DIGITS, Mode, modes, solvable

MAX_LAG = 1000
MAX_SYMBOLIC_LAG = 20
NUMERICAL = r"&\qquad \text{(from numerical roots)}"


@dataclass(frozen=True, repr=False)
class ClosedForm:
    """ψ_j, π_j, γ(h) or ρ(h) as a formula in the lag, which holds from lag `start` on.

    Call it for the exact value at any lag. `values(n)` lists lags 0 to n, and `array(n)` works
    them out from the formula as floats. `formula` is a sympy expression in `lag`, and `latex` is
    what the notebook shows. `is_exact` is False where roots had to be found numerically.
    A seasonal sequence has one formula for each place in the season, and `formula` is piecewise.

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
    _place: tuple[int, int] | None = None  # (s, r): this is the strand of lags sk + r of another

    @property
    def start(self) -> int:
        """The first lag at which the formula holds."""
        return len(self._first) - (len(self._polynomial) - 1)

    @property
    def lag(self) -> Expr:
        """The symbol, j or h, in which `formula` is written."""
        if self._place:
            taken = sympy.Tuple(*self._polynomial, *self._first, self._scale).free_symbols
            return next(k for k in sympy.symbols("k n m k1:20") if k not in taken)
        return sympy.Symbol("j" if self.name in ("psi", "pi") else "h")

    @property
    def is_exact(self) -> bool:
        """Whether the formula is exact. If it is not, it rests on numerical roots."""
        return all(mode.is_exact for mode in (self._strands or [self])[0]._modes)

    @property
    def formula(self) -> Expr:
        """The sympy expression in `lag` that holds from `start` on."""
        if self._strands:
            pieces = [
                (part.formula.subs(part.lag, (self.lag - r) / s), sympy.Eq(self.lag % s, r % s))
                for part in self._strands
                for s, r in [part._place or (1, 0)]
                if any(part._first)
            ]
            return sympy.Piecewise(*pieces, (ZERO, True))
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
        most = MAX_SYMBOLIC_LAG * max(spacing(self._polynomial), len(self._first) // 3)
        if lags > most and has_symbols(self._polynomial + self._first):
            raise ValueError(f"With symbols, values go up to lag {most}. Use .formula beyond.")
        values = [v.evalf(DIGITS) if self._approximate and lags > 50 else v for v in self._first]
        while len(values) <= lags:
            earlier = zip(self._polynomial[1:], reversed(values), strict=False)
            values.append(simplified(-sum((c * value for c, value in earlier), ZERO)))
        return values[: lags + 1]

    @property
    def _modes(self) -> list[Mode]:
        return modes(self._polynomial, self._approximate)

    @property
    def _has_formula(self) -> bool:
        form = (self._strands or [self])[0]
        # With symbols, a pair of irrational roots can be written down only if it stands alone.
        return solvable(form._polynomial) and not (named_roots(form) and len(form._polynomial) > 3)

    @cached_property
    def _strands(self) -> list["ClosedForm"]:
        """For a seasonal recursion, the sequence at lags sk + r, one for each r; otherwise none."""
        period, polynomial = (1, ()) if self._place else _seasonal(self._polynomial)
        if period < (2 if has_symbols(self._polynomial + self._first) else 3):
            return []
        length = -(-self.start // period) + len(polynomial)
        values, strands = self._recursion(period * length), []
        # γ and ρ are even, so their lags are counted from the nearest multiple of the period.
        back = 0 if self.name in ("psi", "pi") else (period - 1) // 2
        for r in sorted(range(-back, period - back), key=abs):
            first = [values[abs(period * k + r)] for k in range(length)]
            while len(first) >= len(polynomial) and _obeys(polynomial, first):
                first.pop()
            place = period, r
            strands.append(replace(self, _polynomial=polynomial, _first=tuple(first), _place=place))
        return strands

    def _label(self, lag: int | str, both: bool = False) -> str:
        if self._place is None:
            return label(self.name, lag)
        s, r = self._place
        if isinstance(lag, int):
            return label(self.name, abs(s * lag + r))
        sign = r"\pm" if both else "-" if r < 0 else "+"
        return label(self.name, f"{s}{lag} {sign} {abs(r)}" if r else f"{s}{lag}")

    @cached_property
    def _terms(self) -> list[Term]:
        terms = terms_through(self._modes, self._first[self.start :], self.start)
        if all(mode.is_exact for mode in self._modes):
            return terms
        # A constant that is really zero comes out as a residue of the numerical roots.
        residue = max(map(abs, self._first)) * (1e-11 if self._approximate else 1e-40)

        def cleaned(constant: Expr) -> Expr:
            return constant if abs(constant) > residue else ZERO

        return [replace(term, a=cleaned(term.a), b=cleaned(term.b)) for term in terms]


def _seasonal(polynomial: Polynomial) -> tuple[int, Polynomial]:
    """s and P such that P(B^s) takes to zero whatever polynomial(B) does.

    Factors 1 − z do not spoil a season, since 1 − z divides 1 − z^s.
    """
    differences = 0
    while spacing(polynomial) == 1 and simplified(sum(polynomial)) == 0:
        polynomial = tuple(map(simplified, accumulate(polynomial[:-1])))
        differences += 1
    s = spacing(polynomial)
    return s, differenced(polynomial[::s], [1] * differences)


def _obeys(polynomial: Polynomial, values: Sequence[Expr]) -> bool:
    """Whether the last of the values follows from the others by the recursion."""
    earlier = zip(polynomial[1:], values[-2::-1], strict=False)
    return _same(values[-1], -sum((c * value for c, value in earlier), ZERO))


def _same(a: Expr, b: Expr) -> bool:
    """Equal, but for the last of the many digits that a model with long decimals carries."""
    gap = simplified(a - b)
    return bool(abs(gap) <= 1e-40 * abs(a) if gap.is_Float else gap == 0)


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
    if terms[0].base.is_number and abs(terms[0].base - 1) < 1e-12:
        return factor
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
    pairs = []
    for zero, group in groupby(lags, key=lambda k: values[k] == 0):
        run = list(group)
        if zero and len(run) > 3:
            pairs.append((rf"{form._label(run[0])} = \dots = {form._label(run[-1])}", "0"))
        else:
            pairs += [(form._label(k), times(tex(values[k]), scale)) for k in run]
    each = 1 if has_symbols(values) else 4
    return [
        r", \qquad ".join([row(*pairs[k]), *(notation.equals(*p) for p in pairs[k + 1 : k + each])])
        for k in range(0, len(pairs), each)
    ]


def _seasonal_rows(form: ClosedForm) -> list[str]:
    firsts = {part._place[1]: part._first for part in form._strands if part._place}
    rows = []
    for (r, first), part in zip(firsts.items(), form._strands, strict=True):
        both = (
            r != 0 and len(firsts.get(-r, ())) == len(first) and all(map(_same, first, firsts[-r]))
        )
        if any(first) and not (both and r < 0):
            rows += result_rows(part, both)
    if not all(map(any, firsts.values())):
        rows.append(row(form._label(str(form.lag)), "0", note=r"\text{at all other lags}"))
    return sorted(dict.fromkeys(rows), key=lambda line: line == NUMERICAL)


def result_rows(form: ClosedForm, both: bool = False) -> list[str]:
    """The rows that state the whole sequence; with `both`, a strand's lags are sk ± r."""
    if form._strands:
        return _seasonal_rows(form)
    variable, start = str(form.lag), form.start
    left, holds = form._label(variable, both), rf"{variable} \ge {start}"
    if pair := named_roots(form):
        a, b = (form._label(start + k).replace(label("rho", 0), "") for k in (0, 1))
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
    return rows if form.is_exact else [*rows, NUMERICAL]


def _scaled(terms: list[str], scale: str) -> list[str]:
    if len(terms) < 2:
        return [rf"{term}\,{notation.bracketed(scale)}" for term in terms]
    return [rf"{notation.bracketed(scale)}\Big[{terms[0]}", *terms[1:-1], rf"{terms[-1]}\Big]"]
