"""How `analyse` reports: the models that it tried, and what a conclusion should say."""

from course.base.calendar import labels
from course.display.registry import table
from course.display.table import Table
from course.fitting.own_series import Analysis, Attempt, Finding, Remedy

REMEDIES = {
    Remedy.NONE: "auto_fit's choice",
    Remedy.FIXED_SEASON: "a fixed season",
    Remedy.LONGER_AR: "a longer autoregression",
    Remedy.DETERMINISTIC_TREND: "a deterministic trend",
}


@table.register
def analysis_table(analysis: Analysis) -> Table:
    """A row for each model, and the conclusion below."""
    rows = [
        (REMEDIES[a.remedy], a.model.fit.name, a.p_value, _outcome(a, analysis))
        for a in analysis.attempts
    ]
    names = ["tried", "model", "Ljung–Box p", "outcome"]
    notes = [_record(analysis), *(_admission(f, analysis) for f in analysis.findings)]
    return Table.from_rows(names, rows, notes=notes)


def _outcome(attempt: Attempt, analysis: Analysis) -> str:
    if attempt is analysis.chosen:
        return "chosen" if attempt.passes else "kept, for want of a better"
    if not attempt.passes:
        return "fails"
    return "passes, but forecasts worse" if attempt.scores else "passes, but cannot be tested"


def _record(analysis: Analysis) -> str:
    scores, rival = analysis.scores, analysis.best_benchmark
    if scores is None or rival is None:
        return "Report the forecast."
    return (
        f"Report the forecast. Up to {analysis.horizon} steps ahead from {len(scores.origins)} "
        f"origins, its RMSE was {scores.rmse['model']:.3g}, against {scores.rmse[rival]:.3g} for "
        f"the best benchmark ({rival}), and its 95% intervals covered "
        f"{scores.coverage['model']:.0%}."
    )


def _admission(finding: Finding, analysis: Analysis) -> str:
    match finding:
        case Finding.UNTESTED:
            return "Say that it is untested: the early part of the series could not be forecast."
        case Finding.BEATEN:
            period = analysis.model.choices["period"].value
            season = f", period={period}" if analysis.best_benchmark == "seasonal naive" else ""
            call = f'naive_forecast(x, {analysis.horizon}, "{analysis.best_benchmark}"{season})'
            advice = f"It did not beat the benchmark, so give course.{call} beside it."
            return advice + _too_few_seasons(analysis)
        case Finding.NARROW_INTERVALS:
            return "Warn that the intervals have been too narrow."
        case Finding.CORRELATION_LEFT:
            return "Say that the model leaves some correlation unexplained."
        case Finding.OUTLIER:
            times = ", ".join(map(str, labels(analysis.line.index[analysis.outliers[:3]])))
            return f"Find out what happened at {times}, and mention it."
        case Finding.NEGATIVE_LIMIT:
            return "The interval reaches below zero. If the series cannot, cut it off there."


def _too_few_seasons(analysis: Analysis) -> str:
    """A seasonal model's scores say little if the early origins could not see the season."""
    period = analysis.model.choices["period"].value
    if analysis.scores is None or not any(analysis.model.fit.seasonal[:3]):
        return ""
    first = analysis.scores.origins[0]
    if first >= 3 * period:
        return ""
    return (
        f" But the first origin had only {first} values, under three seasons, so the test may "
        "understate this seasonal model."
    )
