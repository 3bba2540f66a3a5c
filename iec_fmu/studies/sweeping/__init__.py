"""Every combination of some values, on local cores or a cluster."""

from iec_fmu.studies.sweeping.study import sweep
from iec_fmu.studies.sweeping.table import Sweep

__all__ = ["Sweep", "sweep"]
