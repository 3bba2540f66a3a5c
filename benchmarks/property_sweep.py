"""Check the coolers' properties on seeded points in compiled code. Exits with 1 on any failure.

python benchmarks/property_sweep.py [--points 100000] [--lines 1000] [--seed 0] [COOLER ...]
"""

import argparse
import sys
import warnings
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent))

from iec_fmu.catalog import load_device
from iec_fmu.errors import ConvergenceWarning
from iec_fmu.fmi.batch import compiled
from tests.models.coolers import properties


def sweep(name: str, count: int, lines: int, seed: int) -> bool:
    device = load_device(name)
    function = compiled(device.model)

    def evaluate(given):
        u, p, shape = device.arguments(given)
        return device.result(function(u, p), shape)

    points = properties.sample(count, seed)
    given = properties.arguments(device, points)
    result = evaluate(given)
    faults = properties.faults(device, given, result)
    failed = {fault: points[bad] for fault, bad in faults.items() if bad.any()}
    steps, names, places = properties.jumps(device, evaluate, *properties.lines(lines, seed + 1))
    broken = ~(steps < properties.JUMP)
    if broken.any():
        first = steps.argmax()
        failed[f"continuous ({names[first]})"] = places[broken][(-steps[broken]).argsort()]
    print(
        f"{name}: {'FAILED' if failed else 'passed'} on {count:,} points and {lines:,} lines; "
        f"largest residual {result.residual.max():.1e}, largest step {steps.max():.1e}",
        flush=True,
    )
    for fault, where in failed.items():
        print(f"  {fault}: {len(where)}, such as {where[0].tolist()}", flush=True)
    return not failed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("coolers", nargs="*", default=properties.COOLERS)
    parser.add_argument("--points", type=int, default=100_000)
    parser.add_argument("--lines", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=0)
    chosen = parser.parse_args()
    warnings.simplefilter("ignore", ConvergenceWarning)
    passed = [sweep(name, chosen.points, chosen.lines, chosen.seed) for name in chosen.coolers]
    sys.exit(not all(passed))


if __name__ == "__main__":
    main()
