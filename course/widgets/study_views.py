"""The sections of "Your series", as HTML. Names from the user's file stay text."""

from collections.abc import Iterable
from html import escape
from typing import Any

import numpy as np

from course.base.calendar import labels
from course.base.checks import Array
from course.base.dated import instants
from course.display import Table
from course.fitting.combination import Combination
from course.fitting.evaluation import Evaluation
from course.fitting.own_series import NARROW
from course.widgets.chart import to_html
from course.widgets.scene import Line, Mark, Panel, Points, Scene, band
from course.widgets.study import OURS, Study, columns

MOST_DRAWN = 4000
MOST_TICKS = {"Y": 6, "M": 4, "D": 3, "h": 2, "m": 2, "s": 2}
"""For each unit of time, the number of its labels that fit across a phone."""

CHOICES = {
    "period": "Length of the season",
    "lam": "Box–Cox power λ (0 is logarithms, 1 is none)",
    "D": "Seasonal differences D",
    "d": "Differences d",
    "p": "AR order p",
    "q": "MA order q",
    "P": "Seasonal AR order P",
    "Q": "Seasonal MA order Q",
    "mean": "A mean or drift",
}


def _paragraphs(texts: Iterable[str]) -> str:
    return "".join(f"<p>{escape(text)}</p>" for text in texts if text)


def _table(table: Table, name: str) -> str:
    """A table that scrolls sideways by itself, also from the keyboard."""
    region = f'class="scrolls" tabindex="0" role="region" aria-label="{name}"'
    return f"<div {region}>{table._repr_html_()}</div>"


def _axis(*indexes: Any) -> tuple[np.ndarray, dict[float, str] | None]:
    """Where to draw each time, and ticks at the starts of the longest unit that recurs."""
    times = np.concatenate([np.asarray(instants(index)) for index in indexes])
    if times.dtype.kind != "M":
        return times, None
    for unit in MOST_TICKS:
        whole = times.astype(f"M8[{unit}]")
        starts = 1 + np.flatnonzero(whole[1:] != whole[:-1])
        if len(starts) >= 2:
            break
    kept = starts[:: -(-len(starts) // MOST_TICKS[unit]) or 1]
    return np.arange(len(times)), dict(zip(kept.tolist(), labels(whole[kept]), strict=True))


def _observed(t: Array, values: Array, label: str = "") -> list[Mark]:
    """The series as a line, with a dot for each value that no line reaches."""
    gap = np.pad(np.isnan(values), 1, constant_values=True)
    alone = ~gap[1:-1] & gap[:-2] & gap[2:]
    return [Line(t, values, width=1.4, label=label), Points(t[alone], values[alone], size=2)]


def _figure(study: Study, marks: list[Mark], ticks: Any, alt: str) -> str:
    name = str(getattr(study.series, "name", None) or "value")[:60]
    panel = Panel("series", marks, title=name, xlabel="time", xticks=ticks)
    return to_html(Scene([panel], alt=alt, height=280))


def series(study: Study, notes: Iterable[str]) -> str:
    """The picture of the series, its calendar, and whatever was assumed."""
    values, index = study.line.values, study.line.index
    first, last = labels(index[[0, -1]])
    gaps = int(np.isnan(values).sum())
    facts = f"{len(values) - gaps:,} values, from {first} to {last}"
    facts += f", and {gaps:,} missing." if gaps else "."
    t, ticks = _axis(index[-MOST_DRAWN:])
    figure = _figure(study, _observed(t, values[-MOST_DRAWN:]), ticks, f"The series: {facts}")
    cut = f"The picture shows the last {MOST_DRAWN:,}." if len(values) > MOST_DRAWN else ""
    words = _paragraphs([f"{facts} {cut} {study.line.sentence}", *notes, *study.notes])
    return f"<h2>The series</h2>{figure}{words}"


def forecast(study: Study, found: Combination) -> str:
    """The end of the series with the forecast and its intervals, and the same as a table."""
    steps, shown = len(found.mean), max(4 * len(found.mean), 40)
    past = study.line.values[-shown:]
    t, ticks = _axis(study.line.index[-shown:], found.index)
    ahead, table = t[len(past) :], columns(found)
    across = ahead if steps > 1 else ahead + (t[-1] - t[-2]) * np.array([-0.3, 0.3])
    marks = [
        *_observed(t[: len(past)], past, "observed"),
        band(across, *found.interval(0.95), color="orange", label="95%"),
        band(across, *found.interval(0.8), color="orange", label="80%", opacity=0.3),
        Line(ahead, found.mean, color="orange", dashed=True, label="forecast"),
        Points(ahead, found.mean, color="orange", size=2.5 if steps <= 30 else 1),
    ]
    spread = np.min(table["upper 80%"] - table["lower 80%"]) or 1
    digits = int(np.clip(2 - np.floor(np.log10(spread)), 0, 12))
    time, mean, *_, low, high = (column[-1] for column in table.values())
    last = (
        f"The forecast for {time} is {mean:z,.{digits}f}, with a 95% interval from "
        f"{low:z,.{digits}f} to {high:z,.{digits}f}."
    ).replace(" -", " −")
    table["time"] = list(map(str, table["time"]))
    numbers = _table(Table(table, digits=digits), "The forecasts")
    return (
        f"<h2>The forecast</h2>{_figure(study, marks, ticks, last)}{_paragraphs([last])}"
        f"<details><summary>As a table</summary>{numbers}</details>"
    )


def choices(found: Combination) -> str:
    """What the forecast is made of, and why its ARIMA model is as it is."""
    assert found.arima is not None
    made = found.arima.choices
    period, _ = made["period"]
    by_reason: dict[str, list[str]] = {}  # the orders share theirs
    for name, (value, why) in made.items():
        if period > 1 or name not in ("D", "P", "Q"):
            shown = ("yes" if value else "no") if name == "mean" else f"{value:g}"
            by_reason.setdefault(why, []).append(f"{CHOICES[name]}: {shown}.")
    reasons = [
        f"<li><b>{' '.join(chosen)}</b> Why: {escape(why)}.</li>"
        for why, chosen in by_reason.items()
    ]
    members = "".join(f"<li>{escape(note)}</li>" for note in found.notes)
    return (
        "<h2>Each choice, and why</h2><p>The forecast is the mean of several that go wrong in "
        f"different ways, as chapter 17 explains.</p><ul>{members}</ul>"
        f"<p>The ARIMA model was chosen by the rules of chapter 16.</p><ul>{''.join(reasons)}</ul>"
    )


def verdict(scores: Evaluation) -> str:
    """How the forecast did against the best of the naive ones."""
    naive = {name: mae for name, mae in scores.mae.items() if name != OURS}
    best = min(naive, key=naive.__getitem__)
    rival = f"the best of the naive methods ({best})"
    if scores.mae[OURS] < naive[best]:
        share = scores.mae[OURS] / naive[best]
        words = f"This forecast's mean absolute error was {share:.0%} of that of {rival}."
    else:
        words = f"This forecast did no better than {rival}."
    if (covered := scores.coverage[OURS]) < NARROW:
        words += f" Its 95% intervals held only {covered:.0%} of the values, and may be too narrow."
    return words


def record(study: Study) -> str:
    """The scores so far, and at the end the verdict."""
    if study.record is None:
        parts = _paragraphs([study.record_problem])
    else:
        method = (
            "The series was cut short, every choice was made afresh from what was left, and the "
            "forecasts were set against what came. So few trials give only a rough guide."
        )
        ending = f"<p><b>{escape(verdict(study.record))}</b></p>" if study.tested else ""
        parts = _paragraphs([method]) + _table(study.record.table(), "The scores")
        parts += ending + _paragraphs([study.record_problem])
    return parts and f"<h2>Its record against naive forecasts</h2>{parts}"
