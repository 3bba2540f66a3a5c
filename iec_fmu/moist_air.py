"""The plain functions behind `Air`: this name stands for `iec_fmu.physics.moist_air`."""

import sys

from iec_fmu.physics import moist_air

sys.modules[__name__] = moist_air
