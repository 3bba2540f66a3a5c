"""The small C file that holds one FMU's variables, so that new values need no slow compile."""

import math
from collections.abc import Mapping, Sequence

from iec_fmu.core.limits import Limit
from iec_fmu.core.model import RESIDUAL_TOLERANCE, Model
from iec_fmu.core.ports import port_names
from iec_fmu.core.variables import unit_suffix
from iec_fmu.fmi.description import Description
from iec_fmu.fmi.variables import Variable, limit_noise


def variable_tables(
    model: Model, description: Description, dependencies: Sequence[Sequence[int]]
) -> str:
    """The definition of `iec_model`, which c/model.h declares."""
    reference = {variable.name: variable.reference for variable in description.variables}
    inlets = []
    for inlet in model.inlets:
        _, p, kelvin, water = (reference[name] for name in port_names(inlet.name))
        reaches = "".join("y" if {kelvin, water} <= set(row) else "n" for row in dependencies)
        inlets.append(f'    {{{p}, {kelvin}, {water}, "{reaches}"}},')
    limits = [_limit(each, reference) for each in model.flat_limits if not each.note]
    lines = [
        '#include "model.h"',
        "",
        "static const Variable variables[] = {",
        *map(_variable, description.variables),
        "};",
        "",
        "static const Inlet inlets[] = {",
        *inlets,
        "    {0, 0, 0, NULL},",
        "};",
        "",
        "static const Limit limits[] = {",
        *limits,
        "    {NULL, NULL, NULL, 0, {0, 0}, {0, 0}, 0},",
        "};",
        "",
        "const Model iec_model = {",
        f"    .guid = {c_string(description.guid)},",
        "    .variables = variables,",
        "    .inlets = inlets,",
        "    .limits = limits,",
        f"    .limit_count = {len(limits)},",
        f"    .inputs = {len(model.flat_inputs)},",
        f"    .knowns = {len(model.flat_inputs) + len(model.parameters)},",
        f"    .count = {len(reference)},",
        f"    .residual = {reference['residual']},",
        f"    .range_excess = {reference['range_excess']},",
        f"    .tolerance = {RESIDUAL_TOLERANCE!r},",
        "};",
    ]
    return "\n".join(lines) + "\n"


def _variable(variable: Variable) -> str:
    limits = variable.limits or (0.0, 0.0)
    numbers = (variable.start or 0.0, *limits, variable.nominal, variable.slack)
    fields = [c_string(variable.name), _unit(variable.unit), *map(c_number, numbers)]
    return f"    {{{', '.join(fields)}, {int(variable.is_air_flow)}}},"


def _limit(limit: Limit, reference: Mapping[str, int]) -> str:
    bounds = [
        f"{{0, {reference[end]}}}"
        if isinstance(end, str)
        else f"{{{c_number(open_end if end is None else float(end))}, -1}}"
        for end, open_end in zip(limit.bounds, (-math.inf, math.inf), strict=True)
    ]
    fields = [
        c_string(f"{limit.node}: {limit.quantity}".removeprefix(": ")),
        _unit(limit.unit),
        c_string(f"{limit.remedy} ".lstrip()),
        str(reference[limit.output.name]),
        *bounds,
        c_number(limit_noise(limit)),
    ]
    return f"    {{{', '.join(fields)}}},"


def _unit(unit: str) -> str:
    return c_string(unit_suffix(unit))


def c_number(value: float) -> str:
    return repr(value) if math.isfinite(value) else ("-" if value < 0 else "") + "DBL_MAX"


def c_string(text: str) -> str:
    """Users' text stays text: whatever C could read otherwise is an octal escape."""
    pieces = (chr(b) if 32 <= b < 127 and b not in b'"\\?' else f"\\{b:03o}" for b in text.encode())
    return f'"{"".join(pieces)}"'
