"""What every cooler has in common, so that any one can stand in for another."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from iec_fmu.core.limits import Limit
from iec_fmu.core.model import Model, Values
from iec_fmu.core.ports import Inlet, Outlet
from iec_fmu.core.variables import Input, Output
from iec_fmu.errors import InputError
from iec_fmu.models import _auxiliaries as auxiliaries
from iec_fmu.models.coolers._limits import FROST, MOST_PRESSURE_LOSS, PRESSURE_LOSS, Readings
from iec_fmu.physics import moist_air, ops
from iec_fmu.physics.ops import Real
from iec_fmu.physics.stream import NO_FLOW, TRICKLE, Stream, drain_fog

SMALLEST_DRIVE = 0.01
"""K. An effectiveness fades to 0 as its driving difference falls below this."""
LEAST_POWER = 1.0
"""W for each kg/s of air below which the COP fades to 0: it is unbounded as a dry cooler stops."""


def _cop(heat: Real, power: Real, flow: Real) -> Real:
    return ops.ratio(heat / (flow + NO_FLOW), power / (flow + NO_FLOW), LEAST_POWER)


@dataclass(frozen=True)
class Exchange:
    """What a cooler's own physics works out. `Cooler.equations` derives the rest.

    The outlets are at the inlet pressure and may be supersaturated: the excess is drained.
    `liquid_enthalpy` is that of the water evaporated less that of the water condensed, in W.
    """

    primary_out: Stream
    secondary_out: Stream
    evaporated: Real
    """kg/s, not negative. Water that the secondary air loses counts as condensate."""
    condensate: Real
    liquid_enthalpy: Real
    condensation_ratio: Real
    dp_primary: Real
    dp_secondary: Real
    frost: Real
    """K by which the coldest wet wall is below 0 °C; 0 without frost."""
    residual: Real = 0.0
    validity: Readings = field(default_factory=dict)
    """For the limits that the subclass adds to `Cooler.validity`."""
    extra: dict[str, Real] | None = None
    """Further outputs, or replacements for common ones."""
    drain_primary: bool = True
    """False leaves the primary air supersaturated, to compare with a source that does so."""


class Cooler(Model):
    """A cooler with separate primary and secondary air. Subclasses write `exchange`.

    It has the ports, the input `spray` and the outputs of every cooler. The parameters of its fan,
    pump and water are added to those that a subclass declares.
    """

    kind = "cooler"
    inlets: tuple[Inlet, ...] = (
        Inlet("primary_in", "Entering primary air, to be cooled"),
        Inlet("secondary_in", "Entering secondary (working) air"),
    )
    outlets = (
        Outlet("primary_out", "Leaving primary air, cooled"),
        Outlet("secondary_out", "Leaving secondary (working) air"),
    )
    inputs: tuple[Input, ...] = (auxiliaries.SPRAY,)
    outputs: tuple[Output, ...] = (
        Output("Q_total", "W", "Total cooling of the delivered primary air"),
        Output("Q_sensible", "W", "Sensible cooling, which lowers the temperature"),
        Output("Q_latent", "W", "Latent cooling, which lowers the humidity"),
        Output("eps_wb", "1", "Wet-bulb effectiveness, on the entering working air's wet bulb"),
        Output("eps_dp", "1", "Dew-point effectiveness, on the entering working air's dew point"),
        *auxiliaries.WATER_OUTPUTS,
        auxiliaries.CONDENSATE,
        Output("condensation_ratio", "1", "Share of the primary wall on which water condenses"),
        *auxiliaries.air_side_outputs("primary", "secondary"),
        Output("P_pump", "W", "Electric power of the spray pump"),
        Output("H_liquid", "W", "Enthalpy of the water that evaporates, less the condensate's"),
        Output("COP_cooler", "1", "Total cooling over the electric power of the fans and the pump"),
    )
    validity: tuple[Limit, ...] = (FROST, PRESSURE_LOSS)

    def __init__(self, chosen: Mapping[str, Any] | None = None) -> None:
        super().__init__(chosen)
        if not self._is_ours:
            own, flow = {each.name for each in self.parameters}, self.inlets[0].variables[0].default
            usual = auxiliaries.auxiliary_parameters(water_flow=0.1 * flow)
            self.parameters = (*self.parameters, *(each for each in usual if each.name not in own))

    def exchange(self, v: Values) -> Exchange | Mapping[str, Any]:
        """The leaving air as 'primary_out' and 'secondary_out'.

        Add 'dp_primary' and 'dp_secondary' in Pa, and the values of any outputs of your own.
        """
        raise InputError(f"{type(self).__name__} has no exchange. Define exchange(self, v).")

    def _as_exchange(self, v: Values, given: Exchange | Mapping[str, Any]) -> Exchange:
        """An `Exchange` from a user's dict. The water follows from the air's mass balances."""
        if isinstance(given, Exchange):
            return given
        rest = dict(given) if isinstance(given, Mapping) else {}
        supply, exhaust = (rest.pop(name, None) for name in ("primary_out", "secondary_out"))
        if not (isinstance(supply, Stream) and isinstance(exhaust, Stream)):
            raise InputError(
                f"{type(self).__name__}.exchange must return a dict with a Stream for "
                "'primary_out' and 'secondary_out'."
            )
        primary, working = v.primary_in, self.working_air(v)
        gained = exhaust.m * (exhaust.w - working.w)
        evaporated = ops.maximum(gained, 0.0)
        condensed = primary.m * ops.maximum(primary.w - supply.w, 0.0)
        readings = rest.pop("validity", {})
        return Exchange(
            supply, exhaust, evaporated, condensed + evaporated - gained,
            moist_air.CP_WATER * (gained * exhaust.t - condensed * supply.t), 0.0,
            rest.pop("dp_primary", 0.0), rest.pop("dp_secondary", 0.0),
            frost=v.spray * ops.maximum(-exhaust.t, 0.0), validity=readings, extra=rest,
        )  # fmt: skip

    def working_air(self, v: Values) -> Stream:
        """The air whose wet bulb and dew point the effectiveness refers to."""
        return v.secondary_in

    def secondary_pressure(self, v: Values, primary_out_pressure: Real) -> Real:
        """The pressure at which air enters the wet channels."""
        return v.secondary_in.p

    def equations(self, v: Values) -> dict[str, Any]:
        done, primary = self._as_exchange(v, self.exchange(v)), v.primary_in
        working = self.working_air(v)
        supply, supply_fog = (
            drain_fog(done.primary_out) if done.drain_primary else (done.primary_out, 0.0)
        )
        exhaust, exhaust_fog = drain_fog(done.secondary_out)
        fog_enthalpy = moist_air.CP_WATER * (supply_fog * supply.t + exhaust_fog * exhaust.t)

        dp_primary = ops.minimum(done.dp_primary, MOST_PRESSURE_LOSS * primary.p)
        dp_secondary = ops.minimum(done.dp_secondary, MOST_PRESSURE_LOSS * working.p)
        air_power = dp_primary * primary.volume_flow + dp_secondary * working.volume_flow

        drop = primary.t - supply.t
        wet_bulb = moist_air.liquid_wet_bulb(working.t, working.w, working.p)
        dew_point = moist_air.dew_point(working.w, working.p)
        total, sensible = supply.m * (primary.h - supply.h), supply.m * primary.cp * drop
        exhaust_pressure = self.secondary_pressure(v, primary.p - dp_primary) - dp_secondary
        fan, pump = air_power / v.fan_efficiency, auxiliaries.pump_power(v)
        return {
            "primary_out": supply.but(p=primary.p - dp_primary),
            "secondary_out": exhaust.but(p=exhaust_pressure),
            "Q_total": total,
            "Q_sensible": sensible,
            "Q_latent": total - sensible,
            "eps_wb": ops.ratio(drop, primary.t - wet_bulb, SMALLEST_DRIVE),
            "eps_dp": ops.ratio(drop, primary.t - dew_point, SMALLEST_DRIVE),
            "water_evaporated": done.evaporated,
            "water_used": auxiliaries.make_up_water(v, done.evaporated),
            "condensate": done.condensate + supply_fog + exhaust_fog,
            "condensation_ratio": done.condensation_ratio,
            "dp_primary": dp_primary,
            "dp_secondary": dp_secondary,
            "P_fan": fan,
            "P_pump": pump,
            "COP_cooler": _cop(total, fan + pump, supply.m_flow),
            "H_liquid": done.liquid_enthalpy - fog_enthalpy,
            "residual": done.residual,
            "validity": self._validity(v, done),
            **(done.extra or {}),
        }

    def compute(self, flat: Mapping[str, Real]) -> dict[str, Real]:
        """The COP is taken again at the end, since a subclass may replace the heat or the power."""
        y = super().compute(flat)
        power = y["P_fan"] + y["P_pump"]
        return y | {"COP_cooler": _cop(y["Q_total"], power, y["primary_out.m_flow"])}

    def _validity(self, v: Values, done: Exchange) -> Readings:
        """The value for each limit. None applies while the air is stopped."""
        primary, working = v.primary_in, self.working_air(v)
        running = ops.maximum(primary.m, working.m) / TRICKLE
        loss = ops.maximum(done.dp_primary / primary.p, done.dp_secondary / working.p)
        frost = moist_air.ZERO_CELSIUS - done.frost
        readings = {"frost": frost, "pressure_loss": loss, **done.validity}
        settings = vars(v).keys() & {limit.name for limit in self.validity}
        validity: Readings = {}
        for name, reading in ({name: v[name] for name in sorted(settings)} | readings).items():
            value, share = reading if isinstance(reading, tuple) else (reading, running)
            validity[name] = value, ops.minimum(share, running)
        return validity


class RegenerativeCooler(Cooler):
    """A cooler that turns the share `working_fraction` of its cooled air into the wet channels.

    Subclasses declare that parameter. The heat flows count the delivered air alone.
    """

    inlets = Cooler.inlets[:1]

    def working_air(self, v: Values) -> Stream:
        return v.primary_in.but(m=v.working_fraction * v.primary_in.m)

    def secondary_pressure(self, v: Values, primary_out_pressure: Real) -> Real:
        return primary_out_pressure
