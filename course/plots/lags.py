"""Functions of the lag: weights, autocorrelations and partial autocorrelations."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from course.base.calendar import timeline
from course.base.checks import as_count, as_series
from course.inference.sample import (
    bartlett_band,
    divisors,
    sample_acf,
    sample_ccf,
    sample_pacf,
    white_noise_band,
)
from course.plots.figure import BLUE, GREY, ORANGE, axes_or_new, panels
from course.theory.model import ARMA, as_model


def stems(
    values: ArrayLike, first: int = 0, *, ax: Axes | None = None, color: str = BLUE, **labels: Any
) -> Axes:
    """One stem for each value, at lags `first`, `first` + 1, …; `labels` go to `ax.set`."""
    ax, y = axes_or_new(ax), as_series(values, "values")
    lags = first + np.arange(len(y))
    ax.axhline(0, color=GREY, linewidth=0.8)
    ax.vlines(lags, 0, y, color=color, linewidth=1.8)
    ax.plot(lags, y, "o", color=color, markersize=4.5 if len(y) < 35 else 3)
    ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    ax.set(**{"xlabel": "lag", **labels})
    return ax


def weights(
    model: ARMA, lags: int = 15, kind: str = "psi", *, ax: Axes | None = None, title: str = ""
) -> Axes:
    """The weights of a model: `kind` is "psi", "pi", "cumulative" or "two-sided"."""
    model = as_model(model)
    kinds = {
        "psi": (model.psi, r"$\psi_j$"),
        "pi": (model.pi, r"$\pi_j$"),
        "cumulative": (model.cumulative_response, r"$\psi_0 + \cdots + \psi_j$"),
        "two-sided": (lambda lags: model.two_sided_psi(lags)[1], r"$\psi_j$"),
    }
    if kind not in kinds:
        raise ValueError(f"kind must be one of {', '.join(kinds)}; it is {kind!r}.")
    values, label = kinds[kind][0](lags), kinds[kind][1]
    return stems(values, lags + 1 - len(values), ax=ax, xlabel="lag $j$", ylabel=label, title=title)


def acf(
    source: ARMA | ArrayLike,
    lags: int = 20,
    *,
    ax: Axes | None = None,
    band: str | None = "white",
    model: ARMA | None = None,
    title: str = "",
    gaps: str = "refuse",
) -> Axes:
    """The ACF of a model, or the sample ACF of a series with its 95% band.

    `band` is "white" (±1.96/√n), "bartlett" or None. The ACF of `model` is added as rings.
    With `gaps="keep"`, NaN is a gap, and n counts only the pairs that are left at each lag.
    """
    rings = None if model is None else as_model(model).acf(lags)
    if isinstance(source, ARMA):
        return _correlogram(source.acf(lags), "ACF", 0, ax, title, None, rings)
    rho, white = sample_acf(source, lags, gaps=gaps), _white_band(source, lags, gaps)
    bartlett = white * bartlett_band(rho, 1)[1:] / white_noise_band(1)
    bands = {"white": white, "bartlett": bartlett, None: None}
    if band not in bands:
        raise ValueError(f'band must be "white", "bartlett" or None, not {band!r}.')
    return _correlogram(rho, "sample ACF", 0, ax, title, bands[band], rings)


def pacf(
    source: ARMA | ArrayLike,
    lags: int = 20,
    *,
    ax: Axes | None = None,
    model: ARMA | None = None,
    title: str = "",
    gaps: str = "refuse",
) -> Axes:
    """The PACF of a model from lag 1, or the sample PACF of a series with the band ±1.96/√n.

    The PACF of `model` is added as rings.
    """
    lags = as_count(lags, "lags", 1)
    rings = None if model is None else as_model(model).pacf(lags)
    if isinstance(source, ARMA):
        return _correlogram(source.pacf(lags), "PACF", 1, ax, title, None, rings)
    alpha = sample_pacf(source, lags, gaps=gaps)
    return _correlogram(alpha, "sample PACF", 1, ax, title, _white_band(source, lags, gaps), rings)


def ccf(
    x: ArrayLike, y: ArrayLike, lags: int = 20, *, ax: Axes | None = None, title: str = ""
) -> Axes:
    """The sample correlation of x_{t+h} with y_t: stems at h > 0 mean that y leads x.

    The band ±1.96/√n is for independent series of which at least one is white noise.
    """
    h, rho = sample_ccf(x, y, lags)
    ax = stems(rho, h[0], ax=ax, xlabel="lag $h$", ylabel="sample CCF", title=title)
    band = white_noise_band(np.size(x))
    ax.axhspan(-band, band, color=GREY, alpha=0.2, linewidth=0, zorder=0)
    ax.set_ylim(-1.08, 1.08)
    return ax


def lag_scatter(x: ArrayLike, lag: int = 1, *, ax: Axes | None = None, title: str = "") -> Axes:
    """x_t against x_{t−lag}, with the line through the mean whose slope is ρ̂(lag). NaN is a gap."""
    values, lag = timeline(x).values, as_count(lag, "lag", 1)
    rho, mean = sample_acf(values, lag, gaps="keep")[lag], float(np.nanmean(values))
    ax = panels(figsize=(3.6, 3.6))[1] if ax is None else ax
    ax.plot(values[:-lag], values[lag:], "o", color=BLUE, markersize=3, alpha=0.6, mew=0)
    ax.axline((mean, mean), slope=rho, color=ORANGE, linewidth=1.5)
    margin = 0.05 * (np.nanmax(values) - np.nanmin(values))
    limits = np.nanmin(values) - margin, np.nanmax(values) + margin
    ax.set(xlim=limits, ylim=limits, aspect="equal", xlabel=f"$x_{{t-{lag}}}$", ylabel="$x_t$")
    ax.set_title(title or rf"$\hat\rho({lag}) = {rho:z.2f}$")
    return ax


def _white_band(x: ArrayLike, lags: int, gaps: str) -> np.ndarray:
    return white_noise_band(1) / np.sqrt(divisors(timeline(x, gaps).values, lags)[1:])


def _correlogram(
    values: np.ndarray, name: str, first: int, ax: Axes | None, title: str, band: Any, rings: Any
) -> Axes:
    ax = stems(values[first:], first, ax=ax, xlabel="lag $h$", ylabel=name, title=title)
    if band is not None and len(values) > 1:
        width = np.broadcast_to(band, len(values) - 1)
        edges = np.arange(len(values)) + 0.5
        ax.stairs(width, edges, baseline=-width, fill=True, color=GREY, alpha=0.2, zorder=0)
    if rings is not None:
        lags = np.arange(first, len(values))
        ax.plot(lags, rings[first:], "o", color=ORANGE, fillstyle="none", label="model")
        ax.legend(frameon=False, handletextpad=0.1, loc="lower right")
    ax.set(ylim=(-1.08, 1.08), xlim=(-0.7, len(values) - 0.3))
    return ax
