"""The fans of an installed stage: their power, and where their heat goes."""

from dataclasses import dataclass

from iec_fmu.core.model import Values
from iec_fmu.core.variables import Input
from iec_fmu.physics import ops
from iec_fmu.physics.ops import Real
from iec_fmu.physics.stream import NO_FLOW, Stream

DP_SUPPLY = Input("dp_supply", "Pa", 0.0, (0, 1e12), "Installed loss of the supply", optional=True)
DP_SECOND = Input("dp_second", "Pa", 0.0, (0, 1e12), "That of the second stream", optional=True)
FANS = (
    Input("fan_efficiency", "1", 0.6, (0.05, 1), "Of the fans for those losses", optional=True),
    Input("fan_heat", "1", 0.0, (0, 1), "Share of the fans' power that warms air", optional=True),
)


@dataclass(frozen=True)
class Installed:
    """A whole device with its losses and fans. Each fan draws through, so its heat stays."""

    supply: Stream
    second: Stream
    fans: Real

    @classmethod
    def of(
        cls, v: Values, air: Stream, supply: Stream, offered: Stream, second: Stream, core: Real
    ) -> "Installed":
        """`air` leaves as `supply`, and `offered` as `second`. The `core` needs that fan power."""
        core_supply = ops.clip(fan_power(v, air.p - supply.p, air), 0.0, core)
        for_supply = core_supply + fan_power(v, v.dp_supply, air)
        for_second = core - core_supply + fan_power(v, v.dp_second, offered)
        return cls(
            warmed(v, supply.but(m=air.m), for_supply),
            warmed(v, second, for_second, offered.m),
            for_supply + for_second,
        )


def fan_power(v: Values, loss: Real, air: Stream) -> Real:
    return loss * air.volume_flow / v.fan_efficiency


def warmed(v: Values, air: Stream, power: Real, flow: Real = None) -> Stream:
    capacity = ((air.m if flow is None else flow) + NO_FLOW) * air.cp
    return air.but(t=air.t + v.fan_heat * power / capacity)
