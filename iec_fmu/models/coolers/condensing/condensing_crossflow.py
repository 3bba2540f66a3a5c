"""Min, Chen and Yang's cross-flow cooler."""

from iec_fmu.core.model import Values
from iec_fmu.models.coolers._plates import crossflow_channels
from iec_fmu.models.coolers._resolved import FIELD_CELLS, named_fields
from iec_fmu.models.coolers.condensing._condensing_cooler import CondensingCooler
from iec_fmu.physics import crossflow
from iec_fmu.physics.channel import Channels
from iec_fmu.physics.ops import Real
from iec_fmu.physics.plate import Solution
from iec_fmu.physics.wet_wall import Wall


class CondensingCrossflow(CondensingCooler):
    """Cross-flow plate cooler, resolved in two dimensions, with condensation in the primary air.

    The flow is steady and even, the Lewis number is 1, and the film resists no heat. The fan and
    pump values are assumed. Frost is flagged but not modelled.
    """

    def channels(self, v: Values) -> tuple[Channels, Channels]:
        return crossflow_channels(v)

    def solve(self, v: Values) -> Solution:
        return crossflow.solve(Wall(), *self.exchanger(v), v.cells, self.mass_flux(v))

    def fields(self, v: Values) -> dict[str, Real]:
        primary, _, surface = exchanger = self.exchanger(v)
        fields = crossflow.fields(Wall(), *exchanger, v.cells or FIELD_CELLS)
        return named_fields(v, fields, primary, surface, crossflow=True)
