"""One cell of a plate with primary air on one face, and water and secondary air on the other.

The cell has one wall temperature. Each stream closes a fixed share of its distance to the state
of the wall, its *approach*. Where that is at most 1, no stream can pass the wall, however slowly
it flows. With a Lewis number of 1, enthalpy and humidity ratio both relax linearly, so air is
carried as a `State` of those two, and every cell conserves energy and water exactly.
"""

from dataclasses import dataclass
from typing import NamedTuple

from iec_fmu.physics import moist_air, ops
from iec_fmu.physics.ops import Real
from iec_fmu.physics.stream import NO_FLOW, Stream

TRACE = 1e-100
"""Added to `spray`. It changes no result, but at 0 it lets each cell tell whether its wetted share
or its film would limit evaporation, which makes the derivative by `spray` exact there."""
ONSET = 3e-4
"""Share of the saturation humidity ratio over which condensation sets in: about 0.005 K."""
_HOTTEST = 202.0
"""°C at which the saturation curve ends."""
MOST_TRANSFER_UNITS = 2000.0
"""Far more than still changes a result. The cap keeps `spray` continuous where a flow is zero."""


class State(NamedTuple):
    """Air, per kg of dry air: J of enthalpy and kg of water."""

    h: Real
    w: Real

    @property
    def t(self) -> Real:
        return moist_air.temperature_from_enthalpy(self.h, self.w)


@dataclass(frozen=True)
class Wall:
    """Optional effects. They change the equations, so a cooler without them runs faster."""

    drying: bool = False
    """The wetted share is proportional to the water left in the film."""
    thick: bool = False
    """The plate always has a thermal resistance, so the solver does not first try without."""
    rounded: bool = False
    """Condensation sets in smoothly, over `ONSET`. A slow stream can rest at its dew point for
    many cells, and a solver that moves them all together cannot settle on a sharp corner."""

    @property
    def tag(self) -> str:
        return "drying_" * self.drying + "thick_" * self.thick + "wall"


def transfer_units(conductance: Real, capacity_rate: Real) -> Real:
    return conductance / ops.maximum(capacity_rate, conductance / MOST_TRANSFER_UNITS)


class Side(NamedTuple):
    """One stream of an exchanger: its inlet, dry air in kg/s, Pa, and its own transfer units."""

    h: Real
    w: Real
    m: Real
    p: Real
    ntu: Real
    mixing: Real = 0.0
    """How far the stream counts as mixed within a cell: see `approach`."""

    @classmethod
    def of(cls, air: Stream, conductance: Real) -> "Side":
        """`conductance` is between the air and the wall, in W/K."""
        flow = air.m + NO_FLOW
        return cls(air.h, air.w, flow, air.p, transfer_units(conductance, air.cp * flow))

    @property
    def inlet(self) -> State:
        return State(self.h, self.w)

    def approach(self, ntu: Real) -> Real:
        """The share of its distance to the wall that the stream closes in a cell of `ntu`.

        Without `mixing` this is the trapezoidal rule, exact along a wall whose temperature is
        linear. With 1/6 it is close to 1 − exp(−ntu), as along a wall at one temperature.
        """
        return ntu / (0.5 * ntu + ops.sqrt(1.0 + self.mixing * ntu * ntu))

    def on_grid(self, cells: Real, least_mixing: float = 0.0, ntu: Real = None) -> "Side":
        """Mixed enough to keep the approach at most 1, with so many cells along the stream."""
        each = ops.maximum((self.ntu if ntu is None else ntu) / cells, 1.0)
        return self._replace(mixing=ops.maximum(0.25 - 1.0 / (each * each), least_mixing))


class Surface(NamedTuple):
    """The water on an exchanger's wall, and the wall itself."""

    wetted: Real
    """Share of the secondary face; for a drying film, that share per kg/s of water left."""
    water: Real
    """kg/s supplied. No more can evaporate."""
    dew_point: Real
    """°C below which the primary face counts as condensing."""
    lowest: Real
    """°C that no wall goes below; with `highest`, this bounds the solvers' searches."""
    highest: Real
    resistance: Real = 0.0
    """K/W across the whole wall."""
    condensing: Real = 1.0
    """0 keeps the primary face dry."""

    def widened(self) -> "Surface":
        """With wider bounds on the wall, for a coarse grid whose approach exceeds 1."""
        room = 0.25 * (self.highest - self.lowest)
        return self._replace(
            lowest=ops.maximum(self.lowest - room, moist_air.LOWEST_DEW_POINT - 2.0),
            highest=ops.clip(self.highest + room, self.highest, _HOTTEST),
        )


class Cell(NamedTuple):
    """The constants of one cell. Flows are those through it."""

    primary_flow: Real
    primary_pressure: Real
    primary_approach: Real
    condensing_approach: Real
    secondary_flow: Real
    secondary_pressure: Real
    secondary_approach: Real
    evaporating_approach: Real
    """For a drying film: transfer units of evaporation per kg/kg of water left."""
    resistance: Real
    lowest: Real
    highest: Real


def rough_wall(primary: Side, secondary: Side, surface: Surface) -> Real:
    """A first guess at a wall's temperature."""
    mean = 0.5 * (primary.inlet.t + secondary.inlet.t)
    return mean - 0.5 * ops.minimum(surface.wetted, 1.0) * ops.minimum(mean - surface.lowest, 40.0)


def at_most(value: Real, limit: Real) -> Real:
    """`minimum`, with the derivative of `value` at a tie, and not the mean of both."""
    return ops.where(value <= limit, value, limit)


def divide(
    wall: Wall,
    primary: Side,
    secondary: Side,
    surface: Surface,
    along: tuple[Real, Real],
    across: tuple[int, int],
) -> Cell:
    """One of the equal cells of a plate, given how many lie along and across each stream."""
    primary_approach = primary.approach(primary.ntu / along[0])
    evaporation = surface.wetted * secondary.ntu / along[1]
    return Cell(
        primary.m / across[0],
        primary.p,
        primary_approach,
        primary_approach * surface.condensing,
        secondary.m / across[1],
        secondary.p,
        secondary.approach(secondary.ntu / along[1]),
        evaporation * secondary.m if wall.drying else secondary.approach(evaporation),
        surface.resistance * along[0] * across[0],
        surface.lowest,
        surface.highest,
    )


class Passage(NamedTuple):
    """What a stream takes from the wall."""

    air: State
    heat: Real
    """W drawn from the wall."""
    liquid: Real
    """W of enthalpy in the water that evaporates, negative for condensate."""
    water: Real
    """kg for each kg of dry air."""


def _pass(air: State, flow: Real, approach: Real, t: Real, water: Real) -> Passage:
    gain = approach * (moist_air.enthalpy(t, air.w) - air.h) + water * moist_air.vapour_enthalpy(t)
    liquid = flow * water * moist_air.water_enthalpy(t)
    return Passage(State(air.h + gain, air.w + water), flow * gain - liquid, liquid, water)


def _condensing(wall: Wall, deficit: Real, w_saturated: Real) -> Real:
    """The negative part of the air's humidity `deficit` against saturation at the wall."""
    if not wall.rounded:
        return ops.minimum(deficit, 0.0)
    depth = ops.clip(-deficit / (ONSET * w_saturated), 0.0, 1.0)
    return deficit * depth * (2.0 - depth)


def pass_primary(wall: Wall, cell: Cell, air: State, t: Real, w_saturated: Real) -> Passage:
    """Past a face at `t`, which takes water from the air if it is below the dew point."""
    water = cell.condensing_approach * _condensing(wall, w_saturated - air.w, w_saturated)
    return _pass(air, cell.primary_flow, cell.primary_approach, t, water)


def pass_secondary(
    wall: Wall, cell: Cell, air: State, film: Real, t: Real, w_saturated: Real
) -> Passage:
    """Past a face at `t`. Water evaporates from its wetted share, and condenses on all of it.

    `film` is the water that is left to evaporate, in kg for each kg of dry air.
    """
    deficit, approach = w_saturated - air.w, cell.evaporating_approach
    if wall.drying:
        # Deficit and film both shrink along the cell. Kahan's rule for their product is of second
        # order, and needs no iteration.
        depletion = 0.5 * approach * (ops.maximum(deficit, 0.0) + film)
        approach = at_most(approach * film / (1.0 + depletion), cell.secondary_approach)
    rest_of_wall = (cell.secondary_approach - approach) * _condensing(wall, deficit, w_saturated)
    water = at_most(approach * deficit + rest_of_wall, film)
    return _pass(air, cell.secondary_flow, cell.secondary_approach, t, water)


def dry_wall(cell: Cell, primary: State, secondary: State) -> Real:
    """°C of the secondary face if no water evaporates or condenses."""
    dry = cell.primary_flow * cell.primary_approach * moist_air.specific_heat(primary.w)
    wet = cell.secondary_flow * cell.secondary_approach * moist_air.specific_heat(secondary.w)
    return secondary.t + (primary.t - secondary.t) * dry / (dry + wet * (1 + dry * cell.resistance))


def extra_slope(cell: Cell, water: Real) -> Real:
    """W/K to add to the slope of a wall's heat balance, so that Newton's method steps downhill.

    Latent heat falls with temperature. At a guess far too hot, that can outweigh the convection;
    near a solution it never does, and this is 0.
    """
    air = cell.primary_flow * cell.primary_approach + cell.secondary_flow * cell.secondary_approach
    fall = cell.secondary_flow * water * (moist_air.CP_WATER - moist_air.CP_VAPOUR)
    return ops.maximum(fall - 0.5 * moist_air.CP_DRY_AIR * air, 0.0)
