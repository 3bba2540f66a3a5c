"""Liu, Allen and Modera's regenerative cooler, with its balances solved along the channel."""

from dataclasses import replace

from iec_fmu.core.model import Values
from iec_fmu.models.coolers._cooler import Exchange
from iec_fmu.models.coolers._plates import LAMINAR_NUSSELT, SURFACE
from iec_fmu.models.coolers._resolved import (
    CELLS,
    FIELD_CELLS,
    WATER_USED_UP,
    WETTABILITY,
    exchange_from,
    named_fields,
    sprayed_surface,
    water_reading,
)
from iec_fmu.models.coolers.regenerative._dew_point_cooler import (
    LIMITS,
    DewPointCooler,
    dew_point_parameters,
)
from iec_fmu.physics import counterflow
from iec_fmu.physics.ops import Real
from iec_fmu.physics.plate import resolved_share
from iec_fmu.physics.wet_wall import Side, Surface, transfer_units


class RegenerativeCounterflow(DewPointCooler):
    """Regenerative (dew point) counter-flow cooler, resolved along the channel.

    The share `working_fraction` of the cooled air turns back through the wet channels. The flow is
    steady and even, the Lewis number is 1, and plate and film resist no heat. The fan and pump
    values are assumed. Frost is flagged but not modelled. No measurement has been compared.
    """

    parameters = (*dew_point_parameters(LAMINAR_NUSSELT), WETTABILITY)
    options = (CELLS, SURFACE)
    validity = (*DewPointCooler.validity, WATER_USED_UP, *LIMITS)

    def exchanger(self, v: Values) -> tuple[Side, Side, Surface]:
        air, (dry, wet) = v.primary_in, self.conductances(v)
        primary = Side.of(air, dry)
        flow = v.working_fraction * primary.m
        secondary = primary._replace(m=flow, ntu=transfer_units(wet, air.cp * flow))
        return primary, secondary, sprayed_surface(v, air, v.wettability)

    def exchange(self, v: Values) -> Exchange:
        share = resolved_share(self.channels(v).velocity(v.primary_in), slowest=0.58)
        solution = counterflow.solve(*self.exchanger(v), v.cells, (share, share), regenerative=True)
        working = self.working_air(v).but(w=solution.primary_w)
        water = water_reading(v, solution, *self.exchanger(v)[:2], self.working_air(v))
        done = exchange_from(
            solution,
            v.primary_in,
            working,
            v.spray,
            validity={**self.readings(v), "water_supply": water},
            **self.hydraulics(v),
        )
        return replace(done, primary_out=done.primary_out.but(m=v.primary_in.m - working.m))

    def fields(self, v: Values) -> dict[str, Real]:
        cells = v.cells or FIELD_CELLS
        fields = counterflow.fields(*self.exchanger(v), cells, regenerative=True)
        return named_fields(fields, v.plate_length)
