"""A model's equations and their derivatives as C, from the cache where possible."""

import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from iec_fmu.core import tracing
from iec_fmu.core.model import Model
from iec_fmu.fmi import cache
from iec_fmu.fmi.casadi_c import generation
from iec_fmu.fmi.compiler import Unit
from iec_fmu.physics.ops import ca


def equations(model: Model) -> Unit:
    """C for `iec_equations(u, p) -> y`."""

    def generate() -> str:
        return as_c(model, {"iec_equations": tracing.trace(model)})

    return Unit(_remembered(model, "equations.c", generate))


def derivatives(model: Model) -> Unit:
    """C for `iec_derivatives(u, p, du, dp) -> dy`, the exact derivative along a direction."""

    def generate() -> str:
        function = tracing.trace(model)
        u, p, du, dp = (ca.MX.sym("x", function.size1_in(index)) for index in (0, 1, 0, 1))
        dy = ca.jtimes(function(u, p), ca.vertcat(u, p), ca.vertcat(du, dp))
        return _as_c(model, ca.Function("iec_derivatives", [u, p, du, dp], [ca.densify(dy)]))

    return Unit(_remembered(model, "derivatives.c", generate))


def saturation(model: Model) -> Unit:
    """C for `iec_most_water(kelvin, p)`. It is the same for every model, and compiled once."""

    def generate() -> str:
        from iec_fmu.fmi.variables import most_water

        kelvin, p = ca.SX.sym("kelvin"), ca.SX.sym("p")
        most = most_water(kelvin, p)
        return _as_c(model, ca.Function("iec_most_water", [kelvin, p], [most]))

    return Unit(_remembered(model, "saturation.c", generate))


def dependencies(model: Model) -> list[list[int]]:
    """For each output, the places among the inputs and then the parameters that can change it."""

    def generate() -> str:
        function = tracing.trace(model)
        pattern = ca.horzcat(function.jac_sparsity(0, 0), function.jac_sparsity(0, 1))
        rows: list[list[int]] = [[] for _ in model.flat_outputs]
        for row, column in zip(*pattern.get_triplet(), strict=True):
            rows[row].append(column)
        return json.dumps(rows)

    return json.loads(_remembered(model, "dependencies.json", generate))


def as_c(model: Model, functions: Mapping[str, Any]) -> str:
    """One C file with these functions of a model, under these names."""
    return _as_c(model, *(_renamed(name, function) for name, function in functions.items()))


def _renamed(name: str, function: Any) -> Any:
    arguments = function.mx_in()
    return ca.Function(name, arguments, function.call(arguments))


def _as_c(model: Model, *functions: Any) -> str:
    # A user's equations may count on fmin and fmax to drop a NaN; ours do not.
    return generation.c_source(functions, must_drop_nan=tracing.fingerprint(model) is None)


def _remembered(model: Model, what: str, generate: Callable[[], str]) -> str:
    """A user's own code has no fingerprint, so it is traced every time."""
    fingerprint = tracing.fingerprint(model)
    if fingerprint is None:
        try:
            return generate()
        except RuntimeError as error:
            raise tracing.UntraceableError(
                f"CasADi cannot turn {type(model).__name__} into C: "
                f"{str(error).strip().splitlines()[-1]}. Export it with --backend python."
            ) from error
    files = __file__, generation.__file__, Path(__file__).with_name("variables.py")
    generators = (Path(str(file)).read_bytes() for file in files)
    name = f"{cache.digest(fingerprint, *generators)}.{what}"
    path = cache.entry(name, lambda new: new.write_bytes(generate().encode()))
    return path.read_bytes().decode()
