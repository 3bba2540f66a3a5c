"""Each plant's year under the dispatcher, over that at the best settings of a slow search.

    python -m benchmarks.dispatch_quality [--every N] [--rounds N] [SYSTEM ...]

The search is that of the tests. A whole year of every plant takes hours.
"""

import argparse

from iec_fmu import load_system
from iec_fmu.catalog import system_files
from iec_fmu.plants import layout_of
from iec_fmu.weather import CLIMATES
from tests.plants.slow_search import dispatched_and_searched
from tests.weather_samples import sampled

TARGET = 1.1


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("systems", nargs="*", default=list(system_files()))
    parser.add_argument("--every", type=int, default=1, help="take every Nth hour")
    parser.add_argument("--rounds", type=int, default=300, help="random steps after the grid")
    options, worst = parser.parse_args(), 0.0
    print(f"{'':40}", *(f"{climate:>8}" for climate in CLIMATES))
    for system in options.systems:
        for plant in layout_of(load_system(system)).plants:
            ratios = []
            for climate in CLIMATES:
                weather = sampled(climate, options.every)
                ours, best = dispatched_and_searched(system, plant, weather, options.rounds)
                ratios.append(ours[0].sum() / best[0].sum())
            print(f"{system + ' ' + plant:40}", *(f"{x:8.3f}" for x in ratios), flush=True)
            worst = max(worst, *ratios)
    raise SystemExit(int(worst > TARGET))


if __name__ == "__main__":
    main()
