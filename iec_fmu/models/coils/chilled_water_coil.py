"""A chilled water coil with a control valve, by the ε-NTU method."""

from typing import Any, NamedTuple

from iec_fmu.core.limits import Limit
from iec_fmu.core.model import Values
from iec_fmu.core.variables import Input, Output, Parameter
from iec_fmu.models.coils._coil import DEW_POINT_BAND, Coil, coil_results, drained_enthalpy
from iec_fmu.models.coils._wet_and_dry import Levels, Operation, Rated, leaving_air, rated_ntu
from iec_fmu.physics import moist_air, ops, saturated_air
from iec_fmu.physics.moist_air import CP_WATER, STANDARD_PRESSURE, ZERO_CELSIUS
from iec_fmu.physics.ops import Real
from iec_fmu.physics.roots import distance_from_zero, unit_root
from iec_fmu.physics.stream import Stream, drain_fog

AIR_EXPONENT, WATER_EXPONENT = 0.6, 0.8
"""Each side's conductance grows with this power of its flow."""
LAMINAR_SHARE = 0.05
"""Share of the rated water flow that is added, so that no flow leaves a laminar conductance."""
LEAST_AIR = 1e-3
"""Share of the rated air flow. Any smaller flow leaves in the same state as this one."""
_WATER_LIMITS = (274.15, 323.15)
_LEAK = 1e-9


class _ValveProblem(NamedTuple):
    """All that the valve's solver needs. Water flows are capacity rates over the air's."""

    t: Real
    w: Real
    p: Real
    air: Real
    water: Real
    slope: Real
    chord_correction: Real
    ntu: Real
    rated_resistance: Real
    rated_water: Real
    most_water: Real
    t_set: Real
    h_set: Real
    w_limit: Real
    h_limit: Real

    def water_at(self, valve: Real) -> Real:
        # Most of the cooling comes with the first water: this spreads it over the valve's travel.
        return self.most_water * valve / (1.0 + 0.3 * self.most_water * (1.0 - valve))

    def leaving(self, valve: Real) -> tuple[Stream, Real, Real]:
        """The air with any fog still in it, the wet share of the surface, and its residual."""
        flow = self.water_at(valve)
        turbulence = (flow / self.rated_water + LAMINAR_SHARE) / (1.0 + LAMINAR_SHARE)
        resistance = self.rated_resistance / turbulence**WATER_EXPONENT
        levels = self.air, self.water, self.slope, self.chord_correction
        operation = Operation(*levels, self.ntu, resistance, 1.0 / (flow + _LEAK))
        wet_share, residual = operation.wet_share()
        return (
            leaving_air(Stream(1.0, self.t, self.w, self.p), operation, wet_share),
            wet_share,
            residual,
        )

    def margin(self, valve: Real, air: Stream) -> Real:
        """Roughly the K by which the air is colder and drier than its set points require."""
        # Foggy air settles on the saturation line, so its enthalpy says where it ends up.
        cold = ops.minimum(self.t_set - air.t, (self.h_set - air.h) / 2500.0)
        dry = ops.maximum(self.w_limit - air.w, (self.h_limit - air.h) / 4e6)
        # No water comes out until the surface reaches the dew point, so the valve would jump
        # there. It opens over a narrow band below the limit, which closes as drying sets in.
        band = ops.maximum(DEW_POINT_BAND * self.w_limit - (self.w - air.w), 0.0)
        return ops.minimum(cold, 1500.0 * (dry - (1.0 - valve) * band))


def _valve_margin(valve: Real, *data: Real) -> Real:
    problem = _ValveProblem(*data)
    return problem.margin(valve, problem.leaving(valve)[0])


class ChilledWaterCoil(Coil):
    """Counter-flow chilled water coil, dry, partly wet or wet, defined by one rating point.

    Its valve opens until the air meets `T_set` and `T_dew_set`. At the rated water flow it is
    fully open, and the air may miss them. The rating is at sea level. The coil never heats
    and has no pressure drop.
    """

    inputs = (
        *Coil.inputs,
        Input(
            "T_water_in", "K", 279.82, _WATER_LIMITS, "Entering chilled water temperature",
            optional=True,
        ),
    )  # fmt: skip
    parameters = (
        Parameter(
            "rated_air_flow", "kg/s", 1.0, (1e-7, 1e4),
            "Rated flow of moist air", extensive=True,
        ),
        Parameter(
            "rated_water_flow", "kg/s", 2.0, (1e-7, 1e5),
            "Rated water flow, with the valve fully open", extensive=True,
        ),
        Parameter(
            "rated_capacity", "W", 47e3, (1e-3, 1e10), "Rated total cooling capacity",
            extensive=True,
        ),
        Parameter("rated_T_air", "K", 308.15, (278.15, 343.15), "Rated entering dry bulb"),
        Parameter("rated_T_dew", "K", 297.15, (223.15, 313.15), "Rated entering dew point"),
        Parameter(
            "rated_T_water", "K", 279.82, _WATER_LIMITS, "Rated entering water temperature"
        ),
        Parameter(
            "resistance_ratio", "1", 0.25, (0.01, 10),
            "Ratio of water-side to air-side thermal resistance at the rated flows",
        ),
    )  # fmt: skip
    outputs = (
        *Coil.outputs,
        Output("m_water", "kg/s", "Chilled water flow"),
        Output("T_water_out", "K", "Leaving chilled water temperature"),
        Output("wet_fraction", "1", "Share of the coil's surface that is wet"),
    )
    validity = (
        Limit(
            "air_flow", "1", (None, 1.5), "the ratio of the air flow to rated_air_flow",
            "Condensate would be blown off the fins. Use a larger coil.",
        ),
        Limit(
            "T_air", "K", (None, 333.15), "the entering dry bulb",
            "The wet coil's model is inaccurate in air so hot. Precool the air.", scale=20.0,
        ),
        Limit(
            "rating", "K", (None, 0.0), "the rated cooling beyond what any coil could give",
            "Check rated_capacity against the rated air and water.", difference=True,
        ),
    )  # fmt: skip

    def equations(self, v: Values) -> dict[str, Any]:
        air, t_water = v.inlet, v.T_water_in - ZERO_CELSIUS
        rated, ntu, shortfall = _rating(v)
        load = ops.maximum(air.m / rated.m, LEAST_AIR)
        rated_water = v.rated_water_flow * CP_WATER / (load * rated.m * air.cp)
        t_set, t_dew_set = v.T_set - ZERO_CELSIUS, v.T_dew_set - ZERO_CELSIUS
        problem = _ValveProblem(
            air.t, air.w, air.p, *Levels.of(air, t_water),
            ntu=ntu * load ** (AIR_EXPONENT - 1.0) * rated.cp / air.cp,
            rated_resistance=v.resistance_ratio * load**AIR_EXPONENT,
            rated_water=rated_water,
            most_water=rated_water * ops.ramp(air.t - t_water, 0.0, 0.1),  # it never heats
            t_set=t_set,
            h_set=saturated_air.enthalpy(t_set, air.p),
            w_limit=moist_air.saturation_humidity_ratio(t_dew_set, air.p),
            h_limit=saturated_air.enthalpy(t_dew_set, air.p),
        )  # fmt: skip
        valve, _ = unit_root(_valve_margin, 0.0, *problem, tolerance=1e-9)
        foggy, wet_share, residual = problem.leaving(valve)
        flow = problem.water_at(valve)
        # The leak that keeps a shut valve's equations finite must not cool the air.
        opened = ops.minimum(flow / _LEAK, 1.0)
        outlet, _ = drain_fog(
            air.but(t=air.t + opened * (foggy.t - air.t), w=air.w + opened * (foggy.w - air.w))
        )
        t_drain = ops.minimum(outlet.t, air.t - problem.air)  # no warmer than the dew point
        heat = air.h - foggy.h + opened * (foggy.h - outlet.h)
        heat -= (air.w - foggy.w + opened * (foggy.w - outlet.w)) * CP_WATER * t_drain
        warming = heat / (air.cp * (flow + _LEAK))
        missed = distance_from_zero(valve, problem.margin(valve, foggy))
        return {
            **coil_results(air, outlet, t_drain),
            "m_water": opened * (flow + _LEAK) * air.m * air.cp / CP_WATER,
            "T_water_out": v.T_water_in + warming,
            "wet_fraction": wet_share,
            "residual": ops.maximum(residual, missed, shortfall),
            "validity": {"air_flow": load, "T_air": air.t + ZERO_CELSIUS, "rating": shortfall},
        }


def _rating(v: Values) -> tuple[Stream, Real, Real]:
    """The rated air, the air-side NTU there, and the K by which no coil could meet it."""
    t = v.rated_T_air - ZERO_CELSIUS
    dew_point = v.rated_T_dew - ZERO_CELSIUS
    w = moist_air.saturation_humidity_ratio(ops.minimum(dew_point, t), STANDARD_PRESSURE)
    air = Stream(v.rated_air_flow / (1.0 + w), t, w, STANDARD_PRESSURE)
    levels = Levels.of(air, v.rated_T_water - ZERO_CELSIUS)
    ratios = v.resistance_ratio, air.m * air.cp / (v.rated_water_flow * CP_WATER)

    def coil_for(drained: Real) -> Rated:
        return rated_ntu(levels, (v.rated_capacity + drained) / (air.m * air.cp), *ratios)

    def drained_by(coil: Rated) -> Real:
        outlet, _ = drain_fog(
            leaving_air(air, Operation(*levels, coil.ntu, *ratios), coil.wet_share)
        )
        return drained_enthalpy(air, outlet, ops.minimum(outlet.t, t - levels.air))

    # The air gives up the capacity and what its condensate carries off: found by a secant step.
    first = drained_by(coil_for(0.0))
    second = drained_by(coil_for(first))
    slope = ops.clip(ops.ratio(second - first, first, 1e-9 * v.rated_capacity), -0.5, 0.5)
    coil = coil_for(first / (1.0 - slope))
    return air, coil.ntu, ops.maximum(coil.shortfall, dew_point - t)
