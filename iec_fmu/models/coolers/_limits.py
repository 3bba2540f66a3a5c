"""The limits that several families of coolers declare."""

from iec_fmu.core.limits import Limit
from iec_fmu.physics import ops
from iec_fmu.physics.moist_air import ZERO_CELSIUS
from iec_fmu.physics.ops import Real
from iec_fmu.physics.stream import NO_FLOW

Readings = dict[str, Real | tuple[Real, Real]]
"""By limit: its value, or that and the share of the cooler to which it applies."""

MOST_PRESSURE_LOSS = 0.2
"""Share of the inlet pressure. The flow is taken as incompressible, so a larger drop is capped."""
MORE_WATER = (
    "Raise water_flow: it does not follow the plates or the air flow. To run dry, set spray=0."
)
RESIZE = "Check channel_pairs, water_flow and each inlet's m_flow: none follows the others."

FROST = Limit(
    "frost", "K", (ZERO_CELSIUS, None), "the coldest wet wall",
    "Ice is not modelled. Turn the spray off, or bypass or preheat the cold air.", scale=10.0,
)  # fmt: skip
PRESSURE_LOSS = Limit(
    "pressure_loss", "1", (None, MOST_PRESSURE_LOSS),
    "the ratio of pressure drop to inlet pressure", "Use a larger device, or less air.",
)  # fmt: skip
SUPERSATURATION = Limit(
    "condensation", "1", (None, 1.0), "an outlet's relative humidity, before its fog is drained,",
    "Condensation on the wall is left out, so the heat is too low. Use condensing_crossflow.",
)  # fmt: skip
WATER_SUPPLY = Limit(
    "water_supply", "1", (1.0, None), "the ratio of water_flow to the water that would evaporate",
    MORE_WATER,
)  # fmt: skip


def water_supply(water_flow: Real, needed: Real) -> Real:
    """For `WATER_SUPPLY`, from the kg/s that would evaporate at full spray. It is at most 1,000."""
    return (water_flow + NO_FLOW) / ops.maximum(needed, 1e-3 * water_flow + NO_FLOW)


def studied(name: str, unit: str, low: float, high: float, quantity: str, hint: str = "") -> Limit:
    """A range that a source covers. Temperatures are given in °C."""
    offset = ZERO_CELSIUS if unit == "K" else 0.0
    return Limit(name, unit, (low + offset, high + offset), quantity, hint, note=True)
