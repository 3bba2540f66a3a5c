"""Min, Chen and Yang, "Numerical study on Indirect Evaporative Coolers considering condensation"."""

from iec_fmu.core.model import Values
from iec_fmu.models.coolers._min import MinCooler
from iec_fmu.physics import crossflow
from iec_fmu.physics.ops import Real
from iec_fmu.physics.plate import Solution
from iec_fmu.physics.wet_wall import Wall


class CondensingCrossflow(MinCooler):
    """Cross-flow plate cooler, resolved in two dimensions, with condensation in the primary air."""

    def secondary_channel(self, v: Values) -> tuple[Real, Real]:
        return v.plate_width, v.plate_length

    def solve(self, v: Values) -> Solution:
        return crossflow.solve(Wall(), *self.exchanger(v), v.cells)
