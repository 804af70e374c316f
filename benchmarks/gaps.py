"""What gaps add to the cost of a long series: python benchmarks/gaps.py

Two years of simulated hours, whole and with 165 of them missing. CPU time of one run.
"""

import sys
import time

import numpy as np

from course import ARMA, B, auto_fit, fit, simulate_arima

N, GAPS = 17_500, 165


def daily_and_weekly():
    t = np.arange(N)
    day = (10 + 3 * np.sin(2 * np.pi * t / 8766)) * np.sin(2 * np.pi * t / 24)
    weekend = t // 24 % 7 > 4
    return 100 + day + 4 * np.cos(4 * np.pi * t / 24) - 5 * weekend + ARMA(0.95, 0.2).simulate(N, 1)


def moving_season():
    return simulate_arima(ARMA.from_polynomials(1 - 0.8 * B, 1 - 0.7 * B**24), N, lag=24, seed=1)


def seconds(job, x):
    began = time.process_time()
    job(x)
    return time.process_time() - began


if __name__ == "__main__":
    sys.stdout.reconfigure(encoding="utf-8")
    jobs = {
        "`auto_fit`": lambda x: auto_fit(x, 24, progress=False),
        "`fit`": lambda x: fit(x, (1, 0, 1), seasonal=(0, 1, 1, 24), gaps="keep"),
    }
    jobs["`fit`"](moving_season()[:500])  # loads scipy
    print("| Series | Call | Whole, s | With gaps, s |\n|---|---|--:|--:|")
    for name, make in ("A day and a week", daily_and_weekly), ("A moving season", moving_season):
        x = np.array(make())
        holed = x.copy()
        holed[np.random.RandomState(1).choice(N, GAPS, replace=False)] = np.nan
        for call, job in jobs.items():
            whole, gapped = seconds(job, x), seconds(job, holed)
            print(f"| {name} | {call} | {whole:.2f} | {gapped:.2f} ({gapped / whole:.1f}×) |")
