"""Whether the supply air meets its limits."""

from typing import Any

from iec_fmu.core.model import Values
from iec_fmu.core.ports import Inlet
from iec_fmu.core.variables import Output
from iec_fmu.physics import moist_air, ops
from iec_fmu.plants._signals import T_DEW_SET, T_SET, Control, signal


class SupplyCheck(Control):
    """Measures how far the supply air misses its limits, and tells reheat from winter heating."""

    inlets = (Inlet("supply", "Supply air"),)
    inputs = (
        T_SET,
        T_DEW_SET,
        signal("Q_unmet", "W", "Load above the chiller's capacity"),
        signal("Q_heat", "W", "Heat added after the coil"),
        signal("Q_sensible", "W", "The coil's sensible cooling"),
    )
    outputs = (
        Output(
            "unmet", "K",
            "Amount by which the supply air misses its temperature or dew point limit",
            difference=True,
        ),
        Output("Q_reheat", "W", "Reheat after the cooling coil"),
        Output("Q_preheat", "W", "Heating of air that is below the set point"),
    )  # fmt: skip

    def __init__(self, heats: bool = False) -> None:
        """Air that is too cold counts only in a plant that `heats`."""
        self.setup = (heats,)
        super().__init__()

    def equations(self, v: Values) -> dict[str, Any]:
        air = v.supply
        too_warm = air.t + moist_air.ZERO_CELSIUS - v.T_set
        too_humid = moist_air.dew_point(air.w, air.p) + moist_air.ZERO_CELSIUS - v.T_dew_set
        short = ops.ratio(v.Q_unmet, air.m * air.cp, 1e-3)
        reheat = ops.clip(v.Q_sensible, 0.0, v.Q_heat)
        missed = ops.maximum(0.0, too_warm + short, too_humid, -too_warm * self.setup[0])
        return {
            "unmet": missed * ops.ramp(air.m, 0.0, 1e-6),
            "Q_reheat": reheat,
            "Q_preheat": v.Q_heat - reheat,
        }
