"""Demand charges, and what a yearly saving is worth."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from iec_fmu.core.variables import Array
from iec_fmu.weather import Weather

_YEAR_HOURS = 8760
_NEARLY_A_YEAR = 360 * 24


def demand_cost(power: Array, charge: Any, weather: Weather) -> float:
    """Each month's dearest kW at its `charge`. A part of a month pays that part."""
    if not np.any(charge):
        return 0.0
    months = weather.time.astype("datetime64[M]")
    starts = np.flatnonzero(np.r_[True, months[1:] != months[:-1]])
    month = months[starts]
    length = ((month + 1).astype("datetime64[s]") - month.astype("datetime64[s]")).astype(float)
    covered = np.diff(np.r_[starts, len(months)]) * weather.step_s / length
    whole = covered >= 28 / 29 - 1e-9  # a typical year has no 29 February
    peaks = np.maximum.reduceat(power / 1000 * charge, starts)
    return float(np.sum(peaks * np.where(whole, 1.0, covered)))


def per_year(total: float, hours: float) -> float | None:
    """None for a part of a year, which does not stand for the rest."""
    if hours < _NEARLY_A_YEAR:
        return None
    return total if _YEAR_HOURS <= hours <= _YEAR_HOURS + 24 else total * _YEAR_HOURS / hours


def break_even(annual: float | None, values: Mapping[str, Any]) -> float | None:
    """The extra capital cost that the saving repays in `payback_years`, undiscounted."""
    return None if annual is None else annual * _setting(values, "payback_years")


def investment(annual: float | None, values: Mapping[str, Any]) -> dict[str, float | None]:
    cost, years, rate = (_setting(values, x) for x in ("extra_cost", "lifetime", "discount_rate"))
    annuity = (1.0 - (1.0 + rate) ** -years) / rate if rate > 1e-9 else years
    priced = annual if cost > 0 else None
    return {
        "annual_saving": annual,
        "payback_years": _setting(values, "payback_years"),
        "break_even_cost": break_even(annual, values),
        "extra_cost": cost or None,
        "simple_payback_years": cost / priced if priced is not None and priced > 0 else None,
        "NPV": None if priced is None else priced * annuity - cost,
        "lifetime_years": years,
        "discount_rate": rate,
    }


def _setting(values: Mapping[str, Any], name: str) -> float:
    return float(np.mean(values[f"savings.{name}"]))
