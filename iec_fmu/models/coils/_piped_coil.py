"""The chilled water coil without its valve, for a water loop that another tool solves."""

from typing import Any

from iec_fmu.core.limits import Limit
from iec_fmu.core.model import Values
from iec_fmu.core.variables import Input
from iec_fmu.models.coils._coil import coil_load, coil_results
from iec_fmu.models.coils._wet_and_dry import Levels, Operation, leaving_air
from iec_fmu.models.coils.chilled_water_coil import (
    AIR_EXPONENT,
    LAMINAR_SHARE,
    LEAST_AIR,
    WATER_EXPONENT,
    ChilledWaterCoil,
    _rating,
)
from iec_fmu.physics import ops
from iec_fmu.physics.moist_air import CP_WATER, ZERO_CELSIUS
from iec_fmu.physics.stream import drain_fog

_TRICKLE = 1e-6
"""Share of the rated water flow that keeps the equations finite when the water stops."""


class PipedCoil(ChilledWaterCoil):
    """Counter-flow chilled water coil with water ports, dry, partly wet or wet.

    It is the chilled water coil without its valve and set points: your own valve or pump sets
    the water flow. Water warmer than the air heats it, and `Q_total` is then negative.
    """

    inputs = (
        Input("m_water", "kg/s", 2.0, (0, 1e6), "Water flow through the coil", extensive=True),
        Input("T_water_in", "K", 279.82, (233.15, 353.15), "Entering water temperature"),
    )
    outputs = tuple(each for each in ChilledWaterCoil.outputs if each.name != "m_water")
    validity = (  # type: ignore[assignment]
        *ChilledWaterCoil.validity,
        Limit(
            "freezing", "K", (ZERO_CELSIUS, None), "the lowest water temperature",
            "Ice and glycol are not modelled. Preheat the air, or raise the water flow.",
        ),
    )  # fmt: skip

    def equations(self, v: Values) -> dict[str, Any]:
        air, (rated, ntu, shortfall) = v.inlet, _rating(v)
        load = ops.maximum(air.m / rated.m, LEAST_AIR)
        share = v.m_water / v.rated_water_flow
        water = (share + _TRICKLE) * v.rated_water_flow * CP_WATER
        turbulence = (share + LAMINAR_SHARE) / (1.0 + LAMINAR_SHARE)
        operation = Operation(
            *Levels.of(air, v.T_water_in - ZERO_CELSIUS),
            ntu=ntu * load ** (AIR_EXPONENT - 1.0) * rated.cp / air.cp,
            resistance_ratio=v.resistance_ratio * load**AIR_EXPONENT / turbulence**WATER_EXPONENT,
            capacity_ratio=load * rated.m * air.cp / water,
        )
        wet_share, residual = operation.wet_share()
        outlet, _ = drain_fog(leaving_air(air, operation, wet_share))
        t_drain = ops.minimum(outlet.t, air.t - operation.air)  # no warmer than the dew point
        heat = coil_load(air, outlet, t_drain)
        results, leaving = coil_results(air, outlet, t_drain), v.T_water_in + heat / water
        return results | {
            "Q_total": heat,
            "Q_latent": heat - results["Q_sensible"],
            "T_water_out": leaving,
            "wet_fraction": wet_share,
            "residual": ops.maximum(residual, shortfall),
            "validity": {
                "air_flow": load,
                "T_air": air.t + ZERO_CELSIUS,
                "rating": shortfall,
                "freezing": ops.minimum(v.T_water_in, leaving),
            },
        }
