"""The simulations behind chapter 19's tests, intervals and warnings."""

import numpy as np

from course import Table, arch_test, garch, ljung_box
from course.theory.garch import drive

ALPHA, BETA = 0.07, 0.92


def simulate(n: int, rng: np.random.RandomState, df: float | None = None) -> np.ndarray:
    """A GARCH(1,1) much like oil's, with normal noise or Student's."""
    size = n + 300
    noise = rng.standard_t(df, size) * np.sqrt(1 - 2 / df) if df else rng.standard_normal(size)
    return drive(noise, 1 - ALPHA - BETA, np.array([ALPHA]), np.array([BETA]))[0][-n:]


def rejections(runs: int = 400, n: int = 2500) -> Table:
    """How often each test rejects at the 5% level, with 10 lags."""
    rng = np.random.RandomState(1)
    kinds = {
        "independent normal": lambda: rng.standard_normal(n),
        "independent t(7)": lambda: rng.standard_t(7, n),
        "GARCH with t(7)": lambda: simulate(n, rng, 7),
    }
    rows = []
    for name, draw in kinds.items():
        series = [draw() for _ in range(runs)]
        p = [[ljung_box(x, 10), ljung_box(x**2, 10), arch_test(x)] for x in series]
        rows.append([name, *np.mean([[test.p_value < 0.05 for test in row] for row in p], axis=0)])
    return Table.from_rows(["noise", "Ljung–Box", "on the squares", "Engle"], rows, digits=2)


def coverage(runs: int = 100, n: int = 1000) -> Table:
    """The share of values inside the limits of a GARCH fitted to n values with t(7) noise.

    Each fit is scored on 500 continuations of its series.
    """
    rng = np.random.RandomState(2)
    shares = {(noise, level): [] for noise in ("gaussian", "t") for level in (0.95, 0.99)}
    for _ in range(runs):
        noise = rng.standard_t(7, n) * np.sqrt(5 / 7)
        z, sigma2 = drive(noise, 1 - ALPHA - BETA, np.array([ALPHA]), np.array([BETA]))
        last, variance, future = z[-1], sigma2[-1], []
        for _ in range(20):
            variance = 1 - ALPHA - BETA + ALPHA * last**2 + BETA * variance
            last = np.sqrt(variance * 5 / 7) * rng.standard_t(7, 500)
            future.append(last)
        for kind in "gaussian", "t":
            ahead = garch(z, noise=kind).forecast(20)
            for level in 0.95, 0.99:
                lower, upper = ahead.interval(level)
                inside = (lower < np.transpose(future)) & (np.transpose(future) < upper)
                shares[kind, level].append(inside.mean(axis=0)[[0, 19]])
    rows = [[*key, *np.mean(found, axis=0)] for key, found in shares.items()]
    return Table.from_rows(["fitted noise", "level", "h = 1", "h = 20"], rows)


def persistence(runs: int = 100) -> Table:
    """The middle 80% of the estimates of α + β, which is truly 0.99 in the GARCH series."""
    rng = np.random.RandomState(3)
    kinds = {
        "GARCH, n = 200": lambda: simulate(200, rng),
        "GARCH, n = 2,500": lambda: simulate(2500, rng),
        "independent, sd doubles once": lambda: rng.standard_normal(1000) * np.repeat([1, 2], 500),
    }
    rows = [
        [name, *np.quantile([garch(draw()).persistence for _ in range(runs)], [0.1, 0.5, 0.9])]
        for name, draw in kinds.items()
    ]
    return Table.from_rows(["series", "10%", "median", "90%"], rows)


if __name__ == "__main__":
    for study in rejections, coverage, persistence:
        print(study(), end="\n\n")
