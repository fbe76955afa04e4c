"""The time and the size of the reports of plane cases, each as a whole command."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

if __name__ == "__main__":
    print(f"{'case':<12}{'wall, s':>9}{'CPU, s':>9}{'MB':>7}")
    with tempfile.TemporaryDirectory() as folder:
        for name in ("cruciform", "cold_lap", "life"):
            page = Path(folder, f"{name}.html")
            command = [sys.executable, "-m", "weldfe", "report", f"examples/{name}.toml", "--out", page]
            started, before = time.perf_counter(), sum(os.times()[2:4])
            subprocess.run(command, check=True, capture_output=True)
            wall, used = time.perf_counter() - started, sum(os.times()[2:4]) - before
            print(f"{name:<12}{wall:9.1f}{used:9.1f}{page.stat().st_size / 1e6:7.2f}")
