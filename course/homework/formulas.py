"""Read a formula as a student writes it, and find its values. Nothing typed is ever executed.

The arithmetic is floating point, so that the work is bounded by the length of the text.
"""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course.base.checks import ComplexArray

MAX_LENGTH = 500
MAX_DEPTH = 40

FUNCTIONS: dict[str, Callable[[Any], Any]] = {
    "sqrt": np.sqrt,
    "exp": np.exp,
    "log": np.log,
    "ln": np.log,
    "cos": np.cos,
    "sin": np.sin,
    "tan": np.tan,
    "acos": np.arccos,
    "arccos": np.arccos,
    "asin": np.arcsin,
    "arcsin": np.arcsin,
    "atan": np.arctan,
    "arctan": np.arctan,
    "abs": np.abs,
    "Abs": np.abs,
}
CONSTANTS = {"pi": np.pi, "π": np.pi, "e": np.e, "E": np.e, "i": 1j, "I": 1j}

_SPELLINGS = str.maketrans("−–×·⋅÷[]{}", "--***/()()", "$\\")
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ʰʲᵏⁿᵗ", "0123456789+-hjknt")
_REWRITES = [
    (r"^[^=]*[A-Za-zα-ω][^=]*=(?=[^=]+$)", ""),  # The left-hand side of "psi_j = ...".
    (r"\\[dt]?frac\s*(\{[^{}]*\})\s*(\{[^{}]*\})", r"(\1/\2)"),
    (r"\\(cdot|times)", "*"),
    (r"\\(left|right|,)", ""),
    (r"\b(np|numpy|math|sp|sympy)\.", ""),
    (r"\|([^|]+)\|", r"(abs(\1))"),
    (r"√\s*([0-9.]+)", r"√(\1)"),
    (r"√", " sqrt"),
    (r"([0-9.]+)\s*%", r"(\1/100)"),
]
_TOKEN = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|[A-Za-z_]+|\*\*|\S")


class Unreadable(ValueError):
    """An answer of the wrong type or form. Its message is a sentence for the student."""


class _Parser:
    """Recursive descent, with Python's precedence, ^ for powers and 2j for 2*j."""

    def __init__(self, text: str, names: dict[str, Any], variable: str) -> None:
        for pattern, replacement in _REWRITES:
            text = re.sub(pattern, replacement, text)
        text = re.sub("[⁰¹²³⁴-⁹⁺⁻ʰʲᵏⁿᵗ]+", lambda m: f"^({m[0].translate(_RAISED)})", text)
        text = re.sub(r"\)\s*(?=[0-9.])", ")*", text.translate(_SPELLINGS))
        self.tokens = ["^" if token == "**" else token for token in _TOKEN.findall(text)][::-1]
        self.names = names
        self.variable = variable
        self.depth = 0

    def peek(self) -> str:
        return self.tokens[-1] if self.tokens else ""

    def take(self, *wanted: str) -> str:
        return self.tokens.pop() if self.peek() in wanted else ""

    def sum(self) -> Any:
        value = self.product()
        while sign := self.take("+", "-"):
            value = value + self.product() if sign == "+" else value - self.product()
        return value

    def product(self) -> Any:
        value = self.signed()
        while (token := self.peek()) in ("*", "/", "(") or token[:1].isalpha():
            value = value / self.signed() if self.take("*", "/") == "/" else value * self.signed()
        return value

    def signed(self) -> Any:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise Unreadable("The formula is nested too deeply.")
        if sign := self.take("+", "-"):
            # 0 − x keeps the imaginary part at +0, on the usual side of the cut of sqrt and log.
            value = self.signed() if sign == "+" else 0 - self.signed()
        else:
            value = self.atom()
            if self.take("^"):
                value = value ** self.signed()
        self.depth -= 1
        return value

    def atom(self) -> Any:
        if not self.tokens:
            raise Unreadable("The formula stops where a number or a letter should come.")
        token = self.tokens.pop()
        if token == "(":
            value = self.sum()
            if not self.take(")"):
                raise self.unexpected() if self.tokens else Unreadable("A bracket is not closed.")
            return value
        if token in self.names:
            return np.asarray(self.names[token], dtype=complex)
        if token in FUNCTIONS:
            if self.peek() != "(":
                raise Unreadable(f"Put brackets after {token}, as in {token}(2).")
            return FUNCTIONS[token](self.atom()) + 0j
        if re.match(r"\.?[0-9]", token):
            return np.complex128(float(token))
        if token[0].isalpha():
            allowed = f"numbers and the letter {self.variable}" if self.variable else "numbers"
            raise Unreadable(f"'{token[:20]}' is not known here: write it with {allowed} only.")
        self.tokens.append(token)
        raise self.unexpected()

    def unexpected(self) -> Unreadable:
        advice = {
            "=": " Write the right-hand side only.",
            ",": " Write decimals with a point.",
        }
        token = self.peek()
        return Unreadable(f"The formula cannot be read at '{token[:20]}'.{advice.get(token, '')}")


def evaluate(text: str, variable: str = "", at: ArrayLike = 0) -> ComplexArray:
    """The values of a formula in `variable` at the points `at`.

    Without a variable it is a number, in which j is the imaginary unit as it is in Python.

    >>> evaluate("(1 + 3j) 2^-j", "j", [0, 1, 2]).real
    array([1.  , 2.  , 1.75])
    """
    if len(text) > MAX_LENGTH:
        raise Unreadable(f"The formula has more than {MAX_LENGTH} characters.")
    names = CONSTANTS | ({variable: at} if variable else {"j": 1j})
    parser = _Parser(text, names, variable)
    with np.errstate(all="ignore"):
        values = parser.sum()
    if parser.tokens:
        raise parser.unexpected()
    if not np.isfinite(values).all():
        raise Unreadable("The formula divides by zero, or its value is too large.")
    return np.broadcast_to(values, np.shape(at)).astype(complex)
