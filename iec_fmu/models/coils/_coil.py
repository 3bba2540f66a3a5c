"""What every cooling coil has in common, so that any one can stand in for another."""

from typing import Any

from iec_fmu.core.air import KELVIN_LIMITS
from iec_fmu.core.model import Model
from iec_fmu.core.ports import Inlet, Outlet
from iec_fmu.core.variables import Input, Output
from iec_fmu.physics import ops
from iec_fmu.physics.stream import Stream

DEW_POINT_BAND = 0.01
"""Share of the humidity limit below it over which drying sets in, so that outputs do not jump."""


class Coil(Model):
    """A coil that cools to `T_set`, and further if the dew point is still above `T_dew_set`."""

    kind = "coil"
    inlets = (Inlet("inlet", "Entering air"),)
    outlets = (Outlet("outlet", "Leaving air"),)
    inputs: tuple[Input, ...] = (
        Input("T_set", "K", 286.15, (274.15, KELVIN_LIMITS[1]), "Set point of the leaving air"),
        Input(
            "T_dew_set", "K", 373.15, (274.15, 373.15),
            "Highest dew point of the leaving air; the default sets no limit", optional=True,
        ),
    )  # fmt: skip
    outputs: tuple[Output, ...] = (
        Output("Q_total", "W", "Enthalpy taken from the air, and the load on the chiller"),
        Output("Q_sensible", "W", "Part of Q_total that lowers the temperature"),
        Output("Q_latent", "W", "Part of Q_total that lowers the humidity"),
        Output("condensate", "kg/s", "Water drained from the air", nominal=1e-3),
    )


def coil_results(inlet: Stream, outlet: Stream) -> dict[str, Any]:
    """The common outputs. The condensate's own enthalpy, about 1 % of a wet load, is in Q_total."""
    total = ops.maximum(inlet.m * (inlet.h - outlet.h), 0.0)
    sensible = inlet.m * inlet.cp * (inlet.t - outlet.t)
    return {
        "outlet": outlet,
        "Q_total": total,
        "Q_sensible": sensible,
        "Q_latent": total - sensible,
        "condensate": inlet.m * (inlet.w - outlet.w),
    }
