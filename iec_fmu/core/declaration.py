"""Checking what a user's model declares, before a slip in it can become a wrong number."""

import math
from collections import Counter
from collections.abc import Iterable
from numbers import Real
from typing import Any

from iec_fmu.core.air import Air
from iec_fmu.core.limits import SATURATED_INLET, Limit
from iec_fmu.core.ports import Inlet, Outlet
from iec_fmu.core.variables import Input, Option, Output, Parameter, Settable
from iec_fmu.errors import InputError

_GROUPS = {
    "inlets": Inlet,
    "outlets": Outlet,
    "inputs": Input,
    "parameters": Parameter,
    "options": Option,
    "outputs": Output,
}


def check_declaration(model: Any, reserved: Iterable[str]) -> None:
    """Raise an error that names the model and the first fault in its ports and variables."""
    try:
        items = [item for group, kind in _GROUPS.items() for item in _group(model, group, kind)]
        for item in items:
            _check_item(item)
        for name, count in Counter(item.name for item in items).items():
            if name in reserved:
                raise InputError(
                    f"'{name}' is declared twice, as every model has it. Remove yours."
                )
            if count > 1:
                raise InputError(f"'{name}' is declared twice. Rename one.")
        _check_validity(model)
    except InputError as error:
        raise InputError(f"{type(model).__name__}: {error}") from None


def _group(model: Any, group: str, kind: type) -> Any:
    items, wanted = getattr(model, group), kind.__name__
    if not isinstance(items, tuple | list):
        raise InputError(
            f"{group} must be a tuple. A single item needs a comma: {group} = ({wanted}(...),)"
        )
    for item in items:
        if not isinstance(item, kind):
            raise InputError(f"{group} takes only {wanted}(...), not {type(item).__name__}.")
    return items


def _check_item(item: Any) -> None:
    if not isinstance(item.name, str) or not item.name:
        raise InputError(f"{item.name!r} is not a name. Give the name first, in quotes.")
    if not isinstance(getattr(item, "unit", ""), str):
        raise InputError(f"The unit of '{item.name}' must be text. Write '1' for no unit.")
    if isinstance(item, Settable):
        _check_limits(item)
    elif isinstance(item, Option):
        if not isinstance(item.choices, range | tuple | list) or not item.choices:
            raise InputError(f"The choices of '{item.name}' must be a range or a tuple of words.")
        if item.default not in item.choices:
            raise InputError(f"The default of '{item.name}' must be {item.allowed}.")
    elif isinstance(item, Inlet) and not isinstance(item.design, Air):
        raise InputError(f"The design point of '{item.name}' must be an Air.")


def _check_limits(item: Settable) -> None:
    limits: Any = item.limits
    is_pair = isinstance(limits, tuple | list) and len(limits) == 2
    if not (is_pair and all(isinstance(x, Real) for x in limits) and limits[0] <= limits[1]):
        raise InputError(f"The limits of '{item.name}' must be (lowest, highest), not {limits!r}.")
    if not (isinstance(item.default, Real) and limits[0] <= item.default <= limits[1]):
        raise InputError(
            f"The default of '{item.name}' is {item.default!r}. Give a number in SI units within "
            f"its limits, {limits[0]:g} to {limits[1]:g}."
        )


def _check_validity(model: Any) -> None:
    taken, parameters = {SATURATED_INLET.name}, [each.name for each in model.parameters]
    for limit in _group(model, "validity", Limit):
        _check_item(limit)
        if limit.name in taken:
            raise InputError(f"The limit '{limit.name}' is declared twice. Rename one.")
        taken.add(limit.name)
        ends = limit.bounds if isinstance(limit.bounds, tuple | list) else ()
        numbers = [end for end in ends if isinstance(end, int | float) and math.isfinite(end)]
        named = [end for end in ends if isinstance(end, str) and end in parameters]
        given = len(numbers) + len(named)
        if len(ends) != 2 or not 0 < given == 2 - ends.count(None) or numbers != sorted(numbers):
            raise InputError(
                f"The bounds of '{limit.name}' must be (lowest, highest), not {limit.bounds!r}. "
                "Each is a number or a parameter's name, and one may be None."
            )
        if limit.scale is not None and not (
            isinstance(limit.scale, int | float) and limit.scale > 0
        ):
            raise InputError(f"The scale of '{limit.name}' must be a number above 0.")
