"""Min, Chen and Yang's counter-flow cooler. `_min.py` has all but the flow arrangement."""

from iec_fmu.core.model import Values
from iec_fmu.models.coolers._min import MinCooler
from iec_fmu.models.coolers._resolved import FIELD_CELLS, named_fields
from iec_fmu.physics import counterflow
from iec_fmu.physics.ops import Real
from iec_fmu.physics.plate import Solution


class CondensingCounterflow(MinCooler):
    """Counter-flow plate cooler, resolved along the channel, with condensation."""

    def solve(self, v: Values) -> Solution:
        return counterflow.solve(*self.exchanger(v), v.cells)

    def fields(self, v: Values) -> dict[str, Real]:
        fields = counterflow.fields(*self.exchanger(v), v.cells or FIELD_CELLS)
        return named_fields(fields, v.plate_length)
