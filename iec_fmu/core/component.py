"""A model with values: something to call, size, connect and export."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from iec_fmu.core import tracing
from iec_fmu.core.air import Air, common_shape, computed_air
from iec_fmu.core.model import RESIDUAL_TOLERANCE, Model
from iec_fmu.core.ports import air_fields, port_values
from iec_fmu.core.result import ReadOnly, Result
from iec_fmu.core.variables import Array, Settable, check_range
from iec_fmu.errors import ConvergenceWarning, InputError, RetiredNameWarning, unknown_name
from iec_fmu.units import to_si


@dataclass(frozen=True, eq=False)
class Component:
    """A device or a whole system. It is immutable: `with_values` and `sized_for` give copies.

    `values` holds every parameter, and the design value of every input, by FMU name. `ranges`
    holds the 5 to 95 % range of each fitted or assumed parameter, until that parameter is given a
    new value. `range_sources` says where a range is from.
    """

    model: Model
    name: str = ""
    values: Mapping[str, float] = field(default_factory=dict)
    description: str = ""
    source: str = ""
    ranges: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    range_sources: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if isinstance(self.model, type):
            object.__setattr__(self, "model", self.model())
        variables = self.settable
        for name in self.values.keys() - variables.keys():
            raise self._unknown(name)
        values = {
            name: variable.check_one(self.values.get(name, variable.default))
            for name, variable in variables.items()
        }
        object.__setattr__(self, "values", ReadOnly(values))
        object.__setattr__(self, "name", self.name or type(self.model).__name__)
        object.__setattr__(self, "description", self.description or self.model.summary)

    def __repr__(self) -> str:
        return f"<Component {self.name}>"

    def _repr_html_(self) -> str:
        from iec_fmu.core.showing import component_page

        return component_page(self)

    @property
    def settable(self) -> dict[str, Settable]:
        """The inputs, then the parameters, by name."""
        return {each.name: each for each in (*self.model.flat_inputs, *self.model.parameters)}

    def design_air(self, inlet: str) -> Air:
        """The air at an inlet at the design point."""
        if inlet not in (names := [each.name for each in self.model.inlets]):
            raise unknown_name(f"inlet of {self.name}", inlet, names)
        return computed_air(**{key: self.values[name] for name, key in air_fields(inlet).items()})

    def with_values(self, values: Mapping[str, Any] | None = None, /, **named: Any) -> "Component":
        """A copy with other parameters, options or design inputs. Text may carry a unit."""
        changes = self._flatten({**(values or {}), **named})
        changes = self.model.implied_values(changes, self.values) | changes
        options = {name: changes.pop(name) for name in self.model.chosen if name in changes}
        model = self.model.with_options(options) if options else self.model
        declared = {each.name for each in (*model.flat_inputs, *model.parameters)}
        kept = {name: value for name, value in self.values.items() if name in declared}
        ranges = {name: x for name, x in self.ranges.items() if name in declared - changes.keys()}
        return replace(self, model=model, values=kept | changes, ranges=ranges)

    def sized_for(self, size: float | str) -> "Component":
        """A copy scaled to a design flow, in kg/s at the first inlet or as text: '4000cfm'.

        A device without air, such as a chiller, is scaled to a design load in W. Channel
        velocities stay as they are, so the number of channels may become fractional.
        """
        scaled = [variable for variable in self.settable.values() if variable.extensive]
        if not scaled or self.values[scaled[0].name] <= 0:
            raise InputError(f"{self.name} has no design flow or load to scale. Give it one.")
        name, unit = scaled[0].name, scaled[0].unit
        if isinstance(size, str):
            size = to_si(name, size, unit)
        size = float(check_range(f"the design {name}", size, unit, 1e-6, scaled[0].limits[1]))
        factor = size / self.values[name]
        sized = self.with_values({each.name: self.values[each.name] * factor for each in scaled})
        ranges = {name: (factor * low, factor * high) for name, (low, high) in self.ranges.items()}
        return replace(sized, ranges=ranges | dict(sized.ranges))

    def __call__(self, values: Mapping[str, Any] | None = None, /, **named: Any) -> Result:
        """Evaluate at scalars or arrays: `Air` for inlets, numbers for inputs and parameters.

        Give every inlet or none. Whatever is left out stays at the design point.
        """
        given = {**(values or {}), **named}
        inlets = [inlet.name for inlet in self.model.inlets]
        if given.keys() & inlets:
            self._flatten(given)  # a misspelt inlet is the likelier cause of a missing one
            for missing in (name for name in inlets if name not in given):
                raise InputError(
                    f"{self.name} also needs air at '{missing}'. Pass {missing}=Air..., "
                    f"or its design air, device.design_air('{missing}')."
                )
        u, p, shape = self.arguments(given)
        return self.result(self._evaluate(u, p), shape, p)

    def fields(self, values: Mapping[str, Any] | None = None, /, **named: Any) -> dict[str, Array]:
        """Temperatures and humidities inside a resolved device, at one operating point."""
        u, p, shape = self.arguments({**(values or {}), **named})
        if shape:
            raise InputError("fields() takes one operating point. Pass scalars, not arrays.")
        results = tracing.trace_fields(self.model)(u=u[0], p=p[0])
        return {name: np.squeeze(value.full()) for name, value in results.items()}

    def arguments(self, given: Mapping[str, Any]) -> tuple[Array, Array, tuple[int, ...]]:
        """Checked inputs and parameters, a row for each point, and the points' shape.

        Parameters that do not vary come as one row.
        """
        variables, flat = self.settable, self._flatten(given)
        for name in flat.keys() & self.model.chosen.keys():
            raise InputError(f"'{name}' changes the equations. Use with_values({name}=...).")
        checked = {name: variables[name].check(value) for name, value in flat.items()}
        shape = common_shape(checked)

        def rows(declared: tuple[Settable, ...], over: tuple[int, ...]) -> Array:
            table = np.empty((*over, len(declared)))
            for column, variable in enumerate(declared):
                table[..., column] = checked.get(variable.name, self.values[variable.name])
            return table.reshape(int(np.prod(over)), len(declared))

        parameters = self.model.parameters
        varies = any(np.ndim(checked.get(each.name, 0.0)) for each in parameters)
        return rows(self.model.flat_inputs, shape), rows(parameters, shape if varies else ()), shape

    def result(self, y: Array, shape: tuple[int, ...], p: Array | None = None) -> Result:
        """Name the columns of `y`, and warn if any point is unconverged or not finite.

        `p` has the parameters of the call, since some of them bound the model's limits.
        """
        names = [output.name for output in self.model.flat_outputs]
        residual = y[:, names.index("residual")]
        residual[~np.isfinite(y).all(axis=1)] = np.inf
        if failed := int(np.sum(residual > RESIDUAL_TOLERANCE)):
            warnings.warn(
                f"{self.name} did not converge at {failed} of {len(y)} points. "
                f"Discard those whose 'residual' is above {RESIDUAL_TOLERANCE:g}.",
                ConvergenceWarning,
                stacklevel=3,
            )
        columns = (column.reshape(shape) if shape else float(column[0]) for column in y.T)
        parameters = (each.name for each in self.model.parameters)
        given = None if p is None else dict(zip(parameters, p.T, strict=True))
        return Result(dict(zip(names, columns, strict=True)), self, given)

    def evaluate_point(self, inputs: list[float], parameters: list[float]) -> list[float]:
        """`flat_outputs` from `flat_inputs` and parameters, unchecked."""
        return self._evaluate(np.array([inputs]), np.array([parameters]))[0].tolist()

    def _evaluate(self, u: Array, p: Array) -> Array:
        y = np.empty((len(u), len(self.model.flat_outputs)))
        p = np.broadcast_to(p, (len(u), p.shape[1]))
        evaluate = point_evaluator(self)
        for index in range(len(u)):
            y[index] = evaluate(u[index], p[index])
        return y

    def _flatten(self, given: Mapping[str, Any]) -> dict[str, Any]:
        inlets, variables = [inlet.name for inlet in self.model.inlets], self.settable
        flat: dict[str, Any] = {}
        for name, value in given.items():
            if name in inlets and isinstance(value, Air):
                flat |= port_values(name, value)
            elif name in inlets:
                raise InputError(
                    f"'{name}' is an air inlet. Pass it an Air, or set one of its variables: "
                    f"{', '.join(air_fields(name))}."
                )
            elif name in variables or name in self.model.chosen:
                flat[name] = value
                if name in self.model.retired and np.any(value != self.values[name]):
                    text = f"'{name}' has no effect any more. {self.model.retired[name]}"
                    warnings.warn(text, RetiredNameWarning, stacklevel=3)
            else:
                raise self._unknown(name)
        return flat

    def _unknown(self, name: str) -> InputError:
        known = [*self.settable, *self.model.chosen, *(inlet.name for inlet in self.model.inlets)]
        return unknown_name(f"parameter or input of {self.name}", name, known)


def point_evaluator(component: Component) -> Callable[[Any, Any], Array]:
    """An unchecked function `(inputs, parameters) -> flat_outputs`, which may reuse its result."""
    model = component.model
    if not tracing.can_trace(model):

        def in_python(inputs: Any, parameters: Any) -> Array:
            values = map(float, (*inputs, *parameters))
            results = model.compute(dict(zip(component.settable, values, strict=True)))
            return np.array([results[output.name] for output in model.flat_outputs], dtype=float)

        return in_python
    buffer, evaluate = tracing.trace(model).buffer()
    groups = model.flat_inputs, model.parameters, model.flat_outputs
    u, p, y = (np.zeros(len(each)) for each in groups)
    buffer.set_arg(0, u.data)
    buffer.set_arg(1, p.data)
    buffer.set_res(0, y.data)

    # `evaluate` holds no reference to its buffer, so the default argument keeps that alive.
    def traced(inputs: Any, parameters: Any, _buffer: Any = buffer) -> Array:
        u[:], p[:] = inputs, parameters
        evaluate()
        return y

    return traced
