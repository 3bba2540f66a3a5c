"""The tables behind the answer: savings, money, auxiliaries, peaks and the room."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from iec_fmu.core.showing import Table
from iec_fmu.plants.layout import HYBRID
from iec_fmu.report.answer import Summary
from iec_fmu.report.wording import (
    SAVING,
    TOTAL,
    Column,
    Units,
    by_columns,
    capital,
    column,
    hours,
    moment,
    number,
    rounded,
    saving,
    spoken,
    total,
)
from iec_fmu.words import counted

# Key, label and unit.
_SAVINGS = (
    ("E_saving_kWh", "E_saving: chiller electricity saved", "kWh"),
    ("E_net_kWh", "E_net: less added fans, pumps and drives", "kWh"),
    ("Q_added_kWh", "Added heat", "kWh"),
    ("water_m3", "Water use, in all", "m³"),
    ("peak_load_reduction_kW", "Peak load reduction at the coil", "kW"),
    ("primary_saving_kWh", "Primary energy saved", "kWh"),
    ("CO2_saving_kg", "CO2 saved", "kg"),
)
_DETAILS = (
    ("P_chiller_baseline_kWh", "Chiller electricity of the baseline", "kWh"),
    ("E_saving_index_kWh", "Min's index, m·Δh/COP", "kWh"),
    ("peak_load_reduction_percent", "Peak load reduction at the coil", "%"),
    ("Q_regeneration_kWh", "Regeneration heat", "kWh"),
    ("Q_recovered_kWh", "Heat recovered", "kWh"),
    ("Q_reheat_kWh", "Reheat", "kWh"),
    ("Q_reheat_baseline_kWh", "Reheat of the baseline", "kWh"),
    ("cost_saving", "Cost saved", ""),
    ("unmet_hours", "Unmet", "h"),
    ("unmet_hours_baseline", "Unmet in the baseline", "h"),
    ("unconverged_hours", "Unconverged", "h"),
    ("out_of_range_hours", "Outside a validated range", "h"),
)
_AGAINST = (
    ("E_saving_kWh", "E_saving", "kWh"),
    ("E_net_kWh", "E_net", "kWh"),
    ("heat_saving_kWh", "Heat", "kWh"),
    ("water_saving_m3", "Water", "m³"),
    ("CO2_saving_kg", "CO2", "kg"),
    ("peak_reduction_kW", "Peak", "kW"),
    ("cost_saving", "Cost", ""),
)
_DIFFERENCES = ("saving", "net", "added", "reduction")
_HEADINGS = ("Figure", "Value", "Unit")
Row = tuple[str, str, str]


def savings(summary: Summary, units: Units) -> Table:
    """Against the baseline. Without plants to show the rest, the details come too."""
    if "against" not in summary:
        return Table("", _HEADINGS, list(_rows(summary, _SAVINGS + _DETAILS, units)))
    rows = [*_rows(summary, _SAVINGS, units), *money(summary, units)]
    if summary.get("thermal_COP") is not None:
        rows.append(
            ("Thermal COP: cooling over regeneration heat", number(summary["thermal_COP"], 2), "")
        )
    return Table(f"The hybrid against its baseline, {summary['baseline']}", _HEADINGS, rows)


def details(summary: Summary, units: Units) -> Table:
    return Table("More totals", _HEADINGS, list(_rows(summary, _DETAILS, units)))


def _rows(summary: Summary, wanted: tuple[Row, ...], units: Units) -> Iterator[Row]:
    for key, label, unit in wanted:
        if (value := summary.get(key)) is not None:
            digits = SAVING if any(word in key for word in _DIFFERENCES) else TOTAL
            figure = number(rounded(units.of(unit, key)(value), digits))
            shown = units.label(unit, key) or units.currency
            yield label, hours(value) if unit == "h" else figure, shown


def money(summary: Summary, units: Units) -> Iterator[Row]:
    """Against the baseline."""
    found, currency = summary["money"], units.currency
    if found["annual_saving"] is None:
        saved = summary["against"][summary["baseline"]]["cost_saving"]
        yield "Running cost saved (a payback needs a whole year)", saving(saved), currency
        return
    yield "Running cost saved", saving(found["annual_saving"]), f"{currency} a year".strip()
    label = f"Extra capital repaid in {counted(found['payback_years'], 'year')}"
    yield label, _capital(found["break_even_cost"]), currency * (found["break_even_cost"] > 0)
    if found["extra_cost"]:
        years = found["simple_payback_years"]
        label = f"Simple payback of {number(found['extra_cost'])}"
        yield (label, "never", "") if years is None else (label, saving(years), "years")
        terms = f"{counted(found['lifetime_years'], 'year')} at {100 * found['discount_rate']:g} %"
        yield f"Net present value over {terms}", saving(found["NPV"]), currency
    if (best := summary["best_conventional"]) != summary["baseline"]:
        worth = summary["against"][best]["break_even_cost"]
        yield (
            f"Extra capital repaid against {spoken(best)}",
            _capital(worth),
            currency * (worth > 0),
        )


def _capital(repaid: float) -> str:
    return saving(repaid) if repaid > 0 else "none"


def against(summary: Summary, units: Units) -> Table:
    rivals = summary["against"]
    wanted = [Column(key, heading, unit, key) for key, heading, unit in _AGAINST]
    columns = {"Against": list(rivals), **units.columns(rivals.values(), wanted, SAVING)}
    worth = [each["break_even_cost"] for each in rivals.values()]
    if None not in worth:
        heading = f"Capital repaid\nin {counted(summary['money']['payback_years'], 'year')}"
        columns[heading] = list(map(_capital, worth))
    return by_columns("What the hybrid saves against each plant", columns)


def electricity(summary: Summary) -> Table:
    """Every auxiliary of every plant."""
    plants = summary["plants"].values()
    items = dict.fromkeys(label for each in plants for label in each["auxiliaries"])
    rows = {
        _compressors(summary): [each["chiller_kWh"] for each in plants],
        **{capital(label): [each["auxiliaries"].get(label) for each in plants] for label in items},
        "Total": [each["electricity_kWh"] for each in plants],
    }
    cells = iter(column([value for row in rows.values() for value in row]))
    body = [[label, *(next(cells) for _ in row)] for label, row in rows.items()]
    return Table("Where the electricity goes", ["kWh", *summary["plants"]], body)


def _compressors(summary: Summary) -> str:
    return "Chiller" if summary["chiller"] or summary["coil"] == "none" else "DX compressors"


def peaks(summary: Summary, units: Units) -> Table:
    rows = [
        [name, total(each["peak_kW"]), *_moment(each["peak"], units)]
        for name, each in summary["plants"].items()
    ]
    headings = [
        "Plant",
        "Peak\nkW",
        "When",
        f"Dry / wet bulb\n{units.label('°C')}",
        "Cause",
    ]
    return Table("What causes the peak of electricity", headings, rows)


def coil_peak(summary: Summary, units: Units) -> str:
    """A sentence on the peak that sizes the hybrid's chiller."""
    peak = summary["plants"].get(HYBRID, {}).get("peak_load")
    if not peak or not peak["kW"] > 0:
        return ""
    when, air, cause = _moment(peak, units)
    return (
        f"The hybrid's coil has its highest load, {units.total(peak['kW'], 'kW', 'load')}, on "
        f"{when}, at {air} {units.label('°C')}: {cause}."
    )


def _moment(peak: Summary, units: Units) -> tuple[str, str, str]:
    if peak["cause"] == "none":
        return "", "", peak["text"]
    air = (units.figure(peak[key], "°C", decimals=1) for key in ("dry_bulb_C", "wet_bulb_C"))
    return moment(peak["time"]), " / ".join(air), peak["text"]


def room(summary: Summary, units: Units) -> Table:
    """The room's air, or the supply air of a system that has no room, while the plant runs."""
    rooms = {name: each["room"] for name, each in summary["plants"].items() if each.get("room")}
    degrees = units.label("°C")

    def each(key: str, write: Callable[[Any], str]) -> list[str]:
        return [write(figures[key]) for figures in rooms.values()]

    temperature = partial(units.figure, unit="°C", decimals=1)
    columns = {
        "Plant": list(rooms),
        f"Mean\n{degrees}": each("T_mean_C", temperature),
        f"Max\n{degrees}": each("T_max_C", temperature),
        "Mean\n% RH": each("RH_mean", lambda share: number(share and 100 * share, 0)),
        "Max\n% RH": each("RH_max", lambda share: number(share and 100 * share, 0)),
        "Too warm\nh": each("hours_too_warm", hours),
        "Too humid\nh": each("hours_too_humid", hours),
        "Outside limits\nh": each("hours_outside_limits", hours),
    }
    is_room = any(figures["air"] == "room" for figures in rooms.values())
    return by_columns("The room" if is_room else "The supply air", columns)


def hall(summary: Summary) -> Table:
    """PUE is whole where the supply fans are counted."""
    is_whole = any("PUE" in each for each in summary["plants"].values())
    key, heading = ("PUE", "PUE\n") if is_whole else ("PUE_cooling", "Cooling's share\nof PUE")
    rows = [
        [name, number(each[key], 2 if is_whole else 3), number(each["WUE"], 2)]
        for name, each in summary["plants"].items()
        if each.get(key) is not None
    ]
    title = f"For {total(summary.get('IT_kWh'))} kWh of IT load"
    return Table(title, ["Plant", heading, "WUE\nl/kWh"], rows)


def modes(summary: Summary) -> Table:
    rows = [
        [f"{label}: {name.replace('_', ' ')}", hours(value)]
        for key, label in (("mode_hours", "Mode"), ("condensation_hours", "Condensation"))
        for name, value in summary.get(key, {}).items()
    ]
    return Table("The hybrid's cooler", ["State", "Hours"], rows)
