"""A mixing box."""

from typing import Any

from iec_fmu.core.model import Model, Values
from iec_fmu.core.ports import Inlet, Outlet
from iec_fmu.core.variables import Output
from iec_fmu.physics import moist_air
from iec_fmu.physics.stream import drain_fog, mix


class Mixer(Model):
    """Adiabatic mixing of two streams, with any fog drained.

    The outlet is at the flow-weighted mean of the two pressures.
    """

    inlets = (
        Inlet("inlet_a", "First entering air stream"),
        Inlet("inlet_b", "Second entering air stream"),
    )
    outlets = (Outlet("outlet", "Mixed air"),)
    outputs = (
        Output("condensate", "kg/s", "Flow of fog drained from the mixed air", nominal=1e-3),
        Output("H_liquid", "W", "Enthalpy of the condensate, negative as it leaves"),
    )

    def equations(self, v: Values) -> dict[str, Any]:
        air, fog = drain_fog(mix(v.inlet_a, v.inlet_b))
        liquid = -fog * moist_air.water_enthalpy(air.t)
        return {"outlet": air, "condensate": fog, "H_liquid": liquid}
