"""Chapter 16's explanations, each tested by changing the thing that it credits."""

import numpy as np

from course import Table, auto_fit, data, diagnose, fit


def outliers_hide_correlation() -> Table:
    """The weekly model for the births, as it is and with the holidays as gaps."""
    births = data.births().to_numpy()[:274]
    holidays = np.isin(np.arange(1, 275), [1, 145, 184, 250])
    rows = []
    for name, x in {"as it is": births, "without": np.where(holidays, np.nan, births)}.items():
        f = fit(x, (1, 0, 0), seasonal=(0, 1, 1, 7), gaps="keep")
        tests = diagnose(f)
        e = np.asarray(tests.residuals)
        p_values = tests.plain_ljung_box.p_value, tests.ljung_box.p_value
        rows.append((name, *p_values, np.nanmean(e), e[7]))
    names = ["holidays", "plain Ljung–Box p", "adjusted", "mean residual", "that of 15 January"]
    return Table.from_rows(names, rows)


def slope_of_the_automatic_forecast() -> Table:
    """The slope that auto_fit carries on for the temperature, in °C a decade."""
    warmth = data.temperature().to_numpy()
    rows = []
    for year in 2000, 2009, 2018:
        past = warmth[: year - 1879]
        ahead = auto_fit(past, progress=False).forecast(30).mean
        rows.append((year, 10 * (ahead[-1] - ahead[-2]), 10 * np.mean(np.diff(past))))
    return Table.from_rows(["origin", "auto_fit", "mean change since 1880"], rows)


STUDIES = [outliers_hide_correlation, slope_of_the_automatic_forecast]

if __name__ == "__main__":
    for study in STUDIES:
        print(study.__doc__, study(), sep="\n", end="\n\n")
