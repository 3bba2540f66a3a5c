"""The fans, spray pumps, make-up water and wheel motors that several kinds of equipment have."""

from iec_fmu.core.model import Values
from iec_fmu.core.variables import Input, Output, Parameter
from iec_fmu.physics import ops
from iec_fmu.physics.ops import Real

GRAVITY = 9.80665
_IDLE_SHARE = 0.02
"""Below this share of the air through a wheel, its motor's power fades to 0."""

SPRAY = Input(
    "spray", "1", 1.0, (0, 1), "Spray water as a share of its design flow; 0 runs dry",
    optional=True,
)  # fmt: skip
FAN_EFFICIENCY = Parameter(
    "fan_efficiency", "1", 0.6, (0.05, 1), "Efficiency of fan, drive and motor"
)
DRIVE_POWER = Parameter(
    "drive_power", "W", 50.0, (0, 1e7), "Power of the motor that turns the wheel", extensive=True
)
RECIRCULATION = Parameter(
    "recirculation", "1", 0.0, (0, 1),
    "Share of the spray's run-off that a sump returns; the rest is drained",
)  # fmt: skip
WATER_OUTPUTS = (
    Output("water_evaporated", "kg/s", "Flow of water that evaporates", nominal=1e-3),
    Output("water_used", "kg/s", "Make-up water flow, with blowdown and drift", nominal=1e-3),
)
CONDENSATE = Output("condensate", "kg/s", "Condensate flow from both air streams", nominal=1e-3)


def air_side_outputs(*sides: str) -> tuple[Output, ...]:
    """The pressure drop of each air stream, and the fan power that they take."""
    return (
        *(Output(f"dp_{side}", "Pa", f"Pressure drop of the {side} air") for side in sides),
        Output("P_fan", "W", "Electric power of the fans for both air streams' pressure drops"),
    )


def water_parameters(water_flow: float, pump_head: float = 6.0) -> tuple[Parameter, ...]:
    """The pump and the water treatment. `water_flow` is in kg/s at the device's design size."""
    return (
        Parameter(
            "water_flow", "kg/s", water_flow, (0, 1e4), "Water flow that is pumped at full spray",
            extensive=True,
        ),
        Parameter("pump_head", "m", pump_head, (0, 1000), "Head of the spray pump, with nozzles"),
        Parameter("pump_efficiency", "1", 0.4, (0.05, 1), "Efficiency of pump and motor"),
        Parameter(
            "concentration_cycles", "1", 4.0, (1.1, 1000),
            "Cycles of concentration of the sump's dissolved solids, which set the blowdown",
        ),
        Parameter("drift", "1", 0.01, (0, 1), "Water lost as droplets for each kg evaporated"),
    )  # fmt: skip


def auxiliary_parameters(water_flow: float, pump_head: float = 6.0) -> tuple[Parameter, ...]:
    """A cooler's fans, pump and water treatment."""
    return FAN_EFFICIENCY, *water_parameters(water_flow, pump_head)


def pump_power(v: Values) -> Real:
    """W of electricity."""
    return v.spray * v.water_flow * GRAVITY * v.pump_head / v.pump_efficiency


def make_up_water(v: Values, evaporated: Real) -> Real:
    """kg/s. Drift carries solids away too, so it replaces as much blowdown."""
    return evaporated * (1.0 + ops.maximum(1.0 / (v.concentration_cycles - 1.0), v.drift))


def wheel_turning(share_of_air: Real) -> Real:
    """The share of `drive_power` that is drawn: a wheel stops when all the air bypasses it."""
    return ops.ramp(share_of_air, 0.0, _IDLE_SHARE)
