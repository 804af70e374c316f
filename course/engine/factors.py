"""The four factors φ(B), θ(B), Φ(Bˢ) and Θ(Bˢ), and coordinates in which every model is allowed.

tanh(u) gives the partial autocorrelations of an AR factor, which may be anything in (−1, 1) and
determine a causal one (Jones, 1980). sin(u) does the same for an MA factor, and reaches ±1, since
the best one often has a root on the circle. Plain twin: products of `LagPolynomial`s.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from course.base.checks import Array

AR_EDGE, MA_EDGE = 1 - 1e-7, 1 - 1e-6
"""Every root has modulus at least 1/EDGE, so that a fitted model has ψ and π weights."""

_SHRINKS = [1.0, *(1 - 10.0 ** np.arange(-10, -1)), *(0.9 ** np.arange(1, 200)), 0.0]


class Factor(NamedTuple):
    """1 + sign · Σ_j c_j B^(j · lag), whose coefficients c stand at `place` among all of them."""

    place: slice
    sign: int
    lag: int
    edges: Array


def partials(a: Iterable[float]) -> list[float]:
    """The partial autocorrelations of the AR with coefficients a; NaN if it is not causal."""
    found = list(map(float, a))
    for k in reversed(range(len(found))):
        if not abs(last := found[k]) < 1:
            return [np.nan] * len(found)
        found[:k] = [(found[j] + last * found[k - 1 - j]) / (1 - last**2) for j in range(k)]
    return found


def _times_seasonal(c: Array, seasonal: Array, sign: int, s: int) -> Array:
    """The coefficients of the product of an ordinary and a seasonal factor, a row a model."""
    if not seasonal.shape[1]:
        return c
    k = c.shape[1]
    product = np.zeros((len(c), k + s * seasonal.shape[1]))
    product[:, :k] = c
    for j, column in enumerate(seasonal.T, 1):
        product[:, s * j - 1] += column
        product[:, s * j : s * j + k] += sign * column[:, None] * c
    return product


@dataclass(frozen=True)
class Orders:
    """The orders of the four factors and the period. Coefficients are listed as φ, θ, Φ, Θ."""

    p: int
    q: int
    P: int = 0
    Q: int = 0
    s: int = 1

    @property
    def size(self) -> int:
        """The number of coefficients."""
        return self.p + self.q + self.P + self.Q

    @property
    def degrees(self) -> tuple[int, int]:
        """p and q of the model multiplied out."""
        return self.p + self.s * self.P, self.q + self.s * self.Q

    @cached_property
    def places(self) -> list[slice]:
        """Where φ, θ, Φ and Θ stand among the coefficients."""
        ends = [0, *accumulate([self.p, self.q, self.P, self.Q])]
        return list(map(slice, ends, ends[1:]))

    @cached_property
    def factors(self) -> list[Factor]:
        """Those of the four that have coefficients."""
        kinds = [(sign, lag) for lag in (1, self.s) for sign in (-1, 1)]
        return [
            Factor(at, sign, lag, (MA_EDGE if sign > 0 else AR_EDGE) ** (lag * np.arange(1, k + 1)))
            for at, (sign, lag) in zip(self.places, kinds, strict=True)
            if (k := at.stop - at.start)
        ]

    def split(self, coefficients: Array) -> list[Array]:
        """φ, θ, Φ and Θ, from the last axis."""
        return [coefficients[..., place] for place in self.places]

    def multiply(self, coefficients: Array) -> tuple[Array, Array]:
        """The φ and θ of each row's model, multiplied out.

        >>> Orders(0, 1, 0, 1, s=3).multiply(np.array([[0.5, 0.4]]))[1]
        array([[0.5, 0. , 0.4, 0.2]])
        """
        phi, theta, Phi, Theta = self.split(coefficients)
        return _times_seasonal(phi, Phi, -1, self.s), _times_seasonal(theta, Theta, 1, self.s)

    def coefficients(self, points: Array) -> Array:
        """The coefficients at each row of coordinates, by the Durbin–Levinson step."""
        found = np.empty_like(points)
        for place, sign, _, edges in self.factors:
            a = (np.sin if sign > 0 else np.tanh)(points[:, place])
            for k in range(1, a.shape[1]):
                a[:, :k] -= a[:, k, None] * a[:, k - 1 :: -1]
            found[:, place] = a * (-sign * edges)
        return found

    def point(self, coefficients: Array, limit: float = 0.999) -> Array:
        """The coordinates, with roots moved outwards until every partial is within ±limit."""
        found = np.zeros(self.size)
        for place, sign, _, edges in self.factors:
            own = (coefficients[place] / edges).tolist()
            for shrink in _SHRINKS:
                a = partials(-sign * c * shrink**j for j, c in enumerate(own, 1))
                if all(abs(r) < limit for r in a):
                    found[place] = (np.arcsin if sign > 0 else np.arctanh)(a)
                    break
        return found
