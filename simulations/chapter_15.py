"""The studies that chapter 15 quotes and does not run."""

import numpy as np

from course import ARMA, Table, data, fisher_test, fit, periodogram


def peaks_in_noise(runs: int = 1000) -> Table:
    """How often the lower end of the interval clears the level of 453 values of white noise."""
    lows = np.array(
        [periodogram(ARMA().simulate(453, seed), 4).interval()[0] for seed in range(runs)]
    )
    return Table(
        {
            "at a named frequency": [np.mean(lows[:, 37] > 1)],
            "somewhere": [np.mean(lows.max(1) > 1)],
        }
    )


def narrow_peaks(runs: int = 1000) -> Table:
    """The sunspots' AR(2) has no cycle that keeps time. How wide is its raw periodogram's peak?"""
    model = fit(np.sqrt(data.sunspots()), (2, 0, 0)).model
    narrow = []
    for seed in range(runs):
        power = periodogram(model.simulate(100, seed)).power
        top = power.argmax()
        low = np.flatnonzero(np.concatenate([[0], power, [0]]) < power[top] / 2) - 1
        width = low[low > top].min() - low[low < top].max() - 1
        narrow.append(width <= 2)
    return Table({"at most two ordinates above half its height": [np.mean(narrow)]}, digits=2)


def background_order(runs: int = 200) -> Table:
    """How often Fisher's test rejects on the residuals of an AR(p), when the noise is an AR(2)."""
    wave = 0.6 * np.cos(2 * np.pi * 0.3 * np.arange(300))
    rows = []
    for p in 1, 2, 20:
        rejected = []
        for seed in range(runs):
            x = ARMA(phi=[1, -0.6]).simulate(300, seed)
            fits = [fit(y, (p, 0, 0), method="yule-walker") for y in (x, x + wave)]
            rejected.append([fisher_test(f.residuals).p_value < 0.05 for f in fits])
        rows.append((p, *np.mean(rejected, axis=0)))
    return Table.from_rows(["p", "with no cycle", "with a cycle"], rows, digits=2)


def best_smoothing(runs: int = 40) -> Table:
    """The m with the least squared error in the log spectrum, for the widget's sharp peak."""
    model = ARMA(phi=[1.4, -0.96])
    rows = []
    for n in 100, 200, 500, 1000, 2000:
        truth = 2 * np.pi * model.spectrum(2 * np.pi * np.arange(1, n // 2 + 1) / n)
        best = []
        for seed in range(runs):
            x = model.simulate(n, seed)
            errors = [np.mean(np.log(periodogram(x, m).power / truth) ** 2) for m in range(25)]
            best.append(np.argmin(errors))
        m = np.median(best)
        rows.append((n, int(min(best)), m, int(max(best)), (2 * m + 1) / n))
    return Table.from_rows(["n", "least m", "median", "greatest", "median bandwidth"], rows)


STUDIES = [peaks_in_noise, narrow_peaks, background_order, best_smoothing]

if __name__ == "__main__":
    for study in STUDIES:
        print(study.__doc__, study(), sep="\n", end="\n\n")
