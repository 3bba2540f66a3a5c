"""A cooler whose figures follow its flows, as the rows of a maker's data sheet do."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from iec_fmu.core.limits import Limit
from iec_fmu.core.model import Values
from iec_fmu.core.variables import Output, Parameter
from iec_fmu.models._curves import power_law, range_parameters, within_range
from iec_fmu.models.coolers import _closed_form as closed
from iec_fmu.models.coolers.fixed_effectiveness import (
    FLOW_MARGIN,
    REMEDY,
    FixedEffectiveness,
    Rating,
    loads,
)
from iec_fmu.physics import ops
from iec_fmu.physics.ops import Real

_LEAST_LOAD = 1e-3
_RANGES = {
    "primary_load": "ratio of primary flow to its rating",
    "secondary_load": "ratio of secondary flow to its rating",
    "load_ratio": "secondary-to-primary flow ratio relative to its rating",
}


def _law(name: str, result: str, flow: str) -> tuple[Parameter, Parameter]:
    """ln(result / rated) = exponent · ln(flow / rated) + curvature · ln(flow / rated)²."""
    exponent = f"Exponent of the {flow} in the {result}"
    curvature = f"Curvature of ln({result}) against ln({flow})"
    return (
        Parameter(f"{name}_exponent", "1", 0.0, (-6, 6), exponent),
        Parameter(f"{name}_curvature", "1", 0.0, (-20, 20), curvature),
    )


def _law_parameters() -> Iterator[Parameter]:
    for mode in ("wet", "dry"):
        for side in ("primary", "secondary"):
            yield from _law(f"{mode}_{side}", f"{mode} transfer units", f"{side} air flow")
        text = f"Coefficient of ln(primary flow)·ln(secondary flow) in ln({mode} transfer units)"
        yield Parameter(f"{mode}_cross_curvature", "1", 0.0, (-20, 20), text)
    yield _law("saturation", "transfer units of saturation", "mean air flow")[0]
    for side in ("primary", "secondary"):
        exponent, curvature = _law(f"dp_{side}", f"{side} pressure drop", f"{side} air flow")
        yield from (replace(exponent, default=2.0, limits=(0.5, 4)), curvature)
    for name, what in (("fan", "fan power"), ("pump", "pump power"), ("bleed", "blowdown")):
        yield from _law(name, f"correction factor on the {what}", "mean air flow")
    for name, text in _RANGES.items():
        span = 1.0 - FLOW_MARGIN, 1.0 + FLOW_MARGIN
        yield from range_parameters(name, "1", span, f"{text} in the data sheet", 1e3)


def _with_scaled_ntu(effectiveness: Real, logarithm: Real) -> Real:
    """The effectiveness once its NTU, −ln(1 − ε), is multiplied by e to this power."""
    ntu = -ops.log(ops.maximum(1.0 - effectiveness, 1e-12))
    return -ops.expm1(-ntu * ops.exp(ops.clip(logarithm, -50.0, 50.0)))


def _logarithms(v: Values) -> list[Real]:
    return [ops.log(ops.maximum(load, _LEAST_LOAD)) for load in loads(v)]


def _within_sheet(v: Values) -> list[Real]:
    """The logarithms of the loads, held at the ends of the sheet: no curvature is extrapolated."""
    return [
        ops.log(within_range(v, f"{side}_load", load))
        for side, load in zip(("primary", "secondary"), loads(v), strict=True)
    ]


def _effectiveness(v: Values, mode: str) -> Real:
    (u, s), (u_held, s_held) = _logarithms(v), _within_sheet(v)
    return _with_scaled_ntu(
        v[f"{mode}_effectiveness"],
        v[f"{mode}_primary_exponent"] * u
        + v[f"{mode}_secondary_exponent"] * s
        + v[f"{mode}_primary_curvature"] * u_held**2
        + v[f"{mode}_secondary_curvature"] * s_held**2
        + v[f"{mode}_cross_curvature"] * u_held * s_held,
    )


def _drop(v: Values, side: str, load: Real, held: Real) -> Real:
    power = power_law(1.0, load, v[f"dp_{side}_exponent"])
    return v[f"dp_{side}_rated"] * power * ops.exp(v[f"dp_{side}_curvature"] * held**2)


class DataSheet(FixedEffectiveness):
    """Cooler whose effectiveness, pressure drops, fans and water follow its flows.

    `fit fixed_effectiveness` makes one. Each figure is its rated value times powers of the flows,
    and a curvature bends each power within the sheet's range. The air's state changes none of them.
    """

    parameters = (*FixedEffectiveness.parameters, *_law_parameters())
    outputs = (
        *FixedEffectiveness.outputs,
        Output("eps_dry", "1", "Dry effectiveness at the present air flows"),
    )
    validity = (
        *closed.LIMITS,
        *(
            Limit(
                name, "1", (f"{name}_min", f"{name}_max"), f"the {text}", REMEDY,
                scale=2 * FLOW_MARGIN,
            )
            for name, text in _RANGES.items()
        ),
    )  # fmt: skip

    def rating(self, v: Values) -> Rating:
        (primary, secondary), (u, s) = loads(v), _within_sheet(v)
        return Rating(
            wet=_effectiveness(v, "wet"),
            dry=_effectiveness(v, "dry"),
            saturation=_with_scaled_ntu(
                v.saturation_efficiency, v.saturation_exponent * 0.5 * (u + s)
            ),
            dp_primary=_drop(v, "primary", primary, u),
            dp_secondary=_drop(v, "secondary", secondary, s),
            validity={
                "primary_load": primary,
                "secondary_load": secondary,
                "load_ratio": secondary / ops.maximum(primary, _LEAST_LOAD),
            },
        )

    def equations(self, v: Values) -> dict[str, Any]:
        results, both = super().equations(v), 0.5 * sum(_within_sheet(v))

        def factor(name: str) -> Real:
            return ops.exp(both * (v[f"{name}_exponent"] + v[f"{name}_curvature"] * both))

        evaporated = results["water_evaporated"]
        return results | {
            "eps_dry": closed.dry_share(v.primary_in, v.secondary_in, _effectiveness(v, "dry")),
            "P_fan": factor("fan") * results["P_fan"],
            "P_pump": factor("pump") * results["P_pump"],
            "water_used": evaporated + factor("bleed") * (results["water_used"] - evaporated),
        }
