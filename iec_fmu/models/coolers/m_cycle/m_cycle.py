"""Jha's sectional model of a cross-flow Maisotsenko-cycle core, with condensation added."""

import math
from dataclasses import replace

from iec_fmu.core.model import Values
from iec_fmu.core.variables import Option, Parameter
from iec_fmu.models._auxiliaries import auxiliary_parameters
from iec_fmu.models.coolers import _resolved as resolved
from iec_fmu.models.coolers._cooler import Cooler, Exchange
from iec_fmu.models.coolers._limits import RESIZE, SUPERSATURATION, Readings, studied
from iec_fmu.models.coolers._plates import (
    DIMPLED_LIMIT,
    SURFACE,
    minor_losses_parameter,
    plate_parameters,
)
from iec_fmu.physics import moist_air, ops, perforated, surfaces
from iec_fmu.physics.duct import Ducts, fin_efficiency, lewis_number
from iec_fmu.physics.ops import Real
from iec_fmu.physics.stream import Stream
from iec_fmu.physics.wet_wall import Side, transfer_units

WATER_CONDUCTIVITY = 0.6
DRY_ROUGHNESS, WET_ROUGHNESS = 0.005, 0.01
HALVES = ((1.0, 0.75), (2 / 3, 0.25))
"""For each half of the working channel: the share of its width, and its mean share of the flow."""
HOLE_LOSSES = 2.7
"""Velocity heads lost in a sharp hole, whose jet contracts to 0.61 of it."""
LEAST_OPEN = 0.1
"""Ribs and holes leave at least this share of a plate, whatever sizes are given."""
FLOW_PER_ROW = 0.5 / 420
"""m³/s through each row in Jha's parametric study."""


def _coefficient(v: Values, ducts: Ducts, air: Stream) -> Real:
    """The ducts' own correlation passes into turbulent flow, so only dimples change it."""
    if v.surface != "dimpled":
        return ducts.coefficient(air)
    gain = surfaces.dimpled_nusselt(ducts.reynolds(air)) / ducts.nusselt(air)
    return ducts.coefficient(air) * ops.maximum(gain, 1.0)


class MCycle(Cooler):
    """Cross-flow M-cycle core whose working air is cooled, dry, before it enters the wet channels.

    A channel pair is one row of half a core: the primary ducts and the working channel on one
    level, and the wet channels below them. `plate_width` spans the primary ducts alone.
    """

    parameters = (
        *plate_parameters(length=0.508, width=0.128, gap=0.003, pairs=420),
        Parameter("secondary_gap", "m", 0.002, (5e-4, 0.05), "Clear height of a wet channel"),
        Parameter("duct_width", "m", 0.022, (0.002, 1), "Clear width of a primary duct"),
        Parameter(
            "working_width", "m", 0.066, (0.002, 10),
            "Width of the dry channel that precools the working air",
        ),
        Parameter(
            "hole_diameter", "m", 0.005, (5e-4, 0.1),
            "Diameter of the hole that feeds each wet channel",
        ),
        Parameter("rib_thickness", "m", 0.003, (1e-5, 0.02), "Thickness of the ribs between ducts"),
        Parameter("plate_thickness", "m", 0.0004, (0, 0.005), "Plate thickness, without the wick"),
        Parameter(
            "plate_conductivity", "W/(m.K)", 0.25, (0.05, 500),
            "Thermal conductivity of the plate and ribs",
        ),
        Parameter(
            "wick_thickness", "m", 0.0004, (0, 0.005), "Thickness of the wick on the wet face"
        ),
        Parameter(
            "wick_conductivity", "W/(m.K)", 0.17, (0.05, 500),
            "Thermal conductivity of the wick's fibre",
        ),
        Parameter(
            "fibre_fraction", "1", 0.5, (0, 1), "Share of fibre in the wick; the rest is water"
        ),
        resolved.WETTABILITY,
        minor_losses_parameter(1.5),
        *auxiliary_parameters(water_flow=0.02, pump_head=3.0),
    )  # fmt: skip
    options = (
        resolved.CELLS,
        Option(
            "wet_channels", 20, range(2, 201),
            "Number of wet channels along the plate, each fed by one hole",
        ),
        Option(
            "condensation", "on", ("on", "off"),
            "Whether water condenses from the primary air; in Jha's model it does not",
        ),
        SURFACE,
    )  # fmt: skip
    validity = (
        *Cooler.validity,
        resolved.WATER_USED_UP,
        resolved.COARSE_GRID,
        DIMPLED_LIMIT,
        replace(SUPERSATURATION, remedy="Set condensation=on."),
        # The thesis's test points and parametric study
        studied("T_primary", "K", 26.4, 35.4, "the primary inlet's dry bulb"),
        studied("W_primary", "kg/kg", 0.0109, 0.017, "the primary air's humidity ratio"),
        studied(
            "flow_primary", "1", 0.6, 1.3, "each row's primary air flow, relative to Jha's,", RESIZE
        ),
        studied("T_secondary", "K", 23.7, 25.7, "the secondary inlet's dry bulb"),
        studied("W_secondary", "kg/kg", 0.0078, 0.0123, "the secondary air's humidity ratio"),
        studied(
            "flow_secondary", "1", 0.6, 1.3, "each row's working air flow, relative to Jha's,",
            RESIZE,
        ),
        studied("plate_length", "m", 0.25, 1.27, "the plate's length"),
        studied("plate_width", "m", 0.05, 0.51, "the plate's width"),
        studied("gap", "m", 0.001, 0.014, "the gap"),
        studied("secondary_gap", "m", 0.002, 0.01, "the wet channels' gap"),
    )  # fmt: skip

    def ducts(self, v: Values) -> tuple[Ducts, Ducts, list[Ducts]]:
        """The primary ducts, the wet channels, and the two halves of the working channel."""
        rows, pitch = v.channel_pairs, v.plate_length / v.wet_channels
        across = ops.maximum(v.plate_width - v.rib_thickness, LEAST_OPEN * v.plate_width)
        count = rows * across / (v.duct_width + v.rib_thickness)
        wet_width = ops.maximum(pitch - v.rib_thickness, LEAST_OPEN * pitch)
        wet_length = v.plate_width + sum(share for share, _ in HALVES) / 2 * v.working_width
        return (
            Ducts(v.plate_length, v.duct_width, v.gap, count, DRY_ROUGHNESS),
            Ducts(wet_length, wet_width, v.secondary_gap, rows * v.wet_channels, WET_ROUGHNESS),
            [
                Ducts(v.plate_length / 2, share * v.working_width, v.gap, rows, DRY_ROUGHNESS)
                for share, _ in HALVES
            ],
        )

    def core(self, v: Values) -> perforated.Core:
        """The appendix's sections D, E and G. Each channel has a plate above it and one below."""
        primary, secondary, (dry, wet, halves) = v.primary_in, v.secondary_in, self.ducts(v)

        def finned(ducts: Ducts, air: Stream) -> tuple[Real, Real]:
            """W/K for each m of the ducts' length, and the share of that on the plates."""
            h = _coefficient(v, ducts, air)
            fins = fin_efficiency(h, v.plate_conductivity, v.rib_thickness, ducts.height / 2)
            perimeter = ducts.width + fins * ducts.height
            return 2.0 * ducts.count * h * perimeter, ducts.width / perimeter

        wick = v.fibre_fraction * v.wick_conductivity + (1 - v.fibre_fraction) * WATER_CONDUCTIVITY
        resistivity = v.plate_thickness / v.plate_conductivity + v.wick_thickness / wick
        dry_per_length, (wet_per_length, unfinned) = finned(dry, primary)[0], finned(wet, secondary)
        # Eq. 8: Sh = Nu on twice the height, and water only between the ribs.
        mass_transfer = unfinned * wet.diameter / (2.0 * wet.height) / lewis_number(secondary)
        surface = resolved.sprayed_surface(
            v, secondary, v.wettability * ops.minimum(mass_transfer, 1.0)
        )
        plates = 2.0 * v.channel_pairs * v.plate_length * v.plate_width
        working = Side.of(secondary, wet_per_length * v.plate_width)

        def strip(half: Ducts, flow_share: float) -> perforated.Strip:
            holes = v.wet_channels / 2 * math.pi * v.hole_diameter**2 / 4
            solid = ops.maximum(1.0 - holes / (half.length * half.width), LEAST_OPEN)
            area = 2.0 * v.channel_pairs * half.length * half.width * solid
            dry_face = area * _coefficient(v, half, secondary.but(m=flow_share * secondary.m))
            wet_face = wet_per_length / 2 * half.width * solid
            units = (
                transfer_units(each, secondary.cp * working.m) for each in (dry_face, wet_face)
            )
            return perforated.Strip(next(units), next(units), resistivity / area)

        return (
            Side.of(primary, dry_per_length * v.plate_length),
            working,
            surface._replace(
                resistance=resistivity / plates, condensing=float(v.condensation == "on")
            ),
            strip(halves[0], HALVES[0][1]),
            strip(halves[1], HALVES[1][1]),
        )

    def secondary_drop(self, v: Values) -> Real:
        """Pa along the mean path: half of the working channel, a hole and a wet channel."""
        air, (_, wet, halves) = v.secondary_in, self.ducts(v)
        first, second = (
            surfaces.pressure_drop(v.surface, half, air.but(m=share * air.m))
            for half, (_, share) in zip(halves, HALVES, strict=True)
        )
        entry = v.minor_losses * air.density * halves[0].velocity(air) ** 2 / 2
        jet = air.volume_flow / (wet.count * math.pi * v.hole_diameter**2 / 4)
        hole = HOLE_LOSSES * air.density * jet**2 / 2
        # Each half's loss is weighted by its share of the air.
        channel = HALVES[0][1] * first + HALVES[1][1] * second
        return entry + channel + hole + surfaces.pressure_drop(v.surface, wet, air)

    def readings(self, v: Values) -> Readings:
        (dry, wet, _), readings = self.ducts(v), {}
        for side, air in (("primary", v.primary_in), ("secondary", v.secondary_in)):
            readings[f"T_{side}"], readings[f"W_{side}"] = air.t + moist_air.ZERO_CELSIUS, air.w
            readings[f"flow_{side}"] = air.volume_flow / (v.channel_pairs * FLOW_PER_ROW)
        reynolds = ops.maximum(dry.reynolds(v.primary_in), wet.reynolds(v.secondary_in))
        return {**readings, "dimpled_flow": (reynolds, float(v.surface == "dimpled"))}

    def exchange(self, v: Values) -> Exchange:
        core, condenses = self.core(v), v.condensation == "on"
        dry, wet, _ = self.ducts(v)
        mass_flux = dry.mass_flux(v.primary_in), wet.mass_flux(v.secondary_in)
        solution = perforated.solve(core, v.wet_channels, v.cells, mass_flux)
        water = resolved.water_reading(v, solution, core[0], core[1], v.secondary_in)
        validity = {**self.readings(v), "water_supply": water, "condensation": 1.0}
        if not condenses:
            supply, solution = solution.primary, solution._replace(condensing_share=0.0)
            humidity = moist_air.relative_humidity(supply.t, supply.w, v.primary_in.p)
            validity["condensation"] = humidity
        return resolved.exchange_from(
            solution,
            v.primary_in,
            v.secondary_in,
            v.spray,
            dp_primary=surfaces.pressure_drop(v.surface, dry, v.primary_in, v.minor_losses),
            dp_secondary=self.secondary_drop(v),
            validity=validity,
            drain_primary=condenses,
        )

    def fields(self, v: Values) -> dict[str, Real]:
        core = self.core(v)
        fields, holes = perforated.fields(core, v.wet_channels, v.cells or resolved.FIELD_CELLS)
        return {
            **resolved.named_fields(v, fields, core[0], core[2], crossflow=True),
            "working_T_C": holes,
        }
