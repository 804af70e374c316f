"""The series that ship with the course. `series/README.md` gives their origins and licences."""

from pathlib import Path

import pandas as pd

FOLDER = Path(__file__).with_name("series")


def _load(name: str) -> pd.Series:
    table = pd.read_csv(FOLDER / f"{name}.csv", index_col=0, encoding="utf-8")
    series = table.iloc[:, 0].astype(float)
    if series.index.name == "month":
        series.index = pd.PeriodIndex(series.index, freq="M")
    return series


def recruitment() -> pd.Series:
    """An index of new fish in the central Pacific: 453 months from January 1950.

    From R. Mendelssohn, NOAA; published with Shumway & Stoffer.
    """
    return _load("recruitment")


def varve() -> pd.Series:
    """The thickness of 634 yearly layers of glacial sediment, from E. Antevs (1928)."""
    return _load("varve")


def overshorts() -> pd.Series:
    """The daily discrepancy in a filling station's stock of fuel: 57 days (Brockwell & Davis).

    >>> overshorts().head(3).tolist()
    [78.0, -58.0, 53.0]
    """
    return _load("overshorts")


def sunspots() -> pd.Series:
    """Yearly sunspot numbers, 1770 to 1869, from NOAA's National Geophysical Data Center."""
    return _load("sunspots")


def lake_huron() -> pd.Series:
    """The level of Lake Huron in feet, less 570, from 1875 to 1972 (Brockwell & Davis)."""
    return _load("lake_huron")


def dow_jones() -> pd.Series:
    """The Dow Jones Utilities Index on 78 trading days of 1972 (Brockwell & Davis)."""
    return _load("dow_jones")


def airline() -> pd.Series:
    """International airline passengers, in thousands: 144 months from January 1949.

    Series G of Box & Jenkins, *Time Series Analysis: Forecasting and Control*.
    """
    return _load("airline")
