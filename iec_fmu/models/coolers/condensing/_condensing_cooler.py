"""What Min, Chen and Yang's cross-flow and counter-flow coolers share."""

from typing import Any

from iec_fmu.core.model import Values
from iec_fmu.core.variables import Output, Parameter
from iec_fmu.models._auxiliaries import auxiliary_parameters
from iec_fmu.models.coils._coil import coil_load
from iec_fmu.models.coolers import _plates as plates
from iec_fmu.models.coolers import _resolved as resolved
from iec_fmu.models.coolers._cooler import Cooler, Exchange
from iec_fmu.models.coolers._limits import RESIZE, studied
from iec_fmu.physics import moist_air, ops, surfaces
from iec_fmu.physics.channel import Channels
from iec_fmu.physics.ops import Real
from iec_fmu.physics.plate import Solution
from iec_fmu.physics.refinement import Pair
from iec_fmu.physics.stream import Stream
from iec_fmu.physics.wet_wall import Side, Surface

HIGHEST_REYNOLDS = 2600.0
"""The highest in the paper, at 5 m/s in a 4 mm gap."""
SMALLEST_DRYING = 1e-5
"""kg/kg. The latent efficiency fades to 0 as the inlets differ by less."""


class CondensingCooler(Cooler):
    """Subclasses write `solve`."""

    parameters = (
        *plates.plate_parameters(length=0.4, width=0.4, gap=0.005, pairs=50),
        plates.nusselt_parameter(),
        resolved.WETTABILITY,
        plates.minor_losses_parameter(1.5),
        *auxiliary_parameters(water_flow=0.1),
        Parameter(
            "COP", "1", 4.5, (0.1, 50), "COP of the reference chiller, for the saving E_saving"
        ),
        *plates.WALL_PARAMETERS,
    )  # fmt: skip
    options = (resolved.CELLS, plates.SURFACE)
    outputs = (
        *Cooler.outputs,
        Output(
            "Q_total_per_mass", "W/kg",
            "Total cooling for each kg of primary air held in the channels",
        ),
        Output(
            "Q_sensible_per_mass", "W/kg",
            "Sensible cooling for each kg of primary air held in the channels",
        ),
        Output(
            "E_saving", "W",
            "Electric power that the reference chiller would need for the same cooling",
        ),
        Output(
            "E_net", "W", "Net saving: the reference chiller's power less the fans and the pump"
        ),
        Output(
            "eps_latent", "1",
            "Latent effectiveness: drop in humidity ratio over the inlets' difference",
        ),
    )  # fmt: skip
    validity = (
        *Cooler.validity,
        resolved.WATER_USED_UP,
        resolved.COARSE_GRID,
        *plates.flow_limits(HIGHEST_REYNOLDS),
        # Section 2.2
        studied("T_primary", "K", 26.0, 42.0, "the primary inlet's dry bulb"),
        studied("RH_primary", "1", 0.3, 0.9, "the primary air's relative humidity"),
        studied("v_primary", "m/s", 0.49, 5.0, "the primary air's velocity", RESIZE),
        studied("T_secondary", "K", 24.0, 26.0, "the secondary inlet's dry bulb"),
        studied("RH_secondary", "1", 0.5, 0.6, "the secondary air's relative humidity"),
        studied("v_secondary", "m/s", 0.49, 5.0, "the secondary air's velocity", RESIZE),
        studied("gap", "m", 0.002, 0.009, "the gap"),
    )

    def channels(self, v: Values) -> tuple[Channels, Channels]:
        """The primary channels and the secondary ones."""
        return plates.primary_channels(v), plates.primary_channels(v)

    def mass_flux(self, v: Values) -> Pair:
        dry, wet = self.channels(v)
        return dry.mass_flux(v.primary_in), wet.mass_flux(v.secondary_in)

    def solve(self, v: Values) -> Solution:
        raise NotImplementedError

    def coefficient(self, v: Values, channels: Channels, air: Stream) -> Real:
        return plates.coefficient(v, channels, air)

    def exchanger(self, v: Values) -> tuple[Side, Side, Surface]:
        primary, secondary = (
            Side.of(air, channels.wall_area * self.coefficient(v, channels, air))
            for air, channels in zip((v.primary_in, v.secondary_in), self.channels(v), strict=True)
        )
        surface = resolved.sprayed_surface(v, v.secondary_in, v.wettability)
        resistance = plates.wall_resistance(v, self.channels(v)[0])
        return primary, secondary, surface._replace(resistance=resistance)

    def exchange(self, v: Values) -> Exchange:
        primary, secondary, (dry, wet) = v.primary_in, v.secondary_in, self.channels(v)
        solution, validity = self.solve(v), {}
        for side, channels, air in (("primary", dry, primary), ("secondary", wet, secondary)):
            validity[f"T_{side}"] = air.t + moist_air.ZERO_CELSIUS
            validity[f"RH_{side}"] = moist_air.relative_humidity(air.t, air.w, air.p)
            validity[f"v_{side}"] = channels.velocity(air)
        validity |= plates.flow_readings(v.surface, (dry, primary), (wet, secondary))
        validity["water_supply"] = resolved.water_reading(
            v, solution, *self.exchanger(v)[:2], secondary
        )
        return resolved.exchange_from(
            solution,
            primary,
            secondary,
            v.spray,
            dp_primary=surfaces.pressure_drop(v.surface, dry, primary, v.minor_losses),
            dp_secondary=surfaces.pressure_drop(v.surface, wet, secondary, v.minor_losses),
            validity=validity,
        )

    def equations(self, v: Values) -> dict[str, Any]:
        """Adds Eqs. 23, 25, 29 and 30. Eq. 22 is `eps_wb`, and Eq. 24 `condensation_ratio`."""
        results, air = super().equations(v), v.primary_in
        volume = v.channel_pairs * v.gap * v.plate_length * v.plate_width
        held = volume * air.density / (1.0 + air.w)
        saving = coil_load(air, results["primary_out"]) / v.COP
        dried = ops.maximum(air.w - results["primary_out"].w, 0.0)
        drive = ops.maximum(air.w - v.secondary_in.w, 0.0)
        return {
            **results,
            "Q_total_per_mass": results["Q_total"] / held,
            "Q_sensible_per_mass": results["Q_sensible"] / held,
            "E_saving": saving,
            "E_net": saving - results["P_fan"] - results["P_pump"],
            "eps_latent": ops.ratio(dried, drive, SMALLEST_DRYING),
        }
