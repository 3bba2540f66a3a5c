"""A branch in a duct."""

from typing import Any

from iec_fmu.core.model import Model, Values
from iec_fmu.core.ports import Inlet, Outlet
from iec_fmu.core.variables import Input


class Splitter(Model):
    """Duct branch that divides an air stream in two, without changing its state."""

    inlets = (Inlet("inlet", "Entering air"),)
    outlets = (
        Outlet("outlet_a", "Air that is split off, as set by fraction"),
        Outlet("outlet_b", "Air that does not go to outlet_a"),
    )
    inputs = (Input("fraction", "1", 0.5, (0, 1), "Share of the air that goes to outlet_a"),)

    def equations(self, v: Values) -> dict[str, Any]:
        air = v.inlet
        return {
            "outlet_a": air.but(m=v.fraction * air.m),
            "outlet_b": air.but(m=(1.0 - v.fraction) * air.m),
        }
