"""The one declaration from which Python calls, FMUs and derivatives are all derived."""

import inspect
from collections.abc import Iterator, Mapping
from functools import cached_property
from types import MappingProxyType
from typing import Any

from iec_fmu.core.captured import attributes, captured
from iec_fmu.core.declaration import check_declaration
from iec_fmu.core.limits import SATURATED_INLET, Limit
from iec_fmu.core.ports import Inlet, Outlet, port_names
from iec_fmu.core.variables import Input, Option, Output, Parameter
from iec_fmu.errors import InputError, unknown_name
from iec_fmu.physics import moist_air, ops
from iec_fmu.physics.ops import Real
from iec_fmu.physics.stream import Stream

RESIDUAL_TOLERANCE = 1e-6
"""A result whose `residual` is above this is unconverged."""

FLAGS = (
    Output("residual", "1", "Convergence error; results above 1e-6 are unconverged"),
    Output("range_excess", "1", "Distance outside the model's valid range; 0 inside it"),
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
    validity: tuple[Limit, ...] = ()
    """The limits of the model's assumptions, and of the cases that its source studied."""
    traceable: bool = True
    """False for equations in plain Python, which then receive floats, one point at a time."""
    retired: Mapping[str, str] = MappingProxyType({})
    """Parameters that have no effect any more, each with a sentence on its successor."""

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

        `residual` and `range_excess` are 0 when left out. Under 'validity', return a dict with
        the value of each `Limit`, or a pair of the value and the share of the equipment that it
        applies to. A limit named for an input, a parameter or an output needs no entry.
        """
        raise InputError(f"{type(self).__name__} has no equations. Define equations(self, v).")

    def fields(self, v: Values) -> dict[str, Real]:
        """Distributions inside the device, as vectors or matrices, for `Component.fields`."""
        raise InputError(f"{type(self).__name__} resolves no fields. Use a resolved model.")

    def implied_values(
        self, changes: Mapping[str, Any], values: Mapping[str, float]
    ) -> dict[str, float]:
        """Further values that must change with `changes`. Those in `changes` take precedence."""
        return {}

    def with_options(self, changes: Mapping[str, Any]) -> "Model":
        if not changes:
            return self
        changed = type(self)({**self.chosen, **changes})
        vars(changed).update(attributes(self) | vars(changed))
        return changed

    def among(self, nodes: Mapping[str, Any]) -> "Model":
        """This model as one of a system's `nodes`. It renews any copies of the others."""
        return self

    def node_at(self, path: str) -> tuple[str, str]:
        """The name by which users know a system's node, such as 'plant.coil', and its device's."""
        raise unknown_name("node", path, ())

    def excess_by_node(self, series: Mapping[str, Any]) -> Iterator[tuple[str, str, Real]]:
        """Each of a system's nodes that may flag, the node it flags for, and its `range_excess`."""
        return iter(())

    def structure(self) -> tuple[Any, ...]:
        """Equal for models with the same equations, whatever their parameter values."""
        fixed = type(self), tuple(self.chosen.items())
        return fixed if self._is_ours or not self.traceable else (*fixed, captured(self))

    @property
    def _is_ours(self) -> bool:
        return type(self).__module__.startswith("iec_fmu.")

    @property
    def shipped_as(self) -> Mapping[str, Any]:
        """Values to change in the shipped device file before it lends these options its design
        point."""
        return {}

    @property
    def summary(self) -> str:
        return inspect.cleandoc(type(self).__doc__ or type(self).__name__).splitlines()[0]

    @cached_property
    def flat_inputs(self) -> tuple[Input, ...]:
        """Every scalar input, the ports' first."""
        return (*(each for inlet in self.inlets for each in inlet.variables), *self.inputs)

    @property
    def flat_limits(self) -> tuple[Limit, ...]:
        """Every limit. Each has one of the `flat_outputs`."""
        return (*self.validity, SATURATED_INLET) if self.inlets else tuple(self.validity)

    @property
    def plain_outputs(self) -> tuple[Output, ...]:
        """`flat_outputs` without the limits', for tables."""
        ports = (each for outlet in self.outlets for each in outlet.variables)
        return (*ports, *self.outputs, *FLAGS)

    @cached_property
    def flat_outputs(self) -> tuple[Output, ...]:
        """Every scalar output: the ports', the declared ones, the limits', and the two flags."""
        limits = (limit.output for limit in self.flat_limits)
        return (*self.plain_outputs[: -len(FLAGS)], *limits, *FLAGS)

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
        declared = [output.name for output in self.plain_outputs]
        readings = {} if "validity" in declared else results.pop("validity", {})
        for name in results.keys() - declared:
            raise unknown_name(f"output of {type(self).__name__}", name, declared)
        for name in declared - results.keys():
            raise InputError(f"{type(self).__name__}.equations must return a value for '{name}'.")
        return results | self._limit_outputs(v, readings, {**flat, **results})

    def _limit_outputs(
        self, v: Values, readings: Any, known: Mapping[str, Real]
    ) -> dict[str, Real]:
        """The limits' outputs, and `range_excess` with the limits counted."""
        owner = type(self).__name__
        if not isinstance(readings, Mapping):
            raise InputError(f"{owner}.equations must return 'validity' as a dict, by limit name.")
        for name in readings.keys() - (declared := [limit.name for limit in self.validity]):
            raise unknown_name(f"limit of {owner}", name, declared)
        readings = {**known, **readings}
        if self.inlets:
            inlets = (v[inlet.name] for inlet in self.inlets)
            humidities = (moist_air.relative_humidity(air.t, air.w, air.p) for air in inlets)
            readings[SATURATED_INLET.name] = ops.maximum(*humidities)
        results, worst = {}, known["range_excess"]
        for limit in self.flat_limits:
            if limit.name not in readings:
                raise InputError(
                    f"{owner}.equations must return a value for the limit '{limit.name}', "
                    f"as 'validity': {{'{limit.name}': ...}}."
                )
            value = readings[limit.name]
            if isinstance(value, tuple):
                value = limit.discounted(value[0], value[1], known)
            results[limit.output.name] = value
            if not limit.note:
                excess = limit.excess(value, known)
                worst = ops.where(excess > worst, excess, worst)  # unlike fmax, this keeps a NaN
        return results | {"range_excess": worst}
