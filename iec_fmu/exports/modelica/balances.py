"""The equations between a model's fluid ports: mass, pressure, trace substances and backflow."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from iec_fmu.core.component import Component
from iec_fmu.exports.modelica.dialog import Entry, group
from iec_fmu.exports.modelica.functions import External
from iec_fmu.exports.modelica.streams import Law, Streams
from iec_fmu.exports.modelica.text import OwnNames, flat, number

_CARRIED = ("h_outflow", "Xi_outflow", "C_outflow")
_TRICKLE = "1e-10*m_flow_nominal"
"""Keeps a mixture defined while nothing flows."""


@dataclass(frozen=True)
class Balances:
    component: Component
    streams: Streams
    own: OwnNames

    @cached_property
    def inlets(self) -> list[str]:
        """In the order of their ports."""
        return sorted(self.streams.leads_to, key=self.streams.ports.__getitem__)

    @cached_property
    def laws(self) -> list[Law]:
        shares = (law for row in self.streams.shares.values() for law in row.values())
        return [law for law in (*self.streams.drops.values(), *shares) if law.function is not None]

    def externals(self) -> Iterator[External]:
        text = "A pressure drop or a share of a flow, at the nominal density"
        for index, law in enumerate(self.laws):
            flow = self.component.values[f"{self.inlets[0]}.m_flow"]
            signals = (abs(self.component.values[name]) or 1.0 for name in law.signals)
            yield External(f"law_{index}", text, law.function, [flow, 1.0, 1e5, *signals])

    def reversible(self) -> dict[str, str]:
        """For each port, the condition under which air may flow backwards through it."""
        ports = self.streams.ports
        allowed = {ports[inlet]: self._of(inlet, "allowFlowReversal{}") for inlet in self.inlets}
        for outlet, row in self.streams.shares.items():
            allowed[ports[outlet]] = " or ".join(allowed[ports[i]] for i in row or self.inlets)
        return allowed

    def entries(self) -> Iterator[Entry]:
        """The dialog's entries that concern the ports."""
        nominal, first = group("Nominal condition"), self.inlets[0]
        flows = {inlet: self.component.values[f"{inlet}.m_flow"] for inlet in self.inlets}
        text = f"Design flow at {self.streams.ports[first]}, which scales the other sizes"
        yield Entry.of("m_flow_nominal", "kg/s", number(flows[first]), text, nominal, "min=1e-6")
        for inlet in filter(self._has_resistance, self.inlets):
            port, flow = self.streams.ports[inlet], self._nominal_flow(inlet)
            if inlet != first:
                text = f"Flow at {port} at which its nominal pressure drop applies"
                default = f"{number(flows[inlet])}*scale"
                yield Entry.of(flow, "kg/s", default, text, nominal, "min=1e-6")
            has_law = bool(self.streams.drops[inlet])
            default = self._of(inlet, "dp{}_own") if has_law else "0"
            text = f"Pressure drop from {port} at {flow}; 0 removes it"
            text += ". The default is the model's own" * has_law
            name = self._of(inlet, "dp{}_nominal")
            yield Entry.of(name, "Pa", default, text, f"Evaluate=true, {nominal}")

        assumed, shared = 'Evaluate=true, Dialog(tab="Assumptions")', self.own.allowFlowReversal
        text = "= false to assume that air never flows backwards, which simplifies the equations"
        yield Entry("Boolean", shared, "", "true", text, assumed)
        for inlet in self.inlets if len(self.inlets) > 1 else ():
            default = "false" if inlet in self.streams.one_way else shared
            text = f"= false to assume that air never leaves by {self.streams.ports[inlet]}"
            yield Entry(
                "Boolean", self._of(inlet, "allowFlowReversal{}"), "", default, text, assumed
            )
        text = "Time constant of the leaving air's temperature and humidity; 0 is steady"
        is_used = "" if self.component.model.outlets else ", enable=false"
        dynamics = f'Evaluate=true, Dialog(tab="Dynamics"{is_used})'
        yield Entry.of("tau", "s", "0", text, dynamics, "min=0")
        text = "Pressure that sets the air's density in the pressure drops"
        pressure = number(self.component.values[f"{first}.p"])
        tab = group("", "Advanced", is_used=any(law.needs_pressure for law in self.laws))
        limits = '(displayUnit="Pa", min=30000, max=150000)'
        yield Entry("Modelica.Units.SI.AbsolutePressure", "p_nominal", limits, pressure, text, tab)

    def declarations(self) -> Iterator[str]:
        for inlet in filter(self._has_resistance, self.inlets):
            if law := self.streams.drops[inlet]:
                design = [number(self.component.values[name]) for name in law.signals]
                drop = self._call(law, self._nominal_flow(inlet), design)
                yield f'parameter Real {self._of(inlet, "dp{}_own")}(unit="Pa") = {drop}'

    def equations(self) -> Iterator[str]:
        ports, shares = self.streams.ports, self.streams.shares
        for inlet in self.inlets:
            a, b = ports[inlet], ports[self.streams.leads_to[inlet]]
            yield f"{a}.p - {b}.p = {self._drop(inlet)}"
        for outlet, row in shares.items():
            flows = (self._times(law, f"{ports[inlet]}.m_flow") for inlet, law in row.items())
            yield f"0 = {' + '.join([f'{ports[outlet]}.m_flow', *flows])}"
            # Air that the model does not describe leaves as it came.
            for name in _CARRIED if outlet in self.streams.discharges else ("C_outflow",):
                weights = self._arriving(outlet)
                yield f"{ports[outlet]}.{name} = " + _mixture(
                    {f"inStream({ports[inlet]}.{name})": each for inlet, each in weights.items()}
                )
        for inlet in self.inlets:
            for name in _CARRIED:
                backflow = self._backflow(inlet, name)
                if default := _DEFAULTS.get(name):
                    allowed = self._of(inlet, "allowFlowReversal{}")
                    backflow = f"if {allowed} then {backflow} else {default}"
                yield f"{ports[inlet]}.{name} = {backflow}"

    def _drop(self, inlet: str) -> str:
        law, flow = self.streams.drops[inlet], f"{self.streams.ports[inlet]}.m_flow"
        if not self._has_resistance(inlet):
            return self._call(law, flow)
        shape = f"IecFmu.Interfaces.squareLaw({flow}/{self._nominal_flow(inlet)})"
        if law:
            own = self._of(inlet, "dp{}_own")
            shape = f"(if abs({own}) > 1e-9 then {self._call(law, flow)}/{own}\n    else {shape})"
        return f"{self._of(inlet, 'dp{}_nominal')}*{shape}"

    def _arriving(self, outlet: str) -> Mapping[str, str]:
        """For each inlet, the flow of its air that leaves by this outlet."""
        if outlet in self.streams.routes:
            return {inlet: flat(name) for inlet, name in self.streams.routes[outlet].items()}
        return self._forward(outlet) or {self.inlets[0]: "1"}

    def _forward(self, outlet: str) -> dict[str, str]:
        return {
            inlet: self._times(law, f"max({self.streams.ports[inlet]}.m_flow, 0)")
            for inlet, law in self.streams.shares[outlet].items()
        }

    def _backflow(self, inlet: str, name: str) -> str:
        """Reversed air comes from the outlets that the inlet feeds, in the same shares.

        Where other inlets feed such an outlet too, their air joins what enters by it.
        """
        terms = []
        for outlet, row in self.streams.shares.items():
            if inlet in row:
                b = self.streams.ports[outlet]
                sources = {f"inStream({b}.{name})": f"max({b}.m_flow, 0)"}
                if others := [flow for i, flow in self._forward(outlet).items() if i != inlet]:
                    sources[f"{b}.{name}"] = " + ".join(others)
                terms.append(self._times(row[inlet], _mixture(sources)))
        return " + ".join(terms)

    def _has_resistance(self, inlet: str) -> bool:
        return not self.streams.drops[inlet].is_rise

    def _nominal_flow(self, inlet: str) -> str:
        return "m_flow_nominal" if inlet == self.inlets[0] else self._of(inlet, "m{}_flow_nominal")

    def _of(self, inlet: str, pattern: str) -> str:
        """The name that a stream's parameter has, with the number of its port."""
        if pattern.startswith("allow") and len(self.inlets) == 1:
            return self.own.allowFlowReversal
        return self.own[pattern.format(self.streams.ports[inlet].removeprefix("port_a"))]

    def _times(self, share: Law, value: str) -> str:
        return value if share.constant == 1 else f"({self._call(share, 'm_flow_nominal')})*{value}"

    def _call(self, law: Law, flow: str, signals: Sequence[str] | None = None) -> str:
        if law.function is None:
            return number(law.constant)
        index = [id(each) for each in self.laws].index(id(law))
        given = ", ".join([flow, "scale", "p_nominal", *(signals or map(flat, law.signals))])
        return f"{self.own.Equations}.law_{index}(memory, 1, {given})"


_DEFAULTS = {"h_outflow": "Medium.h_default", "Xi_outflow": "Medium.X_default[1:Medium.nXi]"}


def _mixture(flows: Mapping[str, str]) -> str:
    """The mean of the keys, weighted by the flows."""
    if len(flows) == 1:
        return next(iter(flows))
    weights = {value: f"({flow} + {_TRICKLE})" for value, flow in flows.items()}
    total = "\n    + ".join(f"{weight}*{value}" for value, weight in weights.items())
    return f"({total})\n    /({' + '.join(weights.values())})"
