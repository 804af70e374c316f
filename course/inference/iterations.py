"""An iterative search that keeps every step, and says in words why it ended."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from course.base.checks import Array
from course.display.results import IterationsTable
from course.theory.model import ARMA


class Local(NamedTuple):
    """What a method knows at one point. Its step solves curvature · Δ = downhill."""

    criterion: float
    ss: float
    downhill: Array
    curvature: Array


@dataclass(frozen=True, repr=False, eq=False)
class Iterations(IterationsTable):
    """Every iterate of a search. Row j of each array is iterate j, and row 0 is the start.

    `path[j]` is β = (φ₁, …, φ_p, θ₁, …, θ_q), `ss[j]` the sum of squares there, `criterion[j]` the
    value being minimised and `curvature[j]` the matrix that the step from there inverts. `model`
    and the standard errors `se` belong to the last row; `se` is NaN unless the search `converged`
    to a minimum. `message` says why it ended.
    """

    method: str
    path: Array
    ss: Array
    criterion: Array
    curvature: Array
    model: ARMA
    se: Array
    converged: bool
    message: str


def iterate(
    local: Callable[[Array], Local], start: Array, steps: int, tolerance: float, halving: bool
) -> tuple[Array, list[Local], str]:
    """The iterates, what `local` found at each, and which of five ways the search ended.

    `local` gives a criterion that is not finite where it cannot be computed.
    """
    path, found = [start], [local(start)]
    if not np.isfinite(found[0].criterion):
        return np.array(path), found, "cannot start"
    for _ in range(steps):
        here = found[-1]
        if np.linalg.cond(here.curvature) > 1e13:
            return np.array(path), found, "singular"
        step = np.linalg.solve(here.curvature, here.downhill)
        settled, there = np.abs(step).max() < tolerance, local(path[-1] + step)
        while halving and not there.criterion <= here.criterion and np.abs(step).max() > tolerance:
            step = step / 2
            there = local(path[-1] + step)
        if not np.isfinite(there.criterion):
            return np.array([*path, path[-1] + step]), [*found, there], "diverged"
        path.append(path[-1] + step)
        found.append(there)
        if settled:
            return np.array(path), found, "settled"
    return np.array(path), found, "moving"
