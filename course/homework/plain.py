"""Read numbers out of the JSON that a notebook hands back, whatever it holds, and compare them."""

import math
from typing import Any

import numpy as np

from course.base.checks import ComplexArray
from course.display import number
from course.homework.collect import MAX_DEPTH, MAX_ITEMS
from course.homework.formulas import Unreadable, evaluate


def short(text: Any, limit: int = 60) -> str:
    """A student's text on one line, cut short, without unprintable characters."""
    if not isinstance(text, str):
        return "something unreadable"
    line = "".join(c if c.isprintable() else " " for c in text[:limit])
    return line + "…" * (len(text) > limit)


def describe(value: Any) -> str:
    """What a value is, in words that tell its shape and not its contents.

    >>> describe([[1, 2, 3], [4, 5, 6]]), describe([[1, 2], 3]), describe(2.5)
    ('2 rows of 3 values', 'a list of 2 values, then one number', 'one number')
    """
    if isinstance(value, list):
        lengths = {len(item) if isinstance(item, list) else None for item in value}
        if not value:
            return "an empty list"
        if lengths == {None}:
            return f"a list of {len(value)} value{'s' * (len(value) > 1)}"
        if len(lengths) == 1:
            rows, columns = len(value), len(value[0])
            return f"{rows} row{'s' * (rows > 1)} of {columns} value{'s' * (columns != 1)}"
        if len(value) > 4:
            return "rows of unequal length"
        flat = [[0] * len(item) if isinstance(item, list) else item for item in value]
        return ", then ".join(map(describe, flat))
    if isinstance(value, dict) and "complex" not in value:
        return "a model" if "model" in value else short(value.get("other"))
    if isinstance(value, bool) or value is None:
        return str(value)
    return f'the text "{short(value)}"' if isinstance(value, str) else "one number"


def echo(value: Any) -> str:
    """A student's own answer, rounded, so that they see what was read.

    >>> echo([2 / 3, {"complex": [1.0, -2.0]}, "causal", True])
    '[0.6667, 1 - 2i, "causal", True]'
    """
    if isinstance(value, list):
        return f"[{', '.join(map(echo, value[:12]))}{', …' * (len(value) > 12)}]"
    if isinstance(value, dict) and "model" in value:
        pairs = zip(["phi", "theta", "sigma2", "mean"], value["model"], strict=True)
        return f"ARMA({', '.join(f'{name}={echo(part)}' for name, part in pairs if part)})"
    if isinstance(value, dict) and "complex" in value:
        return number(complex(*(round(part, 9) for part in value["complex"])))
    if isinstance(value, float):
        return number(round(value, 9))
    return f'"{short(value, 100)}"' if isinstance(value, str) else describe(value)


def _is_real(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e300


def read_numbers(value: Any, depth: int = 0) -> Any:
    """A complex number, or nested lists of them. Text such as "148/9" counts as a number."""
    if _is_real(value):
        return complex(value)
    if isinstance(value, str):
        return read_numbers({"complex": [(z := complex(evaluate(value))).real, z.imag]})
    if isinstance(value, list) and depth < MAX_DEPTH and len(value) <= MAX_ITEMS:
        return [read_numbers(item, depth + 1) for item in value]
    parts = value.get("complex") if isinstance(value, dict) else None
    if isinstance(parts, list) and len(parts) == 2 and all(map(_is_real, parts)):
        return complex(*parts)
    if value is None and depth:
        raise Unreadable("One of the places in the list is not filled in yet.")
    if type(value) in (int, float) or parts is not None:
        raise Unreadable("A value is far too large, or is not a number.")
    raise Unreadable(f"Numbers are needed here, not {describe(value)}.")


def flatten(numbers: Any) -> ComplexArray:
    """Nested lists of numbers as one array."""
    if not isinstance(numbers, list):
        return np.array([numbers], dtype=complex)
    return np.concatenate([np.empty(0, dtype=complex), *map(flatten, numbers)])


def same_shape(a: Any, b: Any) -> bool:
    """Whether two nests of lists agree in shape. A number may stand for a list of one."""
    a, b = (x[0] if isinstance(x, list) and len(x) == 1 else x for x in (a, b))
    if isinstance(a, list) and isinstance(b, list):
        return len(a) == len(b) and all(map(same_shape, a, b))
    return not isinstance(a, list) and not isinstance(b, list)


def gaps(given: Any, target: Any, tolerance: float, relative: float) -> Any:
    """Each error as a multiple of the error allowed, max(tolerance, relative × |target|)."""
    a, b = flatten(given), flatten(target)
    with np.errstate(over="ignore"):
        return np.abs(a - b) / (np.maximum(tolerance, relative * np.abs(b)) + 1e-9)


def gap(given: Any, target: Any, tolerance: float, relative: float) -> float:
    """The largest of `gaps`: at most 1 for a right answer, infinite for the wrong shape."""
    if not same_shape(given, target):
        return math.inf
    return float(gaps(given, target, tolerance, relative).max(initial=0))
