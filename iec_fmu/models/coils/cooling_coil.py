"""A cooling coil described by its bypass factor."""

from typing import Any

from iec_fmu.core.limits import Limit
from iec_fmu.core.model import Values
from iec_fmu.core.variables import Parameter
from iec_fmu.models.coils._coil import DEW_POINT_BAND, Coil, coil_results
from iec_fmu.physics import moist_air, ops
from iec_fmu.physics.stream import TRICKLE


class CoolingCoil(Coil):
    """Cooling coil that always reaches its set point.

    The share `bypass_factor` of the air passes unchanged. The rest leaves at the surface
    temperature, and saturated if that is below its dew point. The coil never heats, has no
    capacity limit and no pressure drop. The condensate drains at the surface temperature.
    """

    parameters = (
        Parameter(
            "bypass_factor", "1", 0.0, (0, 0.5),
            "Bypass factor: the share of the air that misses the coil's surface",
        ),
    )  # fmt: skip
    validity = (
        Limit(
            "frost", "K", (moist_air.ZERO_CELSIUS, None), "the coil's surface temperature",
            "Frost is not modelled. Raise the set points, or lower bypass_factor.", scale=10.0,
        ),
    )  # fmt: skip

    def equations(self, v: Values) -> dict[str, Any]:
        air, bypass = v.inlet, v.bypass_factor

        def at_surface(leaving: Any, entering: Any) -> Any:
            return (leaving - bypass * entering) / (1.0 - bypass)

        w_limit = moist_air.saturation_humidity_ratio(v.T_dew_set - moist_air.ZERO_CELSIUS, air.p)
        t_to_cool = ops.minimum(air.t, v.T_set - moist_air.ZERO_CELSIUS)
        # Air at the limit needs a surface at its dew point before any water comes out. The ramp
        # spreads that step over the last 1 % below the limit, which keeps the outputs continuous.
        drying = ops.ramp(air.w / w_limit, 1.0 - DEW_POINT_BAND, 1.0)
        w_surface = ops.maximum(at_surface(w_limit, ops.maximum(air.w, w_limit)), 1e-4)
        t_surface = at_surface(t_to_cool, air.t)
        t_to_dry = ops.minimum(moist_air.dew_point(w_surface, air.p), t_surface)
        t_surface = ops.maximum(t_surface + drying * (t_to_dry - t_surface), -60.0)

        w_contact = ops.minimum(air.w, moist_air.saturation_humidity_ratio(t_surface, air.p))
        t = t_surface + bypass * (air.t - t_surface)
        w = w_contact + bypass * (air.w - w_contact)
        w = ops.minimum(w, moist_air.saturation_humidity_ratio(t, air.p))
        # Frost counts only while the coil cools: an idle one is merely as cold as the air.
        cooling = ops.minimum(air.t - t_surface, air.m / TRICKLE)
        return {
            **coil_results(air, air.but(t=t, w=w), t_surface),
            "validity": {"frost": (t_surface + moist_air.ZERO_CELSIUS, cooling)},
        }
