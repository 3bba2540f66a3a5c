"""Min, Chen and Yang's plate cooler, but for its flow arrangement."""

from typing import Any

from iec_fmu.core.model import Values
from iec_fmu.core.variables import Output, Parameter
from iec_fmu.models.coils._coil import coil_load
from iec_fmu.models.coolers._cooler import Cooler, Exchange, auxiliary_parameters, plate_parameters
from iec_fmu.models.coolers._resolved import (
    CELLS,
    ROUNDING,
    WETTABILITY,
    exchange_from,
    sprayed_surface,
)
from iec_fmu.physics import moist_air, ops
from iec_fmu.physics.channel import Channels
from iec_fmu.physics.ops import Real
from iec_fmu.physics.plate import Solution
from iec_fmu.physics.stream import Stream
from iec_fmu.physics.wet_wall import Side, Surface

HIGHEST_REYNOLDS = 2600.0
"""The paper's, at 5 m/s in a 4 mm gap. Faster flow is turbulent, and `nusselt` then too low."""


class CondensingCooler(Cooler):
    """Subclasses write `solve`."""

    parameters = (
        *plate_parameters(length=0.4, width=0.4, gap=0.005, pairs=50),
        Parameter("nusselt", "1", 8.235, (0.1, 500), "On twice the gap, in both channels"),
        WETTABILITY,
        Parameter(
            "minor_losses", "1", 1.5, (0, 1000),
            "Velocity heads lost at a channel's entry and exit, beside its friction",
        ),
        *auxiliary_parameters(water_flow=0.1),
        Parameter("COP", "1", 4.5, (0.1, 50), "Of the chiller that E_saving refers to"),
    )  # fmt: skip
    options = (CELLS,)
    outputs = (
        *Cooler.outputs,
        Output("Q_total_per_mass", "W/kg", "Q_total over the primary air held in the channels"),
        Output("Q_sensible_per_mass", "W/kg", "Q_sensible over that same air"),
        Output("E_saving", "W", "Power at COP of a chiller whose coil made the same air"),
        Output("E_net", "W", "E_saving less P_fan and P_pump"),
    )

    def channels(self, v: Values) -> tuple[Channels, Channels]:
        """The primary channels and the secondary ones."""
        primary = Channels(v.plate_length, v.plate_width, v.gap, v.channel_pairs)
        return primary, primary

    def solve(self, v: Values) -> Solution:
        raise NotImplementedError

    def exchanger(self, v: Values) -> tuple[Side, Side, Surface]:
        primary, secondary = (
            Side.of(air, channels.wall_area * channels.coefficient(air, v.nusselt))
            for air, channels in zip((v.primary_in, v.secondary_in), self.channels(v), strict=True)
        )
        return primary, secondary, sprayed_surface(v, v.secondary_in, v.wettability)

    def exchange(self, v: Values) -> Exchange:
        primary, secondary, (dry, wet) = v.primary_in, v.secondary_in, self.channels(v)

        def humidity(air: Stream) -> Real:
            return moist_air.relative_humidity(air.t, air.w, air.p)

        # Section 2.2's ranges. The secondary air's are narrow, so they take the primary's scales.
        beyond_study = ops.maximum(
            ops.excess(primary.t, 26.0, 42.0),
            ops.excess(humidity(primary), 0.3, 0.9),
            ops.excess(dry.velocity(primary), 0.49, 5.0),
            ops.excess(secondary.t, 24.0, 26.0, scale=16.0),
            ops.excess(humidity(secondary), 0.5, 0.6, scale=0.6),
            ops.excess(wet.velocity(secondary), 0.49, 5.0),
            ops.excess(v.gap, 0.002, 0.009),
            ops.excess(dry.reynolds(primary), 0.0, HIGHEST_REYNOLDS),
            ops.excess(wet.reynolds(secondary), 0.0, HIGHEST_REYNOLDS),
        )
        return exchange_from(
            self.solve(v),
            primary,
            secondary,
            v.spray,
            dp_primary=dry.pressure_drop(primary, v.minor_losses),
            dp_secondary=wet.pressure_drop(secondary, v.minor_losses),
            range_excess=ops.maximum(beyond_study - ROUNDING, 0.0),
        )

    def equations(self, v: Values) -> dict[str, Any]:
        """Adds Eqs. 23, 25, 29 and 30. Eq. 22 is `eps_wb`, and Eq. 24 `condensation_ratio`."""
        results, air = super().equations(v), v.primary_in
        volume = v.channel_pairs * v.gap * v.plate_length * v.plate_width
        held = volume * air.density / (1.0 + air.w)
        saving = coil_load(air, results["primary_out"]) / v.COP
        return {
            **results,
            "Q_total_per_mass": results["Q_total"] / held,
            "Q_sensible_per_mass": results["Q_sensible"] / held,
            "E_saving": saving,
            "E_net": saving - results["P_fan"] - results["P_pump"],
        }
