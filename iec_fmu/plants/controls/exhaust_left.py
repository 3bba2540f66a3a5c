"""The exhaust air that one stage leaves for the next."""

from typing import Any

from iec_fmu.core.model import Values
from iec_fmu.core.ports import Inlet, Outlet
from iec_fmu.physics import ops
from iec_fmu.physics.stream import drain_fog, mix
from iec_fmu.plants.controls._signals import Control


class ExhaustLeft(Control):
    """Mixes the exhaust air that a stage spent with that which went round it."""

    inlets = (Inlet("offered", "Exhaust air before the stage"), Inlet("spent", "What it used"))
    outlets = (Outlet("outlet", "Exhaust air after the stage"),)

    def equations(self, v: Values) -> dict[str, Any]:
        unused = v.offered.but(m=ops.maximum(v.offered.m - v.spent.m, 0.0))
        return {"outlet": drain_fog(mix(unused, v.spent))[0].but(p=v.offered.p)}
