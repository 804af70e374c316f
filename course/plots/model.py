"""Pictures of a model: its roots, its spectrum, and all of it at a glance."""

from collections import Counter

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from course.plots.figure import BLUE, GREY, ORANGE, axes_or_new, panels
from course.plots.lags import acf, pacf
from course.plots.time import series
from course.theory.model import ARMA, as_model


def roots(model: ARMA, *, ax: Axes | None = None, inverse: bool = False, title: str = "") -> Axes:
    """AR roots as crosses and MA roots as rings, with the unit circle; or their inverses."""
    model, ax, reach = as_model(model), axes_or_new(ax), 1.0
    ax.add_patch(Circle((0, 0), 1, facecolor=(GREY, 0.12), edgecolor=GREY))
    ax.axhline(0, color=GREY, linewidth=0.5)
    ax.axvline(0, color=GREY, linewidth=0.5)
    for name, z, marker, color in (
        ("AR", model.ar_roots, "x", BLUE),
        ("MA", model.ma_roots, "o", ORANGE),
    ):
        z = 1 / z if inverse else z
        if z.size:
            ax.plot(z.real, z.imag, marker, color=color, fillstyle="none", mew=2, ms=9, label=name)
            reach = max(reach, np.abs(z).max())
        for point, count in Counter(z).items():
            if count > 1:
                place = point.real, point.imag
                ax.annotate(f"×{count}", place, (2, 7), textcoords="offset points")
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc="lower left", handletextpad=0, borderpad=0.25, labelspacing=0.2)
    limits = -1.3 * reach, 1.3 * reach
    ax.set(xlim=limits, ylim=limits, aspect="equal", xlabel="real part", ylabel="imaginary part")
    ax.set_title(title or ("inverse roots" if inverse else "roots"))
    return ax


def spectrum(model: ARMA, *, ax: Axes | None = None, log: bool = False, title: str = "") -> Axes:
    """The spectral density from 0 to π radians, on a logarithmic scale if `log`."""
    model, ax = as_model(model), axes_or_new(ax)
    # The angles of the AR roots are added so that no narrow peak falls between grid points.
    omega = np.union1d(np.linspace(0, np.pi, 400), np.abs(np.angle(model.ar_roots)))
    ax.plot(omega, model.spectrum(omega))
    ax.set(xlabel=r"frequency $\omega$", ylabel=r"$f(\omega)$", title=title)
    ax.set_xticks([0, np.pi / 2, np.pi], ["0", "π/2", "π"])
    if log:
        ax.set_yscale("log")
    else:
        ax.set_ylim(bottom=0)
    return ax


def overview(model: ARMA, lags: int = 20, n: int = 200, seed: int | None = 1) -> Figure:
    """The roots, a simulated path, the ACF and the PACF of a stationary model, in one row."""
    path = as_model(model).simulate(n, seed)
    figure, axes = panels(4, height=2.7)
    roots(model, ax=axes[0])
    series(path, ax=axes[1], title="a path", linewidth=0.8)
    acf(model, lags, ax=axes[2])
    pacf(model, lags, ax=axes[3])
    return figure
