"""A model's limits as Modelica asserts, which tools judge where a step is accepted."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from iec_fmu import catalog
from iec_fmu.core.breaches import NOISE
from iec_fmu.core.component import Component
from iec_fmu.core.limits import Limit
from iec_fmu.core.model import RESIDUAL_TOLERANCE, Model
from iec_fmu.core.system import System
from iec_fmu.core.variables import unit_suffix
from iec_fmu.exports.modelica.streams import pinned_inputs
from iec_fmu.exports.modelica.text import flat, number
from iec_fmu.fmi.variables import REVERSAL_NOISE, Variable, limit_noise

_OVERSHOOT = 1e-3
"""Share of its nominal value by which a filtered control signal may pass its limit."""
_NAME = re.compile(r"\b(?P<name>[A-Za-z]\w+(\.[A-Za-z]\w+)*)(?P<setting>=\w+)?")


@dataclass(frozen=True)
class Check:
    """Unless `condition` holds, the message is `before`, then `value`, then `after`."""

    condition: str
    before: str
    value: str
    after: str
    is_warning: bool = True


def checks(
    component: Component, inputs: Sequence[tuple[str, Variable]], reversible: Mapping[str, str]
) -> Iterator[Check]:
    """`inputs` has each input with its name in Modelica, and `reversible` each port's flow with
    the parameter that lets it reverse."""
    model, explained = component.model, [f"range_excess <= {NOISE}"]
    for name, each in inputs:
        low, high = each.bounds
        if each.name in reversible:
            forward = f"{name} >= -{REVERSAL_NOISE}*m_flow_nominal"
            explained.append(f"not {name} >= 0")
            passes = " kg/s is a reversed flow, which passes unchanged."
            yield Check(forward, f": {name} = ", name, passes)
            allowed = reversible[each.name]
            refused = f" kg/s is a reversed flow, though {allowed} is false. Set it to true."
            yield Check(f"{allowed} or {forward}", f": {name} = ", name, refused, False)
            continue
        slack = _OVERSHOOT * each.nominal
        within = f"{name} >= {number(low - slack)} and {name} <= {number(high + slack)}"
        allowed = f" is outside the allowed range, {low:g} to {high:g}{unit_suffix(each.unit)}."
        yield Check(within, f": {name} = ", name, f"{allowed} Give it in SI units.", False)
    for limit in (each for each in model.flat_limits if not each.note):
        name, noise = flat(limit.output.name), limit_noise(limit)
        for bound, sign, side in zip(limit.bounds, ("-", "+"), ("below", "above"), strict=True):
            if bound is not None:
                edge = flat(bound) if isinstance(bound, str) else number(bound)
                holds = f"{name} {'>=' if sign == '-' else '<='} {edge} {sign} {noise!r}"
                explained.append(f"not {holds}")
                after = f"{unit_suffix(limit.unit)}, {side} its limit of {_bound(limit, bound)}."
                quantity, remedy = _words(model, limit)
                yield Check(holds, f": {quantity} is ", name, f"{after} {remedy}")
    outside = ": the model is outside its valid range: range_excess = "
    yield Check(" or ".join(explained), outside, "range_excess", ".")
    unconverged = ": the model did not converge: residual = "
    yield Check(f"residual <= {RESIDUAL_TOLERANCE}", unconverged, "residual", ". Discard results.")
    unsolved = ": the model has no solution for these inputs and parameters: residual = "
    yield Check("residual < 1e59", unsolved, "residual", ".", False)


def describe(model: Model, limit: Limit) -> str:
    ends = zip(("at least", "at most"), limit.bounds, strict=True)
    bounds = " and ".join(f"{word} {_bound(limit, end)}" for word, end in ends if end is not None)
    quantity, remedy = _words(model, limit)
    return f"{quantity[:1].upper()}{quantity[1:].rstrip(',')}: {bounds}. {remedy}"


def _words(model: Model, limit: Limit) -> tuple[str, str]:
    """The limit's quantity and remedy, with each name as the Modelica model has it."""
    node = f"{limit.node}.".removeprefix(".")
    sources = model.sources if isinstance(model, System) else {}
    settable = {each.name for each in (*model.parameters, *model.inputs)} - {*pinned_inputs(model)}
    known = settable | {each.name for each in model.outputs}
    ports = {each.name for each in model.inlets} | {each.name for each in model.outlets}

    def renamed(found: re.Match[str]) -> str:
        name, setting = found["name"], found["setting"] or ""
        for option in (node + name, name):
            if setting and option in model.chosen:
                return f"{option}{setting} when you export the model"
        own = sources.get(node + name, node + name)
        if setting or "_" in name or "." in name:  # a plain word such as 'gap' stays one
            for candidate in filter(known.__contains__, (own, name)):
                return flat(candidate) + setting
        if name.partition(".")[0] in ports or name.startswith(("m_flow", "port_")):
            return found[0]
        if name == "design_flow":
            return "m_flow_nominal"
        if "_" in name and name in catalog.device_files():
            return "".join(map(str.capitalize, name.split("_")))
        return re.sub("[._]", " ", name) + setting.replace("=", " to ")

    quantity, remedy = (_NAME.sub(renamed, text) for text in (limit.quantity, limit.remedy))
    if limit.node:
        quantity = f"{quantity.rstrip(',')} ({limit.node.replace('_', ' ')})"
    return quantity, remedy


def _bound(limit: Limit, bound: float | str) -> str:
    return flat(bound) if isinstance(bound, str) else f"{bound:g}{unit_suffix(limit.unit)}"
