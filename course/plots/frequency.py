"""A series' periodogram, with a model's spectrum over it."""

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from course.base.checks import as_number
from course.inference.periodogram import Periodogram
from course.inference.periodogram import periodogram as estimate
from course.plots.figure import BLUE, ORANGE, axes_or_new
from course.theory.model import ARMA, as_model


def periodogram(
    source: Periodogram | ArrayLike,
    m: int = 0,
    *,
    model: ARMA | None = None,
    per: float = 1,
    unit: str = "observation",
    log: bool = True,
    level: float | None = 0.95,
    ax: Axes | None = None,
    title: str = "",
) -> Axes:
    """A periodogram, or that of a series averaged with m neighbours on each side.

    A smoothed one has its interval at `level`, unless that is None. The dashed line is
    2π f(2πν) for `model`. `per` observations make one `unit`: for monthly data in cycles per year,
    give `per=12, unit="year"`. Only the frequencies are relabelled; the power stays as it is.
    """
    if isinstance(source, Periodogram) and m:
        raise ValueError("This is a periodogram already: give m to periodogram(x, m) instead.")
    if as_number(per, "per") <= 0:
        raise ValueError(f"per is the number of observations in one {unit}, and must be positive.")
    p = source if isinstance(source, Periodogram) else estimate(source, m)
    model, ax = None if model is None else as_model(model), axes_or_new(ax)
    name = "smoothed periodogram" if p.m else "periodogram"
    # On a log scale, neither rounding error nor a spectrum that touches 0 should set the limits.
    power = np.maximum(p.power, log * 1e-14 * p.power.max())
    width = 1.3 if p.m else 0.9 if p.n < 1000 else 0.4
    [line] = ax.plot(per * p.frequency, power, color=BLUE, linewidth=width, label=name)
    if p.m and level is not None:
        label = f"{100 * level:g}% interval"
        ax.fill_between(
            per * p.frequency, *p.interval(level), color=BLUE, alpha=0.18, lw=0, label=label
        )
    if model is not None:
        # The angles of the AR roots are added so that no narrow peak falls between grid points.
        omega = np.union1d(np.linspace(0, np.pi, 600), np.abs(np.angle(model.ar_roots)))
        spectrum = np.maximum(2 * np.pi * model.spectrum(omega), log * power.min() / 10)
        ax.plot(per * omega / (2 * np.pi), spectrum, "--", color=ORANGE, lw=1.8, label="model")
        ax.legend(edgecolor="none", fontsize=10)
    ax.set(xlabel=f"frequency (cycles per {unit})", ylabel="power", title=title, xlim=(0, per / 2))
    if log:
        ax.set_yscale("log")
    else:
        line.sticky_edges.y.append(0)
        ax.update_datalim([(0, 0)])
        ax.autoscale_view()
    return ax
