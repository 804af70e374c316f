"""Time a 5 × 5 order search on recruitment against the same grid in statsmodels."""

import warnings
from itertools import product
from statistics import median
from time import perf_counter

from statsmodels.tsa.arima.model import ARIMA

import course

ORDERS = list(product(range(5), range(5)))
ROUNDS = 3
X = course.data.recruitment().to_numpy()


def ours() -> dict[tuple[int, int], float]:
    return {order: f.loglik for order, f in course.select_order(X, 4, 4).fits.items()}


def statsmodels() -> dict[tuple[int, int], float]:
    with warnings.catch_warnings(action="ignore"):
        return {(p, q): ARIMA(X, order=(p, 0, q)).fit().llf for p, q in ORDERS}


def main() -> None:
    course.fit(X, (1, 0, 1)), ARIMA(X, order=(1, 0, 0)).fit()  # imports are not timed
    seconds: dict = {ours: [], statsmodels: []}
    logliks = {}
    for _, search in product(range(ROUNDS), seconds):
        start = perf_counter()
        logliks[search] = search()
        seconds[search].append(perf_counter() - start)

    print(f"Recruitment, p and q from 0 to 4; the median of {ROUNDS} alternating runs.\n")
    print("| program | seconds | ratio | below a nested model | below the other program |")
    print("|---|---|---|---|---|")
    for name, search, other in ("course", ours, statsmodels), ("statsmodels", statsmodels, ours):
        found, time = logliks[search], median(seconds[search])
        nested = sum(
            found[p, q] < max(found[i, j] for i in range(p + 1) for j in range(q + 1)) - 0.01
            for p, q in ORDERS
        )
        behind = sum(found[order] < logliks[other][order] - 0.01 for order in ORDERS)
        print(f"| {name} | {time:.2f} | {time / median(seconds[ours]):.1f} | {nested} | {behind} |")
    print("\nThe last two columns count fits, of 25, whose log-likelihood is lower by over 0.01.")


if __name__ == "__main__":
    main()
