"""Timing whole processes, for the benchmarks. Linux only."""

import os
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
COMMAND = [sys.executable, "-m", "iec_fmu"]


class Cost(NamedTuple):
    wall: float
    cpu: float
    mebibytes: float


def measure(command, folder, checkout=ROOT):
    """Runs in `folder`, which holds its caches, with the package from `checkout`."""
    folder.mkdir(exist_ok=True)
    settings = {"IEC_FMU_CACHE": str(folder / "cache"), "PYTHONPATH": str(checkout.resolve())}
    environment = os.environ | settings
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    began = time.perf_counter()
    process = subprocess.Popen(command, cwd=folder, env=environment, **quiet)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"Failed: {' '.join(map(str, command))}")
    wall = time.perf_counter() - began
    return Cost(wall, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def medians(cases, rounds):
    """`cases` maps names to functions that measure. Taking turns spreads the noise evenly."""
    runs = [{name: case() for name, case in cases.items()} for _ in range(rounds)]
    return {
        name: Cost(*map(statistics.median, zip(*(run[name] for run in runs), strict=True)))
        for name in cases
    }


def print_ratios(costs, peer):
    print(f"{'':32}{'wall s':>8}{'ratio':>7}{'CPU s':>8}{'ratio':>7}{'MiB':>6}")
    for name, (wall, cpu, mebibytes) in costs.items():
        times = f"{wall:8.2f}{wall / costs[peer].wall:7.2f}{cpu:8.2f}{cpu / costs[peer].cpu:7.2f}"
        print(f"{name:32}{times}{mebibytes:6.0f}")
