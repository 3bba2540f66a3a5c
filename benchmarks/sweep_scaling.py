"""A sweep on two cores against one core. The target is 1.7 times as fast.

    python benchmarks/sweep_scaling.py [--cases 96] [--rounds 3] [--cooler NAME]

It times the whole command, with compiled code in the cache and nothing taken from a journal.
Run it on an idle machine.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

TARGET = 1.7


def timed(cooler: str, cases: int, workers: int) -> tuple[float, list[dict]]:
    def pin() -> None:
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:workers])

    with tempfile.TemporaryDirectory() as folder:
        command = [
            sys.executable, "-m", "iec_fmu", "sweep", "precooling", "--cooler", cooler,
            "--weather", "miami,golden,chicago", "--vary", f"cooler.pump_head=2..10:{cases // 3}",
            "--workers", str(workers), "--journal", str(Path(folder, "journal")), "--json",
        ]  # fmt: skip
        began = time.perf_counter()
        done = subprocess.run(
            command,
            capture_output=True,
            preexec_fn=pin if hasattr(os, "sched_setaffinity") else None,
        )
        seconds = time.perf_counter() - began
    if done.returncode:
        sys.exit(done.stderr.decode(errors="replace"))
    return seconds, json.loads(done.stdout)["cases"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--cases", type=int, default=96, help="years to run; at least 6")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--cooler", default="condensing_crossflow")
    options = parser.parse_args()
    timed(options.cooler, 6, 2)  # fills the cache
    ratios = []
    for _ in range(options.rounds):
        (one, rows), (two, same_rows) = (timed(options.cooler, options.cases, n) for n in (1, 2))
        if rows != same_rows or any(row["status"] == "failed" for row in rows):
            sys.exit("The two sweeps differ, or a case failed.")
        ratios.append(one / two)
        print(f"{len(rows)} years: one core {one:.2f} s, two cores {two:.2f} s, {one / two:.2f}x")
    ratio = statistics.median(ratios)
    print(
        f"Median {ratio:.2f}x; the target of {TARGET}x is {'met' if ratio >= TARGET else 'missed'}."
    )


if __name__ == "__main__":
    main()
