"""What both models of the wet-coil cooler (Kim, Jeong and Jeong) share."""

from iec_fmu.core.limits import Limit
from iec_fmu.core.model import Values
from iec_fmu.core.variables import Output
from iec_fmu.models.coolers import _closed_form as closed
from iec_fmu.models.coolers import _plates as plates
from iec_fmu.models.coolers._cooler import Cooler, Exchange
from iec_fmu.models.coolers._limits import RESIZE, Readings
from iec_fmu.physics import moist_air, ops, surfaces
from iec_fmu.physics.channel import Channels
from iec_fmu.physics.ops import Real
from iec_fmu.physics.stream import NO_FLOW

PILOT = Channels(length=0.45, width=0.45, gap=0.004, count=62.0)
"""The paper gives the plates' size. The gap is assumed, and the count fits its dry test."""
PLATE_THICKNESS, PLATE_CONDUCTIVITY = 2e-4, 0.2
PAD_THICKNESS, WET_PAD_CONDUCTIVITY, DRY_PAD_CONDUCTIVITY = 1.92e-4, 0.6, 0.04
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


def box_limits(note: bool) -> tuple[Limit, ...]:
    """Table 1's ranges, except the primary flow, which `area_ratio` covers."""
    advice = "" if note else "Use wet_coil_ntu, which is a physical model."

    def limit(name: str, unit: str, span: tuple[float, float], quantity: str) -> Limit:
        low, high = (_in_si(name, end) for end in span)
        remedy = RESIZE if name.endswith("_ratio") else advice
        return Limit(name, unit, (low, high), quantity, remedy, note=note)

    return (
        limit("t_primary", "K", DRY_BOX["t_primary"], "the primary inlet's dry bulb"),
        limit(
            "t_primary_wet", "K", BOX["t_primary"],
            "the primary inlet's dry bulb, with the spray on,",
        ),
        limit("rh_primary", "1", BOX["rh_primary"], "the primary air's relative humidity"),
        limit("t_secondary", "K", BOX["t_secondary"], "the secondary inlet's dry bulb"),
        limit("rh_secondary", "1", BOX["rh_secondary"], "the secondary air's relative humidity"),
        limit("m_ratio", "1", BOX["m_ratio"], "the ratio of primary to secondary air flow"),
        limit(
            "area_ratio", "1", BOX["area_ratio"],
            "the wall's area in m² for each kg/s of primary air",
        ),
    )  # fmt: skip


def _in_si(name: str, value: Real) -> Real:
    if name.startswith("t_"):
        return value + moist_air.ZERO_CELSIUS
    return value / 100.0 if name.startswith("rh_") else value


class WetCoilCooler(Cooler):
    """Subclasses find the two effectivenesses and pass them to `exchange_at`."""

    outputs = (
        *Cooler.outputs,
        Output("eps_wet", "1", "Wet-bulb effectiveness at full spray, without condensation"),
        Output("eps_dry", "1", "Sensible effectiveness with the spray off, without condensation"),
    )

    def channels(self, v: Values) -> tuple[Channels, Channels]:
        return plates.crossflow_channels(v)

    def factors(self, v: Values) -> dict[str, Real]:
        """The factors of `BOX`. A larger cooler counts as several pilot units side by side."""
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
        self, v: Values, wet: closed.WetShares, dry: Real, h_secondary: Real, gain: Real = 1.0
    ) -> Exchange:
        """Eqs. 6 and 7. The wall's area counts `gain` times against its limits."""
        primary, secondary = v.primary_in, v.secondary_in
        first, second = self.channels(v)
        saturation = -ops.expm1(-h_secondary * second.wall_area / closed.capacity(secondary))
        wet_out = closed.wet_outlets(primary, secondary, wet, saturation)
        # The ratios grow without limit as a flow stops.
        validity: Readings = {
            name: _in_si(name, ops.minimum(value, 100.0 * BOX[name][1]))
            for name, value in self.factors(v).items()
            if name != "m_primary"
        }
        validity["area_ratio"] *= gain
        validity["t_primary_wet"] = validity["t_primary"], v.spray
        validity |= plates.flow_readings(v.surface, (first, primary), (second, secondary))
        return closed.exchange_from(
            v,
            primary,
            secondary,
            closed.dry_outlets(primary, secondary, dry),
            wet_out,
            closed.limited_by_water(v.spray, wet_out, secondary, v.water_flow),
            dp_primary=surfaces.pressure_drop(v.surface, first, primary, MINOR_LOSSES),
            dp_secondary=surfaces.pressure_drop(v.surface, second, secondary, MINOR_LOSSES),
            validity=validity,
            extra={"eps_wet": wet.drop, "eps_dry": closed.dry_share(primary, secondary, dry)},
        )
