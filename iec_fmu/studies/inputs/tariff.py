"""A tariff in the JSON form of OpenEI's Utility Rate Database (URDB), as prices for each step.

A plant is one load among others on a meter. So what depends on the whole meter (tiers, ratchets,
fixed and minimum charges) is not applied, and a note names it.
"""

import json
import math
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from iec_fmu.core.variables import Array
from iec_fmu.errors import InputError
from iec_fmu.tables.text import decode, read_bytes
from iec_fmu.units import conversion, unit_key
from iec_fmu.weather import Weather
from iec_fmu.weather.calendar import DAY, HOUR, SATURDAY, month_of, weekday_of

_STRUCTURES = ("energyratestructure", "demandratestructure", "flatdemandstructure")
_NOT_APPLIED = {
    "the demand ratchet": ("demandratchetpercentage", "lookbackpercent"),
    "the coincident demand charge": ("coincidentratestructure",),
    "the reactive power charge": ("demandreactivepowercharge",),
    "the fixed charge": ("fixedchargefirstmeter", "fixedmonthlycharge"),
    "the minimum charge": ("mincharge", "minmonthlycharge", "annualmincharge"),
}


@dataclass(frozen=True, eq=False)
class Prices:
    """One value a step, or None for a charge that the tariff lacks."""

    name: str
    energy: Array | None
    """Per kWh."""
    flat_demand: Array | None
    """Per kW of the month's peak."""
    period_demand: tuple[Array, Array] | None
    """Per kW of the month's peak in a time-of-use period, and that period's number."""
    notes: tuple[str, ...]


def read_tariff(source: Any, weather: Weather) -> Prices:
    """`source` is a JSON file, or what `json.load` makes of one."""
    name = "The tariff"
    if isinstance(source, str | os.PathLike):
        path = Path(os.path.expanduser(source))
        name = f"'{path.name}'"
        try:
            source = json.loads(decode(read_bytes(path)).removeprefix("\ufeff"))
        except (json.JSONDecodeError, RecursionError) as error:
            raise InputError(
                f"{name} is not JSON ({error}). Give a rate from OpenEI's Utility Rate Database "
                "as JSON, or give a table of prices as inputs."
            ) from None
    return _Rate(name, _one_rate(name, source), weather).prices()


def _key(name: Any) -> str:
    """The web service's name for a field. The database's own download spells some otherwise."""
    key = str(name).lower().replace("strux", "structure")
    return f"{key}ule" if key.endswith("sched") else key


def _one_rate(name: str, content: Any) -> dict[str, Any]:
    if isinstance(content, Mapping):
        content = content.get("items", content)  # the web service's answer
    if isinstance(content, list):
        if len(content) != 1:
            raise InputError(f"{name} holds {len(content):,} rates. Give a file with one.")
        content = content[0]
    fields = {_key(k): x for k, x in content.items()} if isinstance(content, Mapping) else {}
    if not any(map(fields.get, _STRUCTURES)):
        raise InputError(
            f"{name} has no prices: it lacks {', '.join(_STRUCTURES)}. "
            "Download the rate from OpenEI's Utility Rate Database with detail=full."
        )
    return fields


def _is_charged(value: Any) -> bool:
    if isinstance(value, Mapping):
        value = [x for key, x in value.items() if key not in ("unit", "max")]
    return any(map(_is_charged, value)) if isinstance(value, list) else bool(value)


class _Rate:
    def __init__(self, name: str, fields: Mapping[str, Any], weather: Weather) -> None:
        self.name, self.fields, self.notes = name, fields, list[str]()
        # The middle of each hour that a step spans, or of the step if that is shorter.
        parts = math.ceil(weather.step_s / HOUR)
        into_step = (np.arange(parts) + 0.5) * weather.step_s / parts
        seconds = weather.time.astype(np.int64)[:, None] + into_step.astype(np.int64)
        months = seconds.astype("datetime64[s]").astype("datetime64[M]")
        self.month, self.hour = month_of(seconds) - 1, seconds % DAY // HOUR
        self.days_in_month = ((months + 1) - months.astype("datetime64[D]")).astype(int)
        self.is_weekend = weekday_of(seconds) >= SATURDAY
        self.middle = parts // 2

    def prices(self) -> Prices:
        energy, flat, timed = self._energy(), self._flat_demand(), self._period_demand()
        charged = (
            charge
            for charge, keys in _NOT_APPLIED.items()
            if any(_is_charged(self.fields.get(key)) for key in keys)
        )
        if left_out := ", ".join(charged):
            self.notes.append(
                "These charges are not applied, since they depend on the whole building's meter: "
                f"{left_out}."
            )
        return Prices(self.name, energy, flat, timed, tuple(f"Tariff: {x}" for x in self.notes))

    def _energy(self) -> Array | None:
        rates = self._rates("energyratestructure", "energy")
        if rates is None:
            self.notes.append("It has no energy rates, so savings.electricity_price is used.")
            return None
        price = rates[self._scheduled("energy", len(rates))]
        if self.fields.get("fueladjustmentsmonthly"):
            price = price + self._array("fueladjustmentsmonthly", (12,))[self.month]
        return price.mean(axis=1)

    def _flat_demand(self) -> Array | None:
        rates = self._rates("flatdemandstructure", "flat demand")
        if rates is None or not rates.any():
            return None
        season = self._periods("flatdemandmonths", (12,), len(rates))[self.month]
        return (rates[season] * self._per_kw("flatdemandunit", "flatdemandunits"))[:, self.middle]

    def _period_demand(self) -> tuple[Array, Array] | None:
        rates = self._rates("demandratestructure", "time-of-use demand")
        if rates is None or not rates.any():
            return None
        period = self._scheduled("demand", len(rates))
        charge = rates[period] * self._per_kw("demandrateunit", "demandrateunits")
        return charge[:, self.middle], period[:, self.middle].astype(float)

    def _rates(self, key: str, label: str) -> Array | None:
        """Each period's first tier, with its adjustment."""
        periods = self.fields.get(key)
        if not periods:
            return None
        try:
            # The database's own download wraps each period's list, as in {"energyRateTiers": []}.
            lists = (next(iter(x.values())) if isinstance(x, Mapping) else x for x in periods)
            tiers = [[self._price(tier) for tier in each] or [0.0] for each in lists]
        except (AttributeError, StopIteration, TypeError, ValueError):
            raise InputError(
                f"{self.name}: {key} is not a list of periods, each a list of tiers such as "
                '{"rate": 0.12}. Correct it, or download the rate again.'
            ) from None
        if tiered := next((each for each in tiers if len(set(each)) > 1), None):
            self.notes.append(
                f"The tiers of the {label} rates ({', '.join(f'{x:g}' for x in tiered)}) are not "
                "applied, as they depend on the whole meter: all is priced at the first tier. "
                "To use another, delete the tiers before it."
            )
        return np.array([each[0] for each in tiers])

    @staticmethod
    def _price(tier: Mapping[str, Any]) -> float:
        price = float(tier.get("rate") or 0.0) + float(tier.get("adj") or 0.0)
        if not math.isfinite(price) or tier.keys() - {"rate", "adj", "max", "min", "unit", "sell"}:
            raise ValueError(tier)
        return price

    def _scheduled(self, charge: str, count: int) -> np.ndarray:
        weekday, weekend = (
            self._periods(f"{charge}{days}schedule", (12, 24), count)[self.month, self.hour]
            for days in ("weekday", "weekend")
        )
        return np.where(self.is_weekend, weekend, weekday)

    def _periods(self, key: str, shape: tuple[int, ...], count: int) -> np.ndarray:
        if count == 1 and not self.fields.get(key):
            return np.zeros(shape, int)
        periods = self._array(key, shape)
        for wrong in periods[~np.isin(periods, np.arange(count))]:
            raise InputError(
                f"{self.name}: {key} names period {wrong:g}, and the rates are for periods 0 to "
                f"{count - 1}. Number the periods from 0."
            )
        return periods.astype(int)

    def _array(self, key: str, shape: tuple[int, ...]) -> Array:
        try:
            values = np.array(self.fields.get(key), float)
        except (TypeError, ValueError):
            values = np.empty(0)
        if values.shape != shape or not np.isfinite(values).all():
            raise InputError(
                f"{self.name}: {key} must have {' rows of '.join(map(str, shape))} numbers, from "
                "January on. Correct it, or download the rate again."
            )
        return values

    def _per_kw(self, *keys: str) -> Any:
        """The factor from a demand rate to money per kW and month."""
        unit = str(next(filter(None, map(self.fields.get, (*keys, "demandunits"))), "kW"))
        key = unit_key(unit).removeprefix("$/")
        power = key.removesuffix("daily")
        if power not in ("kw", "kva", "hp"):
            raise InputError(f"{self.name} has demand rates per '{unit}'. Give kW, kVA or hp.")
        if power == "kva":
            self.notes.append("Demand in kVA is billed at a power factor of 1.")
        if power != key:
            self.notes.append(f"Rates per '{unit}' are billed on the month's peak, for each day.")
        factor = 1000 / conversion("hp", "W").factor if power == "hp" else 1.0
        return factor * (self.days_in_month if power != key else 1)
