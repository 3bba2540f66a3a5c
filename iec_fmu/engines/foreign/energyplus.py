"""What it takes to run a building that EnergyPlusToFMU exported."""

import os
import re
import shutil
import sys
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from iec_fmu.engines.clock import DAY_S, Clock
from iec_fmu.errors import InputError

_TIMESTEP = re.compile(rb"(?:^|;)\s*Timestep\s*,\s*(\d+)", re.IGNORECASE)


def time_step(archive: zipfile.ZipFile) -> float | None:
    """The one step that it takes, which only its input file tells. None for any other FMU."""
    names = archive.namelist()
    if "resources/variables.cfg" not in names:
        return None
    for name in names:
        if re.fullmatch(r"resources/[^/]*\.idf", name, re.IGNORECASE):
            found = _TIMESTEP.search(re.sub(rb"!.*", b"", archive.read(name)))
            if found and int(found[1]):
                return 3600 / int(found[1])
    return None


def check_start(clock: Clock) -> None:
    if shutil.which("energyplus") is None:  # the FMU would wait for it for ever
        raise InputError("It runs EnergyPlus. Put the folder of 'energyplus' on PATH.")
    if clock.start_s % DAY_S:
        raise InputError("EnergyPlus starts only at midnight. Give weather that starts then.")


@contextmanager
def printing_to_standard_error() -> Iterator[None]:
    """For the programs that it starts inside, whose chatter would spoil our JSON."""
    sys.stdout.flush()
    try:
        saved = os.dup(1)
        os.dup2(2, 1)
    except OSError:  # a windowed Python has neither
        yield
        return
    try:
        yield
    finally:
        os.dup2(saved, 1)
        os.close(saved)
