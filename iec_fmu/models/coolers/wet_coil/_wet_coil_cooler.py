"""What both models of the wet-coil cooler (Kim, Jeong and Jeong) share."""

from iec_fmu.core.model import Values
from iec_fmu.core.variables import Output
from iec_fmu.models.coolers import _closed_form as closed
from iec_fmu.models.coolers._cooler import Cooler, Exchange
from iec_fmu.physics import moist_air, ops
from iec_fmu.physics.channel import Channels
from iec_fmu.physics.ops import Real
from iec_fmu.physics.stream import NO_FLOW

PILOT = Channels(length=0.45, width=0.45, gap=0.004, count=62.0)
"""The paper gives the plates' size. The gap is assumed, and the count fits its dry test."""
NUSSELT = 8.235
MINOR_LOSSES = 1.5
BOX = {
    "t_primary": (20.0, 40.0),
    "rh_primary": (10.0, 100.0),
    "t_secondary": (10.0, 40.0),
    "rh_secondary": (10.0, 100.0),
    "m_primary": (0.05, 2.0),
    "m_ratio": (0.5, 2.0),
    "area_ratio": (50.0, 500.0),
}
"""Table 1's factors A to G in wet operation, in °C, %, kg/s and m²·s/kg."""
DRY_BOX = {**BOX, "t_primary": (-20.0, 40.0)}
_ROUNDING = 1e-9


class WetCoilCooler(Cooler):
    """Subclasses find the two effectivenesses and pass them to `exchange_at`."""

    outputs = (
        *Cooler.outputs,
        Output("eps_wet", "1", "Effectiveness if fully wet, on the wet bulb, without condensation"),
        Output("eps_dry", "1", "Effectiveness if dry, on the dry bulb, without condensation"),
    )

    def channels(self, v: Values) -> tuple[Channels, Channels]:
        """The primary channels, and the secondary ones across them."""
        primary = Channels(v.plate_length, v.plate_width, v.gap, v.channel_pairs)
        return primary, primary._replace(length=v.plate_width, width=v.plate_length)

    def factors(self, v: Values) -> dict[str, Real]:
        """As `BOX`. A larger cooler counts as several pilot units side by side."""
        primary, secondary = v.primary_in, v.secondary_in
        flow = primary.m + NO_FLOW
        return {
            "t_primary": primary.t,
            "rh_primary": 100 * moist_air.relative_humidity(primary.t, primary.w, primary.p),
            "t_secondary": secondary.t,
            "rh_secondary": 100
            * moist_air.relative_humidity(secondary.t, secondary.w, secondary.p),
            "m_primary": flow * PILOT.count / v.channel_pairs,
            "m_ratio": flow / (secondary.m + NO_FLOW),
            "area_ratio": self.channels(v)[0].wall_area / flow,
        }

    def exchange_at(
        self, v: Values, wet: closed.WetShares, dry: Real, nusselt: Real, beyond: Real = 0.0
    ) -> Exchange:
        """Eqs. 6 and 7. `beyond` is the subclass's own `range_excess`."""
        primary, secondary = v.primary_in, v.secondary_in
        first, second = self.channels(v)
        transfer = second.coefficient(secondary, nusselt) * second.wall_area
        saturation = -ops.expm1(-transfer / closed.capacity(secondary))
        wet_out = closed.wet_outlets(primary, secondary, wet, saturation)
        factors = self.factors(v)
        limited = [name for name in BOX if name != "m_primary"]  # area_ratio covers the flow
        return closed.exchange_from(
            primary,
            secondary,
            closed.dry_outlets(primary, secondary, dry),
            wet_out,
            closed.watered(v.spray, wet_out, secondary, v.water_flow),
            dp_primary=first.pressure_drop(primary, MINOR_LOSSES),
            dp_secondary=second.pressure_drop(secondary, MINOR_LOSSES),
            range_excess=ops.maximum(
                *(_beyond(factors[name], *DRY_BOX[name]) for name in limited),
                v.spray * _beyond(primary.t, *BOX["t_primary"]),
                first.turbulence(primary),
                second.turbulence(secondary),
                beyond,
            ),
            extra={"eps_wet": wet.drop, "eps_dry": closed.dry_share(primary, secondary, dry)},
        )


def _beyond(value: Real, low: float, high: float) -> Real:
    """Bounded, since the ratios grow without limit as a flow stops."""
    excess = ops.excess(value, low, high)
    return excess / (1.0 + 0.1 * excess) - _ROUNDING
