"""A fitted model's residuals, from four sides."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from course.base.distributions import normal_quantile
from course.fitting.diagnostics import diagnose
from course.inference.sample import sample_acf
from course.plots.figure import GREY, panels
from course.plots.lags import acf
from course.plots.time import series


def diagnostics(fit: Any, lags: int | None = None) -> Figure:
    """The standardised residuals, their ACF, a Q–Q plot, and Ljung–Box p-values up to `lags`.

    `fit` is a model of any kind that `diagnose` takes: one that has residuals.
    """
    found = diagnose(fit, lags)
    spaced = np.asarray(found.residuals)
    z = spaced[np.isfinite(spaced)]
    figure, ((path, correlations), (normal, portmanteau)) = panels(2, rows=2, height=2.3)

    series(
        found.residuals, ax=path, title="standardised residuals", ylabel="residual", linewidth=0.9
    )
    path.axhspan(-1.96, 1.96, color=GREY, alpha=0.15, linewidth=0)

    # Lag 0 is always 1, and would flatten the small correlations that matter here.
    acf(spaced, found.lags, ax=correlations, title="their autocorrelations", gaps="keep")
    reach = max(
        3.5 / np.sqrt(z.size),
        1.15 * np.nanmax(np.abs(sample_acf(spaced, found.lags, gaps="keep")[1:])),
    )
    correlations.set(xlim=(0.5, found.lags + 0.5), ylim=(-reach, reach))

    quantiles = normal_quantile((np.arange(z.size) + 0.5) / z.size)
    normal.axline((0, 0), slope=1, color=GREY, linewidth=1)
    normal.plot(quantiles, np.sort(z), "o", markersize=3)
    normal.set(title="normal Q–Q plot", xlabel="normal quantile", ylabel="sorted residual")

    tested = np.flatnonzero(np.isfinite(found.p_values))
    portmanteau.plot(tested, found.p_values[tested], "o", markersize=4.5)
    portmanteau.axhline(0.05, color=GREY, linestyle="--", linewidth=1)
    portmanteau.set(title="Ljung–Box test (dashed: 5%)", xlabel="lags tested", ylabel="p-value")
    portmanteau.set(xlim=correlations.get_xlim(), ylim=(-0.05, 1.05))
    portmanteau.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    return figure
