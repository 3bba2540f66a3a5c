"""The answer of a run, for the console, the report and notebooks: plants side by side, in words."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from iec_fmu.core.showing import Table
from iec_fmu.plants.graph_layout import NOT_METERED
from iec_fmu.plants.layout import HYBRID
from iec_fmu.report.wording import (
    SAVING,
    Column,
    Units,
    by_columns,
    column,
    duration,
    hours,
    listed,
    number,
)

Summary = Mapping[str, Any]
LEVEL = 0.005
"""A difference below this share of the other plant's figure is no difference."""

UNRELIABLE = "Not reliable, with unconverged hours."
COLUMNS = (
    Column("electricity_kWh", "Electricity", "kWh"),
    Column("heat_kWh", "Heat", "kWh", "heat"),
    Column("water_m3", "Water", "m³", "water"),
    Column("cost", "Cost"),
    Column("CO2_kg", "CO2", "kg"),
    Column("peak_kW", "Peak", "kW"),
)
UNMET = Column("unmet_hours", "Unmet", "h")


def plants_table(summary: Summary, units: Units, wanted: Sequence[Column] = COLUMNS) -> Table:
    """A row for each plant. The peak is of electricity."""
    plants = summary["plants"]
    missed = (each[UNMET.key] for each in plants.values())
    unmet = {units.heading(UNMET): ["not checked" if x is None else hours(x) for x in missed]}
    return by_columns(
        "", {"Plant": list(plants), **units.columns(plants.values(), wanted), **unmet}
    )


def standing(summary: Summary) -> str:
    """'wins', 'loses' or 'level' on cost against the best conventional plant; else 'unknown'."""
    hybrid, best = (summary["plants"][x]["cost"] for x in (HYBRID, summary["best_conventional"]))
    if not math.isfinite(hybrid - best):
        return "unknown"
    if abs(hybrid - best) <= LEVEL * abs(best) + 1e-9:
        return "level"
    return "wins" if hybrid < best else "loses"


def verdict(
    summary: Summary, units: Units, say: Callable[[str], str] = str
) -> tuple[str, str, str]:
    """The tone, the sentence on the best conventional plant, and those that qualify it."""
    if "against" not in summary:
        main = "" if "plants" in summary else f"No plants are compared, since {NOT_METERED}."
        if summary["unconverged_hours"]:
            return "loss", UNRELIABLE, main
        return "plain", main, ""
    if (outcome := standing(summary)) == "unknown":
        return "loss", "No saving can be stated: some results are not numbers.", ""
    name = summary["best_conventional"]
    hybrid, best = summary["plants"][HYBRID], summary["plants"][name]
    rival = f"the best conventional plant, {say(name)}"
    missed, missed_by_best = hybrid["unmet_hours"], best["unmet_hours"]
    is_checked = missed is not None and missed_by_best is not None
    longer = missed - missed_by_best if is_checked else 0.0
    is_alike = abs(longer) <= 0.01 * summary["hours"]
    share = _share(hybrid["cost"] - best["cost"], best["cost"])
    way = f"{share} {'higher' if outcome == 'loses' else 'lower'}".strip()
    costs = map(units.with_currency, column([hybrid["cost"], best["cost"]]))
    cost = f"its running cost is {way}, {' against '.join(costs)}"
    if outcome == "level":
        tone, main = "plain", f"The hybrid costs as much to run as {rival}."
    elif outcome == "loses":
        tone, main = "loss", f"The hybrid loses to {rival}: {cost}."
    elif longer > 0 and not is_alike:
        tone, main = "plain", f"The hybrid does less than {rival}, and {cost}."
    else:
        tone, main = "gain", f"The hybrid beats {rival}: {cost}."
    details = list(_differences(hybrid, best, units))
    if not is_checked:
        details.append("Whether both give the same service is not checked.")
    elif missed or missed_by_best:
        details.append(
            f"It misses the limits in {duration(missed)}, and {say(name)} in "
            f"{hours(missed_by_best)}{'' if is_alike else ': the service is not the same'}."
        )
    if abs((scale := summary.get("cooler_scale", 1.0)) - 1.0) > 0.02:
        details.append(
            f"The cooler is taken at {scale:.3g} times its own size, to fit design_flow."
        )
    if outside := summary["out_of_range_hours"]:
        details.append(f"In {duration(outside)} a model is outside its validated range.")
    if summary["unconverged_hours"]:
        tone, main = "loss", f"{UNRELIABLE} {main}"
    return tone, main, " ".join(details)


def _share(gap: float, whole: float) -> str:
    if not (whole > 0 and abs(gap) < 10 * whole):
        return ""
    percent = 100 * abs(gap) / whole
    return f"{number(percent, 0 if 1 <= percent < 99 or percent >= 100 else 1)} %"


def _differences(hybrid: Summary, other: Summary, units: Units) -> Iterator[str]:
    parts = []
    for key, heading, unit, of in COLUMNS[:3]:
        gap = hybrid[key] - other[key]
        scale = other["electricity_kWh"] if unit == "kWh" else 0.0
        if abs(gap) > LEVEL * max(other[key], scale) + 1e-4:
            share = _share(gap, other[key]) if key == "electricity_kWh" else ""
            amount = units.total(abs(gap), unit, of, SAVING) + f" ({share})" * bool(share)
            parts.append(f"{amount} {'more' if gap > 0 else 'less'} {heading.lower()}")
    if parts:
        yield f"It uses {listed(parts)}."


def prices(summary: Summary, units: Units) -> str:
    """What the costs rest on. A price that varies is its mean."""
    factors = summary["factors"]

    def price(key: str, unit: str, of: str) -> str:
        shown = units.of(unit, of)
        amount = units.with_currency(f"{shown(factors[key]):.3g}")
        return f"{amount} per {shown.label.removeprefix('1/')} of {of}"

    parts = [
        price("electricity_price", "1/kWh", "electricity"),
        price("heat_price", "1/kWh", "heat"),
        price("water_price", "1/m³", "water"),
    ]
    if any(each["regeneration_kWh"] for each in summary["plants"].values()):
        parts.insert(2, price("regeneration_price", "1/kWh", "regeneration heat"))
    if any(each["demand_cost"] for each in summary["plants"].values()):
        charge = units.with_currency(f"{factors['demand_charge']:.3g}")
        parts.append(f"{charge} per kW of each month's peak")
    return f"Costs are at {listed(parts)}."
