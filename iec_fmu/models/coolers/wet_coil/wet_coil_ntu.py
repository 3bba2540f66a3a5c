"""The wet-coil paper's ε-NTU model (Kim, Jeong and Jeong), Eqs. 1 to 7."""

from iec_fmu.core.model import Values
from iec_fmu.core.variables import Option, Parameter
from iec_fmu.models.coolers import _closed_form as closed
from iec_fmu.models.coolers._cooler import Exchange, auxiliary_parameters, plate_parameters
from iec_fmu.models.coolers._wet_ntu import WetExchanger
from iec_fmu.models.coolers.wet_coil._wet_coil_cooler import NUSSELT, PILOT, WetCoilCooler
from iec_fmu.physics import effectiveness
from iec_fmu.physics.channel import Channels
from iec_fmu.physics.ops import Real
from iec_fmu.physics.roots import unit_root
from iec_fmu.physics.stream import NO_FLOW


def _rise_error(arrangement: effectiveness.Arrangement, rise: Real, *data: Real) -> Real:
    """c_w depends on the wet bulb's rise, which depends on c_w."""
    bulb, drive, w, p, *exchanger = data
    k = closed.wet_specific_heat(bulb, bulb + rise * drive, w, p)
    return rise - WetExchanger(*exchanger).shares(arrangement, k)[1]


def _crossflow_rise(*arguments: Real) -> Real:
    return _rise_error(effectiveness.crossflow, *arguments)


def _counterflow_rise(*arguments: Real) -> Real:
    return _rise_error(effectiveness.counterflow, *arguments)


class WetCoilNtu(WetCoilCooler):
    """Plate cooler by the wet and dry ε-NTU method, in cross-flow or counter-flow.

    The wall is fully wet, the Lewis number is 1, and the flow is laminar and developed.
    Condensation on the primary side and frost are flagged but not modelled. The plate count is
    fitted to the pilot unit's dry test, and the wet effectiveness comes out above that measured.

    The source covers primary air of 20 to 40 °C (from -20 °C when dry), secondary air of 10 to
    40 °C, flow ratios of 0.5 to 2, and 50 to 500 m² of wall for each kg/s of primary air.
    """

    parameters = (
        *plate_parameters(*PILOT),
        Parameter("nusselt", "1", NUSSELT, (0.1, 500), "On twice the gap, in both channels"),
        Parameter("plate_thickness", "m", 2e-4, (0, 0.01), "Of the plate between the channels"),
        Parameter("plate_conductivity", "W/(m.K)", 0.2, (0.01, 500), "Of the plate"),
        Parameter("film_thickness", "m", 1.92e-4, (0, 0.01), "Of the pad that holds the water"),
        Parameter("film_conductivity", "W/(m.K)", 0.6, (0.01, 500), "Of the pad when wet"),
        Parameter("pad_conductivity", "W/(m.K)", 0.04, (0.01, 500), "Of the pad when dry"),
        *auxiliary_parameters(water_flow=0.02),
    )
    options = (
        Option("arrangement", "crossflow", tuple(effectiveness.ARRANGEMENTS), "Of the two flows"),
    )

    def channels(self, v: Values) -> tuple[Channels, Channels]:
        primary, across = super().channels(v)
        return primary, across if v.arrangement == "crossflow" else primary

    def exchange(self, v: Values) -> Exchange:
        primary, secondary = v.primary_in, v.secondary_in
        arrangement, channels = effectiveness.ARRANGEMENTS[v.arrangement], self.channels(v)[0]
        area, h_secondary = channels.wall_area, channels.coefficient(secondary, v.nusselt)
        to_pad = 1.0 / channels.coefficient(primary, v.nusselt)
        to_pad += v.plate_thickness / v.plate_conductivity

        u_dry = 1.0 / (to_pad + v.film_thickness / v.pad_conductivity + 1.0 / h_secondary)  # Eq. 4
        dry, _ = effectiveness.shares(
            arrangement, u_dry * area, closed.capacity(primary), closed.capacity(secondary)
        )

        exchanger = WetExchanger(  # Eq. 3
            closed.capacity(primary),
            secondary.m + NO_FLOW,
            (to_pad + v.film_thickness / v.film_conductivity) / area,
            h_secondary * area / secondary.cp,
        )
        bulb = closed.wet_bulb(secondary)
        drive, air = primary.t - bulb, (secondary.w, secondary.p)
        start = exchanger.shares(arrangement, closed.wet_specific_heat(bulb, primary.t, *air))[1]
        error = _crossflow_rise if v.arrangement == "crossflow" else _counterflow_rise
        rise, residual = unit_root(error, start, bulb, drive, *air, *exchanger)
        k = closed.wet_specific_heat(bulb, bulb + rise * drive, *air)
        wet = closed.WetShares(*exchanger.shares(arrangement, k), residual)
        return self.exchange_at(v, wet, dry, v.nusselt)
