"""Choose p and q by fitting every order on a grid and comparing a criterion."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course.checks import as_count, as_series
from course.display import ShownAsTable, Table
from course.inference.criteria import fpe
from course.inference.estimation import MAX_ORDER, fit
from course.inference.fitted import Fit

_CRITERIA = {"aic": "AIC", "aicc": "AICc", "bic": "BIC", "fpe": "FPE"}
_CAUTIONS = {
    "did not converge": "did not converge",
    "An AR root": "AR root near the circle",
    "An MA root": "MA root near the circle",
    "nearly cancel": "roots nearly cancel",
}


def _score(f: Fit, criterion: str) -> float:
    return fpe(f.model.sigma2, f.model.p, f.n) if criterion == "fpe" else getattr(f, criterion)


def _caution(f: Fit) -> str:
    """The fit's warnings, a few words each."""
    return "; ".join(short for words, short in _CAUTIONS.items() if words in " ".join(f.warnings))


@dataclass(frozen=True, repr=False, eq=False)
class Selection(ShownAsTable):
    """`fits[p, q]` is the maximum likelihood fit of each order; `criterion` ranks them.

    `dataclasses.replace(selection, criterion="bic")` ranks the same fits by another criterion.
    """

    fits: Mapping[tuple[int, int], Fit]
    criterion: str

    @property
    def ranking(self) -> list[Fit]:
        """All the fits, best first."""
        return sorted(self.fits.values(), key=lambda f: _score(f, self.criterion))

    @property
    def best(self) -> Fit:
        """The fit with the smallest criterion."""
        return self.ranking[0]

    def table(self, top: int | None = None) -> Table:
        """The ranking, or its first `top` rows, with how far each fit is behind the best."""
        fits = self.ranking[: None if top is None else as_count(top, "top", 1)]
        names = [name for name in _CRITERIA if name != "fpe" or self.criterion == "fpe"]
        columns: dict[str, list[Any]] = {
            "p": [f.model.p for f in fits],
            "q": [f.model.q for f in fits],
            "log L": [f.loglik for f in fits],
            **{_CRITERIA[name]: [_score(f, name) for f in fits] for name in names},
            "behind": [_score(f, self.criterion) - _score(fits[0], self.criterion) for f in fits],
        }
        cautions = {"caution": words} if any(words := [*map(_caution, fits)]) else {}
        caption = f"{len(self.fits)} models with d = {fits[0].order[1]}, ranked by "
        digits: dict[str, int] = dict.fromkeys(columns, 2)
        if self.criterion == "fpe":  # it is in the squared units of the data
            digits["FPE"] = digits["behind"] = max(2, 4 - int(np.log10(columns["FPE"][0])))
        return Table(columns | cautions, digits=digits, caption=caption + _CRITERIA[self.criterion])


def select_order(
    x: ArrayLike,
    max_p: int = 4,
    max_q: int = 4,
    d: int = 0,
    *,
    mean: bool | None = None,
    criterion: str = "aicc",
) -> Selection:
    """Fit ARIMA(p, d, q) for all p ≤ max_p and q ≤ max_q, and rank the fits.

    `criterion` is "aicc", "aic", "bic" or, with max_q = 0, "fpe"; `mean` is as in `fit`. Each
    search also starts from the best model nested in it, so a larger model never has a lower
    likelihood than a smaller one that it contains.

    >>> from course import data
    >>> select_order(data.lake_huron(), max_p=2, max_q=1).best.order
    (1, 0, 1)
    """
    max_p, max_q = as_count(max_p, "max_p", 0, MAX_ORDER), as_count(max_q, "max_q", 0, MAX_ORDER)
    if not isinstance(criterion, str) or criterion not in _CRITERIA:
        raise ValueError(f"criterion must be one of {', '.join(_CRITERIA)}, not {criterion!r}.")
    if criterion == "fpe" and max_q:
        raise ValueError("FPE compares autoregressions only: give max_q=0.")
    n, needed = as_series(x).size, as_count(d, "d") + max_p + max_q + 4
    if n < needed:
        raise ValueError(f"The largest model needs {needed} values, not {n}: lower max_p or max_q.")
    fits: dict[tuple[int, int], Fit] = {}
    for p, q in product(range(max_p + 1), range(max_q + 1)):
        nested = [fits[order] for order in ((p - 1, q), (p, q - 1)) if order in fits]
        start = max(nested, key=lambda f: f.loglik).model if nested else None
        fits[p, q] = fit(x, (p, d, q), mean=mean, start=start)
    return Selection(fits, criterion)
