"""The studies that chapter 12 quotes and does not run."""

import numpy as np

from course import ARMA, B, Fit, Table, data, diagnose, fit, rank_test, sample_acf, simulate_arima
from course.regressors import seasons, trend

T = np.arange(120)
WAVE = 2 * np.sin(2 * np.pi * T / 12)
AR1 = (1, 0, 0)


def _signs(f: Fit) -> dict[str, bool]:
    """Which of the signs in the chapter's table the residuals show."""
    e = f.residuals[np.isfinite(f.residuals)] / np.sqrt(f.model.sigma2)
    rho = sample_acf(e, 12) * np.sqrt(len(e))
    return {
        "growing spread": e[-40:].std() > 1.5 * e[:40].std(),
        "lag 12": rho[12] > 1.96,
        "rank test": rank_test(e).p_value < 0.05,
        "lag 1 or 2": max(abs(rho[1:3])) > 1.96,
        "beyond ±4": max(abs(e)) > 4,
    }


def _faulty_fits(seed: int) -> dict[str, Fit]:
    """For each fault, a fit that ignores it and a fit with the remedy."""
    x = ARMA(phi=[0.5]).simulate(120, seed)
    growing = np.exp(T / 60 + x / 10)
    second_order = ARMA(phi=[0.9, -0.4]).simulate(120, seed)
    return {
        "growing swings": fit(growing, (1, 1, 0), mean=True),
        "  with logarithms": fit(np.log(growing), (1, 1, 0), mean=True),
        "a season": fit(x + WAVE, AR1),
        "  with months": fit(x + WAVE, AR1, regressors=seasons(12)),
        "a trend": fit(x + T / 30, AR1),
        "  with d = 1 and a drift": fit(x + T / 30, (1, 1, 0), mean=True),
        "order too low": fit(second_order, AR1),
        "  with p = 2": fit(second_order, (2, 0, 0)),
        "an outlier": fit(x + 8 * (T == 60), AR1),
        "  as a gap": fit(np.where(T == 60, np.nan, x), AR1, gaps="keep"),
    }


def signs_of_faults(runs: int = 100) -> Table:
    """The share of series with one fault whose residuals show each sign."""
    seen = [{name: _signs(f) for name, f in _faulty_fits(seed).items()} for seed in range(runs)]
    faults = list(seen[0])
    columns: dict[str, list] = {"fault": faults}
    for sign in seen[0][faults[0]]:
        columns[sign] = [np.mean([run[fault][sign] for run in seen]) for fault in faults]
    return Table(columns, digits=2)


def lag_twelve_after_months(runs: int = 300) -> Table:
    """Where the residuals' ρ̂(12) lies once monthly dummies are fitted to ten years."""
    rows = []
    for name, Theta in ("fixed", -1.0), ("changing", -0.55):
        truth = ARMA.from_polynomials(ma=(1 - 0.4 * B) * (1 + Theta * B**12))
        found = []
        for seed in range(runs):
            x = simulate_arima(truth, 144, lag=(1, 12), seed=seed)[24:]
            f = fit(x, (0, 1, 1), mean=True, regressors=seasons(12))
            z = sample_acf(f.residuals, 12)[12] * np.sqrt(f.n)
            found.append((z < -1.96, z > 1.96, diagnose(f, 24).ljung_box.p_value < 0.05))
        rows.append((name, *np.mean(found, axis=0)))
    names = ["season", "below the band", "above the band", "adjusted Ljung–Box rejects"]
    return Table.from_rows(names, rows, digits=2)


def one_difference_more(runs: int = 150) -> Table:
    """Twelve steps ahead from 100 values, by an ARIMA(1,d,1) with the lower and the higher d."""
    truths = {
        "AR(1), φ = 0.9": (ARMA(phi=[0.9]), 0, 0),
        "random walk": (ARMA(), 1, 0),
        "ARIMA(1,1,0), φ = 0.8": (ARMA(phi=[0.8]), 1, 1),
        "ARIMA(0,2,1), θ = −0.8": (ARMA(theta=[-0.8]), 2, 1),
    }
    rows = []
    for name, (model, true_d, lower_d) in truths.items():
        for d in lower_d, lower_d + 1:
            squares, inside = [], []
            for seed in range(runs):
                x = simulate_arima(model, 112, true_d, seed=seed)
                ahead = fit(x[:100], (1, d, 1)).forecast(12, estimation_error=True)
                low, high = ahead.interval()
                squares.append((x[-1] - ahead.mean[-1]) ** 2)
                inside.append(low[-1] < x[-1] < high[-1])
            rows.append((name, d, np.sqrt(np.mean(squares)), np.mean(inside)))
    return Table.from_rows(["truth", "fitted d", "RMSE", "coverage"], rows, digits=2)


def ma_root_warnings(runs: int = 100) -> Table:
    """How often an ARIMA(1,1,1) with a drift and months has its MA root within 0.02 of 1."""
    rows = []
    for name, phi, d in ("deterministic", [0.75], 0), ("stochastic", [], 1):
        near = []
        for seed in range(runs):
            x = 0.2 * T + WAVE + simulate_arima(ARMA(phi), 120, d, seed=seed)
            f = fit(x, (1, 1, 1), mean=True, regressors=seasons(12))
            near.append(f.model.theta[0] < -1 / 1.02)
        rows.append((name, np.mean(near)))
    return Table.from_rows(["true trend", "MA root near 1"], rows, digits=2)


def calm_spells(runs: int = 2000) -> Table:
    """The spread in the calmest three years over that in the rest: the passengers, and noise."""

    def calmest(e: np.ndarray) -> float:
        squares = np.convolve(e**2, np.ones(36), "valid").min()
        return np.sqrt(squares / 36 / ((e @ e - squares) / 84))

    f = fit(np.log(data.airline()[:120]), AR1, regressors=[trend(), seasons(12)])
    ratio = calmest(f.residuals)
    noise = np.array([calmest(ARMA().simulate(120, seed)) for seed in range(runs)])
    return Table({"passengers": [ratio], "share of noise as calm": [np.mean(noise <= ratio)]})


def simple_rule() -> Table:
    """Is it the level or the season that lets "1958, grown" forecast 1959 and 1960 so well?"""
    passengers = data.airline().to_numpy().reshape(12, 12)
    years, future = np.log(passengers[:10]), passengers[10:]
    means = years.mean(axis=1)
    growth = np.mean(np.diff(means)) * np.array([[1], [2]])
    shapes = years - means[:, None]
    levels = {"of 1958": means[-1], "of the line": np.polyval(np.polyfit(range(10), means, 1), 9)}
    rows = []
    for name, level in levels.items():
        errors = [future - np.exp(level + growth + s) for s in (shapes[-1], shapes.mean(axis=0))]
        rows.append((name, *np.sqrt(np.mean(np.square(errors), axis=(1, 2)))))
    return Table.from_rows(["level", "RMSE, season of 1958", "average season"], rows, digits=0)


STUDIES = [
    signs_of_faults,
    lag_twelve_after_months,
    one_difference_more,
    ma_root_warnings,
    calm_spells,
    simple_rule,
]

if __name__ == "__main__":
    for study in STUDIES:
        print(study.__doc__, study(), sep="\n", end="\n\n")
