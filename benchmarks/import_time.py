"""Time from a cold interpreter to a first ACF, beside importing statsmodels.api."""

import subprocess
import sys
import time
from statistics import median

PROGRAMS = {
    "`import statsmodels.api`": "import statsmodels.api",
    "`import course`, then a model's ACF": "import course; course.ARMA([1.3, -0.4], [0.4]).acf(20)",
    "`import course`, then the sunspots' sample ACF": (
        "import course; course.sample_acf(course.data.sunspots(), 20)"
    ),
}


def seconds(program: str) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, "-c", program], check=True)
    return time.perf_counter() - start


def main() -> None:
    rounds = [[seconds(program) for program in PROGRAMS.values()] for _ in range(7)]
    times = [median(column) for column in zip(*rounds, strict=True)]
    print("| In a new process | Seconds | Share of statsmodels' |\n|---|---|---|")
    for name, taken in zip(PROGRAMS, times, strict=True):
        print(f"| {name} | {taken:.2f} | {taken / times[0]:.2f} |")


if __name__ == "__main__":
    main()
