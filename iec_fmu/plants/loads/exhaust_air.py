"""The humidity of the exhaust air, where no room is modelled."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from iec_fmu.core.air import PRESSURE_LIMITS
from iec_fmu.core.component import Component
from iec_fmu.core.model import Values
from iec_fmu.core.system import System
from iec_fmu.core.variables import Input, Output, Parameter
from iec_fmu.physics import moist_air, ops
from iec_fmu.plants._signals import DRY_ENOUGH, T_DEW_SET, T_SET, Control, signal

EXHAUST_NODE = "exhaust_air"
EXHAUST_WATER = "exhaust.forward.X_w"
MOISTURE_GAIN = Parameter(
    "moisture_gain", "kg/kg", 0.0015, (0, 1),
    "Maximum rise in humidity ratio across the room, while the exhaust has its design humidity",
)  # fmt: skip
_ROUNDING = 1e-13
"""kg/kg. An importer may write the design humidity with fewer digits."""


class ExhaustAir(Control):
    """Exhaust air left at its design humidity holds no more than the supply and the room give it.

    Otherwise a building would make water all winter. Any other humidity is taken as it is given.
    """

    inputs = (
        signal("X_w_given", "kg/kg", "Water per kg of moist air at the exhaust inlet"),
        signal("X_w_outdoor", "kg/kg", "Water per kg of moist outdoor air"),
        Input("p", "Pa", 101325.0, PRESSURE_LIMITS, "Pressure of the outdoor air"),
        signal("gain", "kg/kg", MOISTURE_GAIN.description),
        T_SET,
        T_DEW_SET,
    )
    outputs = (Output("X_w", "kg/kg", "Water per kg of moist exhaust air", nominal=0.01),)

    def __init__(self, design: float = 0.0) -> None:
        self.setup = (design,)
        super().__init__()

    def equations(self, v: Values) -> dict[str, Any]:
        t_dew = ops.minimum(v.T_set, v.T_dew_set) - moist_air.ZERO_CELSIUS
        limit = DRY_ENOUGH * moist_air.saturation_humidity_ratio(t_dew, v.p)
        supply = ops.minimum(moist_air.humidity_ratio_from_mass_fraction(v.X_w_outdoor), limit)
        most = moist_air.mass_fraction(supply + v.gain)
        is_left = ops.absolute(v.X_w_given - self.setup[0]) < _ROUNDING
        return {"X_w": ops.where(is_left, ops.minimum(v.X_w_given, most), v.X_w_given)}


def has_exhaust_air(system: Component) -> bool:
    node = getattr(system.model, "nodes", {}).get(EXHAUST_NODE)
    return node is not None and isinstance(node.model, ExhaustAir)


def with_exhaust_as_given(system: Component, given: Collection[str]) -> Component:
    """A humidity that the user gives holds, even if it happens to be the design's."""
    if not has_exhaust_air(system) or not {"exhaust", EXHAUST_WATER} & {*given}:
        return system
    if abs(system.values[EXHAUST_WATER] - system.settable[EXHAUST_WATER].default) >= _ROUNDING:
        return system
    return system.with_values({MOISTURE_GAIN.name: MOISTURE_GAIN.limits[1]})


def without_exhaust_air(system: Component) -> Component:
    """The system for a network of ducts, which conserves water only if the air is taken whole."""
    model = system.model
    if not (isinstance(model, System) and has_exhaust_air(system)):
        return system
    nodes = {name: part for name, part in model.nodes.items() if name != EXHAUST_NODE}
    sources = {
        target: EXHAUST_WATER if source == f"{EXHAUST_NODE}.X_w" else source
        for target, source in model.sources.items()
        if target.partition(".")[0] in nodes
    }
    return replace(system, model=System(replace(model.wiring, nodes=nodes, sources=sources)))
