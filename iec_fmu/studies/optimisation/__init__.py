"""The best design of a cooler within bounds and limits."""

from iec_fmu.studies.optimisation.optimum import Optimum
from iec_fmu.studies.optimisation.study import optimize

__all__ = ["Optimum", "optimize"]
