"""A model's limits as Modelica asserts, which tools judge where a step is accepted."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from iec_fmu.core.breaches import NOISE
from iec_fmu.core.component import Component
from iec_fmu.core.limits import Limit
from iec_fmu.core.model import RESIDUAL_TOLERANCE
from iec_fmu.exports.modelica.text import flat, number
from iec_fmu.fmi.variables import REVERSAL_NOISE, Variable, limit_noise

_OVERSHOOT = 1e-3
"""Of the nominal value. A filtered control signal passes its limit by a solver's tolerance."""


@dataclass(frozen=True)
class Check:
    """Unless `condition` holds, the message is `before`, then `value`, then `after`."""

    condition: str
    before: str
    value: str
    after: str
    is_warning: bool = True


def checks(component: Component, inputs: Sequence[tuple[str, Variable]]) -> Iterator[Check]:
    """`inputs` has each input with its name in Modelica."""
    explained = [f"range_excess <= {NOISE}"]
    for name, each in inputs:
        low, high = each.bounds
        if each.is_air_flow:
            forward = f"{name} >= -{REVERSAL_NOISE}*m_flow_nominal"
            explained.append(f"not {name} >= 0")
            passes = " kg/s is a reversed flow. That air passes unchanged."
            yield Check(forward, f": {name} = ", name, passes)
            continue
        slack = _OVERSHOOT * each.nominal
        within = f"{name} >= {number(low - slack)} and {name} <= {number(high + slack)}"
        allowed = f" is outside the allowed range, {low:g} to {high:g}{_unit(each.unit)}."
        yield Check(within, f": {name} = ", name, f"{allowed} Give it in SI units.", False)
    for limit in (each for each in component.model.flat_limits if not each.note):
        name, noise = flat(limit.output.name), limit_noise(limit)
        for bound, sign, side in zip(limit.bounds, ("-", "+"), ("below", "above"), strict=True):
            if bound is not None:
                edge = flat(bound) if isinstance(bound, str) else number(bound)
                holds = f"{name} {'>=' if sign == '-' else '<='} {edge} {sign} {noise!r}"
                explained.append(f"not {holds}")
                after = f"{_unit(limit.unit)}, {side} its limit of {_bound(limit, bound)}."
                yield Check(holds, f": {_quantity(limit)} is ", name, f"{after} {limit.remedy}")
    outside = ": the model is outside its valid range: range_excess = "
    yield Check(" or ".join(explained), outside, "range_excess", ".")
    unconverged = ": the model did not converge: residual = "
    yield Check(f"residual <= {RESIDUAL_TOLERANCE}", unconverged, "residual", ". Distrust it.")
    unsolved = ": the model has no solution for these inputs and parameters: residual = "
    yield Check("residual < 1e59", unsolved, "residual", ".", False)


def describe(limit: Limit) -> str:
    ends = zip(("at least", "at most"), limit.bounds, strict=True)
    bounds = " and ".join(f"{word} {_bound(limit, end)}" for word, end in ends if end is not None)
    quantity = _quantity(limit)
    return f"{quantity[:1].upper()}{quantity[1:]}: {bounds}. {limit.remedy}"


def _quantity(limit: Limit) -> str:
    return f"{limit.quantity} ({limit.node})" if limit.node else limit.quantity


def _bound(limit: Limit, bound: float | str) -> str:
    return flat(bound) if isinstance(bound, str) else f"{bound:g}{_unit(limit.unit)}"


def _unit(unit: str) -> str:
    return "" if unit == "1" else f" {unit}"
