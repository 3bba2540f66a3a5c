"""The fields inside a resolved cooler, in the units that people read."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from iec_fmu.core.variables import Array
from iec_fmu.errors import InputError
from iec_fmu.units import Display

_PLACES = ("x_m", "y_m")
_GRAMS_AN_HOUR = 3.6e6
_POUNDS_A_SQUARE_FOOT = 0.3048**2 / 453.59237
"""For each g/m²."""


class Field(NamedTuple):
    unit: str
    values: Array


def shown_fields(fields: Mapping[str, Array], display: Display) -> dict[str, Field]:
    """`Component.fields`, with the units taken out of the names, and the places first."""
    degrees, humidity, length = display.of("°C"), display.of("g/kg"), display.of("m")
    water = ("g/(h·m²)", 1.0) if display.system == "si" else ("lb/(h·ft²)", _POUNDS_A_SQUARE_FOOT)
    endings: dict[str, tuple[str, Any]] = {
        "_C": (degrees.label, degrees),
        "_kg_per_kg": (humidity.label, lambda x: humidity(1000.0 * x)),
        "_kg_per_s_m2": (water[0], lambda x: _GRAMS_AN_HOUR * water[1] * x),
        "_m": (length.label, length),
        "": ("-", lambda x: x),
    }
    shown = {}
    for name in sorted(
        fields, key=lambda name: (name not in _PLACES, name.startswith("cond"), name)
    ):
        ending = next(each for each in endings if name.endswith(each))
        unit, convert = endings[ending]
        shown[name.removesuffix(ending)] = Field(unit, convert(fields[name]))
    return shown


def cell_rows(fields: Mapping[str, Field]) -> list[dict[str, float]]:
    """A row for each cell. A field that varies only along `x` is repeated across the plate."""
    if "x" not in fields:
        raise InputError(
            "A table of fields needs the cells' positions along the flow. Have the model return "
            "'x_m' too."
        )
    across = np.size(fields["y"].values) if "y" in fields else 1
    shape = across, np.size(fields["x"].values)
    columns = [
        np.broadcast_to(
            np.reshape(each.values, (across, 1) if name == "y" else (-1, shape[1])), shape
        )
        for name, each in fields.items()
    ]
    table = np.reshape(columns, (len(fields), -1)).T
    return [dict(zip(fields, (float(f"{x:.7g}") for x in row), strict=True)) for row in table]
