"""Min, Chen and Yang's measure of a cooler."""

from typing import Any

from iec_fmu.core.model import Values
from iec_fmu.core.variables import Output, Parameter
from iec_fmu.plants._signals import Control, signal


class SavingIndex(Control):
    """The power of a chiller whose coil cooled the air as the cooler does."""

    inputs = (signal("Q_as_coil", "W", "Coil load that the cooler replaces"),)
    parameters = (Parameter("COP", "1", 4.5, (0.1, 100), "Chiller COP used for E_saving_index"),)
    outputs = (
        Output(
            "E_saving_index", "W", "Cooling over the chiller's COP: the index of Min, Chen and Yang"
        ),
    )

    def equations(self, v: Values) -> dict[str, Any]:
        return {"E_saving_index": v.Q_as_coil / v.COP}
