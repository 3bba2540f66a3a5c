"""Settling one loop of a system at step after step."""

from collections.abc import Mapping, MutableMapping, Sequence

from iec_fmu.core.loops import solve_loop
from iec_fmu.core.ordering import Block
from iec_fmu.core.system import RunNode, System
from iec_fmu.core.variables import Input, Settable

_Feeding = list[tuple[str, float, float]]
"""For each input, the name of its source and its limits."""


class LoopSweeps:
    """As `System.solve` does it on numbers, but with every name looked up beforehand."""

    def __init__(self, system: System, block: Block, tears: list[Input], run_node: RunNode) -> None:
        self._tears, self._run_node = tears, run_node
        self._guesses = [f"torn {name}" for name in block.tears]
        self._starts = [system.wiring.starts.get(name, "") for name in block.tears]
        sources = {**system.sources, **dict(zip(block.tears, self._guesses, strict=True))}

        def feeding(node: str, variables: Sequence[Settable]) -> _Feeding:
            return [(sources[f"{node}.{each.name}"], *each.limits) for each in variables]

        self._plan = [
            (
                node,
                feeding(node, system.nodes[node].model.flat_inputs),
                [source for source, _, _ in feeding(node, system.nodes[node].model.parameters)],
                system.node_outputs[node],
            )
            for node in block.nodes
        ]
        pairs = zip(block.tears, tears, strict=True)
        self._fed_back = [(system.sources[name], *tear.limits) for name, tear in pairs]
        self.reads = {*self._starts}
        """The names that it may look up."""
        for _, inputs, parameters, _ in self._plan:
            self.reads |= {*(source for source, _, _ in inputs), *parameters}

    def settle(
        self, values: MutableMapping[str, float], near: Sequence[float] | None = None
    ) -> list[float]:
        """The torn inputs. Trials write into `values`, and begin at `near` if that is given."""

        def sweep(torn: Sequence[float], _: object) -> list[float]:
            values.update(zip(self._guesses, torn, strict=True))
            for node, inputs, parameters, outputs in self._plan:
                own = [values[source] for source in parameters]
                results = self._run_node(node, _held(values, inputs), own)
                values.update(zip(outputs, results, strict=True))
            return _held(values, self._fed_back)

        return solve_loop(self._tears, sweep, {}, near or [*map(values.get, self._starts)])


def _held(values: Mapping[str, float], feeding: _Feeding) -> list[float]:
    return [
        low if (value := values[source]) < low else high if value > high else value
        for source, low, high in feeding
    ]
