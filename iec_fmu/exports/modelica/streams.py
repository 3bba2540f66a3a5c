"""How air passes through a component, as a fluid network needs to know it.

A network solves for flows before temperatures. So each pressure drop and each division of a flow
is cut out of the model as a small function of its own, with the air held at its design state.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from iec_fmu.core.component import Component
from iec_fmu.core.model import Model
from iec_fmu.core.system import System
from iec_fmu.errors import InputError
from iec_fmu.physics import ops
from iec_fmu.physics.ops import Real, ca

LINEAR_BELOW, LINEAR_ABOVE = 0.1, 10.0
"""Shares of the nominal flow. Beyond them a pressure drop is proportional to the flow, since a
solver cannot work with the zero slope of a square law at rest, or with a model's cap."""
_ROUNDING = 1e-6
_HUMIDITY_SHARE = 0.03
"""A plant may keep the flow of moist air, whose dry part then changes by up to this share."""


@dataclass(frozen=True)
class Law:
    """A pressure drop or a share of a flow: a `constant`, or else
    `function([flow, scale, pressure, *signals], parameters)`."""

    constant: float = 0.0
    function: Any = None
    signals: tuple[str, ...] = ()
    needs_pressure: bool = False
    is_rise: bool = False
    """True for a fan's pressure rise, which no nominal pressure drop describes."""

    def __bool__(self) -> bool:
        return bool(self.constant) or self.function is not None


@dataclass(frozen=True)
class Streams:
    """`ports` names the fluid port of each inlet and outlet.

    `leads_to` has the outlet whose pressure an inlet's follows. Air that the model discharges
    unseen, such as a plant's exhaust, gets an outlet of its own, listed in `discharges`.
    `shares[outlet][inlet]` is the share of that inlet's air which leaves there. Where a plant
    exchanges air between its streams, `routes[outlet][inlet]` names the output with that flow.
    """

    ports: dict[str, str]
    leads_to: dict[str, str]
    discharges: list[str]
    drops: dict[str, Law]
    shares: dict[str, dict[str, Law]]
    routes: dict[str, dict[str, str]] = field(default_factory=dict)
    one_way: tuple[str, ...] = ()
    """Inlets that may stay unconnected. With backflow, their state would be in a loop."""


def pinned_inputs(model: Model) -> dict[str, float]:
    """Inputs that get no connector. A packaged unit's flow is set by its ports."""
    if not getattr(model, "packaged", False):
        return {}
    return {each.name: each.default for each in model.inputs if each.unit == "kg/s"}


def find_streams(component: Component) -> Streams:
    inlets = [inlet.name for inlet in component.model.inlets]
    outlets = [outlet.name for outlet in component.model.outlets]
    for name in inlets:
        if component.values[f"{name}.m_flow"] <= 0:
            raise InputError(
                f"{component.name} has no design flow at '{name}'. Give it one, above 0."
            )
    if outlets and not inlets:
        raise InputError(f"{component.name} has an outlet and no inlet. Export it as an FMU.")
    probe = _Probe(component)
    shares = {name: {inlet: probe.share(inlet, name) for inlet in inlets} for name in outlets}
    shares = {name: {inlet: x for inlet, x in row.items() if x} for name, row in shares.items()}
    leads_to = {i: next((name for name in outlets if i in shares[name]), None) for i in inlets}
    drops = {inlet: probe.drop(inlet, outlet) for inlet, outlet in leads_to.items()}
    # Stream 1 is the air that the first outlet delivers.
    inlets.sort(key=lambda inlet: [*outlets, None].index(leads_to[inlet]))
    discharges = {inlet: f"{inlet} discharge" for inlet in inlets if leads_to[inlet] is None}
    outlets += discharges.values()
    shares |= {name: {inlet: Law(1.0)} for inlet, name in discharges.items()}
    numbered = max(len(inlets), len(outlets)) > 1
    ports = {
        name: f"port_{side}{number if numbered else ''}"
        for side, names in (("a", inlets), ("b", outlets))
        for number, name in enumerate(names, 1)
    }
    paired = {inlet: leads_to[inlet] or discharges[inlet] for inlet in inlets}
    return Streams(ports, paired, list(discharges.values()), drops, shares)


class _Probe:
    """Evaluates a component's outlets at chosen flows, on symbols."""

    def __init__(self, component: Component) -> None:
        self.component, model = component, component.model
        self.flow, self.scale, self.pressure = (ca.SX.sym(name) for name in "msp")
        self.pinned = pinned_inputs(model)
        self.signals = {x.name: ca.SX.sym("u") for x in model.inputs if x.name not in self.pinned}
        self.parameters = {each.name: ca.SX.sym("p") for each in model.parameters}
        self.flows = {each.name: component.values[f"{each.name}.m_flow"] for each in model.inlets}
        self.seen: dict[str, dict[str, tuple[Real, Real]]] = {}

    def outlets(self, loads: Mapping[str, Real], symbolic: bool) -> dict[str, tuple[Real, Real]]:
        """Each outlet's dry flow and pressure, with each inlet at a multiple of its design flow."""
        model, values = self.component.model, {**self.component.values, **self.pinned}
        values |= {f"{name}.m_flow": self.flows[name] * load for name, load in loads.items()}
        if symbolic:
            values = {name: ca.SX(value) for name, value in values.items()}
            values |= self.signals | self.parameters | {f"{i}.p": self.pressure for i in loads}
        if not isinstance(model, System):
            results = model.equations(model.gather(values))
            return {o.name: (results[o.name].m, results[o.name].p) for o in model.outlets}
        y = model.compute(values) if symbolic else self.component(values)
        return {
            name: (y[f"{name}.m_flow"] * (1.0 - y[f"{name}.forward.X_w"]), y[f"{name}.p"])
            for name in (outlet.name for outlet in model.outlets)
        }

    def raised(self, inlet: str) -> dict[str, tuple[Real, Real]]:
        """`outlets` with a tenth more air at one inlet. A system gives numbers, not symbols."""
        if inlet not in self.seen:
            loads = {name: 1.1 if name == inlet else 1.0 for name in self.flows}
            self.seen[inlet] = self.outlets(loads, not isinstance(self.component.model, System))
        return self.seen[inlet]

    def share(self, inlet: str, outlet: str) -> Law:
        dry = self.flows[inlet] * (1.0 - self.component.values[f"{inlet}.forward.X_w"])
        share = (self.raised(inlet)[outlet][0] - self.raised("")[outlet][0]) / (0.1 * dry)
        if isinstance(self.component.model, System) and abs(share - round(share)) < _HUMIDITY_SHARE:
            share = round(share)
        return self.law(share)

    def drop(self, inlet: str, outlet: str | None) -> Law:
        """Odd in the flow, but for a part that is there at rest, such as a fan's rise."""
        if outlet is None:
            return Law()
        entering, leaving = self.component.values[f"{inlet}.p"], self.raised("")[outlet][1]
        if isinstance(self.component.model, System) and abs(entering - leaving) < _ROUNDING:
            return Law()

        def at(load: Real) -> Real:
            loads = dict.fromkeys(self.flows, load * self.scale)
            return self.pressure - self.outlets(loads, symbolic=True)[outlet][1]

        load = self.flow / (self.flows[inlet] * self.scale)
        size = ops.absolute(load)
        rounded = 0.5 * (load * load / LINEAR_BELOW + LINEAR_BELOW)
        held = ops.where(size < LINEAR_BELOW, rounded, ops.minimum(size, LINEAR_ABOVE))
        moving, at_rest = at(held), at(0.0)
        if self.is_only_rounding(moving):
            return Law()
        if self.is_always_zero(at_rest, inlet):
            at_rest = 0.0  # or it would be worked out at every call
        law = self.law(at_rest + load * (moving - at_rest) / held)
        return replace(law, is_rise=self.at_design(law, inlet, {}) < -_ROUNDING)

    def is_always_zero(self, drop: Real, inlet: str) -> bool:
        """Whether a drop is 0 at the design values, and with each parameter raised."""
        law, values = self.law(drop), self.component.values
        raised = {name: 1.1 * values[name] + 0.01 for name in self.parameters}
        return all(self.at_design(law, inlet, each) == 0 for each in ({}, raised))

    def at_design(self, law: Law, inlet: str, changes: Mapping[str, float]) -> float:
        values = {**self.component.values, **changes}
        if law.function is None:
            return law.constant
        x = [self.flows[inlet], 1.0, values[f"{inlet}.p"], *(values[n] for n in law.signals)]
        return float(law.function(x, [values[name] for name in self.parameters]))

    def is_only_rounding(self, drop: Real) -> bool:
        """A weighted mean of equal pressures leaves only rounding, whatever the values."""
        named = self.signals | self.parameters
        if any(ca.depends_on(drop, symbol) for symbol in named.values()):
            return False
        function = ca.Function("drop", [self.flow, self.scale, self.pressure], [drop])
        return abs(float(function(max(self.flows.values()), 1.0, 1e5))) < _ROUNDING

    def law(self, value: Real) -> Law:
        value = ca.SX(value)
        if value.is_constant() or not ca.symvar(value):
            number = float(ca.evalf(value))
            return Law(round(number) if abs(number - round(number)) < _ROUNDING else number)
        used = {name: x for name, x in self.signals.items() if ca.depends_on(value, x)}
        x = ca.vertcat(self.flow, self.scale, self.pressure, *used.values())
        p = ca.vertcat(ca.SX(0, 1), *self.parameters.values())
        function = ca.Function("law", [x, p], [value], {"cse": True})
        return Law(0.0, function, tuple(used), ca.depends_on(value, self.pressure))
