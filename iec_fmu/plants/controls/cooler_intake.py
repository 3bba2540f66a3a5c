"""The extra air that a regenerative cooler draws."""

from typing import Any

from iec_fmu.core.model import Values
from iec_fmu.core.ports import Inlet, Outlet
from iec_fmu.core.variables import Input, Output
from iec_fmu.physics import moist_air
from iec_fmu.physics.stream import drain_fog, mix
from iec_fmu.plants.controls._signals import Control


class CoolerIntake(Control):
    """Adds make-up air, so that a regenerative cooler delivers as much air as it is given."""

    inlets = (Inlet("air", "Air to be delivered"), Inlet("make_up", "State of the extra air"))
    outlets = (Outlet("outlet", "Air for the cooler"), Outlet("drawn", "The extra air"))
    inputs = (Input("working_fraction", "1", 0.33, (0, 0.99), "Share turned to the wet channels"),)
    outputs = (
        Output("condensate", "kg/s", "Fog drained from the mixture", nominal=1e-3),
        Output("H_liquid", "W", "Less the enthalpy of that fog"),
    )

    def equations(self, v: Values) -> dict[str, Any]:
        drawn = v.make_up.but(m=v.air.m * v.working_fraction / (1.0 - v.working_fraction))
        mixed, fog = drain_fog(mix(v.air, drawn))
        return {
            "outlet": mixed,
            "drawn": drawn,
            "condensate": fog,
            "H_liquid": -fog * moist_air.water_enthalpy(mixed.t),
        }
