"""The look of a GARCH fit."""

from math import inf

import numpy as np

from course.base.notation import subscript
from course.display.registry import table
from course.display.table import Table
from course.fitting.garch import GARCH, VarianceCaution

WORDING = {
    VarianceCaution.PREDICTABLE_MEAN: (
        "Neighbouring values are strongly correlated, and this model's mean is constant. Give it "
        "returns rather than prices, or the residuals of an ARIMA fit."
    ),
    VarianceCaution.NOT_CONVERGED: "The search did not come to rest: this may not be the maximum.",
    VarianceCaution.NO_CLUSTERS: (
        "α is 0, so the variance does not respond to shocks, and β says nothing of clusters."
    ),
    VarianceCaution.ON_A_BOUNDARY: "A coefficient is at its limit of 0: no standard errors hold.",
    VarianceCaution.NO_LONG_RUN: (
        "The persistence is 1 or more, so forecasts of the variance grow without limit. One "
        "lasting change in the variance can cause that."
    ),
}


@table.register
def garch_table(fitted: GARCH) -> Table:
    """The estimates with their standard errors, and the cautions below them."""
    names = ["mean", "ω"]
    names += [f"α{subscript(j + 1)}" for j in range(len(fitted.alpha))]
    names += [f"β{subscript(j + 1)}" for j in range(len(fitted.beta))]
    estimates = [fitted.mean, fitted.omega, *fitted.alpha, *fitted.beta]
    noise = "normal"
    if fitted.df < inf:
        noise = "Student's t"
        names.append("df")
        estimates.append(fitted.df)

    notes = [f"log-likelihood {fitted.loglik:.1f}, persistence {fitted.persistence:.3f}"]
    if skipped := np.isnan(fitted.line.values).sum():
        notes.append(f"The dates skip {skipped} steps, which are passed over as holidays are.")
    return Table(
        {"": names, "estimate": map(_figure, estimates), "se": map(_figure, fitted.se)},
        caption=f"GARCH({len(fitted.alpha)},{len(fitted.beta)}) with {noise} noise, "
        f"n = {len(fitted.residuals)}",
        notes=[*notes, *(WORDING[caution] for caution in fitted.cautions)],
    )


def _figure(value: float) -> float | str | None:
    """Three decimals, unless they would hide the number, as they do ω for returns in fractions."""
    if np.isnan(value):
        return None
    return f"{value:.2e}" if 0 < abs(value) < 0.002 else value
