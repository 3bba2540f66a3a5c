"""The DOE-2 electric chiller, as in EnergyPlus's Chiller:Electric:EIR.

The defaults are the air-cooled York YCAL0033EE of the EnergyPlus 25.2 data sets.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from iec_fmu.core.air import KELVIN_LIMITS
from iec_fmu.core.limits import Limit
from iec_fmu.core.model import Values
from iec_fmu.core.variables import Parameter
from iec_fmu.models._curves import (
    HELD_AT_LIMIT,
    curve,
    curve_parameters,
    range_parameters,
    within_range,
)
from iec_fmu.models.chillers._chiller import Chiller
from iec_fmu.physics import ops
from iec_fmu.physics.moist_air import ZERO_CELSIUS

_CAPACITY = (-0.2660645697, 0.0998714035, -0.0023814154, 0.0628316481, -0.0009644649, -0.0011249224)
_EIR = (0.1807017787, 0.0271530312, -0.0004553574, 0.0188175079, 0.0002623276, -0.0012881189)
_OF_TEMPERATURES = "against the chilled water (x) and condenser (y) temperatures in °C"
_PLAUSIBLE = (0.1, 5.0)
"""For CAPFT and EIRFT. Those of EnergyPlus's data sets stay between 0.25 and 2.1."""
_LEAST_POWER = 0.25
"""The lowest ratio of EIRFPLR to the part load ratio. The least in EnergyPlus's data is 0.38."""
_OPEN_RANGES = {
    ("CAPFT", "EIRFT"): {
        f"{name}_{end}": kelvin
        for name in ("T_chilled", "T_condenser")
        for end, kelvin in zip(("min", "max"), KELVIN_LIMITS, strict=True)
    },
    ("EIRFPLR",): {"PLR_max": 2.0},
}
"""The ranges that belong to the York's curves, and what they become when those are replaced."""


class EirChiller(Chiller):
    """Chiller whose capacity and efficiency follow the DOE-2 curves.

    In the curves CAPFT and EIRFT, x is the leaving chilled water and y the air or water entering
    the condenser, both in °C. Beyond their limits they are held, and `range_excess` rises while
    there is a load. Below `min_part_load` the chiller cycles.
    """

    parameters = (
        Parameter(
            "capacity", "W", 100582.0, (1e-6, 1e10), "Reference cooling capacity", extensive=True
        ),
        Parameter("COP", "1", 3.1, (0.1, 100), "Reference COP: cooling over electric power"),
        Parameter("T_chilled", "K", 279.82, KELVIN_LIMITS, "Leaving chilled water temperature"),
        Parameter(
            "min_part_load", "1", 0.1, (0.001, 1), "Part load ratio below which the chiller cycles"
        ),
        Parameter(
            "min_unloading", "1", 0.1, (0, 1), "Part load ratio below which hot gas is bypassed"
        ),
        Parameter(
            "max_part_load", "1", 1.0, (1, 2), "Highest part load ratio that the chiller meets"
        ),
        *curve_parameters("CAPFT", _CAPACITY, f"curve of capacity {_OF_TEMPERATURES}"),
        *curve_parameters("EIRFT", _EIR, f"curve of energy input ratio {_OF_TEMPERATURES}"),
        *curve_parameters("EIRFPLR", (0.0, 1.0, 0.0), "curve of power against part load ratio (x)"),
        *range_parameters(
            "T_chilled", "K", (277.59, 283.15), "leaving chilled water temperature in the curves"
        ),
        *range_parameters(
            "T_condenser", "K", (297.04, 324.82), "entering condenser temperature in the curves"
        ),
        *range_parameters("CAPFT", "1", _PLAUSIBLE, "value of the capacity curve, CAPFT"),
        *range_parameters("EIRFT", "1", _PLAUSIBLE, "value of the energy input ratio curve, EIRFT"),
        *range_parameters("PLR", "1", (0.01, 1.0), "part load ratio in the power curve, EIRFPLR"),
    )
    inputs = (replace(Chiller.inputs[0], default=100582.0), *Chiller.inputs[1:])
    validity = (
        *(
            Limit(name, "K", (f"{name}_min", f"{name}_max"), quantity, HELD_AT_LIMIT, scale=10.0)
            for name, quantity in (
                ("T_chilled", "the chilled water temperature"),
                ("T_condenser", "the entering condenser temperature"),
            )
        ),
        Limit("part_load", "1", (None, "PLR_max"), "the part load ratio", HELD_AT_LIMIT),
        Limit(
            "low_load", "1", ("PLR_min", None), "the part load ratio while the compressor runs",
            "EIRFPLR is held there, so the COP falls. Lower PLR_min, or raise min_part_load.",
        ),
        *(
            Limit(
                name, "1", (f"{name}_min", f"{name}_max"), f"the curve {name}",
                "It is held there. Check its coefficients, which are for °C, and its limits.",
            )
            for name in ("CAPFT", "EIRFT")
        ),
        Limit(
            "EIRFPLR", "1", (_LEAST_POWER, None), "the curve EIRFPLR over the part load ratio",
            "No chiller is so efficient, and the power is held there. Check the coefficients, or "
            "raise min_part_load.",
        ),
    )  # fmt: skip

    def implied_values(
        self, changes: Mapping[str, Any], values: Mapping[str, float]
    ) -> dict[str, float]:
        """Another chiller's curves do not inherit the York's range."""
        declared = {each.name: each for each in self.parameters}
        york = {name: each.default for name, each in declared.items()}

        def is_york(prefix: str, among: Mapping[str, Any]) -> bool:
            names = (name for name in york if name[:-1] == f"{prefix}_")
            return all(declared[name].check_one(among[name]) == york[name] for name in names)

        after = {**values, **changes}
        implied: dict[str, float] = {}
        for curves, opened in _OPEN_RANGES.items():
            had_york = any(is_york(each, values) for each in curves)
            if had_york and not any(is_york(each, after) for each in curves):
                implied |= {name: x for name, x in opened.items() if values[name] == york[name]}
        return implied

    def equations(self, v: Values) -> dict[str, Any]:
        chilled = within_range(v, "T_chilled", v.T_chilled)
        condenser = within_range(v, "T_condenser", v.T_condenser)
        x, y = chilled - ZERO_CELSIUS, condenser - ZERO_CELSIUS
        capft, eirft = curve(v, "CAPFT", x, y), curve(v, "EIRFT", x, y)
        available = v.capacity * within_range(v, "CAPFT", capft)
        full_power = available / v.COP * within_range(v, "EIRFT", eirft)

        delivered = ops.minimum(v.Q_load, v.max_part_load * available)
        part_load = delivered / available
        cycling = ops.minimum(part_load / v.min_part_load, 1.0)
        running = ops.maximum(part_load, v.min_part_load, v.min_unloading)
        ratio = within_range(v, "PLR", running)
        eirfplr = curve(v, "EIRFPLR", ratio)
        readings = {
            "T_chilled": v.T_chilled,
            "T_condenser": v.T_condenser,
            "low_load": running,
            "CAPFT": capft,
            "EIRFT": eirft,
            "EIRFPLR": eirfplr / ratio,
        }
        return {
            "P_electric": full_power * ops.maximum(eirfplr, _LEAST_POWER * ratio) * cycling,
            "Q_delivered": delivered,
            "Q_unmet": v.Q_load - delivered,
            "validity": {"part_load": part_load, **{n: (x, cycling) for n, x in readings.items()}},
        }
