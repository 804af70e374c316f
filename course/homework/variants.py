"""A student's own numbers: the same for one course key and ID, everywhere and in every release."""

import hashlib
import json
import math
import unicodedata
from collections.abc import Iterable, Sequence
from numbers import Integral
from typing import Any, TypeVar

import numpy as np

from course.base.checks import Array

T = TypeVar("T")

FORMAT = 2
"""The newest sheet format. A format fixes how an ID becomes numbers.

Format 2 reads the same random stream as format 1, but also draws again when one of an answer's
`added` mistakes would pass as right."""

STREAM = 1

MAX_ID_LENGTH = 200
BURN_IN = 200

_INVISIBLE = ("Cc", "Cf", "Cs")


def require_format(format: Any) -> None:
    """Refuse a sheet that was written for a later release."""
    if format not in range(1, FORMAT + 1):
        raise ValueError(
            f"This sheet has format {format!r}, and this release of arma-course reads formats "
            f"1 to {FORMAT}. Upgrade arma-course."
        )


def normalise_id(student_id: str | int) -> str:
    """An ID without what should not matter: letter case, spaces and invisible characters.

    >>> normalise_id(" Student A "), normalise_id(20417)
    ('studenta', '20417')
    """
    if isinstance(student_id, bool) or not isinstance(student_id, str | Integral):
        raise ValueError(f'Type your ID between quotes, such as "ab123"; it is {student_id!r}.')
    if len(str(student_id)) > MAX_ID_LENGTH:
        raise ValueError(f"An ID has at most {MAX_ID_LENGTH} characters.")
    text = unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", str(student_id)).casefold())
    kept = (c for c in text if not c.isspace() and unicodedata.category(c) not in _INVISIBLE)
    # A space may have stood between a letter and its accent.
    return unicodedata.normalize("NFKC", "".join(kept))


class Redraw(Exception):
    """These numbers will not do; the exercise is called again with the next ones."""


class Draw:
    """The source of an exercise's numbers: SHA-256 of its labels and a counter.

    >>> draw = Draw("course key", "student-a", "sheet_01", "warm_up")
    >>> draw.choice([0.2, 0.5, 0.8]), draw.integer(1, 9), draw.decimal(-0.9, 0.9)
    (0.8, 1, 0.2)
    """

    def __init__(self, *labels: str, format: int = FORMAT) -> None:
        self.format = format
        self._labels = labels
        self._count = 0

    def _below(self, bound: int) -> int:
        self._count += 1
        message = json.dumps([STREAM, *self._labels, self._count]).encode("ascii")
        return int.from_bytes(hashlib.sha256(message).digest(), "big") % bound

    def integer(self, low: int, high: int) -> int:
        """A whole number from `low` to `high`, both included."""
        if high < low:
            raise ValueError(f"There is no whole number from {low} to {high}.")
        return low + self._below(high - low + 1)

    def decimal(self, low: float, high: float, step: float = 0.1) -> float:
        """A multiple of `step` from `low` to `high`, both included, but never zero."""
        # Rounded first, as 0.3 / 0.1 falls just short of 3.
        multiples = range(math.ceil(round(low / step, 6)), math.floor(round(high / step, 6)) + 1)
        if not any(multiples):
            raise ValueError(f"No multiple of {step} other than zero lies from {low} to {high}.")
        return round(self.choice(k for k in multiples if k) * step, 10)

    def sign(self) -> int:
        """−1 or 1."""
        return self.choice([-1, 1])

    def choice(self, options: Iterable[T]) -> T:
        """One of the options."""
        return self.sample(options, 1)[0]

    def sample(self, options: Iterable[T], count: int) -> list[T]:
        """`count` of the options, none twice, in random order."""
        if isinstance(options, set | frozenset):
            raise ValueError("Give the options as a list: a set's order changes from run to run.")
        left = list(options)
        if count > len(left):
            raise ValueError(f"Cannot draw {count} of {len(left)} options.")
        return [left.pop(self._below(len(left))) for _ in range(count)]

    def normal(self, n: int) -> Array:
        """`n` standard normal numbers, from the stream that numpy promises never to change."""
        return np.random.RandomState(self._below(2**32)).standard_normal(n)

    def series(
        self,
        n: int,
        phi: Sequence[float] = (),
        theta: Sequence[float] = (),
        sigma2: float = 1.0,
        mean: float = 0.0,
    ) -> Array:
        """`n` values of a causal Gaussian ARMA process, rounded to two decimals.

        The recursion is written out here so that no change to `ARMA.simulate` can change a
        student's data.
        """
        z = (self.normal(BURN_IN + n) * sigma2**0.5).tolist()
        x = [0.0] * len(z)
        for t in range(max(len(phi), len(theta)), len(z)):
            x[t] = z[t]
            for j, c in enumerate(phi, 1):
                x[t] += c * x[t - j]
            for j, c in enumerate(theta, 1):
                x[t] += c * z[t - j]
        return np.round(np.array(x[BURN_IN:]) + mean, 2) + 0.0

    def require(self, condition: Any) -> None:
        """Start the exercise again with fresh numbers unless `condition` holds."""
        if not condition:
            raise Redraw
