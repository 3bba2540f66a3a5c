"""Stepping a system's nodes through time, in dependency order and with no step of lag.

A node outside a loop needs nothing from the nodes after it, even if it has a state. So it takes all
the steps of a chunk before the next node starts, and the work between nodes is done on arrays. Only
the nodes of a loop take each step together.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any, Protocol, TypeAlias, runtime_checkable

import numpy as np

from iec_fmu.core import tracing
from iec_fmu.core.component import Component, point_evaluator
from iec_fmu.core.ordering import Block
from iec_fmu.core.system import RunNode, System
from iec_fmu.core.variables import Array
from iec_fmu.engines.clock import Clock
from iec_fmu.engines.loop_sweeps import LoopSweeps
from iec_fmu.errors import InputError
from iec_fmu.progress import Progress

TakeSteps: TypeAlias = Callable[[Array, Array], Array]
"""A running system. Each call takes the next steps: `(u, p) -> y`, with a row of `flat_inputs` and
of `flat_outputs` for each. The parameters `p` may have one row."""
_STEPS_BETWEEN_REPORTS = 100


class Runner(Protocol):
    """One node during a run."""

    def evaluate(self, inputs: list[float], parameters: list[float]) -> list[float]:
        """`flat_outputs` for the current step. In a loop this is called until the inputs settle."""

    def advance(self) -> None:
        """Accept the last evaluation and move to the next step."""


@runtime_checkable
class TakesRows(Protocol):
    """A runner that has a quicker way to take many steps."""

    def run(self, inputs: Array, parameters: Array) -> Array:
        """Take a step for each row of `inputs`. Raises `StepError`."""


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
        self._evaluate = point_evaluator(part)

    def evaluate(self, inputs: list[float], parameters: list[float]) -> list[float]:
        return self._evaluate(inputs, parameters).tolist()

    def advance(self) -> None:
        """A steady model has no state to move on."""


@contextmanager
def stepped(
    system: System, clock: Clock, start: StartRunner, progress: Progress
) -> Iterator[TakeSteps]:
    """Start every node: through `start`, unless it runs itself."""
    looped = {node for block in system.loops.values() for node in block.nodes}
    with ExitStack() as cleanup:
        runners = {
            node: part.model.start(node, clock, node in looped, cleanup)
            if isinstance(part.model, RunsItself)
            else start(node, cleanup)
            for node, part in system.nodes.items()
        }
        yield _NodeByNode(system, runners, clock, progress).take_steps
    progress("Co-simulating", clock.steps, clock.steps)


class _NodeByNode(System):
    """Solves the system on arrays that hold a value for each step of a chunk."""

    def __init__(
        self, system: System, runners: Mapping[str, Runner], clock: Clock, progress: Progress
    ) -> None:
        super().__init__(system.wiring, system.recording)
        self._runners, self._clock, self._progress = runners, clock, progress
        self._first_step = self._steps = self._node_steps_done = 0
        self._loop_outputs: dict[str, Array] = {}
        # A loop starts where it last settled, unless it must match the fused engine's trials.
        self._starts_warm = not tracing.can_trace(system)
        self._last_settled: dict[Block, list[float]] = {}

    def take_steps(self, u: Array, p: Array) -> Array:
        self._steps = len(u)
        given = dict(zip((each.name for each in self.flat_inputs), u.T, strict=True))
        columns = [each if np.ptp(each) else float(each[0]) for each in p.T]
        given |= zip((each.name for each in self.parameters), columns, strict=True)
        try:
            with np.errstate(invalid="ignore"):
                values = self.solve(given, self._run_node)
        except StepError as error:
            error.step += self._first_step
            raise
        self._first_step += len(u)
        return _table([values[each.name] for each in self.flat_outputs], len(u))

    def _run_node(self, node: str, inputs: list[Any], parameters: list[Any]) -> list[Array]:
        if node in self._loop_outputs:
            return list(self._loop_outputs.pop(node).T.copy())
        runner, varies = self._runners[node], any(np.ndim(each) for each in parameters)
        u, p = _table(inputs, self._steps), _table(parameters, self._steps if varies else 1)
        if isinstance(runner, TakesRows):
            self._report(0)
            try:
                y = runner.run(u, p)
            except StepError as error:
                raise StepError.of(node, error, error.step) from error
        else:
            y = np.empty((self._steps, len(self.node_outputs[node])))
            for step in range(self._steps):
                if step % _STEPS_BETWEEN_REPORTS == 0:
                    self._report(step)
                try:
                    y[step] = runner.evaluate(u[step].tolist(), p[step * varies].tolist())
                    runner.advance()
                except Exception as error:
                    raise StepError.of(node, error, step) from error
        self._node_steps_done += self._steps
        return list(y.T.copy())

    def _settle(self, block: Block, values: Mapping[str, Any], _: RunNode) -> list[Any]:
        """Takes the loop's steps, and keeps its nodes' outputs for `_run_node`."""
        latest: dict[str, list[float]] = {}

        def evaluate(node: str, inputs: list[float], parameters: list[float]) -> list[float]:
            try:
                latest[node] = outputs = self._runners[node].evaluate(inputs, parameters)
            except Exception as error:
                raise StepError.of(node, error, step) from error
            return outputs

        loop = LoopSweeps(self, block, self._tears(block), evaluate)
        known = {name: values[name] for name in loop.reads if name in values}
        varying = {name: each.tolist() for name, each in known.items() if np.ndim(each)}
        torn = np.empty((self._steps, len(block.tears)))
        outputs = {x: np.empty((self._steps, len(self.node_outputs[x]))) for x in block.nodes}
        for step in range(self._steps):
            if step % _STEPS_BETWEEN_REPORTS == 0:
                self._report(step * len(block.nodes))
            now = {name: column[step] for name, column in varying.items()}
            torn[step] = settled = loop.settle(known | now, self._last_settled.get(block))
            if self._starts_warm and all(map(math.isfinite, settled)):
                self._last_settled[block] = settled
            for node in block.nodes:  # the last trial was made at the settled values
                outputs[node][step] = latest[node]
                try:
                    self._runners[node].advance()
                except InputError as error:
                    raise StepError.of(node, error, step) from error
        self._loop_outputs |= outputs
        self._node_steps_done += self._steps * len(block.nodes)
        return list(torn.T)

    def _report(self, node_steps: int) -> None:
        done = (self._node_steps_done + node_steps) // len(self.nodes)
        self._progress("Co-simulating", done, self._clock.steps)


def _table(columns: Sequence[Any], rows: int) -> Array:
    values = np.empty((rows, len(columns)))
    for index, column in enumerate(columns):
        values[:, index] = column
    return values
