"""What the coolers that resolve their plates into wet-wall cells have in common."""

from typing import Any

from iec_fmu.core.model import Values
from iec_fmu.core.variables import Option, Parameter
from iec_fmu.models.coolers._cooler import FROST_SCALE, Exchange
from iec_fmu.physics import moist_air, ops
from iec_fmu.physics.ops import Real, ca
from iec_fmu.physics.plate import Fields, Solution
from iec_fmu.physics.stream import Stream
from iec_fmu.physics.wet_wall import TRACE, State, Surface

MOST_CELLS = 200
CELLS = Option(
    "cells", 0, range(MOST_CELLS + 1),
    "Cells along each flow on a plain grid; 0 picks the grid from the transfer units",
)  # fmt: skip
WETTABILITY = Parameter("wettability", "1", 1.0, (0, 1), "Wetted share of the wall at spray = 1")
ROUNDING = 1e-9
"""Taken off a `range_excess`, so that a point on the edge of a range is inside it."""
MARGIN = 1.0
"""K beyond the coldest and warmest possible wall, within which the solvers search."""
FIELD_CELLS = 40
"""The grid of `fields` when `cells` is 0."""
FROSTING_SPRAY = 0.01
"""Below this `spray`, the frost flag of a wetted wall fades, so that it is continuous at 0."""


def sprayed_surface(v: Values, secondary: Stream, wettability: Real) -> Surface:
    """The wetted share and the water are both proportional to `spray`."""
    primary, spray = v.primary_in, v.spray + TRACE
    dew_points = [moist_air.dew_point(air.w, air.p) for air in (primary, secondary)]
    lowest = ops.minimum(primary.t, secondary.t, dew_points[1]) - MARGIN
    highest = ops.maximum(primary.t, secondary.t, *dew_points) + MARGIN
    return Surface(spray * wettability, spray * v.water_flow, dew_points[0], lowest, highest)


def leaving(air: Stream, state: State) -> Stream:
    return air.but(t=state.t, w=state.w)


def exchange_from(
    solution: Solution, primary: Stream, secondary: Stream, spray: Real, **rest: Any
) -> Exchange:
    """The `Exchange` of a solved plate. `rest` has the pressure drops and the range."""
    # The speck rounds `TRACE` away in bone-dry air, and keeps its derivative.
    gained = secondary.m * ((solution.secondary_w + 1e-30) - (secondary.w + 1e-30))
    evaporated = ops.where(gained >= 0.0, gained, 0.0)
    condensed = primary.m * ops.maximum(primary.w - solution.primary_w, 0.0)
    dew_points = [moist_air.dew_point(air.w, air.p) for air in (primary, secondary)]
    # The edge is extrapolated, and at a steep front would pass what is possible.
    coldest = ops.maximum(solution.coldest_edge, ops.minimum(primary.t, secondary.t, dew_points[1]))
    wetness = ops.maximum(ops.maximum(*dew_points) - coldest, FROST_SCALE * spray / FROSTING_SPRAY)
    return Exchange(
        primary_out=leaving(primary, solution.primary),
        secondary_out=leaving(secondary, solution.secondary),
        evaporated=evaporated,
        condensate=condensed + (evaporated - gained),
        liquid_enthalpy=solution.liquid,
        condensation_ratio=ops.clip(solution.condensing_share, 0.0, 1.0),
        frost=ops.clip(-coldest, 0.0, wetness),
        residual=solution.error,
        **rest,
    )


def named_fields(fields: Fields, length: Real, width: Real = None) -> dict[str, Real]:
    """For `Model.fields`. Matrices have a row for each `y_m` and a column for each `x_m`."""
    counts = fields.wall.shape
    spans = {"x_m": length} if width is None else {"x_m": length, "y_m": width}
    return {
        **{
            name: span * (ca.DM(range(count)) + 0.5) / count
            for (name, span), count in zip(spans.items(), counts, strict=False)
        },
        "wall_T_C": fields.wall.T,
        "primary_T_C": fields.primary.t.T,
        "primary_W_kg_per_kg": fields.primary.w.T,
        "secondary_T_C": fields.secondary.t.T,
        "secondary_W_kg_per_kg": fields.secondary.w.T,
    }
