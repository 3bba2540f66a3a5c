"""The small C file that holds one FMU's variables, so that new values need no slow compile."""

import math
from collections.abc import Sequence

from iec_fmu.core.model import RESIDUAL_TOLERANCE, Model
from iec_fmu.core.ports import port_names
from iec_fmu.fmi.description import Description
from iec_fmu.fmi.variables import Variable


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
        "const Model iec_model = {",
        f"    .guid = {_string(description.guid)},",
        "    .variables = variables,",
        "    .inlets = inlets,",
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
    unit = "" if variable.unit == "1" else f" {variable.unit}"
    fields = [_string(variable.name), _string(unit), *map(_number, numbers)]
    return f"    {{{', '.join(fields)}, {int(variable.is_air_flow)}}},"


def _number(value: float) -> str:
    return repr(value) if math.isfinite(value) else ("-" if value < 0 else "") + "DBL_MAX"


def _string(text: str) -> str:
    """Users' text stays text: whatever C could read otherwise is an octal escape."""
    pieces = (chr(b) if 32 <= b < 127 and b not in b'"\\?' else f"\\{b:03o}" for b in text.encode())
    return f'"{"".join(pieces)}"'
