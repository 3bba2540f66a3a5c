"""What a sized run adds: the life-cycle verdict, the schedule and the design conditions."""

from collections.abc import Callable

from iec_fmu.core.showing import Table
from iec_fmu.plants.layout import HYBRID
from iec_fmu.report import answer
from iec_fmu.report.answer import Summary
from iec_fmu.report.wording import Column, Units, by_columns, capital, number, spoken

CLOSE = 0.02
"""Life-cycle costs that are nearer than this are closer than their inputs can tell apart."""
SCHEDULE = (
    Column("air_flow_m3_s", "Air flow", "m³/s", "air"),
    Column("capacity_kW", "Capacity", "kW", "heat"),
    Column("motor_kW", "Motors", "kW"),
    Column("peak_water_m3_h", "Peak water", "m³/h", "water flow"),
    Column("capital_cost", "Installed"),
)
COSTS = (
    Column("cooling_capacity_kW", "Chiller or DX", "kW", "heat"),
    Column("capital_cost", "Installed"),
    Column("maintenance_cost", "Maintenance"),
    Column("life_cycle_cost", "Life cycle"),
)
TEMPERATURES = tuple(
    Column(f"{name}_C", capital(spoken(name)), "°C")
    for name in ("dry_bulb", "wet_bulb", "dew_point")
)


def verdict(
    summary: Summary, units: Units, say: Callable[[str], str] = str
) -> tuple[str, str, str]:
    """As `answer.verdict`, but on life-cycle cost where the run has one."""
    found, running = summary.get("verdict"), answer.verdict(summary, units, say)
    if not found or answer.standing(summary) == "unknown":
        return running
    cost = {name: plant["life_cycle_cost"] for name, plant in summary["plants"].items()}
    main, *details = _sentences(found, cost, units)
    tone = "gain" if found["best"] == HYBRID else "loss"
    if abs(found["lead"]) < CLOSE * abs(cost[found["best"]]):
        main += f" They are within {100 * CLOSE:g} %, which is too close to call."
        tone = "plain" if HYBRID in (found["best"], found["runner_up"]) else tone
    if summary["unconverged_hours"]:
        tone, main = "loss", f"{answer.UNRELIABLE} {main}"
    alone = running[1].removeprefix(answer.UNRELIABLE).strip()
    details += [f"On running cost alone, {alone[0].lower()}{alone[1:]}", running[2]]
    return tone, main, " ".join(details).strip()


def _sentences(found: Summary, cost: Summary, units: Units) -> list[str]:
    from iec_fmu.studies.sizing.life_cycle import sentences

    return sentences(found, cost, units.money)


def life_cycle(summary: Summary, units: Units) -> Table:
    plants = summary["plants"]
    return by_columns("", {"Plant": list(plants), **units.columns(plants.values(), COSTS)})


def schedule(summary: Summary, units: Units, narrow: bool = False) -> Table:
    """A `narrow` one has each plant's name on a row of its own, in place of a column."""
    owned = [(name, x) for name, plant in summary["plants"].items() for x in plant["equipment"]]
    columns = {
        "Equipment": [row["label"] + ", quoted" * _is_quoted(row) for _, row in owned],
        "Count": [_count(row) for _, row in owned],
        **units.columns([row for _, row in owned], SCHEDULE),
    }
    rows, last = [], ""
    for (name, _), (label, *cells) in zip(owned, by_columns("", columns).rows, strict=True):
        heading, last = "" if name == last else name, name
        if narrow and heading:
            rows.append([heading, *[""] * len(cells)])
        rows.append([f"  {label}", *cells] if narrow else [heading, label, *cells])
    return Table("Equipment schedule", ["Plant"] * (not narrow) + list(columns), rows)


def _is_quoted(row: Summary) -> bool:
    return bool(row["cost_basis"] == "quote")


def _count(row: Summary) -> str:
    return f"{row['count'] - row['standby']}+{row['standby']}".removesuffix("+0")


def schedule_basis(summary: Summary, units: Units) -> str:
    """How to read the schedule, and what its costs are in."""
    text = "Sizes are totals for the units on duty, and air flows are at the site's pressure."
    if summary["sizing"]["standby"]:
        text += " A count of 2+1 is two on duty and one on standby, and costs include the standby."
    if not all(_is_quoted(x) for plant in summary["plants"].values() for x in plant["equipment"]):
        text += " A cost that is not quoted is assumed, in US dollars times sizing.price_level"
        text += f", and is not converted to {units.currency}." if _is_foreign(units) else "."
    return text


def _is_foreign(units: Units) -> bool:
    return units.currency.upper() not in ("", "$", "US$", "USD")


def conditions(summary: Summary, units: Units, say: Callable[[str], str] = str) -> Table:
    found, plants = summary["sizing"]["conditions"], summary["plants"]
    columns = {"Condition": [capital(each["label"]) for each in found]}
    for each in TEMPERATURES:
        shown = units.of(each.unit)
        columns[units.heading(each)] = [number(shown(x[each.key]), 1) for x in found]
    columns["Sizes the cooling of"] = [
        _whose([say(n) for n, x in plants.items() if x["governing_condition"] == c["name"]], plants)
        for c in found
    ]
    return by_columns("Design conditions", columns)


def _whose(names: list[str], plants: Summary) -> str:
    return "every plant" if len(names) == len(plants) > 1 else ", ".join(names)


def conditions_basis(summary: Summary, units: Units) -> str:
    sizing = summary["sizing"]
    pressure = units.amount(sizing["conditions"][0]["pressure_Pa"] / 1000, "kPa", "pressure", 1)
    text = f"Design conditions are from {sizing['text']}, at {pressure}."
    if load := sizing["design_load_kW"]:
        of = "" if "IT_kWh" in summary else "heat"  # servers are rated in kW in any country
        text += f" The design load is {units.total(load, 'kW', of)}."
    return f"{text} Cooling and heating capacities have a margin of {100 * sizing['margin']:g} %."
