"""Each system's year against EnergyPlus's, as whole processes on one EPW file.

    python -m benchmarks.annual_run [--epw FILE] [--rounds N] [SYSTEM ...]

EnergyPlus, and by default the Golden TMY3 year, come from the extra `energyplus`.
"""

import argparse
import sysconfig
import tempfile
from functools import partial
from pathlib import Path

from benchmarks.processes import COMMAND, measure, medians, print_ratios
from iec_fmu.catalog import system_files

PACKAGES = Path(sysconfig.get_path("purelib"))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("systems", nargs="*", default=list(system_files()))
    parser.add_argument("--epw", type=Path)
    parser.add_argument("--rounds", type=int, default=9)
    options = parser.parse_args()
    epw = (options.epw or next(PACKAGES.glob("*energyplus*/**/*Golden*.epw"))).resolve()
    program = next(PACKAGES.glob("*energyplus*/**/Energy+.idd")).with_name("energyplus")
    commands = {"EnergyPlus": [program, "-w", epw, Path(__file__).resolve().with_suffix(".idf")]}
    commands |= {name: [*COMMAND, "run", name, "--weather", epw] for name in options.systems}
    with tempfile.TemporaryDirectory() as scratch:
        cases = {name: partial(measure, each, Path(scratch)) for name, each in commands.items()}
        medians(cases, 1)  # fills the cache
        print_ratios(medians(cases, options.rounds), "EnergyPlus")


if __name__ == "__main__":
    main()
