"""A model whose outputs are the exact derivatives of another's, along a direction."""

from collections.abc import Mapping, Sequence
from typing import Any

from iec_fmu.core.model import Model
from iec_fmu.core.variables import Output, Parameter
from iec_fmu.physics.ops import Real, ca

_ANY = (-float("inf"), float("inf"))


class Tangent(Model):
    """Being a model, it is compiled, cached and run on several threads like any other.

    Its parameters are those of `inner`, and then the direction: one number for each of `varied`.
    """

    def __init__(self, inner: Model, varied: Sequence[str], wanted: Sequence[str]) -> None:
        self.inner, self.varied, self.wanted = inner, tuple(varied), tuple(wanted)
        self.inlets, self.inputs = inner.inlets, inner.inputs
        direction = (Parameter(f"along {name}", "1", 0.0, _ANY, "") for name in varied)
        self.parameters = (*inner.parameters, *direction)
        self.flat_outputs = tuple(Output(name, "1", "") for name in wanted)
        super().__init__()

    def structure(self) -> tuple[Any, ...]:
        return type(self), self.inner.structure(), self.varied, self.wanted

    def compute(self, flat: Mapping[str, Real]) -> dict[str, Real]:
        inner = self.inner
        # Traced anew and not called, so that only what depends on `varied` is differentiated.
        results = inner.compute(
            {each.name: flat[each.name] for each in (*inner.flat_inputs, *inner.parameters)}
        )
        slopes = ca.jtimes(
            ca.vertcat(*(ca.SX(results[name]) for name in self.wanted)),
            ca.vertcat(*(flat[name] for name in self.varied)),
            ca.vertcat(*(flat[f"along {name}"] for name in self.varied)),
        )
        return dict(zip(self.wanted, ca.vertsplit(slopes), strict=True))
