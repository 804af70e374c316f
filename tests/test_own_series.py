"""The last section of chapter 12, run as it stands on files that a reader might bring."""

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pandas as pd
import pytest

from course import ARMA, data, plots
from course.materials import NOTEBOOKS

NOISE = ARMA(phi=[0.5]).simulate(120, seed=1)
COUNTS = np.random.RandomState(1).poisson
T = np.arange(120)


def dated(values, freq):
    return pd.Series(values, pd.date_range("2001-01-01", periods=len(values), freq=freq))


SERIES = {
    "growth and season": data.airline(),
    "twenty values": pd.Series(NOISE[:20], range(1990, 2010)),
    "three years of months": data.airline().iloc[:36],
    "negative walk on trading days": dated(NOISE.cumsum() - 50, "B"),
    "daily counts with zeros": dated(COUNTS(np.resize([4, 4, 4, 4, 9, 1, 0.2], 120)), "D"),
    "rare events": dated(COUNTS(0.15, 120), "W"),
    "hours in tiny units": dated(1e-6 * (NOISE + 5 * np.sin(np.pi * T / 12)), "h"),
    "quarters in huge units": dated(1e12 * np.exp(T / 50 + NOISE / 30), "QS"),
}


@pytest.fixture(scope="module")
def code():
    cells = nbformat.read(NOTEBOOKS / "12_building_a_model.ipynb", 4).cells
    sources = [cell.source for cell in cells if cell.cell_type == "code"]
    first = next(k for k, source in enumerate(sources) if source.startswith("FILE = None"))
    # The section must need nothing from the chapter but the imports and the scoring functions.
    scoring = [source for source in sources[:first] if source.startswith("def score")]
    return "\n".join([sources[0], *scoring, *sources[first:]])


@pytest.mark.parametrize("name", SERIES)
def test_the_readers_file_gets_a_sensible_forecast(name, code, tmp_path, monkeypatch):
    x, path, found = SERIES[name], tmp_path / "mine.csv", {}
    x.rename("value").rename_axis("date").to_csv(path)
    monkeypatch.setattr(plots, "show", lambda alt: plt.close("all"))
    exec(code.replace("FILE = None", f"FILE = {str(path)!r}"), found)

    outlook = found["outlook"]
    lower, upper = outlook.interval()
    np.testing.assert_allclose(outlook.observed, x, rtol=1e-6, atol=1e-9 * x.std())
    assert outlook.index[0] > found["x"].index[-1]
    assert np.all((lower <= outlook.median) & (outlook.median < upper))
    assert abs(outlook.mean[0] - x.iloc[-12:].mean()) < 3 * x.iloc[-24:].std()
    lower, upper = found["rehearsal"].interval()
    assert np.mean((lower <= found["hidden"]) & (found["hidden"] <= upper)) >= 0.5


def test_the_advice_on_a_needless_difference_keeps_the_trend(code, tmp_path, monkeypatch):
    path, first, second = tmp_path / "mine.csv", {}, {}
    dated(100 + T + NOISE, "MS").rename("value").rename_axis("date").to_csv(path)
    monkeypatch.setattr(plots, "show", lambda alt: plt.close("all"))
    code = code.replace("FILE = None", f"FILE = {str(path)!r}")
    exec(code, first)
    assert first["steps"].d == 1
    assert any("An MA root" in warning for warning in first["search"].best.warnings)

    exec(code.replace(" d=None", " d=0").replace("min(steps.d, 1)", "1"), second)
    assert second["steps"].d == 0
    np.testing.assert_allclose(second["outlook"].mean, 220 + np.arange(24), atol=3)
