"""The detailed model of Comino et al.'s spray cooler (their section 3.3)."""

from iec_fmu.core.model import Values
from iec_fmu.core.variables import Parameter
from iec_fmu.models._curves import power_law
from iec_fmu.models.coolers import _resolved as resolved
from iec_fmu.models.coolers._cooler import Exchange
from iec_fmu.models.coolers._plates import (
    WALL_PARAMETERS,
    flow_limits,
    wall_resistance,
)
from iec_fmu.models.coolers.spray import _spray_cooler as tested
from iec_fmu.models.coolers.spray._spray_cooler import TESTED, SprayCooler
from iec_fmu.physics import crossflow, moist_air, ops
from iec_fmu.physics.ops import Real
from iec_fmu.physics.stream import NO_FLOW, Stream
from iec_fmu.physics.wet_wall import TRACE, Side, Surface, Wall, at_most

# The paper prints c1 as positive. docs/coolers/spray_crossflow.md says why it is negative here.
TABLE_5 = (
    Parameter(
        "k1", "1", 4.82, (0.01, 100),
        "Wetted share of the wall for each kg/(s·m²) of water (Comino's Eq. 21)",
    ),
    Parameter(
        "k2", "1", 0.0114, (-2, 2),
        "Exponent with which the wetted share falls with air velocity (Comino's Eq. 21)",
    ),
    Parameter(
        "k3", "1", 4.8192, (0, 100),
        "Factor on the water flow in the term that limits the wetted share (Comino's Eq. 21)",
    ),
    Parameter(
        "c1", "1", -6.781, (-100, 100),
        "Slope of the plenum's humidification against ln(wet-bulb depression) (Comino's Eq. 24)",
    ),
    Parameter(
        "c2", "1", 33.977, (0, 1000),
        "Plenum's humidification at a wet-bulb depression of 1 K (Comino's Eq. 24)",
    ),
    Parameter(
        "c3", "1", 0.9547, (0, 2),
        "Exponent with which the plenum's humidification falls with air flow (Comino's Eq. 24)",
    ),
    Parameter(
        "c4", "1", 0.9839, (0.1, 2),
        "Exponent of the water flow in the plenum's humidification (Comino's Eq. 24)",
    ),
)  # fmt: skip
SMALLEST_DEPRESSION = 0.01
"""K. Keeps Eq. 24's logarithm finite in saturated air."""
SLOWEST = 0.01
"""m/s. Eqs. 21 and 24 divide by the air flow, so they see no less than this."""
WALL = Wall(drying=True)


class SprayCrossflow(SprayCooler):
    """Cross-flow spray cooler with a humidifying plenum and a film that dries along the plate.

    The flow is steady and even, the Lewis number is 1, and the film resists no heat. The constants
    are fitted to one unit with dimpled plates and eight nozzles, and need not hold for another.
    Unless `recirculation` is set, all the water sprayed is used. Frost is flagged but not modelled.
    """

    parameters = (*SprayCooler.parameters, *TABLE_5, *WALL_PARAMETERS)
    options = (resolved.CELLS, tested.SURFACE)
    validity = (
        *SprayCooler.validity,
        tested.TESTED_WATER,
        resolved.COARSE_GRID,
        *flow_limits(),
        *tested.tested_limits(note=True),
    )

    def plenum(self, v: Values) -> tuple[Stream, Real, Real]:
        """The air at the plates' face (Eq. 24), and the kg/s and W of the water it took up."""
        air, wet = v.secondary_in, self.channels(v)[1]
        supplied = (v.spray + TRACE) * v.water_flow
        wet_bulb = moist_air.liquid_wet_bulb(air.t, air.w, air.p)
        velocity = ops.maximum(tested.normal_velocity(wet, air), SLOWEST)
        air_flow = velocity * tested.NORMAL_DENSITY * TESTED.flow_area
        water_flow = supplied * TESTED.flow_area / wet.flow_area  # Eq. 27
        drive = v.c1 * ops.log(ops.maximum(air.t - wet_bulb, SMALLEST_DEPRESSION)) + v.c2
        efficiency = power_law(ops.maximum(drive, 0.0), water_flow, v.c4, 1e-6) / air_flow**v.c3
        efficiency = at_most(efficiency, 1.0)
        latent = moist_air.vapour_enthalpy(wet_bulb) - moist_air.water_enthalpy(wet_bulb)
        to_saturate = air.cp * ops.maximum(air.t - wet_bulb, 0.0) / latent
        water = at_most(efficiency * to_saturate, supplied / (air.m + NO_FLOW))
        liquid, w = water * moist_air.water_enthalpy(wet_bulb), air.w + water
        t = moist_air.temperature_from_enthalpy(air.h + liquid, w)
        return air.but(t=t, w=w), (air.m + NO_FLOW) * water, air.m * liquid

    def exchanger(self, v: Values) -> tuple[Side, Side, Surface]:
        (dry, wet), (face, sprayed, _) = self.channels(v), self.plenum(v)
        water = (v.spray + TRACE) * v.water_flow - sprayed  # Eq. 22
        # Eqs. 20 and 21. Beyond 1 / k3 they would wet less with more water, so they hold there.
        loading = water / wet.flow_area
        velocity = ops.maximum(tested.normal_velocity(wet, v.secondary_in), SLOWEST)
        spreading = v.k1 / velocity**v.k2 * ops.exp(-ops.minimum(v.k3 * loading, 1.0))
        spreading = spreading / ops.maximum(v.k3 * loading, 1.0)
        return (
            Side.of(
                v.primary_in, v.transfer_factor * tested.conductance(dry, v.primary_in, v.surface)
            ),
            Side.of(face, v.transfer_factor * tested.conductance(wet, face, v.surface)),
            resolved.sprayed_surface(v, v.secondary_in, 1.0)._replace(
                wetted=spreading / wet.flow_area, water=water, resistance=wall_resistance(v, dry)
            ),
        )

    def exchange(self, v: Values) -> Exchange:
        dry, wet = self.channels(v)
        mass_flux = dry.mass_flux(v.primary_in), wet.mass_flux(v.secondary_in)
        solution = crossflow.solve(WALL, *self.exchanger(v), v.cells, mass_flux)
        return resolved.exchange_from(
            solution._replace(liquid=solution.liquid + self.plenum(v)[2]),
            v.primary_in,
            v.secondary_in,
            v.spray,
            validity=self.readings(v),
            **self.pressure_drops(v),
        )

    def fields(self, v: Values) -> dict[str, Real]:
        primary, secondary, surface = exchanger = self.exchanger(v)
        fields = crossflow.fields(WALL, *exchanger, v.cells or resolved.FIELD_CELLS)
        film = surface.water - secondary.m * (fields.secondary.w - secondary.w)
        return {
            **resolved.named_fields(v, fields, primary, surface, crossflow=True),
            "wetted_share": ops.clip(surface.wetted * film, 0.0, 1.0).T,
        }
