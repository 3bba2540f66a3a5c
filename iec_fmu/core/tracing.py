"""Turning a model's equations into a CasADi function."""

import hashlib
import os
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any
from weakref import WeakSet

from iec_fmu.core.model import Model
from iec_fmu.errors import InputError
from iec_fmu.physics import solvers
from iec_fmu.physics.ops import Real, ca

_traced: dict[Hashable, Any] = {}
_skipping: dict[Hashable, Any] = {}
_traceable: dict[Hashable, bool] = {}
_plain: WeakSet[Model] = WeakSet()
"""Found to be plain Python, which reads its values afresh, so `structure` need not be asked."""


class UntraceableError(InputError):
    """The model is plain Python, so it has no generated C and no exact derivatives."""


def symbols(model: Model) -> tuple[Any, Any, dict[str, Real]]:
    """Vectors of symbols for the inputs and the parameters, and their entries by name."""
    u, p = ca.SX.sym("u", len(model.flat_inputs)), ca.SX.sym("p", len(model.parameters))
    entries = {variable.name: u[index] for index, variable in enumerate(model.flat_inputs)}
    entries |= {variable.name: p[index] for index, variable in enumerate(model.parameters)}
    return u, p, entries


@contextmanager
def _no_silent_floats() -> Iterator[None]:
    """`math.exp(symbol)` would quietly put NaN in the equations; make it raise."""
    original = ca.SX.__float__

    def strict(value: Any) -> float:
        if not value.is_constant():
            raise TypeError("a function such as math.exp needs a number")
        return original(value)

    ca.SX.__float__ = strict
    try:
        yield
    finally:
        ca.SX.__float__ = original


def _run(model: Model, equations: Callable[[], Mapping[str, Real]]) -> Mapping[str, Real]:
    def refusal(reason: str) -> UntraceableError:
        return UntraceableError(
            f"{type(model).__name__} is plain Python and cannot be traced into C: {reason}. "
            "Export it with --backend python, or write it with iec_fmu.ops, "
            "using ops.where in place of 'if'."
        )

    if not model.traceable:
        raise refusal("it, or a part of it, has traceable = False or is another tool's FMU")
    try:
        with _no_silent_floats():
            return equations()
    except InputError:
        raise
    except Exception as error:
        if is_shipped(type(model)):
            raise
        detail = (str(error).strip() or type(error).__name__).splitlines()[-1]
        raise refusal(f"given symbols, it failed with: {detail}") from error


def trace(model: Model) -> Any:
    """The function `(u, p) -> y` of `flat_inputs`, `parameters` and `flat_outputs`."""
    key = model.structure()
    if key not in _traced:
        u, p, entries = symbols(model)
        results = _run(model, lambda: model.compute(entries))
        y = ca.vertcat(*(ca.SX(results[output.name]) for output in model.flat_outputs))
        # In a system a model stays one C function, however often it is called.
        options = {"cse": True, "never_inline": True}
        _traced[key] = ca.Function("model", [u, p], [ca.densify(y)], ["u", "p"], ["y"], options)
    return _traced[key]


def idle_outputs(model: Model) -> list[float]:
    """Finite values for the outputs of a model that is skipped."""
    return [{"K": 293.15, "Pa": 1e5}.get(each.unit, 0.0) for each in model.flat_outputs]


def call_if(is_needed: Real, model: Model, u: Any, p: Any) -> Any:
    """The model's traced outputs if it `is_needed`, or else its `idle_outputs` at no cost."""
    function = trace(model)
    if (key := model.structure()) not in _skipping:
        skip = ca.Function("skip", function.mx_in(), [ca.DM(idle_outputs(model))])
        _skipping[key] = solvers.chooser("if_needed", [skip], otherwise=function)
    return _skipping[key](is_needed, u, p)


def trace_fields(model: Model) -> Any:
    """A function of `(u, p)` with one named result for each field."""
    u, p, entries = symbols(model)
    fields = _run(model, lambda: model.fields(model.gather(entries)))
    return ca.Function("fields", [u, p], list(map(ca.SX, fields.values())), ["u", "p"], [*fields])


def can_trace(model: Model) -> bool:
    if model in _plain:
        return False
    key = model.structure()
    if key not in _traceable:
        try:
            if not _all_shipped(key):
                trace(model)
            _traceable[key] = True
        except UntraceableError:
            _traceable[key] = False
    if not _traceable[key]:
        _plain.add(model)
    return _traceable[key]


def is_shipped(cls: type) -> bool:
    return cls.__module__.startswith(("iec_fmu.models.", "iec_fmu.plants.", "iec_fmu.core."))


def _all_shipped(structure: object) -> bool:
    if isinstance(structure, tuple):
        return all(map(_all_shipped, structure))
    return is_shipped(structure) if isinstance(structure, type) else True


@cache
def _source_digest() -> str:
    package, digest = Path(__file__).parent.parent, hashlib.sha256()
    for layer in ("physics", "core", "models", "plants"):
        for folder, _, names in sorted(os.walk(package / layer)):  # twice as fast as rglob
            for name in sorted(name for name in names if name.endswith(".py")):
                with open(os.path.join(folder, name), "rb", buffering=0) as file:
                    digest.update(file.read())
    return digest.hexdigest()


def fingerprint(model: Model) -> str | None:
    """A digest of the equations, found without tracing them; None for a user's own code."""
    structure = model.structure()
    if not _all_shipped(structure):
        return None
    return hashlib.sha256(f"{_source_digest()}{structure!r}".encode()).hexdigest()
