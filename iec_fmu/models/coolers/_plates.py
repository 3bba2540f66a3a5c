"""What the coolers that are described by their plates share: the geometry and the surface."""

from iec_fmu.core.limits import Limit
from iec_fmu.core.model import Values
from iec_fmu.core.variables import Option, Parameter
from iec_fmu.models.coolers._limits import Readings
from iec_fmu.physics import ops, surfaces
from iec_fmu.physics.channel import LAMINAR_LIMIT, Channels
from iec_fmu.physics.ops import Real
from iec_fmu.physics.stream import Stream

LAMINAR_NUSSELT = 8.235
"""The Nusselt number of developed flow between plates at uniform heat flux."""
SURFACE = Option(
    "surface", "smooth", surfaces.SURFACES,
    "Surface of the plates, which sets heat transfer and friction",
)  # fmt: skip
TRANSFER_FACTOR = Parameter(
    "transfer_factor", "1", 1.0, (0.2, 5),
    "Calibration factor on the heat transfer; 1 is as published",
)  # fmt: skip
DIMPLED_LIMIT = Limit(
    "dimpled_flow", "1", (0.0, 5000.0), "the Reynolds number between dimpled plates",
    "Their correlation was measured up to half of that. Add channel_pairs, or use less air.",
)  # fmt: skip


def plate_parameters(
    length: float, width: float, gap: float, pairs: float
) -> tuple[Parameter, ...]:
    return (
        Parameter("plate_length", "m", length, (0.02, 10), "Plate length along the primary flow"),
        Parameter("plate_width", "m", width, (0.02, 10), "Plate width across the primary flow"),
        Parameter("gap", "m", gap, (5e-4, 0.05), "Clear height of a channel"),
        Parameter(
            "channel_pairs", "1", pairs, (0.01, 1e7), "Number of pairs of dry and wet channels",
            extensive=True,
        ),
    )  # fmt: skip


def primary_channels(v: Values) -> Channels:
    """For `plate_parameters`. In counter-flow the secondary channels are the same."""
    return Channels(v.plate_length, v.plate_width, v.gap, v.channel_pairs)


def crossflow_channels(v: Values) -> tuple[Channels, Channels]:
    """The primary channels, and the secondary ones across them."""
    return primary_channels(v), Channels(v.plate_width, v.plate_length, v.gap, v.channel_pairs)


WALL_PARAMETERS = (
    Parameter(
        "plate_thickness", "m", 0.0, (0, 0.005),
        "Thickness of the plate, for its thermal resistance only; it does not narrow the gap",
    ),
    Parameter(
        "plate_conductivity", "W/(m.K)", 0.2, (0.05, 500),
        "Thermal conductivity of the plate: about 0.2 for plastic, and 200 for aluminium",
    ),
)  # fmt: skip


def wall_resistance(v: Values, channels: Channels) -> Real:
    """K/W across all the plates, for `WALL_PARAMETERS`."""
    return v.plate_thickness / (v.plate_conductivity * channels.wall_area)


def nusselt_parameter(default: float = LAMINAR_NUSSELT) -> Parameter:
    return Parameter(
        "nusselt", "1", default, (0.1, 500),
        "Laminar Nusselt number, on twice the gap; it also scales the other surfaces",
    )  # fmt: skip


def minor_losses_parameter(default: float) -> Parameter:
    return Parameter(
        "minor_losses", "1", default, (0, 1000),
        "Velocity heads lost at a channel's entry and exit, beside its friction",
    )  # fmt: skip


def coefficient(
    v: Values, channels: Channels, air: Stream, default: float = LAMINAR_NUSSELT
) -> Real:
    """The heat transfer coefficient in W/(m²·K), as published if `nusselt` is at its `default`."""
    gain = surfaces.nusselt(v.surface, channels, air, default) / default
    return channels.coefficient(air, v.nusselt * gain)


def flow_limits(laminar: float = LAMINAR_LIMIT) -> tuple[Limit, Limit]:
    return DIMPLED_LIMIT, Limit(
        "laminar_flow", "1", (0.0, laminar), "the Reynolds number",
        "The flow is no longer laminar. Set surface=turbulent, or add channel_pairs.",
    )  # fmt: skip


def flow_readings(surface: str, *sides: tuple[Channels, Stream]) -> Readings:
    """The values for `flow_limits`. Each limit applies to one surface."""
    reynolds = ops.maximum(*(channels.reynolds(air) for channels, air in sides))
    return {
        "laminar_flow": (reynolds, float(surface == "smooth")),
        "dimpled_flow": (reynolds, float(surface == "dimpled")),
    }
