"""Another tool's FMU as a component."""

import os
import warnings
from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from iec_fmu.core.component import Component
from iec_fmu.core.model import FLAGS, Model
from iec_fmu.core.ports import Inlet, Outlet
from iec_fmu.core.variables import Input, Output, Parameter
from iec_fmu.engines.clock import Clock
from iec_fmu.engines.foreign.description import describe
from iec_fmu.engines.foreign.ports import PortMap, find_ports, map_ports, with_upstream
from iec_fmu.engines.foreign.runners import LaggingRunner, RollingBackRunner, SteppingRunner
from iec_fmu.engines.foreign.variables import Link, Named, Variables, read, write
from iec_fmu.engines.stepping import Runner
from iec_fmu.errors import ConvergenceWarning, InputError, unknown_name

_HOURS_TO_SHOW_A_STATE = 24


def import_fmu(
    path: str | os.PathLike[str],
    *,
    inlets: Mapping[str, PortMap] | None = None,
    outlets: Mapping[str, PortMap] | None = None,
    inputs: Mapping[str, Named] | None = None,
    outputs: Mapping[str, Named] | None = None,
    parameters: Mapping[str, Named] | None = None,
    step_s: float | str | None = None,
    averaged: Iterable[str] = (),
    start_s: float | None = None,
    interface: str | None = None,
) -> Component:
    """Any FMI 2.0 FMU, or FMI 3.0 Co-Simulation FMU, as a component in SI units.

    Each mapping leads from our name to the FMU's: `outputs={"Q_total": "QCoo"}`, or
    `("QCoo", "kW")` where the FMU declares no unit. A port maps quantities:
    `inlets={"inlet": {"m_flow": "mSup", "T": "TSup", "humidity_ratio": "wSup"}}`.
    Variables named as our ports become ports, and the others keep their names. Giving `outputs`
    or `parameters` leaves out those not listed; inputs are never left out.

    `step_s` divides each row of the weather into sub-steps, and defaults to the FMU's own step.
    The FMU's variables named in `averaged` give their mean over those, not their last value.
    Its time starts at `start_s`, or else at the weather's time of year.

    `interface` is 'co_simulation', with the FMU's own solver, or 'model_exchange', with CVode. An
    FMU that offers both runs in Co-Simulation, unless OpenModelica made it.
    """
    file = Path(path).absolute()
    given = {"inlets": inlets, "outlets": outlets, "inputs": inputs, "outputs": outputs}
    for argument, mapping in {**given, "parameters": parameters}.items():
        if mapping is not None and not isinstance(mapping, Mapping):
            raise InputError(f"{argument} must be a dict from our names to the FMU's.")
    if not isinstance(averaged, Iterable):
        raise InputError("averaged must be a list of the names of the FMU's outputs.")
    try:
        ports = inlets or {}, outlets or {}
        model = ForeignFmu(file, *ports, inputs or {}, outputs, parameters, interface)
        model.set_timing(step_s, [averaged] if isinstance(averaged, str) else [*averaged], start_s)
    except InputError as error:
        raise InputError(f"{file.name}: {error}") from None
    design = {name: value for port in model.inlet_ports for name, value in port.design().items()}
    return Component(model, file.stem, design)


class ForeignFmu(Model):
    """Another tool's FMU."""

    traceable = False
    flat_limits = ()  # its own equations run elsewhere

    def __init__(
        self,
        path: Path,
        inlets: Mapping[str, PortMap],
        outlets: Mapping[str, PortMap],
        inputs: Mapping[str, Named],
        outputs: Mapping[str, Named] | None,
        parameters: Mapping[str, Named] | None,
        interface: str | None = None,
    ) -> None:
        description, self._abilities = describe(path, interface)
        self.fmu_path, self._guid = path, description.guid
        self._summary = description.description or description.modelName or path.stem
        variables = Variables(description)

        def signals(given: Mapping[str, Named], causality: str) -> dict[str, Link]:
            return {name: variables.take(named, causality) for name, named in given.items()}

        def rest(causality: str) -> list[tuple[str, Link]]:
            return [(name, variables.take(name, causality)) for name in variables.left(causality)]

        self.inlet_ports = map_ports(variables, inlets, "input")
        ports_out = map_ports(variables, outlets, "output")
        signals_in = [*signals(inputs, "input").items()]
        signals_out = [*signals(outputs or {}, "output").items()]
        self.inlet_ports += find_ports(variables, "input")
        ports_out += find_ports(variables, "output")
        self._outlet_ports = [with_upstream(port, self.inlet_ports) for port in ports_out]
        signals_in += rest("input")
        flags = [flag.name for flag in FLAGS]
        if (description.generationTool or "").startswith("iec-fmu"):
            signals_out += signals(
                {n: n for n in flags if n not in (outputs or {})}, "output"
            ).items()
        if outputs is None:  # another tool's 'residual' need not mean what ours does
            signals_out += [(f"fmu_{n}" if n in flags else n, link) for n, link in rest("output")]
        tunable = [*signals(parameters or {}, "parameter").items()]
        tunable += rest("parameter") if parameters is None else []

        self.inlets = tuple(Inlet(port.name, "Air entering the FMU") for port in self.inlet_ports)
        self.outlets = tuple(Outlet(port.name, "Air leaving the FMU") for port in ports_out)
        self.inputs = tuple(
            # Air flows one way here, so a Fluid.FMI connector's backward state is never used.
            Input(*_settable(n, link), difference=link.difference, optional=".backward." in n)
            for n, link in signals_in
        )
        self.parameters = tuple(
            Parameter(*_settable(name, link), difference=link.difference) for name, link in tunable
        )
        self.outputs = tuple(
            Output(name, link.to_ours.unit, link.description, difference=link.difference)
            for name, link in signals_out
            if name not in flags
        )
        self._parameter_links = [link for _, link in tunable]
        self._input_links = [link for port in self.inlet_ports for link in port.links.values()]
        self._input_links += [link for _, link in signals_in]
        self._output_links = [link for port in ports_out for link in port.links.values()]
        self._output_links += [link for _, link in signals_out]
        self._signals_out = [name for name, _ in signals_out]
        super().__init__()
        self._check_names()

    def _check_names(self) -> None:
        for group in ((*self.flat_inputs, *self.parameters), self.flat_outputs):
            for name, count in Counter(each.name for each in group).items():
                if count > 1:
                    raise InputError(f"Two variables would be called '{name}'. Rename one.")
        # A node's signals share one set of names.
        settable = {each.name for each in self.parameters}
        for name in settable & {each.name for each in self.flat_outputs}:
            raise InputError(f"A parameter and an output would be called '{name}'. Rename one.")

    @property
    def summary(self) -> str:
        return self._summary

    def structure(self) -> tuple[Any, ...]:
        running = self._abilities.interface.__name__, self._timing, tuple(self.averaged)
        return type(self), str(self.fmu_path), self._guid, *running

    def set_timing(
        self, step_s: float | str | None, averaged: list[str], start_s: float | None
    ) -> None:
        def seconds(name: str, value: float | str | None, low: float, high: float) -> float | None:
            return (
                None if value is None else Input(name, "s", low, (low, high), "").check_one(value)
            )

        self._timing = (
            seconds("step_s", step_s, 1e-3, 1e6),
            seconds("start_s", start_s, -1e12, 1e12),
        )
        read = [link.name for link in self._output_links]
        for name in set(averaged) - set(read):
            raise unknown_name("output of the FMU to average", str(name), read)
        self.averaged = [name in averaged for name in read]

    def start(self, node: str, clock: Clock, in_loop: bool, cleanup: ExitStack) -> Runner:
        abilities, (step_s, start_s) = self._abilities, self._timing
        clock = clock if start_s is None else replace(clock, start_s=start_s)
        clock.warn_of_gaps(self.fmu_path.name)
        try:
            sub_steps = abilities.sub_steps(clock.step_s, step_s)
        except InputError as error:
            raise InputError(f"{self.fmu_path.name}: {error}") from None
        # EnergyPlus names its working folder after the instance, so twins need two names.
        instance = abilities.interface(self.fmu_path, node, cleanup)
        if instance.description.guid != self._guid:
            raise InputError(f"'{self.fmu_path.name}' has changed. Call import_fmu() again.")
        if not in_loop:
            return SteppingRunner(self, instance, clock, sub_steps)
        if abilities.rolls_back:
            return RollingBackRunner(self, instance, clock, sub_steps).forget_state_at(cleanup)
        warnings.warn(self.caution_in_loop, ConvergenceWarning, stacklevel=2)
        return LaggingRunner(self, instance, clock, sub_steps)

    @property
    def caution_in_loop(self) -> str:
        """What a user must know about results from a loop through this FMU, if anything."""
        if self._abilities.rolls_back:
            return ""
        return (
            f"'{self.fmu_path.name}' is in a loop and cannot be rolled back, so its outputs lag "
            "one step. Check with shorter weather steps that the lag does not matter, or export it "
            "with canGetAndSetFMUstate from a tool other than OpenModelica."
        )

    def compute(self, flat: Mapping[str, Any]) -> dict[str, Any]:
        """A direct call has no time, so it is only for an FMU whose outputs do not move."""
        inputs = [flat[each.name] for each in self.flat_inputs]
        parameters = [flat[each.name] for each in self.parameters]
        with ExitStack() as cleanup:
            clock = Clock(0.0, 3600.0, _HOURS_TO_SHOW_A_STATE + 1)
            runner = self.start("direct_call", clock, False, cleanup)
            first = runner.evaluate(inputs, parameters)
            for _ in range(_HOURS_TO_SHOW_A_STATE):
                runner.advance()
                if not np.allclose(
                    runner.evaluate(inputs, parameters), first, rtol=1e-7, atol=1e-12
                ):
                    raise InputError(
                        f"The outputs of '{self.fmu_path.name}' change with time, so it cannot be "
                        "called at one point. Make it a node of the outermost graph, and use run()."
                    )
        return dict(zip((each.name for each in self.flat_outputs), first, strict=True))

    def set_parameters(self, fmu: Any, new: list[float], old: list[float] | None) -> None:
        """Only those that differ: tools list parameters that they then refuse to have set.

        `old` is None until the FMU has started.
        """
        before = [each.default for each in self.parameters] if old is None else old
        values = zip(self._parameter_links, new, before, strict=True)
        changed = [(link, value) for link, value, was in values if value != was]
        for link, _ in changed:
            if old is not None and not link.tunable:
                raise InputError(
                    f"The parameter '{link.name}' is fixed once the FMU has started. "
                    "Keep it constant, or export it as an input."
                )
        write(fmu, [link for link, _ in changed], [value for _, value in changed])

    def set_inputs(self, fmu: Any, inputs: list[float]) -> None:
        left = iter(inputs)
        air = [value for port in self.inlet_ports for value in port.to_fmu([*islice(left, 4)])]
        write(fmu, self._input_links, [*air, *left])

    def get_outputs(self, fmu: Any) -> list[float]:
        return read(fmu, self._output_links)

    def assemble(self, inputs: list[float], outputs: list[float]) -> list[float]:
        """`flat_outputs`, from `flat_inputs` and what `get_outputs` gave."""
        entering = {port.name: inputs[4 * i : 4 * i + 4] for i, port in enumerate(self.inlet_ports)}
        left, flat = iter(outputs), []
        for port in self._outlet_ports:
            flat += port.from_fmu([*islice(left, len(port.links))], entering.get(port.upstream))
        signals = dict(zip(self._signals_out, left, strict=True))
        return flat + [signals.get(each.name, 0.0) for each in (*self.outputs, *FLAGS)]


def _settable(name: str, link: Link) -> tuple[str, str, float, tuple[float, float], str]:
    start, (low, high) = link.start or 0.0, link.limits
    if not np.isfinite(start):
        raise InputError(f"'{link.name}' starts at {start}. List the parameters you need.")
    return name, link.to_ours.unit, start, (min(low, start), max(high, start)), link.description
