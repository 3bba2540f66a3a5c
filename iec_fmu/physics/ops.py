"""Elementary functions that take floats, NumPy arrays and CasADi expressions alike."""

import importlib
from collections.abc import Callable
from functools import cache, reduce, wraps
from typing import Any, TypeAlias

import numpy as np

Real: TypeAlias = Any
"""A float, a NumPy array or a CasADi expression."""


class _LazyCasadi:
    """Imports CasADi on first use: a run on cached code never pays for it."""

    def __getattr__(self, name: str) -> Any:
        value = getattr(importlib.import_module("casadi"), name)
        setattr(self, name, value)
        return value


ca: Any = _LazyCasadi()


def is_symbolic(*values: Real) -> bool:
    return any(type(value).__module__.startswith("casadi") for value in values)


def _either(casadi_name: str, numeric: Callable[..., Real]) -> Callable[..., Real]:
    def function(*values: Real) -> Real:
        return getattr(ca, casadi_name)(*values) if is_symbolic(*values) else numeric(*values)

    return function


exp = _either("exp", np.exp)
expm1 = _either("expm1", np.expm1)
log = _either("log", np.log)
log1p = _either("log1p", np.log1p)
sqrt = _either("sqrt", np.sqrt)
tanh = _either("tanh", np.tanh)
absolute = _either("fabs", np.abs)
where = _either("if_else", lambda *choice: np.asarray(np.where(*choice))[()])
_larger = _either("fmax", np.maximum)
_smaller = _either("fmin", np.minimum)


def shared(function: Callable[..., Real]) -> Callable[..., Real]:
    """Trace a long function of scalars once. Its C is then called, not repeated, at each use."""

    @cache
    def traced(count: int) -> Any:
        arguments = ca.vertsplit(ca.SX.sym("x", count))
        options = {"cse": True, "never_inline": True}
        return ca.Function(function.__name__.strip("_"), arguments, [function(*arguments)], options)

    @wraps(function)
    def call(*values: Real, **named: Real) -> Real:
        shapes = (getattr(value, "shape", ()) for value in values)
        if not named and is_symbolic(*values) and all(each in ((), (1, 1)) for each in shapes):
            return traced(len(values))(*values)
        return function(*values, **named)

    return call


def maximum(*values: Real) -> Real:
    return reduce(_larger, values)


def minimum(*values: Real) -> Real:
    return reduce(_smaller, values)


def clip(value: Real, low: Real, high: Real) -> Real:
    return minimum(maximum(value, low), high)


def ramp(value: Real, start: Real, end: Real) -> Real:
    """0 up to `start`, 1 from `end`, and linear between."""
    return clip((value - start) / (end - start), 0.0, 1.0)


def excess(value: Real, low: Real, high: Real, scale: Real = None) -> Real:
    """How far `value` lies outside a range, in units of `scale` (default: the range's width)."""
    return maximum(0.0, low - value, value - high) / (high - low if scale is None else scale)


def ratio(numerator: Real, denominator: Real, floor: float) -> Real:
    """The quotient, fading continuously to 0 once `denominator` is within `floor` of zero."""
    return numerator * denominator / maximum(denominator * denominator, floor * floor)
