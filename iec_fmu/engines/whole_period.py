"""Co-simulating steady FMUs one after another, each through the whole period.

Without a state, the order of nodes and steps makes no difference to the results. In this order,
the work between the FMUs is done on arrays, once, and not in Python at every step.
"""

from collections.abc import Mapping, Sequence
from typing import Any, Protocol

import numpy as np

from iec_fmu.core.ordering import Block
from iec_fmu.core.system import RunNode, System
from iec_fmu.core.variables import Array
from iec_fmu.engines.loop_sweeps import LoopSweeps
from iec_fmu.engines.stepping import Runner, StepError, node_runner
from iec_fmu.progress import Progress


class SteadyRunner(Runner, Protocol):
    """Its `evaluate` serves a loop's trials, and takes no step."""

    def run(self, inputs: Array, parameters: Array) -> Array:
        """Take a step for each row of `inputs`. Raises `StepError`."""


def run_in_turn(
    system: System, u: Array, p: Array, runners: Mapping[str, SteadyRunner], progress: Progress
) -> Array:
    """A row of `flat_outputs` for each row of inputs `u`. The parameters `p` may have one row."""
    steps, done = len(u), 0

    def table(columns: Sequence[Any], rows: int) -> Array:
        values = np.empty((rows, len(columns)))
        for index, column in enumerate(columns):
            values[:, index] = column
        return values

    def run_node(node: str, inputs: list[Any], parameters: list[Any]) -> list[Array]:
        nonlocal done
        progress("Co-simulating", done, len(runners))
        done += 1
        rows = steps if any(np.ndim(each) for each in parameters) else 1
        try:
            return list(runners[node].run(table(inputs, steps), table(parameters, rows)).T.copy())
        except StepError as error:
            raise StepError.of(node, error, error.step) from error

    given = dict(zip((each.name for each in system.flat_inputs), u.T, strict=True))
    columns = [each if np.ptp(each) else float(each[0]) for each in p.T]
    given |= zip((each.name for each in system.parameters), columns, strict=True)
    with np.errstate(invalid="ignore"):
        values = _OverThePeriod(system, runners, steps).solve(given, run_node)
    progress("Co-simulating", len(runners), len(runners))
    return table([values[each.name] for each in system.flat_outputs], steps)


class _OverThePeriod(System):
    """Takes arrays, and so must settle each loop one step at a time."""

    def __init__(self, system: System, runners: Mapping[str, SteadyRunner], steps: int) -> None:
        super().__init__(system.wiring, system.recording)
        self._runners, self._steps = runners, steps

    def _settle(self, block: Block, values: Mapping[str, Any], _: RunNode) -> list[Any]:
        loop = LoopSweeps(self, block, self._tears(block), node_runner(self._runners))
        known = {name: values[name] for name in loop.reads if name in values}
        varying = {name: each.tolist() for name, each in known.items() if np.ndim(each)}
        settled = np.empty((len(block.tears), self._steps))
        for step in range(self._steps):
            try:
                now = {name: column[step] for name, column in varying.items()}
                settled[:, step] = loop.settle(known | now)
            except StepError as error:
                error.step = step
                raise
        return list(settled)
