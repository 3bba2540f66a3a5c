"""What a run takes to be better or simpler than anything that can be built."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from iec_fmu.core.component import Component
from iec_fmu.core.model import Model
from iec_fmu.plants import Office
from iec_fmu.plants.dispatch.dispatcher import Dispatcher
from iec_fmu.report.wording import Units

if TYPE_CHECKING:
    from iec_fmu.studies.results import Run

IDEAL_CONTROL = "The dispatcher gives ideal control, which a real sequence can only approach."
_BY_MODEL = {
    "chiller_constant_cop": "the chiller has a constant COP",
    "regenerative_ntu": "the cooler's method is optimistic",
}
# The kind of device, a parameter, its ideal value, and what that means.
_BY_VALUE = (
    ("cooler", "wettability", 1.0, "the cooler's plates are fully wetted"),
    ("coil", "bypass_factor", 0.0, "no air bypasses the coil's fins"),
)


def sentences(run: "Run", units: Units) -> list[str]:
    layout, found = run.layout, []
    if devices := list(dict.fromkeys(_devices(run))):
        found.append(f"Idealised equipment: {'; '.join(devices)}.")
    if has_simple_load(run):
        area = units.amount(layout.served.floor_area, "m2").replace("m2", "m²")
        found.append(f"No load was given, so the zone has the simple one of a {area} office.")
    if layout.is_metered and not layout.design:
        found.append("A plant's totals count only what is connected to the node 'savings'.")
    if any(isinstance(part.model, Dispatcher) for _, part in _parts(run.system.model)):
        found.append(IDEAL_CONTROL)
    return found


def has_simple_load(run: "Run") -> bool:
    service = run.layout.served
    return isinstance(service, Office) and not service.stated_loads(run.system, run.given)


def _parts(model: Model) -> Iterator[tuple[str, Component]]:
    """Every node, those of systems within the system too."""
    for node, part in getattr(model, "nodes", {}).items():
        yield node, part
        yield from ((f"{node}.{inner}", each) for inner, each in _parts(part.model))


def _devices(run: "Run") -> Iterator[str]:
    for node, part in _parts(run.system.model):
        if text := _BY_MODEL.get(type(part.model).__module__.rpartition(".")[2]):
            yield text
        for kind, name, ideal, text in _BY_VALUE:
            key = f"{node}.{name}"
            value = run.inputs.values.get(key, run.system.values.get(key))
            if part.model.kind == kind and value is not None and np.all(value == ideal):
                yield text
