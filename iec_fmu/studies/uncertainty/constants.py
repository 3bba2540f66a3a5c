"""The constants of a run that have a range: the user's, each device's, and the shared ones."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from iec_fmu.core.component import Component
from iec_fmu.core.system import System
from iec_fmu.core.variables import Array, Parameter, Settable
from iec_fmu.errors import InputError, unknown_name
from iec_fmu.studies.ranges import checked_span
from iec_fmu.studies.results import Run
from iec_fmu.studies.uncertainty import assumed

LOW, HIGH = 0.05, 0.95
YOURS = "Yours"
_FACTOR_LIMITS = (0.0, 100.0)


@dataclass(frozen=True)
class Constant:
    """`variable` has its name, unit and limits, and as its default the value in the plain run.

    Each of `parameters` is the constant times its multiplier. A unit cost has none: it scales
    the assumed cost of the `purchase` of that name in every plant.
    """

    variable: Settable
    low: float
    high: float
    source: str
    parameters: Mapping[str, float]
    measure: str = ""
    is_factor: bool = False
    purchase: str = ""

    @property
    def name(self) -> str:
        return self.variable.name

    @property
    def median(self) -> float:
        """A value at an end of its range is a limiting case, and no best guess."""
        value = self.variable.default
        return value if self.low < value < self.high else (self.low + self.high) / 2

    def at(self, share: Array) -> Array:
        """The quantile function: straight from the median through each end, and on to 0 and 1."""
        reach = np.where(share < 0.5, self.median - self.low, self.high - self.median)
        return np.clip(self.median + reach * (share - 0.5) / (HIGH - 0.5), *self.variable.limits)

    def summary(self) -> dict[str, Any]:
        variable = self.variable
        return {
            "name": self.name, "label": variable.description, "unit": variable.unit,
            "is_factor": self.is_factor, "is_difference": variable.difference,
            "value": variable.default, "low": self.low, "median": self.median, "high": self.high,
            "source": self.source, "parameters": list(self.parameters),
        }  # fmt: skip


def constants_of(run: Run, driven: Collection[str], ranges: Mapping[str, Any]) -> list[Constant]:
    """What the user set has no range but one from `ranges`. What is `driven` can have none."""
    system = run.system
    ranges = {**system.ranges, **ranges}
    found = {each.name: each for each in _declared(system, {*run.given, *driven}, ranges.keys())}
    found |= {each.name: each for each in _unit_costs(run)}
    for name, ends in ranges.items():
        constant = found.get(name) or _own(run, name, driven, found)
        low, high = checked_span(name, ends, constant.variable)
        found[name] = replace(constant, low=low, high=high, source=YOURS)
    # A device's range of no width says that its value is known.
    return [x for x in found.values() if x.low < x.high or x.low != x.variable.default]


def _declared(
    system: Component, known: Collection[str], apart: Collection[str]
) -> Iterator[Constant]:
    """Parameters that the user gives a range stand `apart` from the shared constants."""
    model, settable = system.model, system.settable
    assert isinstance(model, System)
    of_devices: dict[str, Constant] = {}
    shared: dict[str, dict[str, float]] = {name: {} for name in assumed.SHARED}
    for node, device, parameter in _parameters(model):
        name = model.sources[f"{node}.{parameter.name}"]
        owner = model.wiring.twins.get(node, node)
        if name in known or name not in settable:
            continue
        value, built = system.values[name], device.values[parameter.name]
        if parameter.name in device.ranges:
            # Sizing scales a value and its range alike. Any other new value was the user's.
            scale = value / built if parameter.extensive and built else 1.0
            if not np.isclose(value, scale * built, rtol=1e-12, atol=0):
                continue
            low, high = (scale * end for end in device.ranges[parameter.name])
            label = assumed.label(f"{owner}.{parameter.name}")
            of_devices[name] = Constant(
                replace(settable[name], default=value, description=label), low, high,
                device.range_sources.get(parameter.name, YOURS), {name: 1.0},
                assumed.measure(owner, parameter.name),
            )  # fmt: skip
        elif value == parameter.default and name not in apart:
            for group, each in assumed.SHARED.items():
                if {parameter.name, f"{device.name}.{parameter.name}"} & set(each.names):
                    shared[group][name] = value
    yield from _one_for_all_plants(of_devices, model)
    for group, values in shared.items():
        if members := {name: x for name, x in values.items() if name not in of_devices}:
            yield _shared(group, members, settable)


def _parameters(model: System) -> Iterator[tuple[str, Component, Parameter]]:
    for node, device in model.nodes.items():
        yield from ((node, device, each) for each in device.model.parameters)


def _one_for_all_plants(found: Mapping[str, Constant], model: System) -> Iterator[Constant]:
    """Plants that hold one device at their own sizes share its draw."""
    first: dict[tuple[str, str], Constant] = {}
    for node, _, parameter in _parameters(model):
        name = model.sources[f"{node}.{parameter.name}"]
        if (own := found.get(name)) and parameter.name in model.nodes[node].ranges:
            key = model.wiring.twins.get(node, node), parameter.name
            lead = first.setdefault(key, own)
            if name not in lead.parameters:
                ratio = own.high / lead.high if lead.high else 1.0
                first[key] = replace(lead, parameters={**lead.parameters, name: ratio})
    return iter(first.values())


def _shared(name: str, values: Mapping[str, float], settable: Mapping[str, Settable]) -> Constant:
    each, first = assumed.SHARED[name], next(iter(values))
    if each.is_factor:
        most = min(settable[x].limits[1] / value for x, value in values.items())
        variable: Settable = Parameter(name, "1", 1.0, (0.0, most), each.label)
        multipliers = values
    else:
        lows, highs = zip(*(settable[x].limits for x in values), strict=True)
        variable = Parameter(name, "1", values[first], (max(lows), min(highs)), each.label)
        multipliers = {x: 1.0 for x, value in values.items() if value == values[first]}
    return Constant(variable, *each.ends, each.source, multipliers, each.measure, each.is_factor)


def _unit_costs(run: Run) -> Iterator[Constant]:
    each = assumed.UNIT_COST
    for name, row in _purchases(run).items():
        if row["cost_basis"] == "assumed" and row["capital_cost"]:
            label = name.replace("_", " ").replace("dx", "DX")
            text = each.label.format(label=label)
            yield Constant(
                Parameter(f"{name}.cost_factor", "1", 1.0, _FACTOR_LIMITS, text), *each.ends,
                each.source, {}, each.measure.format(label=label), is_factor=True, purchase=name,
            )  # fmt: skip


def _purchases(run: Run) -> dict[str, Mapping[str, Any]]:
    """A row for each name. It is one with an assumed cost, if any plant has such."""
    rows = (x for of in run.summary.get("plants", {}).values() for x in of.get("equipment", ()))
    return {row["name"]: row for row in sorted(rows, key=lambda x: x["cost_basis"] == "assumed")}


def _own(run: Run, name: str, driven: Collection[str], found: Mapping[str, Constant]) -> Constant:
    """A constant that only the user gives a range."""
    system, (stage, _, setting) = run.system, name.rpartition(".")
    if name in driven:
        raise InputError(f"'{name}' changes from step to step, so it cannot have a range.")
    if setting in ("cost_factor", "unit_cost", "quote"):
        if not _purchases(run):
            raise InputError(f"'{name}' is for a sized run. Add --autosize, or autosize=True.")
        raise InputError(
            f"'{name}' cannot have a range. An assumed cost takes one as a factor, and a cost "
            "that you set is held. Choose from: "
            f"{', '.join(x.name for x in found.values() if x.purchase) or 'none'}."
        )
    if name not in system.values:
        if stage.partition(".")[0] in run.summary.get("plants", ()) and "." in stage:
            raise InputError(f"'{name}' is for one plant alone. Also give it a value, with --set.")
        raise unknown_name(f"constant of {system.name}", name, [*found, *system.values])
    variable = replace(
        system.settable[name], default=system.values[name], description=assumed.label(name)
    )
    return Constant(variable, 0.0, 0.0, YOURS, {name: 1.0}, assumed.measure(stage, setting))
