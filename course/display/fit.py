"""How a fit looks: a title, its equation and a table."""

from collections.abc import Iterable
from html import escape
from typing import Any

import numpy as np

from course.base.notation import coefficient_names, number, superscript
from course.display.equation import equation_latex, latex_exponents, polynomial_text, signed_sum
from course.display.registry import html, table, text
from course.display.results import forecast_table
from course.display.table import Table
from course.fitting.fitted import Fit, Interpolation
from course.fitting.request import METHODS


@text.register
def fit_text(f: Fit) -> str:
    """The title, the equation and the table."""
    equation = _factored(f, latex=False) if _has_factors(f) else repr(f.model)
    return "\n".join([_title(f), equation, repr(f.table())])


@html.register
def fit_html(f: Fit) -> str:
    """The same, with the equation typeset."""
    m = f.model
    if _has_factors(f):
        equation = _factored(f, latex=True)
    else:
        equation = equation_latex(m.phi, m.theta, m.sigma2, m.mean)
    head = f'<p>{escape(_title(f))}</p><p style="overflow-x:auto">${equation}$</p>'
    return head + f.table()._repr_html_()


@table.register
def fit_table(f: Fit) -> Table:
    """The estimates and their standard errors, with the criteria and warnings as notes."""
    m = f.model
    orders = f.request.orders
    names = coefficient_names(orders.p, orders.q, orders.P, orders.Q)
    errors = [None if np.isnan(se) else se for se in f.se]
    rows: list[Any] = list(zip(names, f.coefficients, errors, strict=True))
    for name, beta, se in zip(f.regressor_names, f.beta, f.beta_se, strict=True):
        rows.append((f"β {name}", *_estimate(beta, se)))
    if f.has_mean:
        name = "drift μ" if len(f.differences) == 1 else "mean μ"
        rows.append((name, *_estimate(m.mean, f.mean_se)))
        rows.append(("intercept c", number(m.intercept), None))
    rows.append(("variance σ²", number(m.sigma2), None))
    notes = [
        f"log-likelihood {f.loglik:z.2f}, AIC {f.aic:z.2f}, AICc {f.aicc:z.2f}, BIC {f.bic:z.2f}",
        *(f"Warning: {caution}" for caution in f.cautions),
    ]
    return Table.from_rows(["", "estimate", "standard error"], rows, digits=4, notes=notes)


@table.register
def interpolation_table(found: Interpolation) -> Table:
    """One row for each gap, with the 95% interval."""
    full = forecast_table(found)
    columns = {"time": full["time"], "value": full["forecast"]}
    columns |= {name: full[name] for name in ("se", "95% from", "to")}
    return Table(columns, digits=full.digits)


def _estimate(value: float, se: float) -> tuple[str, str]:
    # A large value needs more digits, or its standard error would be lost in the rounding.
    digits = int(np.clip(np.nan_to_num(np.log10(abs(value) / se + 1)) + 3, 4, 12))
    return number(value, digits), number(se)


def _has_factors(f: Fit) -> bool:
    """Whether the equation needs more than an ARMA's: a season or regressors."""
    P, D, Q, _ = f.seasonal
    return bool(f.beta.size or P or D or Q)


def _title(f: Fit) -> str:
    _, d, _ = f.order
    gaps = len(f.residuals) - f.n
    values = f"{f.n + sum(f.differences):,} values"
    if gaps:
        values += " (and 1 gap)" if gaps == 1 else f" (and {gaps:,} gaps)"
    title = f"{f.name} fitted to {values} by {METHODS[f.method]}"
    if d and not _has_factors(f):
        times = {1: "once", 2: "twice"}.get(d, f"{d} times")
        title += f"; below, X is the series differenced {times}"
    return title


def _factored(f: Fit, latex: bool) -> str:
    """φ(B)Φ(Bˢ)(∇ᵈ∇ₛᴰ(Y_t − β′r_t) − μ) = θ(B)Θ(Bˢ)Z_t, with the estimates put in."""
    _, d, _ = f.order
    _, D, _, s = f.seasonal
    ordinary, seasonal = f.factors
    y, z, regression = ("Y_t", "Z_t", r"\beta' r_t") if latex else ("Y[t]", "Z[t]", "β′r[t]")

    def factor(coefficients: Iterable[float], lag: int, power: int = 1) -> str:
        if not power or not any(coefficients):
            return ""
        bracket = f"({polynomial_text([1, *coefficients], lag, latex)})"
        if power == 1:
            return bracket
        return f"{bracket}^{{{power}}}" if latex else bracket + superscript(power)

    def applied(operator: str, term: str, is_sum: bool, brackets: str = "()") -> str:
        if not operator:
            return term
        if is_sum:
            return operator + brackets[0] + term + brackets[1]
        space = "\\," if latex else " "
        return operator + space + term if term in (y, z) else operator + term

    ar = factor(-ordinary.phi, 1) + factor(-seasonal.phi, s)
    ma = factor(ordinary.theta, 1) + factor(seasonal.theta, s)
    nabla = factor([-1], 1, d) + factor([-1], s, D)

    # From the inside out: the errors, their differences, those less μ, and the AR side.
    has_beta = f.beta.size > 0
    left = applied(nabla, f"{y} - {regression}" if has_beta else y, is_sum=has_beta)
    left = signed_sum([(1, left), (-f.model.mean, "")])
    is_sum = f.model.mean != 0 or (has_beta and not nabla)
    left = applied(ar, left, is_sum, "[]" if nabla else "()")
    equation = f"{left} = {applied(ma, z, is_sum=False)}"

    sigma2 = number(f.model.sigma2)
    if latex:
        return latex_exponents(rf"{equation}, \quad Z_t \sim \mathrm{{WN}}(0, {sigma2})")
    return f"{equation},  Z[t] ~ WN(0, {sigma2})"
