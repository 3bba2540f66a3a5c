"""What installing a stage adds to the pressure drop of its bare core."""

from typing import Any

from iec_fmu.core.limits import Limit
from iec_fmu.core.model import Values
from iec_fmu.core.variables import Input, Output, Parameter
from iec_fmu.plants._signals import Control

_PARTS = {
    "casing": (50.0, "Pressure loss of each stream's casing and dampers (assumed)"),
    "filter": (
        125.0,
        "Pressure loss of a second stream's filter (ASHRAE 90.1, MERV 9 to 12)",
    ),
    "ducts": (50.0, "Pressure loss of a second stream's ducts and louvre (assumed)"),
    "drift_eliminator": (
        40.0,
        "Pressure loss of a wetted stream's drift eliminator (assumed)",
    ),
    "pad": (50.0, "Pressure loss of a direct evaporative pad (assumed)"),
}
PATHS = {
    "supply": ("Installed pressure loss of the supply air through a stage", ("casing",)),
    "wetted": (
        "Installed pressure loss of the air through a pad",
        ("casing", "drift_eliminator", "pad"),
    ),
    "relief": ("Installed pressure loss of an economiser's relief air", ("casing", "ducts")),
    "second": (
        "Installed pressure loss of exhaust or regeneration air",
        ("casing", "filter", "ducts"),
    ),
    "sprayed": (
        "Installed pressure loss of a cooler's working air",
        ("casing", "filter", "ducts", "drift_eliminator"),
    ),
}


class Losses(Control):
    """The installed losses of every plant, which grow with the square of each stream's flow."""

    inputs = (Input("m_flow", "kg/s", 1.0, (0, 1e12), "Supply air flow"),)
    parameters = (
        Parameter("rated_flow", "kg/s", 1.0, (1e-7, 1e12),
                  "Supply air flow at which the losses are rated",
                  extensive=True),
        *(Parameter(name, "Pa", dp, (0, 5000), text) for name, (dp, text) in _PARTS.items()),
        Parameter("scale", "1", 1.0, (0, 10), "Factor on all losses; 0 gives bare cores"),
        Parameter("fan_efficiency", "1", 0.6, (0.05, 1), "Efficiency of the added fans (assumed)"),
        Parameter("fan_heat", "1", 1.0, (0, 1), "Share of the added fans' power that heats air"),
        Parameter(
            "min_speed", "1", 1.0, (0.05, 1),
            "Lowest speed of the added fans, as a share; below it they cycle, and 1 is one speed",
        ),
    )  # fmt: skip
    outputs = tuple(Output(f"dp_{name}", "Pa", text) for name, (text, _) in PATHS.items())
    validity = (
        Limit(
            "flow", "1", (None, 1.5), "the supply flow over the design flow",
            "Set design_flow, which sizes the whole plant.",
        ),
    )  # fmt: skip

    def equations(self, v: Values) -> dict[str, Any]:
        flow = v.m_flow / v.rated_flow
        losses = {
            f"dp_{name}": v.scale * flow * flow * sum(v[part] for part in parts)
            for name, (_, parts) in PATHS.items()
        }
        return {**losses, "validity": {"flow": flow}}


BARE = {each.name: each.default for each in Losses.parameters} | {"scale": 0.0, "fan_heat": 0.0}
"""The settings of cores with one-speed fans and nothing round them."""
