"""First runs and a large sweep, against an earlier checkout, in this same environment.

    git worktree add ../earlier COMMIT
    python -m benchmarks.against_release ../earlier [--designs 250]

A first run starts from an empty cache. The sweep starts warm, and takes nothing from a journal.
"""

import argparse
import os
import tempfile
from functools import partial
from pathlib import Path

from benchmarks.processes import COMMAND, ROOT, measure, medians, print_ratios

CLIMATES = ("miami", "golden", "chicago", "tucson")


def first_run(checkout, *flags):
    with tempfile.TemporaryDirectory() as scratch:
        return measure([*COMMAND, "run", "precooling", *flags], Path(scratch), checkout)


def sweep(checkout, designs):
    files = ",".join(str(ROOT / "iec_fmu/weather/climates" / f"{each}.csv") for each in CLIMATES)
    with tempfile.TemporaryDirectory() as scratch:
        for count in (2, designs):
            command = ["sweep", "precooling", "--weather", files, "--json"]
            command += ["--vary", f"cooler.gap=3mm..7mm:{count}", "--journal", os.urandom(4).hex()]
            cost = measure([*COMMAND, *command], Path(scratch), checkout)
    return cost


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("earlier", type=Path)
    parser.add_argument("--designs", type=int, default=250)
    options = parser.parse_args()
    checkouts = {"earlier": options.earlier, "now": ROOT}
    runs = {
        f"{name}, {engine} engine": partial(first_run, checkout, "--engine", engine)
        for name, checkout in checkouts.items()
        for engine in ("fmu", "fused")
    }
    print_ratios(medians(runs, 3), "earlier, fmu engine")
    if options.designs:
        sweeps = {name: partial(sweep, path, options.designs) for name, path in checkouts.items()}
        print_ratios(medians(sweeps, 1), "earlier")


if __name__ == "__main__":
    main()
