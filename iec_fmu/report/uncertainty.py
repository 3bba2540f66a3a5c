"""How far an answer can be trusted: its bands, their drivers, and what would narrow them."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from iec_fmu.core.showing import Table
from iec_fmu.core.variables import Parameter
from iec_fmu.report.wording import SAVING, TOTAL, Units, capital, number, rounded, spoken

Summary = Mapping[str, Any]
Band = Mapping[str, float]

POINTS = ("p5", "p50", "p95")
_MOST_DRIVERS, _MOST_ADVICE = 5, 3
_MINOR = 0.01
"""Share of the variance below which a constant is not worth a row."""
_WORTH_MEASURING = 0.03
"""By how much knowing a constant must narrow the band."""
_FIGURES = {
    "E_net_kWh": "E_net",
    "E_saving_kWh": "E_saving",
    "electricity_kWh": "the electricity",
}
_COSTS = {"cost": "running cost", "life_cycle_cost": "life-cycle cost"}


def sentence(summary: Summary, units: Units) -> str:
    """The band, and how often the hybrid wins."""
    found = summary["uncertainty"]
    low, median, high = _texts(_main(found), _digits(found))
    against = f" against the {spoken(summary['baseline'])} plant" if "against" in summary else ""
    text = (
        f"Over the ranges of the assumed constants, {_name(found)}{against} is {low} to {high} "
        f"kWh in nine cases of ten, with a median of {median}."
    )
    if found["wins"] is None:
        return text
    text += f" The hybrid has the lowest {_COSTS[found['wins_on']]} in {_cases(found['wins'])}"
    others = list(found["cheapest"].items())[1:]
    rival, share = max(others, key=lambda each: each[1], default=("", 0.0))
    return text + (f", and the {spoken(rival)} plant in {_cases(share)}." if share else ".")


def parts(summary: Summary, units: Units) -> Iterator[Table | str]:
    """For the console and for notebooks."""
    found = summary["uncertainty"]
    yield sentence(summary, units)
    yield bands(summary, units)
    yield _drivers(found, "drivers", f"What drives {_name(found)}", "kWh", units)
    if found["wins_on"] == "life_cycle_cost":
        yield _drivers(found, "lead_drivers", "What drives the life-cycle cost saved", "", units)
    if advice := _advice(found):
        yield " ".join(advice[:2])
    yield (
        "The band leaves out the models' own error, other years' weather, loads, prices, chillers' "
        "ratings, fouling and leaks. Set your own ranges with --range NAME=LOW..HIGH."
    )


def section(summary: Summary, units: Units) -> dict[str, Any]:
    """For the macro in templates/uncertainty.html."""
    from iec_fmu.report import uncertainty_chart as chart

    found = summary["uncertainty"]
    labels = {each["name"]: each for each in found["constants"]}

    def bars(key: str) -> list[tuple[Summary, list[str]]]:
        return [(x, _ends(labels[x["name"]], units)) for x in _chief(found[key])]

    name, cost = _name(found), _COSTS.get(found["wins_on"], "")
    plain = summary[found["drivers_of"]] if "plant" not in summary else None
    charts = [(f"{capital(name)}, kWh", _main(found), plain, bars("drivers"))]
    if found["lead"]:
        title = f"{cost.capitalize()} saved against the cheapest conventional plant"
        charts.append((title, found["lead"], None, bars("lead_drivers")))
    return {
        "sentence": sentence(summary, units),
        "draws": found["draws"],
        "bands": bands(summary, units, spoken)._replace(title=""),
        "charts": [(each[0], chart.picture(*each[1:])) for each in charts],
        "advice": _advice(found),
        "left_out": found["left_out"],
        "constants": [
            (x["label"], x["name"], _setting(x, "value", units), _span(x, units), x["source"])
            for x in found["constants"]
        ],
    }


def bands(summary: Summary, units: Units, say: Callable[[str], str] = str) -> Table:
    """Each figure as the plain run has it, and at its 5, 50 and 95 % points."""
    found, rows = summary["uncertainty"], []

    def add(label: str, plain: Any, band: Band | None, unit: str, digits: int = SAVING) -> None:
        if band is not None:
            shown = units.of(unit, "water" if unit == "m³" else "")
            texts = _texts({x: shown(band[x]) for x in POINTS}, digits, shown(plain))
            rows.append([label, texts[3], *texts[:3], shown.label])

    add("E_saving", summary["E_saving_kWh"], found["E_saving_kWh"], "kWh")
    add("E_net", summary["E_net_kWh"], found["E_net_kWh"], "kWh")
    if band := found["E_net_percent"]:
        whole = summary["plants"][summary["baseline"]]["electricity_kWh"]
        add("E_net, of the baseline's electricity", 100 * summary["E_net_kWh"] / whole, band, "%")
    if (best := summary.get("best_conventional")) not in (None, summary.get("baseline")):
        plain, band = (of["against"][best]["E_net_kWh"] for of in (summary, found))
        add(f"E_net against {say(best)}", plain, band, "kWh")
    if name := summary.get("plant"):
        for key, label, unit in (("electricity_kWh", "Electricity", "kWh"), ("cost", "Cost", "")):
            add(label, summary["plants"][name][key], found["plants"][name][key], unit, TOTAL)
    add("Water use", summary["water_m3"], found["water_m3"], "m³")
    add("Running cost saved", summary.get("cost_saving"), found["cost_saving"], "")
    if found["wins_on"] == "life_cycle_cost":
        for name, own in found["plants"].items():
            plain = summary["plants"][name]["life_cycle_cost"]
            add(f"Life-cycle cost, {say(name)}", plain, own["life_cycle_cost"], "", TOTAL)
        rival, hybrid = summary["verdict"]["rival"], summary["life_cycle_cost"]
        plain = summary["plants"][rival]["life_cycle_cost"] - hybrid
        add("Life-cycle cost saved against the cheapest", plain, found["lead"], "")
    columns = ["Figure", "This run", "5 %", "50 %", "95 %", "Unit"]
    return Table(f"Uncertainty, from {found['draws']:,} draws", columns, rows)


def _name(found: Summary) -> str:
    return _FIGURES[found["drivers_of"]]


def _digits(found: Summary) -> int:
    return TOTAL if found["drivers_of"] == "electricity_kWh" else SAVING


def _main(found: Summary) -> Band:
    key = found["drivers_of"]
    return found[key] if key in found else next(iter(found["plants"].values()))[key]


def _texts(band: Band, digits: int, *more: float) -> list[str]:
    """With a further digit where a narrow band's ends would else read alike."""
    values = [band[key] for key in POINTS]
    digits += _is_narrow(values, digits)
    return [number(rounded(value, digits)) for value in (*values, *more)]


def _is_narrow(values: Sequence[float], digits: int) -> bool:
    last_digit = 10 ** (math.floor(math.log10(max(map(abs, values)) or 1.0)) + 1 - digits)
    return 0 < max(values) - min(values) < 3 * last_digit


def _cases(share: float) -> str:
    if share in (0.0, 1.0):
        return "all the cases" if share else "none of the cases"
    return f"{min(max(round(100 * share), 1), 99)} % of cases"


def _chief(drivers: Sequence[Summary]) -> list[Summary]:
    return [each for each in drivers[:_MOST_DRIVERS] if each["share"] >= _MINOR]


def _drivers(found: Summary, key: str, title: str, unit: str, units: Units) -> Table:
    constants = {each["name"]: each for each in found["constants"]}
    digits, chief = _digits(found) if key == "drivers" else SAVING, _chief(found[key])
    digits += any(_is_narrow([x["at_low"], x["at_high"]], digits) for x in chief[:2])
    rows = [
        [x["name"], _span(constants[x["name"]], units), f"{100 * x['share']:.0f} %"]
        + [number(rounded(x[end], digits)) for end in ("at_low", "at_high")]
        for x in chief
    ]
    columns = ["Constant", "5 to 95 %", "Share of\nvariance", f"At low\n{unit}", f"At high\n{unit}"]
    return Table(title, [each.strip() for each in columns], rows)


def _setting(constant: Summary, key: str, units: Units) -> str:
    variable = Parameter(
        constant["name"], constant["unit"], 0.0, (0, 0), "", difference=constant["is_difference"]
    )
    digits = 5 if constant["unit"] == "K" else 3
    return "×" * constant["is_factor"] + units.setting(
        variable, float(f"{constant[key]:.{digits}g}")
    )


def _ends(constant: Summary, units: Units) -> list[str]:
    return [_setting(constant, key, units) for key in ("low", "high")]


def _span(constant: Summary, units: Units) -> str:
    low, high = _ends(constant, units)
    return f"{low.partition(' ')[0]} to {high}"


def _advice(found: Summary) -> list[str]:
    """What to measure, the most telling first: for the energy, and for a life-cycle verdict."""
    subjects = [("drivers", _main(found), _name(found))]
    if found["wins_on"] == "life_cycle_cost":
        subjects.append(("lead_drivers", found["lead"], "the life-cycle cost saved"))
    advice: dict[str, tuple[float, str]] = {}
    for key, band, of in subjects:
        width = band["p95"] - band["p5"]
        for each in found[key] if width else ():
            gain, todo = 1 - each["width_if_measured"] / width, each["measure"]
            if gain >= _WORTH_MEASURING and todo not in advice:
                effect = f"That narrows the band of {of} by {100 * gain:.0f} %."
                advice[todo] = gain, f"{todo} {effect}"
    return [text for _, text in sorted(advice.values(), reverse=True)[:_MOST_ADVICE]]
