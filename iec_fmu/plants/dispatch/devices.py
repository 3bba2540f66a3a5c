"""Running devices inside the dispatcher's equations, those in plain Python included."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from iec_fmu.core import tracing
from iec_fmu.core.component import Component
from iec_fmu.core.model import Model
from iec_fmu.core.ports import port_names
from iec_fmu.core.tracing import idle_outputs
from iec_fmu.physics import ops
from iec_fmu.physics.ops import Real, ca
from iec_fmu.physics.stream import Stream

Evaluate = Callable[[Component, Any, Any, Real], Sequence[Real]]
"""A device's `flat_outputs`, from its inputs, its parameters and its share in use, or None."""
_ROUNDING = 1e-15


def run_device(
    evaluate: Evaluate,
    device: Component,
    given: Mapping[str, Any],
    share: Real,
    setting: Callable[[str], Real],
) -> Callable[[str], Any]:
    """Its outlets and outputs, by name. What is not `given` comes from its `setting`s."""
    model, flat = device.model, dict[str, Real]()
    for name, value in given.items():
        is_air = isinstance(value, Stream)
        flat |= (
            dict(zip(port_names(name), value.to_port(), strict=True)) if is_air else {name: value}
        )
    inputs = [
        ops.clip(flat[each.name], *each.limits) if each.name in flat else setting(each.name)
        for each in model.flat_inputs
    ]
    parameters = [setting(each.name) for each in model.parameters]
    if share is not None and ca.SX(share).is_zero():
        outputs: Sequence[Real] = idle_outputs(model)
    else:
        outputs = evaluate(device, ca.vertcat(*inputs), ca.vertcat(*parameters), share)
    results = dict(zip((each.name for each in model.flat_outputs), outputs, strict=True))
    for port in model.outlets:
        results[port.name] = Stream.from_port(*map(results.get, port_names(port.name)))
    return results.__getitem__


class TracedDevices:
    """Calls each device's traced function, unless it is off or has just had the same inputs."""

    def __init__(self) -> None:
        self._last: dict[tuple[Model, str], tuple[Any, Any]] = {}

    def __call__(self, device: Component, u: Any, p: Any, share: Real) -> Sequence[Real]:
        model = device.model
        if share is None:
            return ca.vertsplit(tracing.trace(model)(u, p))
        key = model, str(p)  # a twin's parameters are symbols of its own
        never = -ca.DM.ones(u.numel()), ca.DM(idle_outputs(model))
        last_u, last_y = self._last.get(key, never)
        is_new = (share > 0) * (ca.sum1(ca.fabs(u - last_u) > _ROUNDING * ca.fabs(u)) > 0)
        y = ca.if_else(is_new, tracing.call_if(is_new, model, u, p), last_y)
        self._last[key] = ca.if_else(is_new, u, last_u), y
        return ca.vertsplit(y)


class WithPythonDevices:
    """Traced equations that pause to call each device that is written in plain Python."""

    def __init__(self, symbols: Sequence[Any], equations: Callable[[Evaluate], Any]) -> None:
        self._traced, self._known = TracedDevices(), list(symbols)
        self._stops: list[tuple[Component, Any]] = []
        results = equations(self._evaluate)
        self._last = ca.Function("rest", [ca.vertcat(*self._known)], [results])

    def _evaluate(self, device: Component, u: Any, p: Any, share: Real) -> Sequence[Real]:
        if tracing.can_trace(device.model):
            return self._traced(device, u, p, share)
        arguments = [ca.SX(u), ca.SX(p), ca.SX(1.0 if share is None else share)]
        self._stops.append((device, ca.Function("stop", [ca.vertcat(*self._known)], arguments)))
        self._known.append(ca.SX.sym("result", len(device.model.flat_outputs)))
        return ca.vertsplit(self._known[-1])

    def __call__(self, values: Sequence[float]) -> list[float]:
        known = list(values)
        for device, arguments in self._stops:
            u, p, (share,) = (each.elements() for each in arguments(known))
            known += device.evaluate_point(u, p) if share > 0 else idle_outputs(device.model)
        return self._last(known).elements()
