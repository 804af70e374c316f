"""The studies that chapters 14 and 14b quote and do not run."""

import numpy as np

from course import ARMA, Table, data, fit, ljung_box, rolling_origin
from course.regressors import lags, seasons, trend


def false_trends_after_gls(runs: int = 500) -> Table:
    """The t-ratio of a line, with AR(1) errors fitted, in 50 values of an AR(1) with φ = 0.9."""
    sizes = []
    for seed in range(runs):
        f = fit(ARMA(phi=[0.9]).simulate(50, seed), (1, 0, 0), regressors=trend())
        sizes.append(abs(f.beta[0] / f.beta_se[0]))
    return Table({f"beyond {k}": [np.mean(np.array(sizes) > k)] for k in (1.96, 3)}, digits=2)


def durbin_watson_range(runs: int = 2000) -> Table:
    """How often white errors about a line keep the statistic within 2 ± 4/√n."""
    rows = []
    for n in 30, 100, 500:
        y = ARMA().simulate(n * runs, seed=1).reshape(n, runs)
        design = np.vander(np.arange(n), 2)
        x = y - design @ np.linalg.lstsq(design, y)[0]
        statistic = np.sum(np.diff(x, axis=0) ** 2, axis=0) / np.sum(x**2, axis=0)
        rows.append((n, np.mean(abs(statistic - 2) < 4 / np.sqrt(n))))
    return Table.from_rows(["n", "inside"], rows, digits=2)


def more_lags_for_the_fish() -> Table:
    """Ljung–Box p-values for the untransformed fish, on their own lags and the SOI's from lag 5."""
    fish, soi = data.recruitment(), data.soi()
    rows = []
    for count in range(2, 7):
        own = np.arange(1, count + 1)
        terms = [lags(fish, list(own)), lags(soi, list(own + 4))]
        p_values = []
        for regressors in terms, [*terms, seasons(12)]:
            f = fit(fish.iloc[12:], (0, 0, 0), regressors=regressors)
            p_values.append(ljung_box(f.residuals, lags=20, fitted=count).p_value)
        rows.append((count, *p_values))
    return Table.from_rows(["lags of each", "alone", "with months"], rows)


def logit_or_soi_alone(runs: int = 40) -> Table:
    """Does the logit alone, or the SOI alone, beat an AR(2) and months for the fish?"""
    soi = data.soi().to_numpy()

    def plain(past: np.ndarray) -> np.ndarray:
        return fit(past, (2, 0, 0), regressors=seasons(12)).forecast(5).mean

    def by_logit(past: np.ndarray) -> np.ndarray:
        return 101 / (1 + np.exp(-plain(np.log(past / (101 - past)))))

    def by_soi(past: np.ndarray) -> np.ndarray:
        y = list(past)
        n = len(y)

        def row(t: int) -> list[float]:
            return [1, y[t - 1], y[t - 2], soi[t - 5], soi[t - 6]]

        beta = np.linalg.lstsq(np.array([row(t) for t in range(12, n)]), y[12:])[0]
        for t in range(n, n + 5):
            y.append(beta @ row(t))
        return np.array(y[n:])

    methods = {"plain": plain, "logit": by_logit, "SOI": by_soi}
    fish = data.recruitment()
    return rolling_origin(fish, methods, steps=5, origins=runs, every=5, progress=False).by_step()


STUDIES = [
    false_trends_after_gls,
    durbin_watson_range,
    more_lags_for_the_fish,
    logit_or_soi_alone,
]

if __name__ == "__main__":
    for study in STUDIES:
        print(study.__doc__, study(), sep="\n", end="\n\n")
