"""The wet-coil paper's ε-NTU model (Kim, Jeong and Jeong), Eqs. 1 to 7."""

from iec_fmu.core.model import Values
from iec_fmu.core.variables import Option, Parameter
from iec_fmu.models._auxiliaries import auxiliary_parameters
from iec_fmu.models.coolers import _closed_form as closed
from iec_fmu.models.coolers import _plates as plates
from iec_fmu.models.coolers._cooler import Exchange
from iec_fmu.models.coolers._wet_ntu import WetExchanger
from iec_fmu.models.coolers.wet_coil import _wet_coil_cooler as pilot
from iec_fmu.models.coolers.wet_coil._wet_coil_cooler import PILOT, WetCoilCooler, box_limits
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

    The Lewis number is 1, and by default the wall is fully wet. Primary condensation and frost
    are flagged but not modelled. The plate count is fitted to the pilot unit's dry test, and the
    wet effectiveness comes out above that measured.
    """

    parameters = (
        *plates.plate_parameters(*PILOT),
        plates.nusselt_parameter(),
        Parameter(
            "plate_thickness", "m", pilot.PLATE_THICKNESS, (0, 0.01), "Thickness of the plate"
        ),
        Parameter(
            "plate_conductivity", "W/(m.K)", pilot.PLATE_CONDUCTIVITY, (0.01, 500),
            "Thermal conductivity of the plate",
        ),
        Parameter(
            "film_thickness", "m", pilot.PAD_THICKNESS, (0, 0.01),
            "Thickness of the pad that holds the water",
        ),
        Parameter(
            "film_conductivity", "W/(m.K)", pilot.WET_PAD_CONDUCTIVITY, (0.01, 500),
            "Thermal conductivity of the wet pad",
        ),
        Parameter(
            "pad_conductivity", "W/(m.K)", pilot.DRY_PAD_CONDUCTIVITY, (0.01, 500),
            "Thermal conductivity of the dry pad",
        ),
        *auxiliary_parameters(water_flow=0.02),
        Parameter(
            "wettability", "1", 1.0, (0.3, 1),
            "Share of the wall that is wetted, which scales the wet side's heat transfer",
        ),
    )  # fmt: skip
    options = (
        Option(
            "arrangement", "crossflow", tuple(effectiveness.ARRANGEMENTS),
            "Arrangement of the two air flows",
        ),
        plates.SURFACE,
    )  # fmt: skip
    validity = (*closed.LIMITS, *plates.flow_limits(), *box_limits(note=True))

    def channels(self, v: Values) -> tuple[Channels, Channels]:
        primary, across = super().channels(v)
        return primary, across if v.arrangement == "crossflow" else primary

    def exchange(self, v: Values) -> Exchange:
        primary, secondary = v.primary_in, v.secondary_in
        arrangement, (first, second) = effectiveness.ARRANGEMENTS[v.arrangement], self.channels(v)
        area, h_secondary = first.wall_area, plates.coefficient(v, second, secondary)
        primary_resistance = 1.0 / plates.coefficient(v, first, primary)
        primary_resistance += v.plate_thickness / v.plate_conductivity

        u_dry = 1.0 / (
            primary_resistance + v.film_thickness / v.pad_conductivity + 1.0 / h_secondary
        )  # Eq. 4
        dry, _ = effectiveness.shares(
            arrangement, u_dry * area, closed.capacity(primary), closed.capacity(secondary)
        )

        exchanger = WetExchanger(  # Eq. 3
            closed.capacity(primary),
            secondary.m + NO_FLOW,
            (primary_resistance + v.film_thickness / v.film_conductivity) / area,
            v.wettability * h_secondary * area / secondary.cp,
        )
        bulb = closed.wet_bulb(secondary)
        drive, air = primary.t - bulb, (secondary.w, secondary.p)
        start = exchanger.shares(arrangement, closed.wet_specific_heat(bulb, primary.t, *air))[1]
        error = _crossflow_rise if v.arrangement == "crossflow" else _counterflow_rise
        rise, residual = unit_root(error, start, bulb, drive, *air, *exchanger)
        k = closed.wet_specific_heat(bulb, bulb + rise * drive, *air)
        wet = closed.WetShares(*exchanger.shares(arrangement, k), residual)
        return self.exchange_at(v, wet, dry, h_secondary)
