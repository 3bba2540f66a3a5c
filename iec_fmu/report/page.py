"""Filling the report's templates."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from iec_fmu._version import __version__
from iec_fmu.core.system import System
from iec_fmu.errors import InputError
from iec_fmu.report import (
    air_path,
    assumptions,
    canvas,
    diagram,
    duration,
    headline,
    monthly,
    psychrometric,
    wording,
)
from iec_fmu.report.process import Process
from iec_fmu.studies.comparison import LABELS, Comparison, name_cases, varying_labels
from iec_fmu.studies.results import Run

# Control characters, and the halves of characters that an undecodable file name leaves.
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff]")
# Label, unit, and the keys of the hybrid and the baseline.
_BALANCE = (
    ("Chiller electricity", "kWh", "P_chiller_kWh", "P_chiller_baseline_kWh"),
    ("Added fans, pumps and drives", "kWh", "P_auxiliary_kWh", None),
    ("Cooling by the cooler", "kWh", "Q_cooler_kWh", None),
    ("Cooling by the coil", "kWh", "Q_coil_kWh", "Q_coil_baseline_kWh"),
    ("Peak coil load", "kW", "peak_load_kW", "peak_load_baseline_kW"),
    ("Regeneration heat", "kWh", "Q_regeneration_kWh", None),
    ("Reheat", "kWh", "Q_reheat_kWh", "Q_reheat_baseline_kWh"),
    ("Heating of cold air", "kWh", "Q_preheat_kWh", "Q_preheat_baseline_kWh"),
    ("Water", "m³", "water_m3", None),
    ("Limits unmet", "h", "unmet_hours", "unmet_hours_baseline"),
)
_IN_THE_HEADLINE = ("E_net_kWh", "Q_added_kWh", "primary_saving_kWh")


def render(result: Run | Comparison) -> str:
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters |= {"number": wording.number, "hours": wording.hours}
    environment.globals["version"] = __version__
    with np.errstate(all="ignore"):  # what is not a number is said so on the page
        if isinstance(result, Run):
            page = environment.get_template("run.html").render(case=_case(result))
        elif isinstance(result, Comparison):
            page = environment.get_template("comparison.html").render(_overview(result))
        else:
            raise InputError(
                f"A report is made of what run() or compare() gives, not of a "
                f"{type(result).__name__}. Call write_report(result, path)."
            )
    return _UNPRINTABLE.sub("\ufffd", page)


def _case(run: Run) -> dict[str, Any]:
    system, summary = run.system.model, run.summary
    assert isinstance(system, System)
    sides, months = air_path.sides(system), monthly.add_up(run)
    process = Process(run, sides)
    chart = process.states and canvas.picture(psychrometric.plot, process, height=3.7)
    balance = [row for row in _BALANCE if summary.get(row[2]) is not None]
    shown = {*_IN_THE_HEADLINE, *(key for row in balance for key in row[2:])}
    return {
        "summary": summary,
        "description": run.system.description,
        "place": run.weather.location or run.weather.name,
        "verdict": headline.verdict(summary),
        "tiles": headline.tiles(summary),
        "balance": balance,
        "outputs": [
            (each, summary[key])
            for each in system.outputs
            if (key := f"{each.name}_kWh") not in shown and summary.get(key) is not None
        ],
        "drawings": [diagram.draw(side, system) for side in sides],
        "monthly_charts": monthly.charts(months),
        "monthly_table": monthly.table(months),
        "part_months": any(name.endswith("*") for name in months.names),
        "process": process,
        "peak_time": assumptions.moment(run.weather.time[process.step]),
        "psychrometric_chart": chart,
        "duration_chart": duration.loads(run) and canvas.picture(duration.plot, run, height=3.3),
        **assumptions.gather(run, system, {unit.name for side in sides for unit in side.units}),
    }


def _overview(comparison: Comparison) -> dict[str, Any]:
    cases = [_case(run) for run in comparison.runs]
    summaries = comparison.summary["runs"]
    varying, labels = varying_labels(summaries), name_cases(summaries)
    for index, case in enumerate(cases):
        case.update(number=index + 1, label=labels[index], flags=headline.flags(case["summary"]))
    return {
        "cases": cases,
        "common": [(key, summaries[0][key]) for key in LABELS if key not in varying],
        "notes": comparison.notes,
        "losing": [
            case
            for case, summary in zip(cases, summaries, strict=True)
            if {"electricity", "primary energy"} & set(summary["loses"])
        ],
        "unmet": [
            case
            for case in cases
            if case["summary"]["unmet_hours"] or case["summary"].get("unmet_hours_baseline")
        ],
        "all_save": all(round(x[headline.electricity_key(x)] or 0.0, 4) > 0 for x in summaries),
        "bars": {
            title: bars
            for title, key in (
                ("Net electricity saved", "E_net_kWh"),
                ("Primary energy saved", "primary_saving_kWh"),
            )
            if (bars := _bars([each.get(key) for each in summaries]))
        },
    }


def _bars(values: list[float | None]) -> list[tuple[float | None, float, float, float]]:
    """Each value, with its bar's start and length and the place of zero, in % of the scale."""
    if all(value is None for value in values):
        return []
    sizes = np.nan_to_num(canvas.plottable(values))
    low = min(0.0, sizes.min())
    scale = 100 / ((max(0.0, sizes.max()) - low) or 1.0)
    return [
        (value, (min(size, 0.0) - low) * scale, abs(size) * scale, abs(low) * scale)
        for value, size in zip(values, sizes, strict=True)
    ]
