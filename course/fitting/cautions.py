"""The reasons to distrust a fit or an interval, as values. `str(caution)` puts one in words."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from course.base.checks import Array, ComplexArray
from course.base.notation import coefficient_names
from course.base.shown import views
from course.fitting.request import Request
from course.theory.model import ARMA


class Part(Enum):
    """A side of the model's equation."""

    AR = auto()
    MA = auto()


class Suspect(Enum):
    """The likeliest cause of a root at the unit circle."""

    TOO_MANY_TERMS = auto()  # AR and MA roots are both there, so differencing is no cure
    FIXED_CYCLE = auto()
    NOT_STATIONARY = auto()
    HIGH_ORDER = auto()
    STEADY_SEASON = auto()
    DIFFERENCED_BEFORE = auto()  # the series came over-differenced
    DIFFERENCED_HERE = auto()  # the model's own difference may be needless


class Caution:
    """A reason to distrust a result."""

    def __str__(self) -> str:
        return views().text(self)


@dataclass(frozen=True)
class NotConverged(Caution):
    """The search was still moving when it stopped."""


@dataclass(frozen=True)
class RootInside(Caution):
    """The estimate is not causal (AR), or not invertible (MA)."""

    part: Part


@dataclass(frozen=True)
class RootNearCircle(Caution):
    """The nearest root of a factor, in B or in Bˢ, may really lie on the unit circle."""

    part: Part
    seasonal: bool
    root: complex
    suspect: Suspect


@dataclass(frozen=True)
class RootsCancel(Caution):
    """The data cannot tell an AR root from an MA root."""

    seasonal: bool
    ar_root: complex
    ma_root: complex


@dataclass(frozen=True)
class IntervalLeavesRegion(Caution):
    """The interval for a coefficient passes the values that causal, invertible models have."""

    coefficient: str
    part: Part
    least: float
    most: float


def fit_cautions(
    request: Request, factors: tuple[ARMA, ARMA], n: int, converged: bool
) -> tuple[Caution, ...]:
    """Those of a fit to n values. The ordinary and the seasonal factors are judged apart."""
    found: list[Caution] = [] if converged else [NotConverged()]
    by_kind = {False: factors[0]}  # whether it is the seasonal one
    if factors[1].p or factors[1].q:
        by_kind[True] = factors[1]

    near: list[tuple[Part, bool, complex]] = []
    for seasonal, factor in by_kind.items():
        for part, roots in (Part.AR, factor.ar_roots), (Part.MA, factor.ma_roots):
            if not roots.size:
                continue
            if abs(roots[0]) < 0.999:
                found.append(RootInside(part))
            elif abs(roots[0]) < 1 + _margin(part, n):
                near.append((part, seasonal, complex(roots[0])))

    on_both_sides = {part for part, _, _ in near} == {Part.AR, Part.MA}
    for part, seasonal, root in near:
        suspect = (
            Suspect.TOO_MANY_TERMS if on_both_sides else _suspect(request, part, seasonal, root)
        )
        found.append(RootNearCircle(part, seasonal, root, suspect))

    for seasonal, factor in by_kind.items():
        if pair := _cancelling(factor.ar_roots, factor.ma_roots, n):
            found.append(RootsCancel(seasonal, *pair))
    return tuple(found)


def _margin(part: Part, n: int) -> float:
    """With n values, a true AR unit root is estimated within 14/n of the circle 19 times in 20."""
    if part is Part.AR:
        return min(max(14 / n, 0.002), 0.05)
    return min(max(5 / n, 0.002), 0.02)


def _suspect(request: Request, part: Part, seasonal: bool, root: complex) -> Suspect:
    """What to make of one root at the circle. Only a root near +1 has to do with differencing."""
    _, D, _, _ = request.seasonal
    at_one = abs(np.angle(root)) < 0.1
    if part is Part.AR:
        return Suspect.NOT_STATIONARY if at_one else Suspect.FIXED_CYCLE
    if not at_one:
        return Suspect.HIGH_ORDER
    if seasonal:
        return Suspect.STEADY_SEASON if D else Suspect.HIGH_ORDER
    return Suspect.DIFFERENCED_HERE if request.lags else Suspect.DIFFERENCED_BEFORE


def _cancelling(ar: ComplexArray, ma: ComplexArray, n: int) -> tuple[complex, complex] | None:
    """An AR and an MA root that n values cannot tell apart, if there are any."""
    # Against their inverse roots a and b, the data offer a z-score of √n |a − b| / |1 − āb|.
    reach = min(max(3 / n**0.5, 0.06), 0.35)
    always = min(0.15, 2 * reach / 3)  # so near, they cancel even beside the circle
    for ar_root in ar:
        for ma_root in ma:
            a = 1 / ar_root
            b = 1 / ma_root
            if abs(a - b) < max(always, reach * abs(1 - a.conjugate() * b)):
                return complex(ar_root), complex(ma_root)
    return None


def coefficient_ranges(part: Part, order: int) -> list[tuple[float, float]]:
    """The least and the greatest value of each φ_j of a causal AR, or each θ_j of an invertible MA.

    The extremes are those of the polynomials (1 − z)^a (1 + z)^b.

    >>> coefficient_ranges(Part.AR, 2)
    [(-2.0, 2.0), (-1.0, 1.0)]
    """
    corners = [np.atleast_1d(np.poly([1] * a + [-1] * (order - a)))[1:] for a in range(order + 1)]
    sign = -1 if part is Part.AR else 1
    return [(float(c.min()), float(c.max())) for c in sign * np.transpose(corners)]


def interval_cautions(orders: tuple[int, ...], lower: Array, upper: Array) -> tuple[Caution, ...]:
    """One for each interval with values that no allowed model has. `orders` is p, q, P, Q."""
    limits = []
    for part, order in zip([Part.AR, Part.MA, Part.AR, Part.MA], orders, strict=False):
        limits += [(part, least, most) for least, most in coefficient_ranges(part, order)]
    found = []
    for j, name in enumerate(coefficient_names(*orders)):
        part, least, most = limits[j]
        if lower[j] < least or upper[j] > most:
            found.append(IntervalLeavesRegion(name, part, least, most))
    return tuple(found)
