"""Choose p and q by fitting every order on a grid and comparing a criterion."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course.base.checks import as_count
from course.display.cautions import fit_cautions
from course.display.fit import CRITERIA, SelectionTable
from course.display.progress import progress_bar
from course.fitting.estimation import fit
from course.fitting.fitted import Fit
from course.fitting.request import MAX_ORDER, Redundant, TooShort, as_seasonal


@dataclass(frozen=True, repr=False, eq=False)
class Selection(SelectionTable):
    """`fits[p, q]` is the maximum likelihood fit of each order; `criterion` ranks them.

    With a season it is `fits[p, q, P, Q]`. `left_out` counts orders too large for the series.
    `dataclasses.replace(selection, criterion="bic")` ranks the same fits by another criterion.
    """

    fits: Mapping[tuple[int, ...], Fit]
    criterion: str
    left_out: int = 0

    @property
    def ranking(self) -> list[Fit]:
        """All the fits, best first."""
        return sorted(self.fits.values(), key=lambda f: getattr(f, self.criterion))

    @property
    def best(self) -> Fit:
        """The fit with the smallest criterion."""
        return self.ranking[0]


def select_order(
    x: ArrayLike,
    max_p: int = 4,
    max_q: int = 4,
    d: int = 0,
    *,
    mean: bool | None = None,
    criterion: str = "aicc",
    seasonal: tuple[int, int, int, int] | None = None,
    regressors: Any = None,
    gaps: str = "refuse",
    progress: bool = True,
) -> Selection:
    """Fit ARIMA(p, d, q) for all p ≤ max_p and q ≤ max_q, and rank the fits.

    `criterion` is "aicc", "aic", "bic" or, with max_q = 0, "fpe". `seasonal` is
    (max_P, D, max_Q, s); `mean`, `regressors` and `gaps` are as in `fit`. Each
    search also starts from the best model nested in it, so a larger model never has a lower
    likelihood than a smaller one that it contains.

    >>> from course import data
    >>> select_order(data.lake_huron(), max_p=2, max_q=1).best.order
    (1, 0, 1)
    """
    max_p, max_q = as_count(max_p, "max_p", 0, MAX_ORDER), as_count(max_q, "max_q", 0, MAX_ORDER)
    if not isinstance(criterion, str) or criterion not in CRITERIA:
        raise ValueError(f"criterion must be one of {', '.join(CRITERIA)}, not {criterion!r}.")
    max_P, D, max_Q, s = as_seasonal(seasonal)
    if criterion == "fpe" and max_q + max_P + max_Q:
        raise ValueError("FPE compares autoregressions only: give max_q=0, and no seasonal orders.")
    grid = list(product(*(range(k + 1) for k in (max_p, max_q, max_P, max_Q))))
    fits: dict[tuple[int, ...], Fit] = {}
    options: dict[str, Any] = {"mean": mean, "regressors": regressors, "gaps": gaps}
    with progress_bar(len(grid), "Models", progress) as report:
        for done, (p, q, P, Q) in enumerate(grid, 1):
            below = (p - 1, q, P, Q), (p, q - 1, P, Q), (p, q, P - 1, Q), (p, q, P, Q - 1)
            start = max((fits[k] for k in below if k in fits), key=lambda f: f.loglik, default=None)
            try:
                fits[p, q, P, Q] = fit(x, (p, d, q), seasonal=(P, D, Q, s), start=start, **options)
            except TooShort:
                if not fits:
                    raise
            report(done)
    by_order = {key[: 4 if s > 1 else 2]: f for key, f in fits.items()}
    return Selection(by_order, criterion, len(grid) - len(fits))


def preference(f: Fit) -> tuple[bool, float]:
    """Smaller is better: the AICc, but models whose roots cancel, or undo a ∇, come last.

    Their likelihood flatters them: they forecast worse, and with too narrow intervals.
    """
    cautions = [caution.short for caution in fit_cautions(f)]
    return any("cancel" in c or c.startswith("MA root") for c in cautions), f.aicc


def stepwise(fitted: Callable[[tuple[Any, ...]], Fit], allowed: list[Any]) -> dict[Any, Fit]:
    """The fits met on a walk down the AICc, through keys (p, q, P, Q, mean) of `allowed` values.

    A step changes one entry, or an AR order and its MA order together. The walk starts from the
    best of the smallest model, an MA(1) with a seasonal MA, and an AR(1) with a seasonal AR.
    """
    fits: dict[Any, Fit] = {}
    scores: dict[Any, tuple[bool, float]] = {}
    keys, here = np.array(list(product(*allowed))), None
    starts = np.array([(0, 0, 0, 0, 0), (0, 1, 0, 1, 0), (1, 0, 1, 0, 0)])
    near = keys[np.abs(keys - starts[:, None]).sum(axis=2).argmin(axis=1)]
    while True:
        for key in {(*k[:4], bool(k[4])): None for k in near.tolist() if tuple(k) not in fits}:
            try:
                fits[key] = fitted(key)
                scores[key] = preference(fits[key])
            except (TooShort, Redundant):
                if not fits:
                    raise
        if here == (here := min(fits, key=scores.__getitem__)):
            return fits
        moves = np.abs(keys - here)
        changed = moves[:, :2].any(axis=1) * 1 + moves[:, 2:4].any(axis=1) + moves[:, 4]
        near = keys[(changed == 1) & (moves.max(axis=1) == 1)]
