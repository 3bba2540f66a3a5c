"""Values that are within an input's range, and yet unlikely to be meant."""

from collections.abc import Iterator

import numpy as np

from iec_fmu.core.variables import Array, Settable
from iec_fmu.units.names import words
from iec_fmu.weather.missing import is_code
from iec_fmu.words import counted

_REGISTERS = (32_767, -32_767, -32_768, 65_535, 2**31 - 1, -(2**31), 2**32 - 1)
"""What a meter's register holds when it has no reading."""
_MOST_SPIKES = 3
_MOST_DEMAND_PERIODS = 6


def codes(values: Array, variable: Settable) -> np.ndarray:
    """Which values stand for a missing one. 999 kW among loads of 950 to 1,100 does not."""
    suspect = is_code(values) | np.isin(values, _REGISTERS) | (abs(values) >= 1e20)
    others = values[~suspect & ~np.isnan(values)]
    if not others.size:
        return suspect & (values < 0)
    margin = 0.25 * abs(others).max()
    found = suspect & ((values > others.max() + margin) | (values < others.min() - margin))
    if variable.unit == "W" and not (others[others != -1] < 0).any():
        found |= (suspect & (values < 0)) | (values == -1)
    return found


def outliers(values: Array, variable: Settable) -> np.ndarray:
    """Which of a few loads, flows or prices stand far beyond all the others."""
    sizes = np.sort(abs(values[abs(values) > 0]))
    is_price = variable.unit.startswith("1/")
    if len(sizes) <= 2 * _MOST_SPIKES or not (is_price or variable.unit in ("W", "kg/s")):
        return np.zeros(len(values), bool)
    high, usual = sizes[-1 - max(_MOST_SPIKES, len(sizes) // 1000)], sizes[len(sizes) // 2]
    # A steady load has less room above it than one that swings, and market prices do spike.
    factor = 20.0 if is_price else 1.5 + 1.5 * (1 - usual / high)
    return abs(values) > factor * high


def about_series(values: Array, variable: Settable, time: np.ndarray) -> Iterator[str]:
    """Warnings about an input as a whole, from its value in each step."""
    name = variable.name
    is_load = variable.unit == "W" and words(name) & {"load", "gain"}
    if is_load and values.min() < 0 and values.max() <= 0:
        yield (
            f"Every value of {name} is negative or zero, so there is no heat to remove. If the "
            "table gives cooling loads as negative, as Modelica's do, reverse the sign with "
            f'--inputs-option "{name}=-HEADER".'
        )
    if name.endswith("price") and "electricity" not in name and (values < 0).any():
        yield (
            f"{name} is negative in {counted(int(np.sum(values < 0)), 'step')}, in which a plant "
            "is paid for what it uses."
        )
    if name.endswith("demand_charge"):
        months = time.astype("datetime64[M]").astype(int).tolist()
        rates = np.array([month for month, _ in set(zip(months, values.tolist(), strict=True))])
        if (most := np.bincount(rates - rates.min()).max()) > _MOST_DEMAND_PERIODS:
            yield (
                f"{name} has {most:,} rates in one month. Each is billed as a period of its own, "
                "on its own peak. Give one rate for each period."
            )


def about_array(values: Array, variable: Settable) -> Iterator[str]:
    """For values that come from Python, and so have no cell to name."""
    odd = np.flatnonzero(codes(values, variable) | outliers(values, variable))
    for step in odd[:1]:
        yield (
            f"{variable.name}[{step}] = {values[step]:.10g} is far beyond the other values, or a "
            "code for a missing one. It was used, and also counts for sizing."
        )
