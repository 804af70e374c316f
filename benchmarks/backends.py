"""Classroom fits with and without scipy: python benchmarks/backends.py

The two back ends take turns in one process. Times are the least CPU time of five runs, after one to
warm up, and include the standard errors and the warnings.
"""

import sys
import time

import numpy as np

from course import ARMA, data, fit
from course.engine.kernels import use_backend

HURON, AIRLINE = np.asarray(data.lake_huron()), np.log(np.asarray(data.airline()))
HOLED = np.where(np.arange(len(AIRLINE)) % 7 == 3, np.nan, AIRLINE)
SEASONAL = {"order": (0, 1, 1), "seasonal": (0, 1, 1, 12), "gaps": "keep"}
CASES = {
    "Recruitment, AR(2)": (np.asarray(data.recruitment()), {"order": (2, 0, 0)}),
    "Lake Huron, ARMA(1,1)": (HURON, {"order": (1, 0, 1)}),
    "Likewise, by conditional least squares": (HURON, {"order": (1, 0, 1), "method": "css"}),
    "Log varve, ARIMA(1,1,1)": (np.log(np.asarray(data.varve())), {"order": (1, 1, 1)}),
    "White noise as an ARMA(2,1), n = 1,000": (ARMA().simulate(1000, 1), {"order": (2, 0, 1)}),
    "The airline model": (AIRLINE, SEASONAL),
    "Likewise, with 21 gaps": (HOLED, SEASONAL),
}


def timed(backend, x, arguments):
    use_backend(backend)
    began = time.process_time()
    found = fit(x, **arguments)
    _ = found.se, found.warnings
    return time.process_time() - began, found.loglik


if __name__ == "__main__":
    sys.stdout.reconfigure(encoding="utf-8")
    print("| Fit | With scipy, ms | numpy alone, ms | Difference in log-likelihood |")
    print("|---|--:|--:|--:|")
    for name, case in CASES.items():
        runs = np.array([[timed(way, *case) for way in ("scipy", "numpy")] for _ in range(6)])
        (quick, slow), logliks = 1000 * runs[1:, :, 0].min(axis=0), runs[0, :, 1]
        print(
            f"| {name} | {quick:.1f} | {slow:.1f} ({slow / quick:.1f}×) | {np.ptp(logliks):.0e} |"
        )
