"""One C file for a model. A tool compiles all of them as one unit, so none may leak a name."""

import re
from collections.abc import Sequence
from typing import Any

from iec_fmu.core import tracing
from iec_fmu.core.component import Component
from iec_fmu.core.ports import port_names
from iec_fmu.exports.modelica.streams import Law
from iec_fmu.exports.modelica.text import render
from iec_fmu.fmi import codegen
from iec_fmu.fmi.tables import c_number, c_string
from iec_fmu.fmi.variables import Variable, most_water
from iec_fmu.physics import ops
from iec_fmu.physics.ops import ca

_EXPORTED = re.compile(
    r"^(?!static)[a-z][\w *]*?\b(?P<name>\w+)\([^\n]*\{(?:[^\n]*\}\n|\n.*?^\}\n)", re.M | re.S
)
_SPARSITY = re.compile(r"^static const casadi_int (casadi_s\d+)\[\d+\] =\s*\{[^}]*\};\n", re.M)


def c_source(
    component: Component, prefix: str, variables: Sequence[Variable], laws: Sequence[Law]
) -> str:
    """`prefix` starts every name. Law k of the `laws` is called as `PREFIX_law_k`."""
    functions = {
        "equations": tracing.trace(component.model),
        "hold": _hold(component, variables),
        **{f"small_{index}": law.function for index, law in enumerate(laws)},
    }
    generated = codegen.as_c(component.model, {f"casadi_{k}": f for k, f in functions.items()})
    code = _private(generated, [f"casadi_{name}" for name in functions])
    code = re.sub(r"\bcasadi_", f"{prefix}_c_", code)
    code = re.sub(r"\b_?CASADI_", lambda found: f"{prefix}_{found[0]}", code)
    parameters = [each for each in variables if each.causality == "parameter"]
    return render(
        "model.c",
        prefix=prefix,
        code=code,
        macros=dict.fromkeys(re.findall(r"^\s*#\s*define\s+(\w+)", code, re.M)),
        functions=list(functions),
        laws=laws,
        inputs=len(component.model.flat_inputs),
        outputs=len(component.model.flat_outputs),
        parameters=[
            ", ".join([c_string(each.name.replace(".", "_")), *map(c_number, each.bounds)])
            for each in parameters
        ],
    )


def _hold(component: Component, variables: Sequence[Variable]) -> Any:
    """`u -> [the nearest valid u, how far that is]`, by the rules of an FMU's trial point."""
    inputs = [each for each in variables if each.causality == "input"]
    u, held, moved = ca.SX.sym("u", len(inputs)), {}, 0.0
    for each, value in zip(inputs, ca.vertsplit(u), strict=True):
        low, high = each.bounds
        held[each.name] = ops.where(value > high, high, ops.where(value > low, value, low))
        distance = ops.absolute(value - held[each.name]) - each.slack
        moved += ops.where(distance > 0, ops.minimum(distance / (0.1 * each.nominal), 1e6), 0.0)
    for inlet in component.model.inlets:
        _, p, kelvin, water = port_names(inlet.name)
        wettest = ops.minimum(held[water], most_water(held[kelvin], held[p]))
        moved, held[water] = moved + (held[water] - wettest) / 0.01, wettest
    unused = ca.SX.sym("p", len(component.model.parameters))
    return ca.Function("hold", [u, unused], [ca.densify(ca.vertcat(*held.values(), moved))])


def _private(code: str, names: Sequence[str]) -> str:
    """Of all that CasADi exports, keep the functions and their work sizes, and make them static."""
    kept = {*names, *(f"{name}_work" for name in names)}
    code = _EXPORTED.sub(lambda found: f"static {found[0]}" if found["name"] in kept else "", code)

    def if_used(found: re.Match[str]) -> str:
        uses = re.findall(rf"(?<!#define )\b{found[1]}\b", code)
        return found[0] if len(uses) > 1 else ""

    return re.sub(r"\n{3,}", "\n\n", _SPARSITY.sub(if_used, code))
