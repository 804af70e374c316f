"""How a polynomial, a model and the verdict on it look."""

from html import escape

from course.display.equation import equation_latex, equation_text, latex_exponents, polynomial_text
from course.display.registry import html, latex, table, text
from course.display.table import Table
from course.theory.existence import Verdict
from course.theory.model import ARMA
from course.theory.polynomial import LagPolynomial


@text.register
def polynomial_as_text(a: LagPolynomial) -> str:
    """1 - 0.5 B."""
    return polynomial_text(a.coefficients)


@latex.register
def polynomial_as_latex(a: LagPolynomial) -> str:
    """The same, typeset."""
    return f"${latex_exponents(polynomial_text(a.coefficients, latex=True))}$"


@text.register
def model_as_text(model: ARMA) -> str:
    """The model's equation."""
    return equation_text(model.phi, model.theta, model.sigma2, model.mean)


@latex.register
def model_as_latex(model: ARMA) -> str:
    """The same, typeset."""
    return f"${equation_latex(model.phi, model.theta, model.sigma2, model.mean)}$"


@text.register
def verdict_text(verdict: Verdict) -> str:
    """The headline, and a line for each reason."""
    return "\n".join([verdict.headline, *verdict.reasons])


@html.register
def verdict_html(verdict: Verdict) -> str:
    """The same, with the headline in bold."""
    reasons = "<br>".join(map(escape, verdict.reasons))
    return f"<p><b>{verdict.headline}</b><br>{reasons}</p>"


@table.register
def verdict_table(verdict: Verdict) -> Table:
    """Yes or no to each property, with the reasons below."""
    row = verdict.stationary, verdict.causal, verdict.invertible
    return Table.from_rows(["stationary", "causal", "invertible"], [row], notes=verdict.reasons)
