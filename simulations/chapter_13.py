"""The studies that chapter 13 quotes and does not run."""

import numpy as np

from course import ARMA, B, Table, data, fit, simulate_arima
from course.regressors import seasons


def fixed_or_changing_season(runs: int = 200) -> Table:
    """One more year of an airline model, forecast with a seasonal difference and with dummies."""
    rows = []
    for Theta, years in (-1.0, 12), (-0.8, 12), (-0.5, 12), (-0.5, 4):
        truth = ARMA.from_polynomials(ma=(1 - 0.4 * B) * (1 + Theta * B**12))
        low_estimates = []
        squares: dict[str, list] = {"changing": [], "fixed": []}
        inside: dict[str, list] = {"changing": [], "fixed": []}
        for seed in range(runs):
            x = simulate_arima(truth, 12 * years + 12, lag=(1, 12), seed=seed)
            past, future = x[:-12], x[-12:]
            fits = {
                "changing": fit(past, (0, 1, 1), seasonal=(0, 1, 1, 12)),
                "fixed": fit(past, (0, 1, 1), mean=True, regressors=seasons(12)),
            }
            low_estimates.append(fits["changing"].coefficients[1] < -0.9)
            for name, f in fits.items():
                ahead = f.forecast(12, estimation_error=True)
                low, high = ahead.interval()
                squares[name].append((future - ahead.mean) ** 2)
                inside[name].append((low < future) & (future < high))
        ratio = np.sqrt(np.mean(squares["fixed"]) / np.mean(squares["changing"]))
        covered = np.mean(inside["changing"]), np.mean(inside["fixed"])
        rows.append((Theta, years, ratio, *covered, np.mean(low_estimates)))
    names = ["true Θ", "years", "RMSE, fixed ÷ changing", "coverage, changing", "fixed", "Θ̂ < −0.9"]
    return Table.from_rows(names, rows, digits=2)


def one_test_period() -> Table:
    """The airline model's RMSE on the test set of chapter 12."""
    x = data.airline().to_numpy()
    ahead = fit(np.log(x[:120]), (0, 1, 1), seasonal=(0, 1, 1, 12)).forecast(24)
    return Table({"RMSE": [np.sqrt(np.mean((x[120:] - np.exp(ahead.mean)) ** 2))]}, digits=0)


STUDIES = [fixed_or_changing_season, one_test_period]

if __name__ == "__main__":
    for study in STUDIES:
        print(study.__doc__, study(), sep="\n", end="\n\n")
