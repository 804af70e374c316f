"""The simulation behind chapter 18's warning about a level variance that is estimated as zero."""

import numpy as np

from course import Table, local_level

RUNS = 400


def zero_estimates() -> Table:
    """How often Q is estimated as 0 although the level moves, and what the 95% limits cover."""
    rows = []
    for q, n in (0.1, 30), (0.1, 100), (0.01, 100):
        rng = np.random.RandomState(1)
        zero, next_covered, tenth_covered = [], [], []
        for _ in range(RUNS):
            x = np.sqrt(q) * rng.standard_normal(n + 10).cumsum() + rng.standard_normal(n + 10)
            fitted = local_level(x[:n])
            lower, upper = fitted.forecast(10).interval()
            inside = (lower < x[n:]) & (x[n:] < upper)
            zero.append(fitted.alpha < 1e-4)
            next_covered.append(inside[0])
            tenth_covered.append(inside[-1])
        rows.append([q, n, np.mean(zero), np.mean(next_covered), np.mean(tenth_covered)])
    return Table.from_rows(["q", "n", "Q = 0", "covered, h = 1", "h = 10"], rows, digits=2)


if __name__ == "__main__":
    print(zero_estimates())
