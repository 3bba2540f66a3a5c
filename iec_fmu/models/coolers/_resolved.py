"""What the coolers that resolve their plates into wet-wall cells have in common."""

from typing import Any

from iec_fmu.core.limits import FADING_SHARE, Limit, counted
from iec_fmu.core.model import Values
from iec_fmu.core.variables import Option, Parameter
from iec_fmu.models.coolers._cooler import Exchange
from iec_fmu.models.coolers._limits import MORE_WATER, Readings
from iec_fmu.physics import moist_air, ops
from iec_fmu.physics.ops import Real, ca
from iec_fmu.physics.plate import Fields, Solution
from iec_fmu.physics.stream import NO_FLOW, Stream
from iec_fmu.physics.wet_wall import TRACE, Side, State, Surface

MOST_CELLS = 200
CELLS = Option(
    "cells", 0, range(MOST_CELLS + 1),
    "Number of grid cells along each air stream; 0 chooses the grid automatically",
)  # fmt: skip
WETTABILITY = Parameter(
    "wettability", "1", 1.0, (0, 1), "Share of the wall that is wetted at full spray"
)
WATER_USED_UP = Limit(
    "water_supply", "1", (None, 0.85), "the share of water_flow that evaporates",
    f"Part of the wall runs dry. {MORE_WATER}", scale=0.15,
)  # fmt: skip
"""The warmest channels run dry first: at this share, up to 1 % of the heat is lost."""
COARSE_GRID = Limit(
    "grid", "1", (None, 1.0), "the ratio of the transfer units to the most that the grid resolves",
    "A stream is so slow that an outlet may be over 0.1 K off. Set cells=100, or use more air.",
    scale=9.0,
)  # fmt: skip
MARGIN = 1.0
"""K beyond the coldest and warmest possible wall, within which the solvers search."""
FIELD_CELLS = 40
"""The grid of `fields` when `cells` is 0."""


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
    solution: Solution,
    primary: Stream,
    secondary: Stream,
    spray: Real,
    validity: Readings,
    **rest: Any,
) -> Exchange:
    """The `Exchange` of a solved plate. `rest` has the pressure drops."""
    # In bone-dry air, adding 1e-30 rounds `TRACE` away but keeps its derivative.
    gained = secondary.m * ((solution.secondary_w + 1e-30) - (secondary.w + 1e-30))
    evaporated = ops.where(gained >= 0.0, gained, 0.0)
    condensed = primary.m * ops.maximum(primary.w - solution.primary_w, 0.0)
    dew_points = [moist_air.dew_point(air.w, air.p) for air in (primary, secondary)]
    # The edge is extrapolated, and at a steep front would pass what is possible.
    coldest = ops.maximum(solution.coldest_edge, ops.minimum(primary.t, secondary.t, dew_points[1]))
    # Without spray, a wall counts as wet once it is 1 K below either stream's dew point.
    wetness = ops.maximum(FADING_SHARE * (ops.maximum(*dew_points) - coldest), spray)
    return Exchange(
        primary_out=leaving(primary, solution.primary),
        secondary_out=leaving(secondary, solution.secondary),
        evaporated=evaporated,
        condensate=condensed + (evaporated - gained),
        liquid_enthalpy=solution.liquid,
        condensation_ratio=ops.clip(solution.condensing_share, 0.0, 1.0),
        frost=ops.maximum(-coldest, 0.0) * counted(wetness),
        residual=solution.error,
        validity={**validity, "grid": solution.coarseness},
        **rest,
    )


def water_reading(
    v: Values, solution: Solution, primary: Side, secondary: Side, working: Stream
) -> tuple[Real, Real]:
    """The value for `WATER_USED_UP`, at full spray: turning the spray down is no fault.

    With less spray, a film that is used up counts only if `water_flow` is also below a low
    estimate of the need.
    """
    # The low estimate: 60 % of a rough ε-NTU heat flow, and the working air's own cooling.
    bulb = moist_air.liquid_wet_bulb(working.t, working.w, working.p)
    wetted = v.wettability * secondary.ntu
    uptake = secondary.m * wetted / (1.0 + wetted)
    release = primary.m * primary.ntu / (1.0 + primary.ntu)
    cooling = (v.primary_in.t - bulb) * release * uptake / (uptake + release / 3.0)
    heat_over_cp = 0.6 * cooling + uptake * (working.t - bulb)
    least_need = ops.maximum(heat_over_cp, 0.0) * moist_air.CP_DRY_AIR / moist_air.LATENT_HEAT

    evaporated = secondary.m * ops.maximum(solution.secondary_w - secondary.w, 0.0)
    offset = 1e-3 * least_need + NO_FLOW
    used_up = (evaporated + offset) / (v.spray * v.water_flow + offset)
    supplied = v.water_flow + offset
    return ops.maximum(evaporated / supplied, ops.minimum(used_up, least_need / supplied)), v.spray


def named_fields(
    v: Values, fields: Fields, primary: Side, surface: Surface, *, crossflow: bool
) -> dict[str, Real]:
    """For `Model.fields`. Matrices have a row for each `y_m` and a column for each `x_m`."""
    counts = fields.wall.shape
    spans = {"x_m": v.plate_length, "y_m": v.plate_width} if crossflow else {"x_m": v.plate_length}
    area = 2.0 * v.channel_pairs * v.plate_length * v.plate_width
    surplus = fields.primary.w - moist_air.saturation_humidity_ratio(fields.wall, primary.p)
    mass_transfer = surface.condensing * primary.ntu * primary.m / area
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
        "condensation_kg_per_s_m2": mass_transfer * ops.maximum(surplus, 0.0).T,
    }
