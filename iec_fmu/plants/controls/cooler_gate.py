"""Spares the evaluations of a cooler that its control could not use."""

from typing import Any

from iec_fmu.core.model import Values
from iec_fmu.core.ports import Inlet
from iec_fmu.core.variables import Output
from iec_fmu.physics import moist_air, ops
from iec_fmu.plants.controls._signals import T_SET, Control, signal

_FROST_MARGIN = 1.0
"""K. Below freezing, the wet bulb over ice differs from the control's by less than this."""


class CoolerGate(Control):
    """Gives the dry and the wet evaluation air only when they may be used.

    A cooler without air costs next to nothing to evaluate. These flows jump, but only where the
    control's shares are 0, so no output of the system does.
    """

    inlets = (Inlet("air", "Air to be cooled"), Inlet("working", "Working air"))
    inputs = (
        T_SET,
        signal("T_frost", "K", "The control's"),
        signal("enable", "1", "The control's"),
        signal("heat_recovery", "1", "The control's"),
        signal("primary_flow", "kg/s", "Air that the whole cooler would take"),
    )
    outputs = tuple(
        Output(f"{mode}_{side}", "kg/s", f"The {side} air of the {mode} evaluation")
        for mode in ("dry", "wet")
        for side in ("primary", "secondary")
    )

    def __init__(self, regenerative: bool = False) -> None:
        self.setup = ("regenerative",) * regenerative
        super().__init__()

    def equations(self, v: Values) -> dict[str, Any]:
        air, working = v.air, v.working
        too_warm = air.t + moist_air.ZERO_CELSIUS > v.T_set
        warms = (v.heat_recovery > 0) * (working.t > air.t)
        runs = {"dry": ops.where(too_warm, working.t < air.t, warms), "wet": too_warm}
        if not self.setup:  # the wet side of a regenerative cooler is known only afterwards
            t_frost = v.T_frost - moist_air.ZERO_CELSIUS
            t_frost = t_frost - _FROST_MARGIN * (t_frost < 0.1)
            driest = moist_air.humidity_ratio_from_wet_bulb(working.t, t_frost, working.p)
            runs["wet"] = too_warm * (working.w > driest)
        return {
            f"{mode}_{side}": (v.enable > 0) * runs[mode] * flow
            for mode in runs
            for side, flow in (("primary", v.primary_flow), ("secondary", working.m_flow))
        }
