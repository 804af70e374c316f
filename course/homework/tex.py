"""Write a student's numbers into a question, with tidy signs and nothing rounded away."""

from collections.abc import Iterable, Mapping
from numbers import Number
from typing import Any

from course.display.equation import latex_exponents, signed_sum

DIGITS = 10


def value(item: Any) -> str:
    """Text as it is, a number in full, and a list of numbers with commas.

    >>> value([0.1 + 0.2, -2.0])
    '0.3,\\\\ -2'
    """
    if isinstance(item, str):
        return item
    if isinstance(item, Number):
        return latex_exponents(f"{float(item):z.{DIGITS}g}")  # type: ignore[arg-type]
    return r",\ ".join(map(value, item))


def terms(*pairs: tuple[float, str]) -> str:
    """A sum of (coefficient, symbol) pairs.

    >>> terms((2, ""), (-1, "t"), (0, "t^2"))
    '2 - t'
    """
    return signed_sum([(round(float(c), DIGITS), symbol) for c, symbol in pairs], DIGITS)


def _lags(coefficients: Iterable[float], letter: str, first: int = 0) -> list[tuple[float, str]]:
    numbered = enumerate(coefficients, first)
    return [(c, f"{letter}_{{t-{j}}}" if j else f"{letter}_t") for j, c in numbered]


def lagged(coefficients: Iterable[float], letter: str = "X") -> str:
    """The sum of c_j X_{t−j}, from j = 0.

    >>> lagged([1, -0.5])
    'X_t - 0.5 X_{t-1}'
    """
    return terms(*_lags(coefficients, letter))


def polynomial(coefficients: Iterable[float], letter: str = "z") -> str:
    """A polynomial from its coefficients in ascending order.

    >>> polynomial([1, -0.5, 0.06], "B")
    '1 - 0.5 B + 0.06 B^{2}'
    """
    powers = {0: "", 1: letter}
    return terms(*[(c, powers.get(j, f"{letter}^{{{j}}}")) for j, c in enumerate(coefficients)])


def equation(
    phi: Iterable[float] = (), theta: Iterable[float] = (), intercept: float = 0, letter: str = "X"
) -> str:
    """An ARMA equation solved for the present value.

    >>> equation([0.5], [-0.4], intercept=2)
    'X_t = 2 + 0.5 X_{t-1} + Z_t - 0.4 Z_{t-1}'
    """
    right = terms((intercept, ""), *_lags(phi, letter, 1), *_lags([1, *theta], "Z"))
    return f"{letter}_t = {right}"


def table(rows: Mapping[str, Iterable[Any]]) -> str:
    """A Markdown table with one row for each name; the first is the heading.

    >>> print(table({"$h$": [1, 2], "ACF": [0.5, -0.1]}))
    | $h$ | $1$ | $2$ |
    |--:|--:|--:|
    | ACF | $0.5$ | $-0.1$ |
    """
    cells = [
        [name, *(item if isinstance(item, str) else f"${value(item)}$" for item in row)]
        for name, row in rows.items()
    ]
    lines = [f"| {' | '.join(row)} |" for row in cells]
    return "\n".join([lines[0], "|" + "--:|" * len(cells[0]), *lines[1:]])
