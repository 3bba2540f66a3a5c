"""Liu, Allen and Modera's regenerative cooler, with its balances solved along the channel."""

from dataclasses import replace

from iec_fmu.core.model import Values
from iec_fmu.models.coolers import _resolved as resolved
from iec_fmu.models.coolers._cooler import Exchange
from iec_fmu.models.coolers._plates import LAMINAR_NUSSELT, SURFACE, wall_resistance
from iec_fmu.models.coolers.regenerative._dew_point_cooler import (
    LIMITS,
    DewPointCooler,
    dew_point_parameters,
)
from iec_fmu.physics import counterflow
from iec_fmu.physics.ops import Real
from iec_fmu.physics.wet_wall import Side, Surface, transfer_units


class RegenerativeCounterflow(DewPointCooler):
    """Regenerative (dew point) counter-flow cooler, resolved along the channel.

    The share `working_fraction` of the cooled air turns back through the wet channels. The flow is
    steady and even, the Lewis number is 1, and the film resists no heat. The fan and pump
    values are assumed. Frost is flagged but not modelled. No measurement has been compared.
    """

    parameters = (*dew_point_parameters(LAMINAR_NUSSELT), resolved.WETTABILITY)
    options = (resolved.CELLS, SURFACE)
    validity = (*DewPointCooler.validity, resolved.WATER_USED_UP, resolved.COARSE_GRID, *LIMITS)

    def exchanger(self, v: Values) -> tuple[Side, Side, Surface]:
        air, (dry, wet) = v.primary_in, self.conductances(v)
        primary = Side.of(air, dry)
        flow = v.working_fraction * primary.m
        secondary = primary._replace(m=flow, ntu=transfer_units(wet, air.cp * flow))
        return (
            primary,
            secondary,
            resolved.sprayed_surface(v, air, v.wettability)._replace(condensing=0.0),
        )

    def exchange(self, v: Values) -> Exchange:
        flux = self.channels(v).mass_flux(v.primary_in)
        solution = counterflow.solve(*self.exchanger(v), v.cells, (flux, flux), regenerative=True)
        working = self.working_air(v).but(w=solution.primary_w)
        water = resolved.water_reading(v, solution, *self.exchanger(v)[:2], self.working_air(v))
        done = resolved.exchange_from(
            solution,
            v.primary_in,
            working,
            v.spray,
            validity={**self.readings(v), "water_supply": water},
            **self.pressure_drops(v),
        )
        return replace(done, primary_out=done.primary_out.but(m=v.primary_in.m - working.m))

    def fields(self, v: Values) -> dict[str, Real]:
        primary, _, surface = exchanger = self.exchanger(v)
        fields = counterflow.fields(*exchanger, v.cells or resolved.FIELD_CELLS, regenerative=True)
        # The solver's wall is the wet face, since the plate is in the dry side's conductance.
        in_plate = self.conductances(v)[0] * wall_resistance(v, self.channels(v))
        face = fields.wall + in_plate * (fields.primary.t - fields.wall)
        return resolved.named_fields(
            v, fields._replace(wall=face), primary, surface, crossflow=False
        )
