"""Time the three long jobs of fatigue life, each as a user runs it: a whole process, start-up included.

python benchmarks/life.py [--points 10000000] [--samples 100000] [--tests TESTS.csv]

The history is synthetic white noise, which has the most reversals. Without --tests, the random
fatigue-limit model is fitted to 125 synthetic tests drawn from Pascual and Meeker's published parameters.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

CASE = Path(__file__).parents[1] / "examples" / "mikulski.toml"


def timed(label, *arguments):
    started = time.perf_counter()
    command = [sys.executable, "-m", "weldfe", *map(str, arguments)]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{' '.join(command)} failed")
    wall, cpu = time.perf_counter() - started, usage.ru_utime + usage.ru_stime
    print(f"{label:<58}{wall:7.1f} s{cpu:7.1f} s CPU{usage.ru_maxrss / 1e3:7.0f} MB", flush=True)


def write_history(path, points):
    random = np.random.default_rng(1)
    with path.open("w") as file:
        file.write("time [s],stress [MPa]\n")
        for start in range(0, points, 100_000):
            stresses = random.normal(40, 30, min(100_000, points - start)).tolist()
            file.writelines(f"{i / 1000:.3f},{stress:.6f}\n" for i, stress in enumerate(stresses, start))


def write_tests(path):
    random, ranges = np.random.default_rng(1), np.repeat([270, 280, 300, 340, 380], 25)
    lives = 1000 * np.exp(
        random.normal(30.272 - 5.1 * np.log(ranges - random.lognormal(5.366, 0.031, 125)), 0.289)
    )
    rows = (
        f"{stress},{min(life, 2e7):.0f},{life > 2e7}\n" for stress, life in zip(ranges, lives, strict=True)
    )
    path.write_text("stress_range,cycles,runout\n" + "".join(rows))


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--points", type=int, default=10_000_000)
    parser.add_argument("--samples", type=int, default=100_000)
    parser.add_argument("--tests", type=Path, help="a table of tests, with stress ranges")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        history, tests = Path(folder, "history.csv"), options.tests or Path(folder, "tests.csv")
        write_history(history, options.points)
        timed(f"{options.points} points read and counted", "cycles", history)
        timed("the same, with every cycle printed as JSON", "cycles", history, "--json")
        timed(
            f"{options.samples} lives over toe, crack and material",
            "life",
            CASE,
            "--samples",
            options.samples,
        )
        if not options.tests:
            write_tests(tests)
        timed(
            "random fatigue-limit fit, with five profile intervals",
            "fit",
            tests,
            "--model=rflm",
            "--stress=range",
        )


if __name__ == "__main__":
    main()
