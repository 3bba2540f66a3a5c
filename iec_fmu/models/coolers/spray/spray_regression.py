"""The simplified model of Comino et al., "Simplified performance correlation of an indirect
evaporative cooling system: development and validation" (2018)."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from iec_fmu.core.limits import Limit
from iec_fmu.core.model import Values
from iec_fmu.core.variables import Parameter
from iec_fmu.models.coolers import _closed_form as closed
from iec_fmu.models.coolers._cooler import Exchange
from iec_fmu.models.coolers._limits import Readings
from iec_fmu.models.coolers._plates import flow_limits
from iec_fmu.models.coolers._wet_ntu import WetExchanger
from iec_fmu.models.coolers.spray import _spray_cooler as tested
from iec_fmu.models.coolers.spray._spray_cooler import ENVELOPE, TESTED, SprayCooler
from iec_fmu.physics import effectiveness, moist_air, ops, regression
from iec_fmu.physics.channel import Channels
from iec_fmu.physics.ops import Real
from iec_fmu.physics.stream import NO_FLOW, Stream

TERMS = regression.pairwise_terms(list(ENVELOPE))
# Table 4: thousandths of the primary outlet in °C, and of the secondary outlet in °C and g/kg.
TABLE_4 = (
    (-1313.76, 3801.74, -379.62),
    (322.41, 500.49, 183.23),
    (364.07, 191.57, 135.71),
    (766.52, 455.43, 313.29),
    (-467.09, -1199.63, 755.41),
    (41.87, 20.99, 3.33),
    (0.42, 0.60, 0.19),
    (-5.09, -3.93, 6.28),
    (-15.66, -25.34, -35.06),
    (-1.23, -2.02, 1.12),
    (-8.45, -5.85, 3.32),
    (26.11, 42.55, -6.63),
    (-2.11, -1.54, 0.92),
    (12.58, 19.45, 33.91),
    (2.87, 3.37, -2.39),
    (-0.94, 3.94, -4.54),
)
HANDOVER = 0.1
"""The distance beyond the envelope, in its widths, over which the exhaust comes into balance."""
SATURATION = 0.8
"""The share of its wet-bulb depression that the exhaust loses, beyond the envelope."""
TESTED_RANGE = (
    *tested.tested_limits(note=False),
    Limit(
        "pressure", "Pa", (97e3, 105e3), "the air's pressure",
        "The tests were near sea level. Use spray_crossflow, which is a physical model.",
        scale=40e3,
    ),
)  # fmt: skip
WET_HEAT = 3600.0
"""J/(kg·K) of wetted air at the envelope's centre. It only sets the ratio of capacity rates."""


def published(factors: Mapping[str, Real]) -> list[Real]:
    """Eq. 12: the primary outlet in °C, and the secondary outlet in °C and g/kg."""
    columns = zip(*TABLE_4, strict=True)
    return [regression.evaluate(TERMS, column, factors) / 1000.0 for column in columns]


def _tested_air(velocity: Real, t: Real, w: Real) -> Stream:
    flow = velocity * tested.NORMAL_DENSITY * TESTED.flow_area
    return Stream(flow / (1.0 + w), t, w, moist_air.STANDARD_PRESSURE)


class _Core(NamedTuple):
    """An ε-NTU model of the plates. It only carries the measurements to other flows and plates."""

    sides: tuple[Channels, Channels]
    surface: str
    transfer_factor: Real

    def conductances(self, *streams: Stream) -> list[Real]:
        pairs = zip(self.sides, streams, strict=True)
        return [self.transfer_factor * tested.conductance(*pair, self.surface) for pair in pairs]

    def wet_model(self, primary: Stream, secondary: Stream) -> Real:
        first, second = self.conductances(primary, secondary)
        exchanger = WetExchanger(
            closed.capacity(primary), secondary.m + NO_FLOW, 1.0 / first, second / secondary.cp
        )
        return exchanger.shares(effectiveness.crossflow, WET_HEAT)[0]

    def dry_model(self, primary: Stream, secondary: Stream) -> Real:
        """Eq. 10's effectiveness, on the smaller capacity rate."""
        conductance = 1.0 / sum(1.0 / each for each in self.conductances(primary, secondary))
        rates = closed.capacity(primary), closed.capacity(secondary)
        return ops.maximum(*effectiveness.shares(effectiveness.crossflow, conductance, *rates))


_TESTED_CORE = _Core((TESTED, TESTED), "dimpled", 1.0)


class SprayRegression(SprayCooler):
    """Spray cooler by Comino's regression on measurements, bounded outside their envelope.

    The tests cover one unit: primary air of 28 to 60 °C at 3.7 m/s, secondary air of 25 to 38 °C
    and 8 to 16 g/kg at 3.7 to 5.7 m/s, and 30 to 65 l/h of water for 119 plates. Outside them, the
    effectiveness of the nearest point inside is carried over.

    The published outlets do not close the energy balance, and `energy_imbalance` says by how much.
    Trust the primary outlet more. Unless `recirculation` is set, all the water sprayed is used.
    """

    parameters = (
        *SprayCooler.parameters,
        Parameter(
            "dry_effectiveness", "1", 0.621, (0.01, 0.99),
            "Dry effectiveness of the plates that Comino tested, at 3.7 m/s",
        ),
    )  # fmt: skip
    outputs = (*SprayCooler.outputs, closed.ENERGY_IMBALANCE)
    options = (tested.SURFACE,)
    validity = (
        *closed.LIMITS,
        tested.TESTED_WATER,
        *flow_limits(),
        *TESTED_RANGE,
        Limit(
            "other_surface", "1", (None, 0.0), "the share of plates that are not dimpled",
            "Only dimpled ones were tested. Use spray_crossflow, which is a physical model.",
        ),
    )  # fmt: skip

    def _core(self, v: Values) -> _Core:
        return _Core(self.channels(v), v.surface, v.transfer_factor)

    def readings(self, v: Values) -> Readings:
        own = {
            "pressure": (v.secondary_in.p, v.spray),
            "other_surface": float(v.surface != "dimpled"),
        }
        return {**super().readings(v), **own}

    def distance(self, v: Values) -> Real:
        """How far the operating point is from the wet tests."""
        readings = self.readings(v)
        beyond = [
            ops.excess(self.factors(v)["water"], *ENVELOPE["water"]),
            readings["other_surface"],
        ]
        for limit in TESTED_RANGE:
            reading = readings[limit.name] if limit.name in readings else v[limit.name]
            beyond.append(limit.excess(reading[0] if isinstance(reading, tuple) else reading, {}))
        return ops.maximum(*beyond)

    def dry(self, v: Values) -> closed.Outlets:
        primary, secondary = v.primary_in, v.secondary_in
        test = _tested_air(3.7, 31.0, 0.01), _tested_air(3.7, 50.0, 0.01)
        share = closed.carried_over(
            v.dry_effectiveness,
            _TESTED_CORE.dry_model(*test),
            self._core(v).dry_model(primary, secondary),
        )
        smaller = ops.minimum(closed.capacity(secondary) / closed.capacity(primary), 1.0)
        return closed.dry_outlets(primary, secondary, share * smaller)

    def wet(self, v: Values) -> closed.Outlets:
        """Eq. 12 at the nearest point of the envelope, carried from there as an effectiveness."""
        primary, secondary, factors = v.primary_in, v.secondary_in, self.factors(v)
        nearest = {name: ops.clip(factors[name], *ENVELOPE[name]) for name in ENVELOPE}
        speed = tested.normal_velocity(self.channels(v)[0], primary)
        primary_tested = _tested_air(
            ops.clip(speed, *tested.PRIMARY_VELOCITY), primary.t, primary.w
        )
        secondary_tested = _tested_air(nearest["v_secondary"], secondary.t, secondary.w)
        supply_t, exhaust_t, exhaust_x = published(nearest)
        bulb = moist_air.liquid_wet_bulb(
            nearest["t_secondary"], nearest["x_secondary"] / 1000.0, moist_air.STANDARD_PRESSURE
        )
        share = closed.carried_over(
            (nearest["t_primary"] - supply_t) / (nearest["t_primary"] - bulb),
            _TESTED_CORE.wet_model(primary_tested, secondary_tested),
            self._core(v).wet_model(primary, secondary),
        )
        shares = closed.wet_shares(primary, secondary, share)
        balanced = closed.wet_outlets(primary, secondary, shares, SATURATION)

        t = closed.wet_bulb(secondary) + exhaust_t - bulb
        water = (exhaust_x - nearest["x_secondary"]) / 1000.0
        as_published = balanced.with_exhaust(secondary, t, water)
        return as_published.toward(balanced, ops.ramp(self.distance(v), 0.0, HANDOVER))

    def exchange(self, v: Values) -> Exchange:
        wet, water = self.wet(v), self.factors(v)["water"]
        # Less water than was tested counts as the least tested flow for part of the time.
        share = ops.minimum(water / ENVELOPE["water"][0], 1.0)
        least = ENVELOPE["water"][0] * tested.LITRES_AN_HOUR / TESTED.flow_area
        flow = ops.maximum(v.spray * v.water_flow, least * self.channels(v)[1].flow_area)
        return closed.exchange_from(
            v,
            v.primary_in,
            v.secondary_in,
            self.dry(v),
            wet,
            closed.limited_by_water(share, wet, v.secondary_in, flow),
            validity=self.readings(v),
            **self.pressure_drops(v),
        )

    def equations(self, v: Values) -> dict[str, Any]:
        results = super().equations(v)
        return {**results, "energy_imbalance": closed.energy_imbalance(v, results)}
