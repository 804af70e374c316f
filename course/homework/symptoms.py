"""Patterns in wrong numbers that point to a slip, whatever the exercise."""

from collections.abc import Callable, Iterator

import numpy as np

from course.base.checks import ComplexArray

Agrees = Callable[[ComplexArray, ComplexArray], bool]


def _slips(given: ComplexArray, right: ComplexArray) -> Iterator[tuple[ComplexArray, str]]:
    """What each slip would turn the right numbers into, and what to say of it."""
    several = np.count_nonzero(right) > 1
    if len(given) == len(right):
        yield -right, f"{'Every' if several else 'The'} sign is the wrong way round."
        yield right[::-1], "The values are in the reverse order."
        if several:
            signs = np.where((given * right.conj()).real < 0, -1, 1)
            yield signs * right, "The sizes are right, but at least one sign is not."
        yield right**2, "A square root is missing, or something is squared once too often."
        if (right.real >= 0).all():
            yield np.sqrt(right), "A square is missing, or there is a square root too many."
        yield 1 / right, "A fraction is upside down."
        yield 100 * right, "Give a plain number, not a percentage."
    if len(given) == len(right) > 2:
        yield np.r_[given[0], right[:-1]], "The values start one place too early."
        yield np.r_[right[1:], given[-1]], "The values start one place too late."
    if len(given) == len(right) > 1:
        offset = np.mean(given - right)
        yield right + offset, "Every value is off by the same amount: look for a constant term."
        factor = np.vdot(right, given) / np.vdot(right, right)
        if several and abs(factor) > 0.01:
            yield factor * right, "Every value is off by the same factor: look at what scales them."
    if len(given) == len(right) + 1:
        yield np.r_[given[0], right], "There is one value too many, at the start."
        yield np.r_[right, given[-1]], "There is one value too many, at the end."
    if len(given) == len(right) - 1 > 0:
        yield right[1:], "The first value is missing."
        yield right[:-1], "The last value is missing."


def symptom(given: ComplexArray, right: ComplexArray, agrees: Agrees) -> str:
    """A sentence on how wrong numbers relate to the right ones, or "" if no pattern shows.

    >>> symptom(np.array([2, 1]), np.array([1, 2]), np.allclose)
    'The values are in the reverse order.'
    """
    with np.errstate(all="ignore"):
        if not np.any(given):
            return ""
        slips = _slips(given, right)
        return next((say for x, say in slips if np.isfinite(x).all() and agrees(given, x)), "")
