"""How often a default fit reaches the best known likelihood: python benchmarks/fit_reliability.py

The hard series come with their best known values. The fresh ones have the same orders and lengths,
with partial autocorrelations drawn from (−0.9, 0.9). Their best value is the highest that a Python
program reaches, or any of 40 searches from random starts. A fit counts if it is within 0.01.
"""

import json
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
import r_peer
from statsmodels.tsa.arima.model import ARIMA
from statsmodels.tsa.arima_process import arma_generate_sample

from course import ARMA, fit
from course.base.checks import Array

Case = tuple[Array, tuple[int, int, int]]
HARD = Path(__file__).parents[1] / "tests" / "fitting" / "hard-fits.json"
PROGRAMS: dict[str, Callable[..., float]] = {
    "arma-course": lambda x, order: fit(x, order).loglik,
    "arma-course, restarts=False": lambda x, order: fit(x, order, restarts=False).loglik,
    "statsmodels": lambda x, order: ARIMA(x, order=order).fit().llf,
}


def random_model(rng: np.random.RandomState, p: int, q: int, reach: float) -> ARMA:
    def coefficients(order: int) -> Array:
        a = np.zeros(0)
        for partial in rng.uniform(-reach, reach, order):
            a = np.append(a - partial * a[::-1], partial)
        return a

    return ARMA(coefficients(p), -coefficients(q))


def report(name: str, cases: list[Case], known: list[float], *, update: bool) -> None:
    results = {}
    for program, run in PROGRAMS.items():
        run(*cases[0])
        began = time.process_time()
        results[program] = np.array([run(*case) for case in cases]), time.process_time() - began
    if r_peer.INSTALLED:
        logliks, times = r_peer.arima(cases)
        results["R"] = logliks, times.sum()
    best = np.max([known, *(results[name][0] for name in PROGRAMS)], axis=0) if update else known
    for program, (values, seconds) in results.items():
        short = np.maximum(best - values, 0)
        reached = f"{np.sum(short < 0.01)} of {len(cases)}"
        print(f"| {name} | {program} | {reached} | {short.max():.2f} | {seconds:.1f} |")


def main() -> None:
    stored = json.loads(HARD.read_text(encoding="utf-8"))
    hard = [(np.array(case["x"]), (case["p"], 0, case["q"])) for case in stored]
    print("| Series | Program | Reach the best | Worst shortfall | CPU seconds |")
    print("|---|---|--:|--:|--:|")
    report("hard", hard, [case["best"] for case in stored], update=False)

    rng, fresh, known = np.random.RandomState(2026), [], []
    for old, (p, _, q) in hard:
        m = random_model(rng, p, q, 0.9)
        ar, ma = m.ar_polynomial.coefficients, m.ma_polynomial.coefficients
        x = 10 + arma_generate_sample(ar, ma, len(old), distrvs=rng.normal, burnin=500)
        starts = [random_model(rng, p, q, 0.98) for _ in range(40)]
        known.append(max(fit(x, (p, 0, q), start=s, restarts=False).loglik for s in starts))
        fresh.append((x, (p, 0, q)))
    report("fresh", fresh, known, update=True)


if __name__ == "__main__":
    sys.stdout.reconfigure(encoding="utf-8")  # type: ignore[union-attr]
    warnings.simplefilter("ignore")  # statsmodels warns of its starting values
    main()
