"""How a bootstrap and a sampling distribution look."""

import numpy as np

from course.base.checks import Array
from course.base.notation import coefficient_names, number
from course.display.registry import table
from course.display.table import Table
from course.fitting.replicates import Bootstrap, Replicates


@table.register
def replicates_table(found: Replicates) -> Table:
    """Each coefficient's true value, bias, standard error and quantiles."""
    levels = 0.05, 0.25, 0.5, 0.75, 0.95
    quantiles = {f"{a:.0%}": np.quantile(found.coefficients, a, axis=0) for a in levels}
    return _table(found, "true", quantiles)


@table.register
def bootstrap_table(found: Bootstrap) -> Table:
    """Each coefficient's estimate, bias, standard error and basic 95% interval."""
    lower, upper = found.interval()
    return _table(found, "estimate", {"basic 95% from": lower, "to": upper}, found.warnings)


def _table(
    found: Replicates, centre: str, last: dict[str, Array], warnings: tuple[str, ...] = ()
) -> Table:
    notes = [*found.notes, *(f"Warning: {warning}" for warning in warnings)]
    if found.fitted and found.beta is not None and found.beta.size:
        errors = zip(found.fitted.regressor_names, found.beta.std(axis=0, ddof=1), strict=True)
        notes.insert(0, "se of β: " + ", ".join(f"{name} {number(se, 3)}" for name, se in errors))
    numbers = {centre: found.centre, "bias": found.bias, "se": found.se, **last}
    return Table(
        {"": coefficient_names(*found.orders), **numbers},
        caption=f"{found.description}: {len(found.phi):,} replicates",
        notes=notes,
    )
