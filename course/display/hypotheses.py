"""How the outcomes of tests look."""

from collections.abc import Sequence

import numpy as np

from course.display.registry import table
from course.display.table import Table
from course.fitting.diagnostics import Diagnostics
from course.fitting.nesting import LikelihoodRatio
from course.inference.noise_tests import NoiseTest


def tabulate(tests: Sequence[NoiseTest], caption: str = "") -> Table:
    """Several tests, one to a row."""
    names = ["test", "looks for", "statistic", "expected", "p-value", "rejects at 5%"]
    rows = [
        (t.name, t.looks_for, t.statistic, t.expected, t.p_value, t.p_value < 0.05) for t in tests
    ]
    return Table.from_rows(names, rows, digits={"statistic": 1, "expected": 1}, caption=caption)


@table.register
def noise_test_table(test: NoiseTest) -> Table:
    """The test as one row."""
    return tabulate([test])


@table.register
def diagnostics_table(found: Diagnostics) -> Table:
    """The tests, one to a row."""
    count = np.isfinite(np.asarray(found.residuals)).sum()
    shown = tabulate(found.tests, f"Tests on {count} standardised residuals")
    if found.has_regressors:
        shown.notes = (
            "Judge by the adjusted Ljung–Box, which allows for the regressors. If they include a "
            "trend, the rank test hardly ever rejects, and its pass is no evidence.",
        )
    elif found.adjusted_ljung_box:
        shown.notes = ("Judge by the adjusted Ljung–Box, which allows for the gaps.",)
    return shown


@table.register
def likelihood_ratio_table(test: LikelihoodRatio) -> Table:
    """The two models, with the test below them."""
    rows = [(f.name, f.parameters, f.loglik) for f in (test.small, test.large)]
    p_value = f"{test.p_value:.3f}" if test.p_value >= 0.001 else "below 0.001"
    verdict = "rejected" if test.p_value < 0.05 else "not rejected"
    notes = [
        f"Twice the gain is {test.statistic:.2f} on {test.df} df: p-value {p_value}, so the "
        f"smaller model is {verdict} at 5%."
    ]
    if test.both_sides_grow:
        notes.append(
            "Warning: AR and MA terms were added together. They can cancel under the smaller "
            "model, so the χ² law fails and the p-value is too small."
        )
    return Table.from_rows(["model", "parameters", "log L"], rows, digits=2, notes=notes)
