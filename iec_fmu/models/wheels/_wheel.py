"""What every desiccant wheel has in common, so that any one can stand in for another."""

from dataclasses import dataclass, field
from typing import Any

from iec_fmu.core.limits import Limit
from iec_fmu.core.model import Model, Values
from iec_fmu.core.ports import Inlet, Outlet
from iec_fmu.core.variables import Input, Output, Parameter
from iec_fmu.models import _auxiliaries as auxiliaries
from iec_fmu.models._curves import drop_exponent, power_law, rated_drop
from iec_fmu.models.coolers._limits import MOST_PRESSURE_LOSS, PRESSURE_LOSS
from iec_fmu.physics import moist_air, ops
from iec_fmu.physics.ops import Real
from iec_fmu.physics.stream import NO_FLOW, TRICKLE, Stream, drain_fog

RESIZE = "Check process_flow, regeneration_flow and drive_power: none follows the others."


def wheel_parameters(regeneration_flow: float) -> tuple[Parameter, ...]:
    """Size, pressure drops and drive of a wheel for 1 kg/s of process air."""
    flows = (1e-7, 1e4)
    return (
        Parameter("process_flow", "kg/s", 1.0, flows, "Rated process air flow", extensive=True),
        Parameter(
            "regeneration_flow", "kg/s", regeneration_flow, flows, "Rated regeneration air flow",
            extensive=True,
        ),
        rated_drop("rated_dp_process", "process", 150.0),
        rated_drop("rated_dp_regeneration", "regeneration", 180.0),
        auxiliaries.FAN_EFFICIENCY,
        auxiliaries.DRIVE_POWER,
        *(drop_exponent(side, 1.0) for side in ("process", "regeneration")),
    )  # fmt: skip


@dataclass(frozen=True)
class Drying:
    """What a wheel's own physics works out, per kg of the dry process air that passes through."""

    water: Real
    """kg given to the regeneration air."""
    enthalpy: Real
    """J taken from the regeneration air."""
    heat: Real = 0.0
    """J that a heater inside the unit gives to the regeneration air."""
    residual: Real = 0.0
    validity: dict[str, Real] = field(default_factory=dict)
    """For the limits that the subclass adds to `Wheel.validity`."""
    extra: dict[str, Real] = field(default_factory=dict)


class Wheel(Model):
    """A wheel with a bypass on its process side. Subclasses write `drying`."""

    kind = "wheel"
    inlets = (
        Inlet("process_in", "Entering process air, to be dried"),
        Inlet("regeneration_in", "Entering regeneration air"),
    )
    outlets = (
        Outlet("process_out", "Leaving process air, mixed with the bypassed air"),
        Outlet("regeneration_out", "Leaving regeneration air"),
    )
    inputs = (
        Input(
            "bypass", "1", 0.0, (0, 1), "Share of the process air that bypasses the wheel",
            optional=True,
        ),
    )  # fmt: skip
    outputs: tuple[Output, ...] = (
        Output("water_removed", "kg/s", "Flow of water taken from the process air", nominal=1e-3),
        auxiliaries.CONDENSATE,
        Output("H_liquid", "W", "Enthalpy of the condensate, negative as it leaves"),
        *auxiliaries.air_side_outputs("process", "regeneration"),
        Output("P_drive", "W", "Electric power to turn the wheel"),
    )
    validity: tuple[Limit, ...] = (
        PRESSURE_LOSS,
        Limit(
            "process_load", "1", (None, 1.25), "the ratio of the process air flow to process_flow",
            RESIZE,
        ),
        Limit(
            "regeneration_load", "1", (None, 2.0),
            "the ratio of the regeneration air flow to regeneration_flow", RESIZE,
        ),
        Limit(
            "drive", "1", (10.0, None), "the drive power, in W for each kg/s of process_flow,",
            RESIZE, note=True,
        ),
    )  # fmt: skip

    def drying(self, v: Values, flow_ratio: Real) -> Drying:
        """`flow_ratio` is regeneration air over process air in the wheel. As it goes to 0, so
        must the transfers, in proportion."""
        raise NotImplementedError

    def equations(self, v: Values) -> dict[str, Any]:
        process, regeneration, share = v.process_in, v.regeneration_in, 1.0 - v.bypass
        flow_ratio = (regeneration.m + NO_FLOW) / (share * process.m + NO_FLOW)
        done = self.drying(v, flow_ratio)
        dried, process_fog = _after_transfer(process, -share * done.water, share * done.enthalpy)
        spent, spent_fog = _after_transfer(
            regeneration, done.water / flow_ratio, (done.heat - done.enthalpy) / flow_ratio
        )
        loads = {
            "process": share * process.m_flow / v.process_flow,
            "regeneration": regeneration.m_flow / v.regeneration_flow,
        }
        dp_process, dp_regeneration = (
            power_law(v[f"rated_dp_{side}"], load, v[f"dp_{side}_exponent"])
            for side, load in loads.items()
        )
        loss = ops.maximum(dp_process / process.p, dp_regeneration / regeneration.p)
        dp_process = ops.minimum(dp_process, MOST_PRESSURE_LOSS * process.p)
        dp_regeneration = ops.minimum(dp_regeneration, MOST_PRESSURE_LOSS * regeneration.p)
        air_power = dp_process * process.volume_flow + dp_regeneration * regeneration.volume_flow
        readings = {f"{side}_load": load for side, load in loads.items()} | done.validity
        readings |= {"pressure_loss": loss, "drive": v.drive_power / v.process_flow}
        in_use = ops.minimum(share, process.m / TRICKLE)
        return {
            "process_out": dried.but(p=process.p - dp_process),
            "regeneration_out": spent.but(p=regeneration.p - dp_regeneration),
            "water_removed": process.m * (process.w - dried.w),
            "condensate": process_fog + spent_fog,
            "H_liquid": -moist_air.CP_WATER * (process_fog * dried.t + spent_fog * spent.t),
            "dp_process": dp_process,
            "dp_regeneration": dp_regeneration,
            "P_fan": air_power / v.fan_efficiency,
            "P_drive": auxiliaries.wheel_turning(share) * v.drive_power,
            "residual": done.residual,
            "validity": {name: (value, in_use) for name, value in readings.items()},
            **done.extra,
        }


def _after_transfer(air: Stream, water: Real, enthalpy: Real) -> tuple[Stream, Real]:
    w = ops.maximum(air.w + water, 0.0)  # only rounding takes it below
    return drain_fog(air.but(t=moist_air.temperature_from_enthalpy(air.h + enthalpy, w), w=w))


def air_limits(
    side: str, celsius: tuple[float, float], water: tuple[float, float], remedy: str
) -> tuple[Limit, Limit]:
    low, high = (t + moist_air.ZERO_CELSIUS for t in celsius)
    return (
        Limit(f"T_{side}", "K", (low, high), f"the {side} inlet's dry bulb", remedy),
        Limit(f"W_{side}", "kg/kg", water, f"the {side} air's humidity ratio", remedy),
    )


def air_readings(side: str, air: Stream) -> dict[str, Real]:
    return {f"T_{side}": air.t + moist_air.ZERO_CELSIUS, f"W_{side}": air.w}
