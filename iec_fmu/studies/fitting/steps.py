"""What to fit when the user names nothing: to each kind of result, the parameters that set it.

The kinds are fitted in turn, so that an error in the water or fan data cannot bias the cooling.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from iec_fmu.core.component import Component
from iec_fmu.core.ports import Inlet
from iec_fmu.studies.fitting.points import DRY_BULB, HUMIDITY, LEAST_SPAN, Points

_HEAT = (
    ("wet_effectiveness", "dry_effectiveness"), ("nusselt",), ("wettability",),
    ("transfer_factor",), ("T_primary_out__constant",), ("eta_1", "eta_2"), ("face_velocity",),
    ("effectiveness",), ("transfer_units",),
)  # fmt: skip
# Results, with the parameters that may set them. The first that a model has is fitted.
_OTHER = (
    (("dp_primary",), ("dp_primary_rated",)),
    (("dp_secondary",), ("dp_secondary_rated", "wet_friction")),
    (("dp_primary", "dp_secondary"), ("dp_nominal", "minor_losses")),
    (("dp_process",), ("rated_dp_process",)),
    (("dp_regeneration",), ("rated_dp_regeneration",)),
    (("P_fan",), ("fan_efficiency",)),
    (("P_pump",), ("pump_head",)),
    (("P_drive",), ("drive_power",)),
    (("water_used",), ("concentration_cycles",)),
)


def every_row(points: Points) -> np.ndarray:
    return np.ones(len(points), dtype=bool)


@dataclass(frozen=True)
class Step:
    """Some parameters, with their bounds or None, and the results that they are fitted to."""

    quantities: Sequence[str]
    parameters: Mapping[str, tuple[float, float] | None]
    rows: Callable[[Points], np.ndarray] = every_row
    start: Mapping[str, float] = field(default_factory=dict)
    """Values to set first."""
    optional: Sequence[str] = ()
    """Terms that are fitted only where the data call for them, and are else 0; simplest first."""
    assumed: Sequence[str] = ()
    """Terms that the data cannot determine. They too become 0, if the data show no slope at all."""
    most_error: float | None = None
    """In uncertainties: a miss that a data sheet's row should not pass, if any fit can help it."""
    close: float | None = None
    """In uncertainties: a miss that calls for no further term, if not the usual one."""

    def of(self, points: Points) -> Points:
        measured = {name: points.measured[name] for name in self.quantities}
        known = ~np.isnan(list(measured.values())).all(axis=0)
        return replace(points, measured=measured).only(known & self.rows(points))


Planner = Callable[[Component, Points], Step | None]
"""Plans a step, given the device as the steps before have left it."""


def is_auxiliary(quantity: str) -> bool:
    return quantity.startswith(("dp_", "P_")) or quantity == "water_used"


def usual_steps(device: Component) -> list[Planner]:
    others = (
        _for_results(results, name)
        for results, names in _OTHER
        if (name := next((name for name in names if name in device.values), None))
    )
    return [_for_heat, _for_moisture, *others]


def _with_exponent(
    step: Step, exponent: str, device: Component, points: Points, inlets: Sequence[Inlet]
) -> Step:
    """Also the power of the flow, if the model has one and the points vary a flow at `inlets`."""
    flows = (step.of(points).conditions[f"{inlet.name}.m_flow"] for inlet in inlets)
    if exponent in device.values and any(np.ptp(np.log(each)) > LEAST_SPAN for each in flows):
        return replace(step, parameters={**step.parameters, exponent: None})
    return step


def _moisture_results(device: Component, points: Points) -> list[str]:
    if "latent_effectiveness" not in device.values:
        return []
    found = [name for name in points.measured if name == "eps_latent" or name.endswith(HUMIDITY)]
    has_sensible = any(name == "eps_sensible" or "." in name for name in points.measured)
    return found or ["Q_recovered"] * (has_sensible and "Q_recovered" in points.measured)


def _for_heat(device: Component, points: Points) -> Step | None:
    others = _moisture_results(device, points)
    quantities = [name for name in points.measured if not (is_auxiliary(name) or name in others)]
    if others:
        quantities = [name for name in quantities if name != "Q_recovered"]
    names = next((list(each) for each in _HEAT if set(each) <= device.values.keys()), [])
    if "wet_effectiveness" in names:
        spray = points.value("spray", device)
        needed = {"wet_effectiveness": spray.max() > 0, "dry_effectiveness": spray.min() < 1}
        names = [name for name in names if needed[name]]
    if "eta_1" in names and len(quantities) == 1:  # one outlet figure cannot place both
        names = ["eta_1" if quantities[0].endswith(DRY_BULB) else "eta_2"]
    names = [name for name in names if name not in points.conditions]
    if not (quantities and names):
        return None
    step = Step(quantities, dict.fromkeys(names))
    return _with_exponent(step, "flow_exponent", device, points, device.model.inlets)


def _for_moisture(device: Component, points: Points) -> Step | None:
    if not (quantities := _moisture_results(device, points)):
        return None
    step = Step(quantities, {"latent_effectiveness": None})
    return _with_exponent(step, "latent_exponent", device, points, device.model.inlets)


def _for_results(results: Sequence[str], name: str) -> Planner:
    def plan(device: Component, points: Points) -> Step | None:
        quantities = [each for each in results if each in points.measured]
        if not quantities or name in points.conditions:
            return None
        side = [i for i in device.model.inlets if f"dp_{i.name}" == f"{quantities[0]}_in"]
        step = Step(quantities, {name: None})
        return _with_exponent(step, f"{quantities[0]}_exponent", device, points, side)

    return plan
