"""Chapter 16's "Your own series", run as its text says on files that a reader might bring."""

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
    "twenty months": data.airline().iloc[:20],
    "two years with two gaps": data.airline().iloc[:24].mask(np.isin(T[:24], [4, 9])),
    "months with gaps": data.co2().iloc[:84],
    "negative walk on trading days": dated(NOISE.cumsum() - 50, "B"),
    "daily counts with zeros": dated(COUNTS(np.resize([4, 4, 4, 4, 9, 1, 0.2], 120)), "D"),
    "rare events": dated(COUNTS(0.15, 120), "W"),
    "hours in tiny units": dated(1e-6 * (NOISE + 5 * np.sin(np.pi * T / 12)), "h"),
    "quarters in huge units": dated(1e12 * np.exp(T / 50 + NOISE / 30), "QS"),
}


@pytest.mark.parametrize("name", SERIES)
def test_the_readers_file_gets_a_sensible_forecast(name, tmp_path, monkeypatch):
    """The reader runs the chapter's imports, and then every cell from the section on."""
    x, path, found = SERIES[name], tmp_path / "mine.csv", {}
    x.rename("value").rename_axis("date").to_csv(path)
    cells = nbformat.read(NOTEBOOKS / "16_three_analyses.ipynb", 4).cells
    imports, *sources = [cell.source for cell in cells if cell.cell_type == "code"]
    first = next(k for k, source in enumerate(sources) if source.startswith("FILE = None"))
    code = "\n".join([imports, *sources[first:]])
    monkeypatch.setattr(plots, "show", lambda alt: plt.close("all"))
    exec(code.replace("FILE = None", f"FILE = {str(path)!r}"), found)

    outlook = found["outlook"]
    lower, upper = outlook.interval()
    np.testing.assert_allclose(outlook.observed, x, rtol=1e-6, atol=1e-9 * x.std())
    assert outlook.index[0] > found["x"].index[-1]
    assert np.all((lower <= outlook.mean) & (outlook.mean < upper))
    assert abs(outlook.mean[0] - x.iloc[-12:].mean()) < 3 * x.iloc[-24:].std()
    assert found["analysis"].scores.coverage["model"] >= 0.5
    assert "Report the forecast" in repr(found["analysis"])
