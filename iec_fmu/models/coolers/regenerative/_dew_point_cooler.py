"""What both models of Liu, Allen and Modera's regenerative counter-flow cooler share."""

from typing import Any

from iec_fmu.core.model import Values
from iec_fmu.core.variables import Output, Parameter
from iec_fmu.models._auxiliaries import auxiliary_parameters
from iec_fmu.models.coolers import _plates as plates
from iec_fmu.models.coolers._cooler import RegenerativeCooler
from iec_fmu.models.coolers._limits import RESIZE, Readings, studied
from iec_fmu.physics import moist_air, ops, surfaces
from iec_fmu.physics.channel import Channels
from iec_fmu.physics.ops import Real
from iec_fmu.physics.stream import Stream

LEAST_FAN_POWER = 1e-3
"""W per m² of wall. COP grows without bound as the flow stops, so below this it fades to 0."""
LIMITS = (
    *plates.flow_limits(),
    # Table 3, with 2 % on the velocity for the air's density
    studied("velocity", "m/s", 0.98, 6.12, "the velocity in the dry channels", RESIZE),
    studied("gap", "m", 0.001, 0.006, "the gap"),
    studied("working_fraction", "1", 0.1, 0.5, "the working fraction"),
)


def dew_point_parameters(nusselt: float) -> tuple[Parameter, ...]:
    """171 pairs give the 123 m² of wall that Table 4 implies for the 3 mm gap."""
    return (
        *plates.plate_parameters(length=0.6, width=0.6, gap=0.003, pairs=171),
        plates.nusselt_parameter(nusselt),
        Parameter(
            "working_fraction", "1", 0.33, (0.01, 0.99),
            "Share of the cooled air that turns into the wet channels",
        ),
        Parameter(
            "wet_friction", "1", 1.2, (1, 10),
            "Factor by which the water film raises a wet channel's pressure drop",
        ),
        plates.minor_losses_parameter(0.0),
        Parameter(
            "T_room", "K", 298.15, (233.15, 353.15),
            "Temperature of the reference room, for the outputs Q_room and COP",
        ),
        *auxiliary_parameters(water_flow=0.03),
        *plates.WALL_PARAMETERS,
    )  # fmt: skip


def pinch_limit(air: Stream, working_fraction: Real) -> Real:
    """°C: the coldest supply that a regenerative exchanger of any size can make from `air`.

    Where the dry air is at t, the wet air is at best saturated at t. The balance from there to
    the cold end bounds the supply, most tightly where the operating line touches saturation.
    """
    air_ratio = working_fraction / ((1.0 - working_fraction) * air.cp)
    # The bound is flat at the touching point, so Magnus's smooth curve is enough to find that.
    tangent_point: Real = 18.0
    for _ in range(3):
        log_slope = 17.62 * 243.12 / (243.12 + tangent_point) ** 2
        vapour = ops.minimum(
            611.2 * ops.exp(17.62 * tangent_point / (243.12 + tangent_point)) / air.p, 0.9
        )
        slope = moist_air.MOLAR_MASS_RATIO * vapour * log_slope / (1.0 - vapour) ** 2
        steepness = air_ratio * slope * moist_air.LATENT_HEAT
        tangent_point = tangent_point - ops.log(steepness) * (1.0 - vapour) / (
            0.88 * log_slope * (1.0 + vapour)
        )
    dew_point = moist_air.dew_point(air.w, air.p)
    t = ops.minimum(ops.maximum(tangent_point, dew_point), air.t)
    water = air_ratio * (moist_air.saturation_humidity_ratio(t, air.p) - air.w)
    # At best the water is fed as cold as the supply.
    limit = (t - water * moist_air.vapour_enthalpy(t)) / (1.0 - water * moist_air.CP_WATER)
    return ops.minimum(ops.maximum(limit, dew_point), air.t)


class DewPointCooler(RegenerativeCooler):
    """Subclasses take `dew_point_parameters` and `LIMITS`, and write `exchange`."""

    outputs = (
        *RegenerativeCooler.outputs,
        Output("Q_room", "W", "Sensible cooling that the delivered air gives a room at T_room"),
        Output("COP", "1", "Coefficient of performance: room cooling over fan power"),
        Output("Q_room_per_area", "W/m2", "Room cooling for each m² of heat transfer surface"),
    )

    def channels(self, v: Values) -> Channels:
        """The dry channels; the wet ones have the same shape."""
        return plates.primary_channels(v)

    def pressure_drops(self, v: Values) -> dict[str, Real]:
        """`dp_primary` and `dp_secondary` (Eqs. 2 and 3), at the inlet's density and viscosity."""
        channels = self.channels(v)
        film = 1.0 + v.spray * (v.wet_friction - 1.0)
        dry, wet = (
            surfaces.pressure_drop(v.surface, channels, air, v.minor_losses)
            for air in (v.primary_in, self.working_air(v))
        )
        return {"dp_primary": dry, "dp_secondary": film * wet}

    def conductances(self, v: Values) -> tuple[Real, Real]:
        """W/K from the wall's wet face to the air of the dry channels, and of the wet ones."""
        channels = self.channels(v)
        default = next(each.default for each in self.parameters if each.name == "nusselt")
        dry, wet = (
            channels.wall_area * plates.coefficient(v, channels, air, default)
            for air in (v.primary_in, self.working_air(v))
        )
        return dry / (1.0 + dry * plates.wall_resistance(v, channels)), wet

    def readings(self, v: Values) -> Readings:
        """For `LIMITS`."""
        channels, air = self.channels(v), v.primary_in
        flow = plates.flow_readings(v.surface, (channels, air))
        return {"velocity": channels.velocity(air), **flow}

    def equations(self, v: Values) -> dict[str, Any]:
        """Adds Eqs. 4, 6 and 7. Eq. 1 is `P_fan`, and Eq. 5 `eps_wb`."""
        results, area = super().equations(v), self.channels(v).wall_area
        supply = results["primary_out"]
        capacity = supply.m * supply.cp * (v.T_room - moist_air.ZERO_CELSIUS - supply.t)
        return {
            **results,
            "Q_room": capacity,
            "COP": ops.ratio(capacity / area, results["P_fan"] / area, LEAST_FAN_POWER),
            "Q_room_per_area": capacity / area,
        }
