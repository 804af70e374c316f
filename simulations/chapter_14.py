"""The studies that chapters 14 and 14b quote and do not run."""

import numpy as np

from course import ARMA, Table, fit
from course.regressors import trend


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


STUDIES = [false_trends_after_gls, durbin_watson_range]

if __name__ == "__main__":
    for study in STUDIES:
        print(study.__doc__, study(), sep="\n", end="\n\n")
