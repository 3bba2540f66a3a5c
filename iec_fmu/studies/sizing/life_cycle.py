"""Each plant's installed and life-cycle cost, and the verdict that follows from them."""

from collections.abc import Callable, Mapping
from typing import Any

from iec_fmu.plants.layout import HYBRID
from iec_fmu.studies.money import annuity, per_year
from iec_fmu.studies.totals import MOST_UNMET_HOURS
from iec_fmu.words import counted

Figures = Mapping[str, Any]


def costs_of(plant: Figures, hours: float, years: float, rate: float) -> dict[str, float | None]:
    """From a plant's `equipment` and its running `cost` over `hours`."""
    capital = sum(row["capital_cost"] for row in plant["equipment"])
    maintenance = sum(row["maintenance_cost"] for row in plant["equipment"])
    running = per_year(plant["cost"], hours)
    total = None if running is None else capital + annuity(years, rate) * (running + maintenance)
    return {"capital_cost": capital, "maintenance_cost": maintenance, "life_cycle_cost": total}


def verdict(plants: Mapping[str, Figures], years: float, rate: float) -> dict[str, Any] | None:
    """None without a whole year, or without a second plant."""
    cost = {name: plant["life_cycle_cost"] for name, plant in plants.items()}
    if len(plants) < 2 or None in cost.values():
        return None
    # A plant that misses the limits for longer does not give the service, and cannot be the best.
    allowed = min(plant["unmet_hours"] for plant in plants.values()) + MOST_UNMET_HOURS
    short = [name for name, plant in plants.items() if plant["unmet_hours"] > allowed]
    best, runner_up, *_ = ranked = sorted(plants, key=lambda name: (name in short, cost[name]))
    rival = next(name for name in ranked if name != HYBRID)
    rows = [row for name in (HYBRID, rival) for row in plants[name]["equipment"]]
    assumed = (
        row["name"] for row in rows if row["cost_basis"] == "assumed" and row["capital_cost"]
    )
    found = {
        "best": best,
        "runner_up": runner_up,
        "lead": cost[runner_up] - cost[best],
        "rival": rival,
        **_turning(plants[HYBRID], cost[rival] - cost[HYBRID], annuity(years, rate)),
        "assumed": list(dict.fromkeys(assumed)),
        "short": short,
        "lifetime_years": years,
        "discount_rate": rate,
    }
    return found | {"text": " ".join(sentences(found, cost))}


def _turning(hybrid: Figures, lead: float, worth: float) -> dict[str, float | None]:
    """The cooler's maintenance is a share of its price, and so moves with it."""
    cooler = next((row for row in hybrid["equipment"] if row["kind"] == "cooler"), None)
    if cooler is None:
        return dict.fromkeys(["cooler_cost", "turning_cooler_cost", "turning_cooler_unit_cost"])
    turning = cooler["capital_cost"] + lead / (1.0 + worth * cooler["maintenance_share"])
    return {
        "cooler_cost": cooler["capital_cost"],
        "turning_cooler_cost": turning,
        "turning_cooler_unit_cost": turning / cooler["priced_size"]
        if cooler["priced_size"]
        else None,
    }


def sentences(
    found: Figures, cost: Mapping[str, float], money: Callable[[float], str] = "{:,.0f}".format
) -> list[str]:
    """The verdict in words, with each amount written by `money`."""
    best, second, rival = (found[key].replace("_", " ") for key in ("best", "runner_up", "rival"))
    said = [
        f"Over {counted(found['lifetime_years'], 'year')} at {100 * found['discount_rate']:g} %, "
        f"the {best} plant costs least: {money(cost[found['best']])}, against "
        f"{money(cost[found['runner_up']])} for the {second} plant."
    ]
    if short := _listed(found["short"]):
        said.append(f"Left out, for missing the limits in too many hours: {short}.")
    price, turning = found["cooler_cost"], found["turning_cooler_cost"]
    if turning is not None and HYBRID not in found["short"]:
        if turning < 0:
            said.append(f"The hybrid would lose to the {rival} plant even with a free cooler.")
        else:
            said.append(
                f"The hybrid beats the {rival} plant if its cooler costs less than "
                f"{money(turning)} installed; it is taken at {money(price)}."
            )
    if assumed := _listed(found["assumed"]):
        said.append(f"This rests on assumed costs, in US dollars, for the {assumed}.")
    return said


def _listed(names: list[str]) -> str:
    words = [name.replace("_", " ").replace("dx", "DX") for name in names]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
