"""Stepping a system through time, node by node in dependency order, with no step of lag."""

import math
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from typing import Protocol, TypeAlias, runtime_checkable

import numpy as np

from iec_fmu.core import tracing
from iec_fmu.core.component import Component
from iec_fmu.core.ordering import Block
from iec_fmu.core.system import RunNode, System
from iec_fmu.core.variables import Array, Input
from iec_fmu.engines.clock import Clock
from iec_fmu.engines.loop_sweeps import LoopSweeps
from iec_fmu.errors import InputError
from iec_fmu.progress import Progress


class Runner(Protocol):
    """One node during a run."""

    def evaluate(self, inputs: list[float], parameters: list[float]) -> list[float]:
        """`flat_outputs` for the current step. In a loop this is called until the inputs settle."""

    def advance(self) -> None:
        """Accept the last evaluation and move to the next step."""


@runtime_checkable
class RunsItself(Protocol):
    """A model that lives elsewhere, such as another tool's FMU, and may have a state."""

    def start(self, node: str, clock: Clock, in_loop: bool, cleanup: ExitStack) -> Runner: ...


StartRunner: TypeAlias = Callable[[str, ExitStack], Runner]
"""Makes the runner of a node from its name."""


class StepError(InputError):
    """A node refused a step. `step` counts from 0."""

    step = 0

    @classmethod
    def of(cls, node: str, cause: Exception, step: int = 0) -> "StepError":
        error = cls(f"Node '{node}' failed: {cause}")
        error.step = step
        return error


class DirectRunner:
    """Calls the component in this process."""

    def __init__(self, part: Component) -> None:
        self._part, self._buffer = part, None
        if tracing.can_trace(part.model):
            self._buffer, self._call = tracing.trace(part.model).buffer()
            groups = part.model.flat_inputs, part.model.parameters, part.model.flat_outputs
            self._u, self._p, self._y = (np.zeros(len(each)) for each in groups)
            self._buffer.set_arg(0, self._u.data)
            self._buffer.set_arg(1, self._p.data)
            self._buffer.set_res(0, self._y.data)

    def evaluate(self, inputs: list[float], parameters: list[float]) -> list[float]:
        if self._buffer is None:
            return self._part.evaluate_point(inputs, parameters)
        self._u[:], self._p[:] = inputs, parameters
        self._call()
        return self._y.tolist()

    def advance(self) -> None:
        """A steady model has no state to move on."""


class _Stepped(System):
    """Starts each loop from where it settled a step ago."""

    def __init__(self, system: System, run_node: RunNode) -> None:
        super().__init__(system.wiring, system.recording)
        self._known_tears = {block: system._tears(block) for block in self.loops.values()}
        self._sweeps = {
            block: LoopSweeps(self, block, tears, run_node)
            for block, tears in self._known_tears.items()
        }
        self._last: dict[Block, list[float]] = {}

    def _tears(self, block: Block) -> list[Input]:
        return self._known_tears[block]

    def _settle(self, block: Block, values: Mapping[str, float], _: RunNode) -> list[float]:
        settled = self._sweeps[block].settle(dict(values), self._last.get(block))
        if all(map(math.isfinite, settled)):
            self._last[block] = settled
        return settled


def node_runner(runners: Mapping[str, Runner]) -> RunNode:
    def run_node(node: str, inputs: list[float], parameters: list[float]) -> list[float]:
        try:
            return runners[node].evaluate(inputs, parameters)
        except Exception as error:
            raise StepError.of(node, error) from error

    return run_node


def step_through(
    system: System, u: Array, p: Array, clock: Clock, start: StartRunner, progress: Progress
) -> Array:
    """A row of `flat_outputs` for each row of inputs `u`. The parameters `p` may have one row."""
    names = [each.name for each in (*system.flat_inputs, *system.parameters)]
    outputs = [each.name for each in system.flat_outputs]
    p = np.broadcast_to(p, (len(u), p.shape[1]))
    y = np.empty((len(u), len(outputs)))
    with ExitStack() as cleanup:
        runners = _start_all(system, clock, start, cleanup)
        run_node = node_runner(runners)
        system = _Stepped(system, run_node)
        for step in range(len(u)):
            if step % 100 == 0:
                progress("Co-simulating", step, len(u))
            given = dict(zip(names, u[step].tolist() + p[step].tolist(), strict=True))
            try:
                values = system.solve(given, run_node)
                _advance(runners)
            except StepError as error:
                error.step = step
                raise
            y[step] = [values[name] for name in outputs]
    progress("Co-simulating", len(u), len(u))
    return y


def _advance(runners: Mapping[str, Runner]) -> None:
    try:
        for node in runners:
            runners[node].advance()
    except InputError as error:
        raise StepError.of(node, error) from error


def _start_all(
    system: System, clock: Clock, start: StartRunner, cleanup: ExitStack
) -> dict[str, Runner]:
    looped = {node for block in system.loops.values() for node in block.nodes}
    return {
        node: part.model.start(node, clock, node in looped, cleanup)
        if isinstance(part.model, RunsItself)
        else start(node, cleanup)
        for node, part in system.nodes.items()
    }
