"""Where a room's air turns back to its plant."""

from dataclasses import dataclass
from typing import Any

from iec_fmu.core.air import KELVIN_LIMITS, MASS_FRACTION_LIMITS, PRESSURE_LIMITS
from iec_fmu.core.model import Values
from iec_fmu.core.ports import Outlet
from iec_fmu.core.variables import Input
from iec_fmu.physics.stream import Stream, drain_fog, mix
from iec_fmu.plants._signals import Control, signal
from iec_fmu.plants.stage import Passage, Stage, Surroundings


class ReturnAir(Control):
    """The room's state at the plant's flow and pressure, so a loop has only two unknowns."""

    outlets = (Outlet("outlet", "Return air"),)
    inputs = (
        Input("T", "K", 298.15, KELVIN_LIMITS, "Dry bulb temperature of the room"),
        Input("X_w", "kg/kg", 0.01, MASS_FRACTION_LIMITS, "Water per kg of moist room air"),
        signal("m_flow", "kg/s", "Mass flow of return air"),
        Input("p", "Pa", 101325.0, PRESSURE_LIMITS, "Outdoor pressure"),
    )

    def equations(self, v: Values) -> dict[str, Any]:
        return {"outlet": Stream.from_port(v.m_flow, v.p, v.T, v.X_w)}


@dataclass(frozen=True)
class ThroughRoom(Stage):
    """The way from the supply back to the first stage, as the dispatcher follows it.

    The room's air is 'mixed' with outdoor air, or else is 'exhaust' air.
    """

    returns_as: str

    def air_path(self, air: Stream, y: Values, v: Surroundings) -> Passage:
        outdoor, mixed = v.outdoor, self.returns_as == "mixed"
        supply = air.but(m=outdoor.m_flow / (1.0 + air.w)) if mixed else air
        room = v.run("room", inlet=supply, occupancy=v.occupancy).outlet
        returned = room.but(m=outdoor.m_flow / (1.0 + room.w))
        if not mixed:
            return Passage(outdoor, exhaust_left=returned)
        fresh = v.outdoor_share
        parts = outdoor.but(m=fresh * outdoor.m), returned.but(m=(1.0 - fresh) * returned.m)
        return Passage(drain_fog(mix(*parts))[0], exhaust_left=returned)
