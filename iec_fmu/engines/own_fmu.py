"""Running one of our own FMUs."""

import ctypes
from functools import partial
from typing import Any

import numpy as np

from iec_fmu.core.component import Component
from iec_fmu.core.variables import Array
from iec_fmu.engines.clock import Clock
from iec_fmu.engines.instance import DISCARD, Instance
from iec_fmu.engines.stepping import StepError
from iec_fmu.errors import InputError


class FmuRunner:
    """Our FMUs are steady, and give fresh outputs as soon as an input is set.

    It calls the library itself with arrays made once, since FMPy's wrappers cost several times
    what most of our models do.
    """

    def __init__(self, instance: Instance, part: Component, clock: Clock) -> None:
        self._instance, self._clock, self._steps = instance, clock, 0
        self._library, self._handle = instance.fmu.dll, instance.fmu.component
        self._inputs, self._parameters, self._outputs = (
            _Vector(instance.references(each.name for each in group))
            for group in (part.model.flat_inputs, part.model.parameters, part.model.flat_outputs)
        )
        self._last_inputs: list[float] | None = None
        self._last_parameters: list[float] | None = None
        self._results: list[float] = []

    def evaluate(self, inputs: list[float], parameters: list[float]) -> list[float]:
        if parameters != self._last_parameters:
            self._set_parameters(inputs, parameters)
        if inputs != self._last_inputs:
            self._set(self._inputs, inputs)
            status = self._library.fmi2GetReal(self._handle, *self._outputs.arguments)
            if status >= DISCARD:
                raise self._instance.failure("fmi2GetReal", status)
            self._last_inputs, self._results = inputs, self._outputs.values[:]
        return self._results

    def advance(self) -> None:
        time = self._clock.at(self._steps)
        status = self._library.fmi2DoStep(self._handle, time, self._clock.step_s, True)
        if status >= DISCARD:
            raise self._instance.failure("fmi2DoStep", status)
        self._steps += 1

    def run(self, inputs: Array, parameters: Array) -> Array:
        """The outputs of a step for each row of `inputs`. The `parameters` may have one row."""
        outputs = np.empty((len(inputs), len(self._outputs.values)))
        set_row, take_step, get_row = self._calls_on_rows()
        rows_in, rows_out = _addresses(inputs), _addresses(outputs)
        times = self._clock.at(self._steps + np.arange(len(inputs))).tolist()
        step, varies = 0, len(parameters) > 1
        try:
            self._set_parameters(inputs[0].tolist(), parameters[0].tolist())
            for step, time in enumerate(times):
                if varies:
                    self._set(self._parameters, parameters[step].tolist())
                if (status := set_row(rows_in[step])) >= DISCARD:
                    raise self._instance.failure("fmi2SetReal", status)
                if (status := get_row(rows_out[step])) >= DISCARD:
                    raise self._instance.failure("fmi2GetReal", status)
                if (status := take_step(time, self._clock.step_s, True)) >= DISCARD:
                    raise self._instance.failure("fmi2DoStep", status)
        except InputError as error:
            failure = StepError(str(error))
            failure.step = step
            raise failure from error
        self._steps += len(inputs)
        return outputs

    def _calls_on_rows(self) -> tuple[Any, Any, Any]:
        """Set, step and get, with the rows given by their addresses."""
        pointer, handle = ctypes.c_void_p, ctypes.c_void_p(self._handle)
        set_real, get_real = self._library["fmi2SetReal"], self._library["fmi2GetReal"]
        set_real.argtypes = get_real.argtypes = pointer, pointer, ctypes.c_size_t, pointer
        return (
            partial(set_real, handle, *self._inputs.by_address),
            partial(self._library.fmi2DoStep, handle),
            partial(get_real, handle, *self._outputs.by_address),
        )

    def _set_parameters(self, inputs: list[float], parameters: list[float]) -> None:
        self._set(self._parameters, parameters)
        if self._last_parameters is None:
            with self._instance.initialising(self._clock.start_s, self._clock.stop_s):
                self._set(self._inputs, inputs)
        self._last_parameters, self._last_inputs = parameters, None

    def _set(self, vector: "_Vector", values: list[float]) -> None:
        vector.values[:] = values
        status = self._library.fmi2SetReal(self._handle, *vector.arguments)
        if status >= DISCARD:
            raise self._instance.failure("fmi2SetReal", status)


class _Vector:
    def __init__(self, references: list[int]) -> None:
        count = len(references)
        self.values: Any = (ctypes.c_double * count)()
        self.arguments = (ctypes.c_uint * count)(*references), ctypes.c_size_t(count), self.values
        self.by_address = ctypes.c_void_p(ctypes.addressof(self.arguments[0])), self.arguments[1]


def _addresses(table: Array) -> list[int]:
    assert table.flags.c_contiguous
    return (table.ctypes.data + table.strides[0] * np.arange(len(table), dtype=np.int64)).tolist()
