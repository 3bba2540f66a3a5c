"""A checked graph of components, which is itself a model."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from iec_fmu.core import tracing
from iec_fmu.core.component import Component
from iec_fmu.core.limits import Bound, Limit, counted
from iec_fmu.core.loops import scale_of, solve_loop
from iec_fmu.core.model import Model
from iec_fmu.core.ordering import Block, order_nodes
from iec_fmu.core.ports import Inlet, Outlet
from iec_fmu.core.variables import Input, Output, Parameter, Settable
from iec_fmu.errors import InputError
from iec_fmu.physics import ops
from iec_fmu.physics.ops import Real, ca

RunNode = Callable[[str, list[Real], list[Real]], Sequence[Real]]
"""Gives a node's `flat_outputs` from its name, its `flat_inputs` and its parameters."""

_ROUNDING = 1e-9


@dataclass(frozen=True)
class Wiring:
    """A system's parts and connections, by flat names such as 'cooler.primary_in.m_flow'.

    `sources` gives, for every input and parameter of every node, what feeds it: a node's output,
    or an input or parameter of the system. `results` does the same for the system's outputs.
    `twins` maps each twin to the node whose parameters it shares. `in_use` maps a node to the
    signal that gives the share of it in use, if it may be idle.
    """

    summary: str
    nodes: Mapping[str, Component]
    twins: Mapping[str, str]
    sources: Mapping[str, str]
    results: Mapping[str, str]
    inlets: tuple[Inlet, ...]
    inputs: tuple[Input, ...]
    parameters: tuple[Parameter, ...]
    outlets: tuple[Outlet, ...]
    outputs: tuple[Output, ...]
    in_use: Mapping[str, str] = field(default_factory=dict)
    starts: Mapping[str, str] = field(default_factory=dict)
    """For an input at which a loop is cut, a signal from outside that loop to start from."""
    retired: Mapping[str, str] = field(default_factory=dict)


class System(Model):
    """A model made of models. `Graph.build` makes one.

    Its `residual` and `range_excess` are the largest of its nodes' and loops', and its limits
    are its nodes'. Neither counts while a node is not `in_use`. A node whose `range_excess` is
    connected to another node leaves the flag to that node. A `recording` system also outputs
    every node's outputs.
    """

    kind = "system"

    def __init__(self, wiring: Wiring, recording: bool = False) -> None:
        self.wiring, self.recording = wiring, recording
        self.nodes, self.sources, self.retired = wiring.nodes, wiring.sources, wiring.retired
        self.inlets, self.inputs, self.parameters = wiring.inlets, wiring.inputs, wiring.parameters
        self.outlets, self.outputs = wiring.outlets, wiring.outputs
        self.node_outputs = {
            node: [f"{node}.{each.name}" for each in part.model.flat_outputs]
            for node, part in self.nodes.items()
        }
        self._producer = {name: node for node, names in self.node_outputs.items() for name in names}
        self._node_inputs = {
            node: {f"{node}.{each.name}": each for each in part.model.flat_inputs}
            for node, part in self.nodes.items()
        }
        self.blocks = order_nodes({node: self._feeders(node) for node in self.nodes})
        self.loops = {
            f"loop_{number}": block
            for number, block in enumerate((b for b in self.blocks if b.tears), start=1)
        }
        self.options = tuple(
            replace(option, name=f"{node}.{option.name}", default=part.model.chosen[option.name])
            for node, part in self.nodes.items()
            if node not in wiring.twins
            for option in part.model.options
        )
        if recording:
            self.outputs += self._internal_outputs()
        super().__init__()

    def _feeders(self, node: str) -> dict[str, str]:
        feeding = {name: self.sources[name] for name in self._node_inputs[node]}
        feeding |= {f"{x} start": s for x, s in self.wiring.starts.items() if node_of(x) == node}
        return {name: self._producer[s] for name, s in feeding.items() if s in self._producer}

    def _internal_outputs(self) -> tuple[Output, ...]:
        flagging = set(self.flagging_nodes)  # their limits are the system's outputs already
        of_nodes = (
            replace(each, name=f"{node}.{each.name}")
            for node, part in self.nodes.items()
            for each in (part.model.plain_outputs if node in flagging else part.model.flat_outputs)
        )
        of_loops = (
            Output(f"{name}.residual", "1", "Mismatch around a loop") for name in self.loops
        )
        return (*of_nodes, *of_loops)

    @cached_property
    def recorder(self) -> "System":
        """The same system, which also outputs every node's outputs."""
        return self if self.recording else System(self.wiring, recording=True)

    @property
    def summary(self) -> str:
        return self.wiring.summary

    @property
    def traceable(self) -> bool:  # type: ignore[override]
        return all(tracing.can_trace(part.model) for part in self.nodes.values())

    @cached_property
    def flagging_nodes(self) -> list[str]:
        """The nodes whose `range_excess` counts toward the system's."""
        connected = set(self.sources.values())
        return [node for node in self.nodes if f"{node}.range_excess" not in connected]

    @cached_property
    def flat_limits(self) -> tuple[Limit, ...]:
        """The nodes' limits, under the names that their outputs and bounds have in the system."""
        return tuple(
            replace(
                limit,
                node=f"{node}.{limit.node}".removesuffix("."),
                bounds=(self._bound(node, limit.bounds[0]), self._bound(node, limit.bounds[1])),
            )
            for node in self.flagging_nodes
            for limit in self.nodes[node].model.flat_limits
        )

    def _bound(self, node: str, end: Bound) -> Bound:
        return self.sources[f"{node}.{end}"] if isinstance(end, str) else end

    def counted_excess(self, node: str, values: Mapping[str, Real]) -> Real:
        """A node's `range_excess`, as far as the node is in use."""
        excess, share = values[f"{node}.range_excess"], self.wiring.in_use.get(node)
        return excess if share is None else counted(values[share]) * excess

    def node_at(self, path: str) -> tuple[str, str]:
        """A twin that is only partly in use is another mode of its original, and has its name."""
        node, _, inner = path.partition(".")
        shown = self.wiring.twins.get(node, node) if node in self.wiring.in_use else node
        if not inner:
            return shown, self.nodes[node].name
        within, device = self.nodes[node].model.node_at(inner)
        return f"{shown}.{within}", device

    def excess_by_node(self, series: Mapping[str, Any]) -> Iterator[tuple[str, str, Real]]:
        for node in self.flagging_nodes:
            names = f"{node}.range_excess", self.wiring.in_use.get(node, "range_excess")
            if all(name in series for name in names):
                yield node, self._flagged_for(node), self.counted_excess(node, series)

    def _flagged_for(self, node: str) -> str:
        """A control flags on behalf of the equipment whose `range_excess` it is given."""
        owners = (
            source.removesuffix(".range_excess")
            for target, source in self.sources.items()
            if target.startswith(f"{node}.") and source.endswith(".range_excess")
        )
        return next((self.wiring.twins.get(each, each) for each in owners), node)

    def with_options(self, changes: Mapping[str, Any]) -> "System":
        nodes = dict(self.nodes)
        for name, value in changes.items():
            owner, _, option = name.partition(".")
            for node in (n for n in nodes if self.wiring.twins.get(n, n) == owner):
                changed = nodes[node].with_values({option: value})
                if changed.settable.keys() != nodes[node].settable.keys():
                    raise InputError(f"'{name}' changes the parameters. Set it in a device file.")
                nodes[node] = changed
        nodes = {node: replace(part, model=part.model.among(nodes)) for node, part in nodes.items()}
        return System(replace(self.wiring, nodes=nodes), self.recording)

    def implied_values(
        self, changes: Mapping[str, Any], values: Mapping[str, float]
    ) -> dict[str, float]:
        def own(given: Mapping[str, Any], node: str) -> dict[str, Any]:
            return {x.removeprefix(f"{node}."): given[x] for x in given if node_of(x) == node}

        return {
            f"{node}.{name}": value
            for node in self.nodes.keys() & set(map(node_of, changes))
            for name, value in self.nodes[node]
            .model.implied_values(own(changes, node), own(values, node))
            .items()
            if f"{node}.{name}" in values
        }

    def structure(self) -> tuple[Any, ...]:
        return (
            type(self),
            tuple((node, part.model.structure()) for node, part in self.nodes.items()),
            tuple(self.sources.items()),
            tuple(self.wiring.results.items()),
            tuple(self.wiring.in_use.items()),
            tuple(self.wiring.starts.items()),
            tuple(each.name for each in (*self.flat_inputs, *self.parameters)),
            tuple(each.name for each in self.flat_outputs),
            tuple(tear.default for block in self.loops.values() for tear in self._tears(block)),
        )

    def compute(self, flat: Mapping[str, Real]) -> dict[str, Real]:
        symbolic = ops.is_symbolic(*flat.values())

        def run_node(node: str, inputs: list[Real], parameters: list[Real]) -> Sequence[Real]:
            part = self.nodes[node]
            if not symbolic:
                return part.evaluate_point(inputs, parameters)
            function = tracing.trace(part.model)
            return ca.vertsplit(function(ca.vertcat(*inputs), ca.vertcat(*parameters)))

        return self.solve(flat, run_node)

    def solve(self, flat: Mapping[str, Real], run_node: RunNode) -> dict[str, Real]:
        """Every variable of the system at one point, running the nodes through `run_node`."""
        values = dict(flat)
        loop_names = {block: name for name, block in self.loops.items()}
        beyond_limits: list[Real] = []
        for block in self.blocks:
            torn = self._settle(block, values, run_node) if block.tears else []
            fed_back = self._run(block, torn, values, run_node, beyond_limits)
            if block.tears:
                values[f"{loop_names[block]}.residual"] = ops.maximum(
                    *(
                        ops.absolute(new - old) / scale_of(tear)
                        for tear, old, new in zip(self._tears(block), torn, fed_back, strict=True)
                    )
                )
        residuals = [values[f"{part}.residual"] for part in (*self.nodes, *self.loops)]
        excesses = [self.counted_excess(node, values) for node in self.flagging_nodes]
        values |= {name: values[source] for name, source in self.wiring.results.items()}
        # In C, fmin and fmax drop a NaN, so a later node may have turned it into a number.
        total = sum(values[name] for name in self._producer)
        is_finite = ops.absolute(total) < math.inf
        values["residual"] = ops.where(is_finite, ops.maximum(0.0, *residuals), math.inf)
        values["range_excess"] = ops.maximum(0.0, *excesses, *beyond_limits)
        for limit in self.flat_limits:
            if share := self.wiring.in_use.get(node_of(limit.node)):
                name = limit.output.name
                values[name] = limit.discounted(values[name], values[share], values)
        return values

    def _tears(self, block: Block) -> list[Input]:
        """The torn inputs, each starting from its node's design value."""
        split = (name.partition(".") for name in block.tears)
        return [
            replace(
                self._node_inputs[node][f"{node}.{name}"], default=self.nodes[node].values[name]
            )
            for node, _, name in split
        ]

    def _settle(self, block: Block, values: Mapping[str, Real], run_node: RunNode) -> list[Real]:
        wanted = (source for name, source in self.sources.items() if node_of(name) in block.nodes)
        known = {source: values[source] for source in wanted if source in values}
        return solve_loop(
            self._tears(block),
            lambda torn, given: self._run(block, torn, dict(given), run_node, [], skip_idle=True),
            known,
            [values.get(self.wiring.starts.get(name, "")) for name in block.tears],
        )

    def _run(
        self,
        block: Block,
        torn: Sequence[Real],
        values: dict[str, Real],
        run_node: RunNode,
        beyond_limits: list[Real],
        skip_idle: bool = False,
    ) -> list[Real]:
        """Run a block once into `values`, and return what it feeds back to its torn inputs."""
        guesses = dict(zip(block.tears, torn, strict=True))

        def fed(name: str) -> Real:
            return _held(
                values[self.sources[name]], self._node_inputs[node_of(name)][name], beyond_limits
            )

        for node in block.nodes:
            inputs = [guesses[n] if n in guesses else fed(n) for n in self._node_inputs[node]]
            declared = self.nodes[node].model.parameters
            parameters = [values[self.sources[f"{node}.{each.name}"]] for each in declared]
            share = values.get(self._shutoffs[node]) if skip_idle else None
            if share is not None and ops.is_symbolic(share):
                u, p = ca.vertcat(*inputs), ca.vertcat(*parameters)
                outputs = ca.vertsplit(tracing.call_if(share > 0, self.nodes[node].model, u, p))
            else:
                outputs = run_node(node, inputs, parameters)
            values.update(zip(self.node_outputs[node], outputs, strict=True))
        return [fed(name) for name in block.tears]

    @cached_property
    def _shutoffs(self) -> dict[str, str]:
        return {node: self._shutoff(node) for block in self.loops.values() for node in block.nodes}

    def _shutoff(self, node: str) -> str:
        """The signal that is 0 while the dampers ahead of a node are shut, or else ''.

        Nothing uses the node's results then, so a loop's iterations can skip it.
        """
        for name, feeder in self._feeders(node).items():
            outlet = self.sources.get(name, "").removeprefix(f"{feeder}.").partition(".")[0]
            if share := getattr(self.nodes[feeder].model, "shutoffs", {}).get(outlet):
                return f"{feeder}.{share}"
        return ""


def node_of(name: str) -> str:
    """'cooler' for 'cooler.primary_in.m_flow'."""
    return name.partition(".")[0]


def _held(value: Real, variable: Settable, beyond_limits: list[Real]) -> Real:
    """The value within an input's limits, as its FMU insists. More than rounding is flagged."""
    low, high = variable.limits
    if isinstance(value, float) and low <= value <= high:
        return value
    # Unlike fmin and fmax, these keep a NaN, and the whole derivative at a limit.
    held = ops.where(value < low, low, ops.where(value > high, high, value))
    beyond_limits.append(ops.absolute(value - held) / (ops.absolute(held) + 1.0) - _ROUNDING)
    return held
