"""A first guess at what makes a series stationary: a Box–Cox λ, a season, a difference."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course.checks import Array, as_count, as_series, require_varying
from course.display import ShownAsTable, Table
from course.inference.box_cox import box_cox
from course.inference.decomposition import decompose
from course.times import index_of

DICKEY_FULLER_5_PERCENT = -2.86
"""The large-sample 5% point of `dickey_fuller` under a unit root (MacKinnon, 2010)."""

_PERIODS = {"h": 24, "B": 5, "D": 7, "W": 52, "M": 12, "BM": 12, "Q": 4, "BQ": 4}


def dickey_fuller(x: ArrayLike, lags: int = 0) -> float:
    """The t-ratio of b in the regression ∇x_t = a + b x_{t−1} + Σ c_j ∇x_{t−j}, j = 1..lags.

    A unit root means b = 0. It is rejected at the 5% level if the ratio is below about −2.86.

    >>> round(dickey_fuller([1, 3, 2, 4, 1, 2]), 2)
    -3.62
    """
    values = as_series(x, at_least=2 * as_count(lags, "lags", 0, 100) + 5)
    require_varying(values)
    values = (values - values.mean()) / values.std()
    rows = np.lib.stride_tricks.sliding_window_view(np.diff(values), lags + 1)
    y, design = rows[:, -1], np.column_stack([values[lags:-1], np.ones(len(rows)), rows[:, :-1]])
    inverse = np.linalg.pinv(design)
    variance = np.sum((y - design @ (inverse @ y)) ** 2) / (y.size - design.shape[1])
    if variance < 1e-20:
        raise ValueError("The series follows an exact formula: there is no noise to model.")
    return float(inverse[0] @ y / np.sqrt(variance * inverse[0] @ inverse[0]))


@dataclass(frozen=True, repr=False)
class Preparation(ShownAsTable):
    """The Box–Cox `lam`, the season's `period` (1 for none) and `d`, with the reason for each."""

    lam: float
    period: int
    d: int
    reasons: tuple[str, str, str]

    def table(self) -> Table:
        """The three choices and their reasons."""
        values = [f"{self.lam:g}", self.period, self.d]
        return Table({"choice": ["λ", "period", "d"], "value": values, "why": self.reasons})


def _choose_lam(x: Array, block: int) -> tuple[float, str]:
    from scipy.stats import linregress

    blocks = x[x.size % block :].reshape(-1, block)
    blocks = blocks[np.ptp(blocks, axis=1) > 0]
    level, spread = blocks.mean(axis=1), blocks.std(axis=1)
    if x.min() < 0:
        return 1, "there are negative values"
    if level.size < 4 or level.max() < 1.5 * level.min():
        return 1, "too little change of level to tell"
    line = linregress(np.log(level), np.log(spread))
    if line.slope < max(0.25, 2 * line.stderr):
        return 1, "the spread does not clearly grow with the level"
    lam = 0 if line.slope > 0.75 and x.min() > 0 else 0.5
    return lam, f"the spread grows like the level to the power {line.slope:.1f}"


def _calendar_period(index: Any) -> int:
    unit = getattr(index, "freqstr", None) or getattr(index, "inferred_freq", None) or ""
    return _PERIODS.get(unit.split("-")[0].rstrip("SE"), 1)


def _choose_period(y: Array, period: int) -> tuple[int, str]:
    from scipy.stats import kruskal

    if period == 1:
        return 1, "no calendar suggests one"
    if y.size < 3 * period or np.ptp(np.diff(y)) == 0:
        return 1, f"too few cycles of {period} to tell"
    if kruskal(*(np.diff(y)[k::period] for k in range(period))).pvalue > 0.01:
        return 1, f"no clear pattern repeats every {period} steps"
    return period, f"the changes repeat a pattern every {period} steps"


def suggest_preparation(
    x: ArrayLike, lam: float | None = None, period: int | None = None, d: int | None = None
) -> Preparation:
    """Rules of thumb for whichever of `lam`, `period` and `d` is left as None.

    λ is 1, ½ or 0, whichever is nearest to 1 − b when the standard deviation of a block grows
    clearly like its mean to the power b. The period is that of the pandas index's calendar (12 for
    months), if a Kruskal–Wallis test at 1% finds that the changes depend on the season. d is 1
    unless `dickey_fuller`, with ∛(n − 1) lags, rejects a unit root. A plot can overrule all three.

    >>> from course import data
    >>> steps = suggest_preparation(data.airline())
    >>> steps.lam, steps.period, steps.d
    (0, 12, 1)
    """
    values = as_series(x, at_least=16)
    require_varying(values)
    cycle = (
        _calendar_period(index_of(x, values.size))
        if period is None
        else as_count(period, "period", 1)
    )
    why_lam = why_period = why_d = "your choice"
    if lam is None:
        lam, why_lam = _choose_lam(values, cycle if cycle > 1 else 10)
    y = box_cox(values, lam)
    if period is None:
        period, why_period = _choose_period(y, cycle)
    if d is None:
        adjusted = y - decompose(y, 1, period).season
        ratio = dickey_fuller(adjusted, min(int((y.size - 1) ** (1 / 3)), 100))
        d = int(ratio > DICKEY_FULLER_5_PERCENT)
        why_d = f"Dickey–Fuller ratio {ratio:z.2f}: a unit root is {'not ' * d}rejected"
    return Preparation(lam, period, as_count(d, "d"), (why_lam, why_period, why_d))
