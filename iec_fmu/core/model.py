"""The one declaration from which Python calls, FMUs and derivatives are all derived."""

import inspect
from collections.abc import Mapping
from functools import cached_property
from typing import Any

from iec_fmu.core.air import SATURATION_SLACK
from iec_fmu.core.captured import attributes, captured
from iec_fmu.core.declaration import check_declaration
from iec_fmu.core.ports import Inlet, Outlet, port_names
from iec_fmu.core.variables import Input, Option, Output, Parameter
from iec_fmu.errors import InputError, unknown_name
from iec_fmu.physics import moist_air, ops
from iec_fmu.physics.ops import Real
from iec_fmu.physics.stream import Stream

RESIDUAL_TOLERANCE = 1e-6
"""A result whose `residual` is above this is unconverged."""

FLAGS = (
    Output("residual", "1", "Distance from a converged solution; above 1e-6 is unconverged"),
    Output("range_excess", "1", "0 inside the validated range, growing outside it"),
)


class Values:
    """What `equations` receives: inlets as `Stream`s, then inputs, parameters and options."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        self.__dict__.update(values)

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(str(unknown_name("inlet, input or parameter", name, self.__dict__)))

    def __getitem__(self, name: str) -> Any:
        return getattr(self, name)


class Model:
    """Subclass this, declare ports and variables as class attributes, and write `equations`.

    The first line of the subclass's docstring describes it to users.
    """

    kind: str = "component"
    """What it can stand in for in a system: 'cooler', 'coil', 'chiller', 'wheel'."""
    inlets: tuple[Inlet, ...] = ()
    outlets: tuple[Outlet, ...] = ()
    inputs: tuple[Input, ...] = ()
    parameters: tuple[Parameter, ...] = ()
    options: tuple[Option, ...] = ()
    outputs: tuple[Output, ...] = ()
    traceable: bool = True
    """False for equations in plain Python, which then receive floats, one point at a time."""

    def __init__(self, chosen: Mapping[str, Any] | None = None) -> None:
        if not self._is_ours:
            check_declaration(self, [flag.name for flag in FLAGS])
        declared = {option.name: option for option in self.options}
        self.chosen: dict[str, int | str] = {name: o.default for name, o in declared.items()}
        for name, value in (chosen or {}).items():
            if name not in declared:
                raise unknown_name("option", name, declared)
            self.chosen[name] = declared[name].check_one(value)

    def equations(self, v: Values) -> dict[str, Any]:
        """Return a `Stream` for each outlet and a value for each output.

        `residual` and `range_excess` are 0 when left out.
        """
        raise InputError(f"{type(self).__name__} has no equations. Define equations(self, v).")

    def fields(self, v: Values) -> dict[str, Real]:
        """Distributions inside the device, as vectors or matrices, for `Component.fields`."""
        raise InputError(f"{type(self).__name__} resolves no fields. Use a resolved model.")

    def with_options(self, changes: Mapping[str, Any]) -> "Model":
        if not changes:
            return self
        changed = type(self)({**self.chosen, **changes})
        vars(changed).update(attributes(self) | vars(changed))
        return changed

    def structure(self) -> tuple[Any, ...]:
        """Equal for models with the same equations, whatever their parameter values."""
        fixed = type(self), tuple(self.chosen.items())
        return fixed if self._is_ours or not self.traceable else (*fixed, captured(self))

    @property
    def _is_ours(self) -> bool:
        return type(self).__module__.startswith("iec_fmu.")

    @property
    def summary(self) -> str:
        return inspect.cleandoc(type(self).__doc__ or type(self).__name__).splitlines()[0]

    @cached_property
    def flat_inputs(self) -> tuple[Input, ...]:
        """Every scalar input, the ports' first."""
        return (*(each for inlet in self.inlets for each in inlet.variables), *self.inputs)

    @cached_property
    def flat_outputs(self) -> tuple[Output, ...]:
        """Every scalar output, the ports' first and the two flags last."""
        ports = (each for outlet in self.outlets for each in outlet.variables)
        return (*ports, *self.outputs, *FLAGS)

    def gather(self, flat: Mapping[str, Real]) -> Values:
        """Group scalar inputs and parameters as `equations` wants them."""
        values: dict[str, Any] = dict(self.chosen)
        for inlet in self.inlets:
            values[inlet.name] = Stream.from_port(*(flat[name] for name in port_names(inlet.name)))
        for variable in (*self.inputs, *self.parameters):
            values[variable.name] = flat[variable.name]
        return Values(values)

    def compute(self, flat: Mapping[str, Real]) -> dict[str, Real]:
        """Scalar outputs from scalar inputs and parameters, by name, symbolic or numeric."""
        v = self.gather(flat)
        results = {"residual": 0.0, "range_excess": 0.0, **self.equations(v)}
        for outlet in self.outlets:
            stream = results.pop(outlet.name, None)
            if not isinstance(stream, Stream):
                raise InputError(
                    f"{type(self).__name__}.equations must return a Stream for '{outlet.name}'."
                )
            results.update(zip(port_names(outlet.name), stream.to_port(), strict=True))
        declared = [output.name for output in self.flat_outputs]
        for name in results.keys() - declared:
            raise unknown_name(f"output of {type(self).__name__}", name, declared)
        for name in declared - results.keys():
            raise InputError(f"{type(self).__name__}.equations must return a value for '{name}'.")
        for inlet in self.inlets:
            air = v[inlet.name]
            fog = moist_air.relative_humidity(air.t, air.w, air.p) - 1.0 - SATURATION_SLACK
            excess = results["range_excess"]
            # Unlike fmax, this keeps a NaN.
            results["range_excess"] = ops.where(fog > excess, fog, excess)
        return results
