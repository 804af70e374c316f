"""The series that ship with the course. `series/README.md` gives their origins and licences."""

from pathlib import Path
from typing import Any

import numpy as np

from course.base.dated import new_series

FOLDER = Path(__file__).with_name("series")

Series = Any
"""A pandas Series wherever pandas is installed, and otherwise a `DatedSeries`."""


def _load(name: str) -> Series:
    heading, *rows = (FOLDER / f"{name}.csv").read_text(encoding="utf-8").splitlines()
    time_name, value_name = heading.split(",")
    cells, numbers = zip(*(row.split(",") for row in rows), strict=True)
    values = np.array([float(number or "nan") for number in numbers])
    frequency = {"quarter": "Q", "month": "M", "date": "D"}.get(time_name, "")
    if frequency == "Q":
        cells = tuple(f"{cell[:4]}-{3 * int(cell[-1]) - 2:02}" for cell in cells)
    times = np.array(cells, np.int64 if cells[0].isdigit() else "M8[us]")
    return new_series(values, times, frequency, value_name, time_name)


def recruitment() -> Series:
    """An index of new fish in the central Pacific: 453 months from January 1950.

    From R. Mendelssohn, NOAA; published with Shumway & Stoffer.
    """
    return _load("recruitment")


def varve() -> Series:
    """The thickness of 634 yearly layers of glacial sediment, from E. Antevs (1928)."""
    return _load("varve")


def overshorts() -> Series:
    """The daily discrepancy in a filling station's stock of fuel: 57 days (Brockwell & Davis).

    >>> overshorts().head(3).tolist()
    [78.0, -58.0, 53.0]
    """
    return _load("overshorts")


def sunspots() -> Series:
    """Yearly sunspot numbers, 1770 to 1869, from NOAA's National Geophysical Data Center."""
    return _load("sunspots")


def lake_huron() -> Series:
    """The level of Lake Huron in feet, less 570, from 1875 to 1972 (Brockwell & Davis)."""
    return _load("lake_huron")


def dow_jones() -> Series:
    """The Dow Jones Utilities Index on 78 trading days of 1972 (Brockwell & Davis)."""
    return _load("dow_jones")


def airline() -> Series:
    """International airline passengers, in thousands: 144 months from January 1949.

    Series G of Box & Jenkins, *Time Series Analysis: Forecasting and Control*.
    """
    return _load("airline")


def soi() -> Series:
    """The Southern Oscillation Index, on the same 453 months as `recruitment`, which it leads.

    It follows the air pressure over the central Pacific, and is low when the sea there is warm.
    """
    return _load("soi")


def gdp() -> Series:
    """US real GDP, seasonally adjusted: 203 quarters from 1959Q1 to 2009Q3.

    In billions of 2005 dollars a year, from the Bureau of Economic Analysis.
    """
    return _load("gdp")


def retail_jobs() -> Series:
    """Thousands of US jobs in retail, not seasonally adjusted: January 1990 to September 2019.

    From the Bureau of Labor Statistics.
    """
    return _load("retail_jobs")


def co2() -> Series:
    """Monthly CO₂ at Mauna Loa in parts per million, March 1958 to April 2020, with five gaps.

    From the Scripps CO₂ Program. The gaps are NaN, and `co2()["1965":]` has none.
    """
    return _load("co2")


def temperature() -> Series:
    """Global surface temperature in °C above the mean of 1951–1980: the years 1880 to 2023.

    The land–ocean index of NASA's Goddard Institute for Space Studies.
    """
    return _load("temperature")


def drivers() -> Series:
    """Car drivers killed or seriously injured in Great Britain: the months of 1969 to 1984.

    Seat belts became compulsory on 31 January 1983. Published with Harvey & Durbin (1986).
    """
    return _load("drivers")


def births() -> Series:
    """Births in the United States on each day of 2015 (National Center for Health Statistics)."""
    return _load("births")


def electricity() -> Series:
    """Hourly demand for electricity in England and Wales, in megawatts: 12 weeks from 5 June 2000.

    Means of the half-hourly values of J. W. Taylor (2003). The first day is a Monday.
    """
    return _load("electricity")


def nile() -> Series:
    """The yearly flow of the Nile at Aswan, in units of 10⁸ m³, from 1871 to 1970 (Cobb, 1978)."""
    return _load("nile")


def oil() -> Series:
    """The price of West Texas crude oil, in dollars a barrel, on each trading day of 2009 to 2018.

    From the US Energy Information Administration.
    """
    return _load("oil")
