"""How a fit looks, alone and among others."""

from html import escape
from typing import Any

import numpy as np

from course.base.checks import as_count
from course.display.cautions import fit_cautions, interval_cautions
from course.display.equation import (
    coefficient_names,
    equation_latex,
    latex_exponents,
    number,
    order_name,
    polynomial_text,
    signed_sum,
    subscript,
    superscript,
)
from course.display.hypotheses import tabulate
from course.display.table import ShownAsTable, Table

METHODS = {
    "mle": "maximum likelihood",
    "css": "conditional least squares",
    "uls": "unconditional least squares",
    "backcast": "unconditional least squares with backcasting",
    "yule-walker": "Yule–Walker",
    "burg": "Burg's algorithm",
    "innovations": "the innovations algorithm",
    "hannan-rissanen": "Hannan–Rissanen",
}


CRITERIA = {"aic": "AIC", "aicc": "AICc", "bic": "BIC", "fpe": "FPE"}


def model_name(order: tuple[int, ...], seasonal: tuple[int, ...]) -> str:
    """The usual name of a model with these orders.

    >>> model_name((0, 1, 1), (0, 1, 1, 12)), model_name((2, 0, 0), (0, 0, 0, 1))
    ('ARIMA(0,1,1)×(0,1,1)₁₂', 'AR(2)')
    """
    if any(seasonal[:3]):
        return "ARIMA({},{},{})×({},{},{})".format(*order, *seasonal) + subscript(seasonal[3])
    return "ARIMA({},{},{})".format(*order) if order[1] else order_name(*order[::2])


def _factored(fit: Any, latex: bool) -> str:
    """φ(B)Φ(Bˢ)(∇ᵈ∇ₛᴰ(Y_t − β′r_t) − μ) = θ(B)Θ(Bˢ)Z_t, with the estimates put in."""
    (_, d, _), (_, D, _, s), m = fit.order, fit.seasonal, fit.model

    def factor(coefficients: Any, lag: int, power: int = 1) -> str:
        raised = (f"^{{{power}}}" if latex else superscript(power)) * (power > 1)
        text = f"({polynomial_text([1, *coefficients], lag, latex)}){raised}"
        return text if power and any(coefficients) else ""

    y, z, part = ("Y_t", "Z_t", r"\beta' r_t") if latex else ("Y[t]", "Z[t]", "β′r[t]")
    space = "\\," if latex else " "
    pairs = list(zip(fit.factors, (1, s), strict=True))
    ar = "".join(factor(-each.phi, lag) for each, lag in pairs)
    ma = "".join(factor(each.theta, lag) for each, lag in pairs)
    nabla = factor([-1], 1, d) + factor([-1], s, D)
    series = f"{y} - {part}" if fit.beta.size else y
    if nabla:
        series = f"{nabla}({series})" if fit.beta.size else nabla + space + series
    series = signed_sum([(1, series), (-m.mean, "")])
    if ar and (m.mean or (fit.beta.size and not nabla)):
        series = f"[{series}]" if nabla else f"({series})"
    equation = f"{ar}{space * (series == y and bool(ar))}{series} = {ma}{space * bool(ma)}{z}"
    if latex:
        return latex_exponents(rf"{equation}, \quad Z_t \sim \mathrm{{WN}}(0, {number(m.sigma2)})")
    return f"{equation},  Z[t] ~ WN(0, {number(m.sigma2)})"


def _estimate(value: float, se: float) -> tuple[str, str]:
    # A large value needs more digits, or its standard error would be lost in the rounding.
    digits = int(np.clip(np.nan_to_num(np.log10(abs(value) / se + 1)) + 3, 4, 12))
    return number(value, digits), number(se)


class FitTable(ShownAsTable):
    """The look of a `Fit`."""

    @property
    def name(self: Any) -> str:
        """The model in a few letters, such as ARIMA(0,1,1)×(0,1,1)₁₂."""
        name = model_name(self.order, self.seasonal)
        return (
            f"Regression with {name.replace('White', 'white')} errors" if self.beta.size else name
        )

    @property
    def warnings(self: Any) -> tuple[str, ...]:
        """Reasons to distrust this fit, in sentences; empty if there are none."""
        return tuple(caution.sentences for caution in fit_cautions(self))

    def table(self: Any) -> Table:
        """The estimates and their standard errors, with the criteria and warnings as notes."""
        m, names = self.model, coefficient_names(*self.order[::2], *self.seasonal[::2])
        errors = [None if np.isnan(se) else se for se in self.se]
        rows: list[Any] = list(zip(names, self.coefficients, errors, strict=True))
        for name, beta, se in zip(self.regressor_names, self.beta, self.beta_se, strict=True):
            rows.append((f"β {name}", *_estimate(beta, se)))
        if self.has_mean:
            name = "drift μ" if len(self.differences) == 1 else "mean μ"
            rows.append((name, *_estimate(m.mean, self.mean_se)))
            rows.append(("intercept c", number(m.intercept), None))
        rows.append(("variance σ²", number(m.sigma2), None))
        scores = "log-likelihood {:z.2f}, AIC {:z.2f}, AICc {:z.2f}, BIC {:z.2f}"
        notes = [scores.format(self.loglik, self.aic, self.aicc, self.bic)]
        notes += [f"Warning: {warning}" for warning in self.warnings]
        return Table.from_rows(["", "estimate", "standard error"], rows, digits=4, notes=notes)

    def _heading(self: Any, latex: bool) -> tuple[str, str]:
        """The title and the equation."""
        m, d, gaps = self.model, self.order[1], len(self.residuals) - self.n
        values = f"{self.n + sum(self.differences):,} values"
        values += f" (and {gaps:,} gap{'s' * (gaps > 1)})" * (gaps > 0)
        title = f"{self.name} fitted to {values} by {METHODS[self.method]}"
        if self.beta.size or any(self.seasonal[:3]):
            return title, _factored(self, latex)
        times = "once" if d == 1 else "twice" if d == 2 else f"{d} times"
        title += f"; below, X is the series differenced {times}" * (d > 0)
        return title, equation_latex(m.phi, m.theta, m.sigma2, m.mean) if latex else repr(m)

    def __repr__(self) -> str:
        return "\n".join([*self._heading(False), repr(self.table())])

    def _repr_html_(self) -> str:
        title, equation = self._heading(True)
        head = f'<p>{escape(title)}</p><p style="overflow-x:auto">${equation}$</p>'
        return head + self.table()._repr_html_()


class SelectionTable(ShownAsTable):
    """The look of a `Selection`."""

    def table(self: Any, top: int | None = None) -> Table:
        """The ranking, or its first `top` rows, with how far each fit is behind the best."""
        fits = self.ranking[: None if top is None else as_count(top, "top", 1)]
        best, seasonal = fits[0], fits[0].seasonal[3] > 1
        orders = [(*f.order[::2], *f.seasonal[::2]) for f in fits]
        columns: dict[str, Any] = dict(
            zip("pqPQ"[: 2 + 2 * seasonal], zip(*orders, strict=True), strict=False)
        )
        if len({f.has_mean for f in fits}) > 1:
            columns["drift"] = [f.has_mean for f in fits]
        columns["log L"] = [f.loglik for f in fits]
        for key, name in CRITERIA.items():
            if key != "fpe" or self.criterion == "fpe":
                columns[name] = [getattr(f, key) for f in fits]
        scores = columns[CRITERIA[self.criterion]]
        columns["behind"] = [score - scores[0] for score in scores]
        digits: dict[str, int] = dict.fromkeys(columns, 2)
        if self.criterion == "fpe":  # it is in the squared units of the data
            digits["FPE"] = digits["behind"] = max(2, 4 - int(np.log10(scores[0])))
        if any(words := ["; ".join(c.short for c in fit_cautions(f)) for f in fits]):
            columns["caution"] = words
        d = f"d = {best.order[1]}" + f", D = {best.seasonal[1]}, s = {best.seasonal[3]}" * seasonal
        caption = f"{len(self.fits)} models with {d}, ranked by {CRITERIA[self.criterion]}"
        notes = [f"The series is too short for {self.left_out} larger models."] * (
            self.left_out > 0
        )
        return Table(columns, digits=digits, caption=caption, notes=notes)


class ReplicatesTable(ShownAsTable):
    """The look of `Replicates`."""

    @property
    def _orders(self: Any) -> tuple[int, ...]:
        return (
            self.phi.shape[1],
            self.theta.shape[1],
            *(self.fitted.seasonal[::2] if self.fitted else ()),
        )

    def _table(
        self: Any, centre: str, last: dict[str, Any], warnings: tuple[str, ...] = ()
    ) -> Table:
        numbers = {centre: self.centre, "bias": self.bias, "se": self.se, **last}
        caption = f"{self.description}: {len(self.phi):,} replicates"
        notes = [*self.notes, *(f"Warning: {warning}" for warning in warnings)]
        if self.fitted and self.fitted.beta.size:
            errors = zip(self.fitted.regressor_names, self.beta.std(axis=0, ddof=1), strict=True)
            notes.insert(
                0, f"se of β: {', '.join(f'{name} {number(se, 3)}' for name, se in errors)}"
            )
        return Table(
            {"": coefficient_names(*self._orders), **numbers}, caption=caption, notes=notes
        )

    def table(self: Any) -> Table:
        """Each coefficient's true value, bias, standard error and quantiles."""
        levels = (0.05, 0.25, 0.5, 0.75, 0.95)
        quantiles = {f"{a:.0%}": np.quantile(self.coefficients, a, axis=0) for a in levels}
        return self._table("true", quantiles)


class BootstrapTable(ReplicatesTable):
    """The look of a `Bootstrap`."""

    @property
    def warnings(self: Any) -> tuple[str, ...]:
        """A sentence for each basic 95% interval that leaves the causal or invertible region."""
        lower, upper = self.interval()
        return tuple(
            interval_cautions(coefficient_names(*self._orders), self._orders, lower, upper)
        )

    def table(self: Any) -> Table:
        """Each coefficient's estimate, bias, standard error and basic 95% interval."""
        lower, upper = self.interval()
        return self._table("estimate", {"basic 95% from": lower, "to": upper}, self.warnings)


class DiagnosticsTable(ShownAsTable):
    """The look of `Diagnostics`."""

    def table(self: Any) -> Table:
        """The tests, one to a row."""
        tests = [test for test in vars(self).values() if hasattr(test, "p_value")]
        count = np.isfinite(self.residuals).sum()
        table = tabulate(tests, f"Tests on {count} standardised residuals")
        if self.has_regressors:
            table.notes = (
                "Ljung–Box allows for the regressors. If they include a trend, the rank test "
                "hardly ever rejects, and its pass is no evidence.",
            )
        return table


class LikelihoodRatioTable(ShownAsTable):
    """The look of a `LikelihoodRatio`."""

    def table(self: Any) -> Table:
        """The two models, with the test below them."""
        fits = self.small, self.large
        rows = [(f.name, f.parameters, f.loglik) for f in fits]
        p_value = f"{self.p_value:.3f}" if self.p_value >= 0.001 else "below 0.001"
        notes = [
            f"Twice the gain is {self.statistic:.2f} on {self.df} df: p-value {p_value}, so the "
            f"smaller model is {'not ' * (self.p_value >= 0.05)}rejected at 5%."
        ]
        grown = np.less(*(f.order + f.seasonal for f in fits))
        if (grown[0] and grown[2]) or (grown[3] and grown[5]):
            notes.append(
                "Warning: AR and MA terms were added together. They can cancel under the smaller "
                "model, so the χ² law fails and the p-value is too small."
            )
        return Table.from_rows(["model", "parameters", "log L"], rows, digits=2, notes=notes)
