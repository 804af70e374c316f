"""An iterative search that keeps every step, and why it ended."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from course.base.checks import Array
from course.base.shown import Shown, Worded
from course.theory.model import ARMA


class Local(NamedTuple):
    """What a method knows at one point. Its step solves curvature · Δ = downhill."""

    criterion: float
    ss: float
    downhill: Array
    curvature: Array


class Ending(Enum):
    """The ways in which a search can end. Only the first is a success."""

    SETTLED = auto()  # at a minimum
    NO_MINIMUM = auto()  # on a maximum or a saddle
    STUCK = auto()  # where the criterion is so steep that every step is tiny
    MOVING = auto()  # out of steps
    SINGULAR = auto()  # the curvature cannot be inverted
    DIVERGED = auto()  # a step landed where the criterion cannot be computed
    CANNOT_START = auto()  # the start lies there


@dataclass(frozen=True, repr=False, eq=False)
class Stop(Worded):
    """How a search ended, at which `step` and `model`. It prints as sentences.

    `conditional` says that the criterion was S_c, and not the likelihood.
    """

    ending: Ending
    step: int
    model: ARMA
    tolerance: float
    conditional: bool

    @property
    def factors_nearly_cancel(self) -> bool:
        """Whether φ(B) has a factor 1 − aB, and θ(B) a factor 1 − bB, with |a − b| < 0.05."""
        a = np.roots([1, *-self.model.phi])
        b = np.roots([1, *self.model.theta])
        return bool((np.abs(a[:, None] - b) < 0.05).any())


@dataclass(frozen=True, repr=False, eq=False)
class Iterations(Shown):
    """Every iterate of a search. Row j of each array is iterate j, and row 0 is the start.

    `path[j]` is β = (φ₁, …, φ_p, θ₁, …, θ_q), `ss[j]` the sum of squares there, `criterion[j]` the
    value being minimised and `curvature[j]` the matrix that the step from there inverts. `model`
    and the standard errors `se` belong to the last row; `se` is NaN unless the search `converged`
    to a minimum. `stop` holds how it ended, and `message` says so in words.
    """

    method: str
    path: Array
    ss: Array
    criterion: Array
    curvature: Array
    model: ARMA
    se: Array
    stop: Stop

    @property
    def converged(self) -> bool:
        """Whether the search settled at a minimum."""
        return self.stop.ending is Ending.SETTLED

    @property
    def message(self) -> str:
        """Why the search ended, and what is wrong with its last model."""
        return str(self.stop)


def iterate(
    local: Callable[[Array], Local], start: Array, steps: int, tolerance: float, halving: bool
) -> tuple[Array, list[Local], Ending]:
    """The iterates, what `local` found at each, and how the search ended.

    `local` gives a criterion that is not finite where it cannot be computed.
    """
    path = [start]
    found = [local(start)]
    if not np.isfinite(found[0].criterion):
        return np.array(path), found, Ending.CANNOT_START
    for _ in range(steps):
        beta = path[-1]
        here = found[-1]
        if np.linalg.cond(here.curvature) > 1e13:
            return np.array(path), found, Ending.SINGULAR
        step = np.linalg.solve(here.curvature, here.downhill)
        is_last = np.abs(step).max() < tolerance
        there = local(beta + step)
        while halving and not there.criterion <= here.criterion and np.abs(step).max() > tolerance:
            step = step / 2
            there = local(beta + step)
        path.append(beta + step)
        found.append(there)
        if not np.isfinite(there.criterion):
            return np.array(path), found, Ending.DIVERGED
        if is_last:
            return np.array(path), found, Ending.SETTLED
    return np.array(path), found, Ending.MOVING
