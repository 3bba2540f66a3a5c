"""What every cooling coil has in common, so that any one can stand in for another."""

from typing import Any

from iec_fmu.core.air import KELVIN_LIMITS
from iec_fmu.core.model import Model
from iec_fmu.core.ports import Inlet, Outlet
from iec_fmu.core.variables import Input, Output
from iec_fmu.physics import moist_air, ops
from iec_fmu.physics.ops import Real
from iec_fmu.physics.stream import Stream

DEW_POINT_BAND = 0.01
"""Share of the humidity limit below it over which drying sets in, so that outputs do not jump."""


class Coil(Model):
    """A coil that cools to `T_set`, and further if the dew point is still above `T_dew_set`."""

    kind = "coil"
    inlets = (Inlet("inlet", "Entering air"),)
    outlets = (Outlet("outlet", "Leaving air"),)
    inputs: tuple[Input, ...] = (
        Input(
            "T_set", "K", 286.15, (274.15, KELVIN_LIMITS[1]),
            "Set point of the leaving air's dry bulb",
        ),
        Input(
            "T_dew_set", "K", 373.15, (274.15, 373.15),
            "Highest dew point of the leaving air; the default sets no limit", optional=True,
        ),
    )  # fmt: skip
    outputs: tuple[Output, ...] = (
        Output("Q_total", "W", "Total cooling of the coil, which is the load on the chiller"),
        Output("Q_sensible", "W", "Sensible cooling, which lowers the temperature"),
        Output("Q_latent", "W", "Latent cooling, which lowers the humidity"),
        Output("condensate", "kg/s", "Flow of condensate drained from the air", nominal=1e-3),
        Output("H_liquid", "W", "Enthalpy of the condensate, negative as it leaves"),
    )


def drained_enthalpy(inlet: Stream, outlet: Stream, t_drain: Real = None) -> Real:
    """W that leave with the condensate, at `t_drain` °C or else at the leaving air's."""
    t = outlet.t if t_drain is None else t_drain
    return inlet.m * ops.maximum(inlet.w - outlet.w, 0.0) * moist_air.water_enthalpy(t)


def coil_load(inlet: Stream, outlet: Stream, t_drain: Real = None) -> Real:
    """W that a coil takes up to make `outlet` from `inlet`. What drains never reaches it."""
    return inlet.m * (inlet.h - outlet.h) - drained_enthalpy(inlet, outlet, t_drain)


def coil_results(inlet: Stream, outlet: Stream, t_drain: Real) -> dict[str, Any]:
    """The common outputs."""
    total = ops.maximum(coil_load(inlet, outlet, t_drain), 0.0)
    sensible = inlet.m * inlet.cp * (inlet.t - outlet.t)
    return {
        "outlet": outlet,
        "Q_total": total,
        "Q_sensible": sensible,
        "Q_latent": total - sensible,
        "condensate": inlet.m * (inlet.w - outlet.w),
        "H_liquid": -drained_enthalpy(inlet, outlet, t_drain),
    }
