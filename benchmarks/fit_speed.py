"""Time default fits beside statsmodels, statsforecast and R: python benchmarks/fit_speed.py

Times are the least CPU time of several runs, after one run to warm up. Ours include the standard
errors and the warnings. Memory is the peak resident size of a fresh process, imports included.
"""

import subprocess
import sys
import time
import warnings
from collections.abc import Callable
from functools import partial

import numpy as np
import r_peer
from statsforecast.models import ARIMA as Statsforecast
from statsmodels.tsa.arima.model import ARIMA as Statsmodels

from course import ARMA, data, fit
from course.base.checks import Array

Order = tuple[int, int, int]
MODEL = ARMA(phi=[1.3, -0.4], theta=[0.4], mean=10)
LONG_FIT = """
import sys, time, psutil, course
x = course.ARMA(phi=[1.3, -0.4], theta=[0.4], mean=10).simulate(int(sys.argv[1]), seed=1)
course.fit(x[:1000], (2, 0, 1))
began = time.process_time()
course.fit(x, (2, 0, 1))
took = time.process_time() - began
if sys.platform == "win32":
    peak = psutil.Process().memory_info().peak_wset
elif sys.platform == "linux":  # getrusage would report the peak of the parent
    peak = 1024 * int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
else:
    import resource
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(took, peak)
"""


def ours(x: Array, order: Order) -> float:
    found = fit(x, order)
    _ = found.se, found.warnings
    return found.loglik


def statsmodels(x: Array, order: Order) -> float:
    return Statsmodels(x, order=order).fit().llf


def statsforecast(x: Array, order: Order) -> float:
    return Statsforecast(order=order).fit(x).model_["loglik"]


def timed(run: Callable[[], float], budget: float = 1.0) -> tuple[float, float]:
    """The least time in milliseconds over about `budget` seconds of runs, and the result."""
    best, stop = np.inf, time.process_time() + budget
    while (began := time.process_time()) < stop:
        calls = 0
        while time.process_time() - began < 0.1:  # some clocks tick only 64 times a second
            result, calls = run(), calls + 1
        best = min(best, (time.process_time() - began) / calls)
    return 1000 * best, result


def compare() -> None:
    cases = {
        "recruitment, AR(2)": (data.recruitment().to_numpy(), (2, 0, 0)),
        "ARMA(2,1), n = 1,000": (MODEL.simulate(1000, seed=1), (2, 0, 1)),
        "ARMA(2,1), n = 100,000": (MODEL.simulate(100_000, seed=1), (2, 0, 1)),
        "log varve, ARIMA(1,1,1)": (np.log(data.varve().to_numpy()), (1, 1, 1)),
        "white noise as ARMA(2,1), n = 1,000": (ARMA().simulate(1000, seed=1), (2, 0, 1)),
    }
    programs = ours, statsmodels, statsforecast
    for program in programs:
        program(*cases["ARMA(2,1), n = 1,000"])
    print("| Fit | Ours, ms | statsmodels, ms | statsforecast, ms | R, ms | Log-likelihoods |")
    print("|---|--:|--:|--:|--:|---|")
    for name, case in cases.items():
        times, logliks = zip(*(timed(partial(run, *case)) for run in programs), strict=True)
        if r_peer.INSTALLED:
            (loglik,), (seconds,) = r_peer.arima([case], budget=1.0)
            times, logliks = (*times, 1000 * seconds), (*logliks, loglik)
        peers = " | ".join(f"{t:,.1f} ({t / times[0]:.1f}×)" for t in times[1:])
        peers += " |" * (not r_peer.INSTALLED)
        print(f"| {name} | {times[0]:.1f} | {peers} | {', '.join(f'{v:.3f}' for v in logliks)} |")


def growth() -> None:
    print("\n| ARMA(2,1), n | ms | Peak memory of the process, MB |\n|--:|--:|--:|")
    for n in (10_000, 100_000, 1_000_000):
        output = subprocess.check_output([sys.executable, "-c", LONG_FIT, str(n)], text=True)
        seconds, peak = map(float, output.split())
        print(f"| {n:,} | {1000 * seconds:,.0f} | {peak / 1e6:.0f} |")


if __name__ == "__main__":
    sys.stdout.reconfigure(encoding="utf-8")  # type: ignore[union-attr]
    warnings.simplefilter("ignore")  # the peers warn of their starting values
    compare()
    growth()
