"""The direct-expansion coil of a rooftop unit."""

from collections.abc import Callable
from dataclasses import dataclass

from iec_fmu.core.model import Values
from iec_fmu.device_catalog import Source
from iec_fmu.errors import InputError
from iec_fmu.physics import ops
from iec_fmu.physics.moist_air import ZERO_CELSIUS
from iec_fmu.physics.ops import Real
from iec_fmu.physics.stream import NO_FLOW, Stream
from iec_fmu.plants.stage import Devices, Passage, Sizes, Surroundings, Trim, Trimmed
from iec_fmu.plants.stages.coil import NO_COIL, Coil, ideal_coil, throttled

_BYPASS = 0.03
"""Near enough for an estimate, at the flows of a variable-volume air handler."""


@dataclass(frozen=True)
class DxCoil(Trim):
    """Cools and dries to the supply limits, as far as its capacity reaches.

    'none' leaves it out of the hybrid, or of a plant alone.
    """

    coil: Source = "dx_coil"
    kind = "coil"
    actuators = Coil.actuators
    position = Coil.position

    def in_plant(self, leading: bool) -> "DxCoil | None":
        return self if str(self.coil).lower() != NO_COIL else None if leading else DxCoil()

    def devices(self, sizes: Sizes) -> Devices:
        device = sizes.device(self.coil, "coil")
        if not {"capacity", "T_condenser", "T_dew_set"} <= device.values.keys():
            raise InputError(f"'{device.name}' is not a DX coil. Start from: iec-fmu new dx_coil")
        factor = sizes.design_load / device.values["capacity"]
        return {"dx_coil": device.sized_for(factor * device.values["inlet.m_flow"])}

    def air_path(self, air: Stream, y: Values, v: Surroundings) -> Passage:
        limits = {"T_set": v.T_set, "T_dew_set": v.T_dew_set, "T_condenser": v.T_outdoor}
        coil = v.run("dx_coil", inlet=air, **limits)
        return Passage(*throttled(air, coil, y, chiller=coil.P_electric))

    def estimate(self, air: Stream, v: Surroundings) -> Callable[[Stream], Trimmed]:
        ideal, rate = ideal_coil(air, v, _BYPASS), air.m * air.cp
        warm = air.but(t=ops.maximum(air.t, v.T_set - ZERO_CELSIUS + 3.0))
        tried = v.run(
            "dx_coil", inlet=warm, T_set=v.T_set, T_dew_set=v.T_dew_set, T_condenser=v.T_outdoor
        )
        least, loss = v["dx_coil.min_unloading"] * tried.Q_available, v["dx_coil.cycling_loss"]

        def efficiency(load: Real) -> Real:
            return 1.0 - loss * (1.0 - ops.minimum(load * (1.0 / least), 1.0))

        per_watt = tried.P_electric * efficiency(tried.Q_total) / (tried.Q_total + NO_FLOW)

        def passage(entering: Stream) -> Trimmed:
            leaving, load = ideal(entering)
            beyond = load - tried.Q_available
            used = {
                "chiller": per_watt * load / efficiency(load),
                "shortfall": ops.maximum(beyond, 0),
            }
            return Trimmed(leaving, used, (beyond * (1.0 / (rate + NO_FLOW)),))

        return passage

    def label(self, name: str) -> str:
        return "DX coil"
