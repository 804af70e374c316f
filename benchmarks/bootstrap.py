"""Time 10,000 Yule–Walker bootstrap replicates at n = 100 against a loop over statsmodels."""

import tracemalloc
import warnings
from collections.abc import Callable
from statistics import median
from time import perf_counter

import numpy as np
from scipy.signal import lfilter
from statsmodels.regression.linear_model import yule_walker

import course

REPLICATES, ROUNDS = 10_000, 7
X = course.ARMA(phi=[0.95], sigma2=8, mean=50).simulate(100, seed=1, noise="laplace")
FIT = course.fit(X, (1, 0, 0), "yule-walker")


def ours(replicates: int = REPLICATES) -> np.ndarray:
    return course.bootstrap(FIT, replicates, seed=1, progress=False).phi[:, 0]


def statsmodels() -> np.ndarray:
    """The same resamples, each built by one compiled filter and fitted by statsmodels."""
    rng, phi, found = np.random.RandomState(1), FIT.model.phi[0], np.empty(REPLICATES)
    with warnings.catch_warnings(action="ignore"):
        for b in range(REPLICATES):
            shocks = rng.choice(FIT.residuals, len(X))
            shocks[0] /= np.sqrt(1 - phi**2)
            x = FIT.model.mean + lfilter([1], [1, -phi], shocks)
            found[b] = yule_walker(x, 1, method="mle")[0][0]
    return found


def seconds(run: Callable[[], object]) -> float:
    start = perf_counter()
    run()
    return perf_counter() - start


def peak_megabytes(run: Callable[[], object]) -> float:
    tracemalloc.start()
    run()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> None:
    gap = np.abs(ours() - statsmodels()).max()  # imports are not timed
    rounds = [(seconds(ours), seconds(statsmodels)) for _ in range(ROUNDS)]
    fast, slow = map(median, zip(*rounds, strict=True))

    print(f"AR(1), n = 100; the median of {ROUNDS} alternating runs. Memory is by tracemalloc.\n")
    print("| program | replicates | seconds | ratio | peak MB |")
    print("|---|---|---|---|---|")
    for name, run, time in ("course", ours, fast), ("statsmodels loop", statsmodels, slow):
        cells = f"{time:.3f} | {time / fast:.1f} | {peak_megabytes(run):.1f}"
        print(f"| {name} | {REPLICATES:,} | {cells} |")
    time, peak = seconds(lambda: ours(10**6)), peak_megabytes(lambda: ours(10**6))
    print(f"| course | 1,000,000 | {time:.3f} | | {peak:.1f} |")
    print(f"\nThe two programs' replicates differ by at most {gap:.0e}.")


if __name__ == "__main__":
    main()
