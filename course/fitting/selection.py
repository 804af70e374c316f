"""Choose the orders by a criterion: over a whole grid, or by a walk from neighbour to neighbour."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from typing import TYPE_CHECKING, Any, NamedTuple

from numpy.typing import ArrayLike

from course.base.checks import as_count
from course.base.limits import MAX_ORDER
from course.base.progress import progress_bar
from course.base.shown import Shown, views
from course.fitting.cautions import Caution, Part, RootNearCircle, RootsCancel
from course.fitting.estimation import fit_request
from course.fitting.fitted import Fit
from course.fitting.request import CannotFit, Request, TooShort, as_seasonal

if TYPE_CHECKING:
    from course.display.table import Table

CRITERIA = {"aic": "AIC", "aicc": "AICc", "bic": "BIC", "fpe": "FPE"}
"""Each `criterion`, which is a property of a `Fit`, with its usual spelling."""


@dataclass(frozen=True, repr=False, eq=False)
class Selection(Shown):
    """`fits[p, q]` is the maximum likelihood fit of each order; `criterion` ranks them.

    With a season it is `fits[p, q, P, Q]`. `left_out` counts orders too large for the series.
    `dataclasses.replace(selection, criterion="bic")` ranks the same fits by another criterion.
    """

    fits: Mapping[Any, Fit]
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

    def table(self, top: int | None = None) -> "Table":
        """The ranking, or its first `top` rows, with how far each fit is behind the best."""
        return views().table(self, top)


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
    max_p = as_count(max_p, "max_p", 0, MAX_ORDER)
    max_q = as_count(max_q, "max_q", 0, MAX_ORDER)
    if not isinstance(criterion, str) or criterion not in CRITERIA:
        raise ValueError(f"criterion must be one of {', '.join(CRITERIA)}, not {criterion!r}.")
    max_P, D, max_Q, s = as_seasonal(seasonal)
    if criterion == "fpe" and (max_q or max_P or max_Q):
        raise ValueError("FPE compares autoregressions only: give max_q=0, and no seasonal orders.")
    smallest = Request.of(
        x, (0, d, 0), (0, D, 0, s), "mle", mean, regressors, gaps, counts_time=bool(max_P or max_Q)
    )

    # Every model is checked before any is fitted, so that a limit is met at once.
    grid = list(product(range(max_p + 1), range(max_q + 1), range(max_P + 1), range(max_Q + 1)))
    requests = {}
    for p, q, P, Q in grid:
        with suppress(TooShort):
            requests[p, q, P, Q] = smallest.with_model((p, d, q), (P, D, Q, s), smallest.has_mean)

    fits: dict[tuple[int, ...], Fit] = {}
    with progress_bar(len(requests), "Models", progress) as report:
        for (p, q, P, Q), request in requests.items():
            one_less = (p - 1, q, P, Q), (p, q - 1, P, Q), (p, q, P - 1, Q), (p, q, P, Q - 1)
            nested = [fits[key] for key in one_less if key in fits]
            start = max(nested, key=lambda f: f.loglik, default=None)
            fits[p, q, P, Q] = fit_request(request, start=start)
            report(len(fits))
    if s == 1:
        fits = {(p, q): f for (p, q, _, _), f in fits.items()}
    return Selection(fits, criterion, left_out=len(grid) - len(fits))


class Candidate(NamedTuple):
    """What `stepwise` varies."""

    p: int
    q: int
    P: int
    Q: int
    mean: bool

    def distance(self, other: "Candidate") -> int:
        """The sum of the differences in each field."""
        return sum(abs(a - b) for a, b in zip(self, other, strict=True))

    def is_next_to(self, other: "Candidate") -> bool:
        """Whether just one part moves, by one: p or q or both, P or Q or both, or the mean."""
        moves = [
            max(abs(self.p - other.p), abs(self.q - other.q)),
            max(abs(self.P - other.P), abs(self.Q - other.Q)),
            abs(self.mean - other.mean),
        ]
        return sum(moves) == 1


STARTS = [
    Candidate(p=0, q=0, P=0, Q=0, mean=False),
    Candidate(p=0, q=1, P=0, Q=1, mean=False),
    Candidate(p=1, q=0, P=1, Q=0, mean=False),
]


def is_redundant(caution: Caution) -> bool:
    """Whether it tells of roots that cancel, or of an ordinary MA root that may undo a ∇."""
    if isinstance(caution, RootNearCircle):
        return caution.part is Part.MA and not caution.seasonal
    return isinstance(caution, RootsCancel)


def preference(f: Fit) -> tuple[bool, float]:
    """Smaller is better: the AICc, but models with redundant roots come last.

    Their likelihood flatters them: they forecast worse, and with too narrow intervals.
    """
    return any(map(is_redundant, f.cautions)), f.aicc


def stepwise(
    fitted: Callable[[Candidate], Fit], candidates: Sequence[Candidate], progress: bool = True
) -> dict[Candidate, Fit]:
    """The fits met on a walk down the `preference`, in order. It ends when no neighbour is better.

    The walk starts from the best of the candidates nearest to `STARTS`. The first of them must be
    possible; any other that cannot be fitted to this series is passed over.
    """
    fits: dict[Candidate, Fit] = {}
    scores = {}
    tried = set()
    to_try = [min(candidates, key=start.distance) for start in STARTS]
    here = None
    with progress_bar(None, "Models", progress) as report:
        while True:
            for candidate in to_try:
                if candidate in tried:
                    continue
                tried.add(candidate)
                try:
                    fits[candidate] = fitted(candidate)
                except CannotFit:
                    if not fits:
                        raise
                else:
                    scores[candidate] = preference(fits[candidate])
                report(len(tried))
            best = min(scores, key=scores.__getitem__)
            if best == here:
                return fits
            here = best
            to_try = [candidate for candidate in candidates if candidate.is_next_to(best)]
