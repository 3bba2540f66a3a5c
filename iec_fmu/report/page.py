"""Filling the report's templates."""

from pathlib import Path
from typing import Any

import numpy as np

from iec_fmu._version import __version__
from iec_fmu.core.showing import Table
from iec_fmu.core.system import System
from iec_fmu.errors import InputError
from iec_fmu.report import (
    air_path,
    answer,
    assumptions,
    breakdown,
    canvas,
    duration,
    headline,
    idealised,
    monthly,
    overview,
    plants_chart,
    schematic,
    sized,
    uncertainty,
    wording,
)
from iec_fmu.report.declared import declared_outputs
from iec_fmu.report.job import Job
from iec_fmu.report.process import Process
from iec_fmu.report.wording import Column, Units, capital, moment, spoken
from iec_fmu.studies.comparison import LABELS, Comparison, name_cases, varying_labels
from iec_fmu.studies.results import Run

# Label, unit, and the keys of the hybrid and the baseline.
_BALANCE = (
    ("Cooling by the cooler", "kWh", "Q_cooler_kWh", None),
    ("Cooling by the coil", "kWh", "Q_coil_kWh", "Q_coil_baseline_kWh"),
    ("Peak coil load", "kW", "peak_load_kW", "peak_load_baseline_kW"),
    ("Regeneration heat", "kWh", "Q_regeneration_kWh", None),
    ("Heat recovered by the cooler", "kWh", "Q_recovered_kWh", None),
    ("Reheat", "kWh", "Q_reheat_kWh", "Q_reheat_baseline_kWh"),
    ("Heating of cold air", "kWh", "Q_preheat_kWh", "Q_preheat_baseline_kWh"),
)
_ROLES = {"baseline": "baseline", "best_conventional": "best conventional"}
_RUNNING = tuple(x._replace(heading="Running") if x.key == "cost" else x for x in answer.COLUMNS)
_OF_SIZED_PLANTS: tuple[Column, ...] = (
    *_RUNNING[:3],
    _RUNNING[5],
    sized.COSTS[0],
    _RUNNING[3],
    *sized.COSTS[1:],
)


def render(result: Run | Comparison, units: Units, job: Job) -> str:
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters |= {
        "total": wording.total,
        "hours": wording.hours,
        "duration": wording.duration,
        "spoken": spoken,
    }
    environment.globals |= {
        "version": __version__,
        "units": units,
        "job": job,
        "rounding": wording.ROUNDING,
    }
    with np.errstate(all="ignore"):  # what is not a number is said so on the page
        if isinstance(result, Run):
            page = environment.get_template("run.html").render(case=_case(result, units))
        elif isinstance(result, Comparison):
            page = environment.get_template("comparison.html").render(_overview(result, units))
        else:
            raise InputError(
                f"A report is made of what run() or compare() gives, not of a "
                f"{type(result).__name__}. Call write_report(result, path)."
            )
    return wording.printable(page)


def _case(run: Run, units: Units) -> dict[str, Any]:
    system, summary, layout = run.system.model, run.summary, run.layout
    assert isinstance(system, System)
    months, process = monthly.add_up(run, units), Process(run, units)
    warnings, notes = overview.sentences(run, units)
    name = capital(spoken(run.system.name)) if layout.design else run.system.name
    return {
        "summary": summary,
        "title": f"{name} in {run.weather.location or run.weather.name}",
        "description": run.system.description,
        "verdict": sized.verdict(summary, units, spoken),
        "warnings": warnings,
        "notes": notes,
        "uncertainty": "uncertainty" in summary and uncertainty.section(summary, units),
        "idealised": idealised.sentences(run, units),
        "plants": layout.is_metered and _plants(run, units),
        "totals": breakdown.savings(summary, units),
        "outputs": declared_outputs(run, units),
        "schematics": schematic.of_run(run, units),
        "monthly_charts": monthly.charts(months),
        "monthly_table": monthly.table(months),
        "part_months": any(name.endswith("*") for name in months.names),
        "process": process,
        "peak_time": moment(run.weather.time[process.step]),
        "psychrometric_chart": process.states and canvas.picture(process.plot, height=3.7),
        "duration_chart": duration.loads(run)
        and canvas.picture(duration.plot, run, units, height=3.3),
        **assumptions.gather(run, system, units),
    }


def _plants(run: Run, units: Units) -> dict[str, Any]:
    summary = run.summary

    def for_readers(table: Table) -> Table:
        """Plants by their names in words."""

        def say(text: str) -> str:
            return capital(spoken(text)) if text.partition(" ")[0] in summary["plants"] else text

        rows = [[say(first), *rest] for first, *rest in table.rows]
        return Table(table.title, list(map(say, table.columns)), rows)

    compared, wanted = "against" in summary, _OF_SIZED_PLANTS if run.sizing else answer.COLUMNS
    table = for_readers(answer.plants_table(summary, units, wanted))
    rows, marked = [], {"baseline": "baseline"} if run.sizing else _ROLES
    for name, (label, *cells) in zip(summary["plants"], table.rows, strict=True):
        roles = ", ".join(text for key, text in marked.items() if summary.get(key) == name)
        rows.append([f"{label} ({roles})" if roles else label, *cells])
    return {
        "flow": overview.flow(run, units),
        "table": table._replace(rows=rows),
        "basis": answer.prices(summary, units),
        "chart": _side_by_side({"": summary}, units),
        "kind": air_path.air_handler(run.layout),
        "sized": run.sizing
        and {
            "schedule": for_readers(sized.schedule(summary, units)),
            "schedule_basis": sized.schedule_basis(summary, units),
            "conditions": sized.conditions(summary, units, spoken),
            "conditions_basis": sized.conditions_basis(summary, units),
        },
        "against": compared and for_readers(breakdown.against(summary, units)),
        "balance": [row for row in _BALANCE if summary.get(row[2]) or summary.get(row[3] or "")],
        "hall": for_readers(breakdown.hall(summary)),
        "electricity": for_readers(breakdown.electricity(summary)),
        "peaks": for_readers(breakdown.peaks(summary, units)),
        "coil_peak": breakdown.coil_peak(summary, units),
        "room": for_readers(breakdown.room(summary, units)),
    }


def _side_by_side(cases: dict[str, Any], units: Units) -> str:
    with canvas.drawing(plants_chart.WIDTH, plants_chart.height(cases)) as figure:
        plants_chart.draw(figure, cases, units)
        return canvas.address(figure)


def _overview(comparison: Comparison, units: Units) -> dict[str, Any]:
    cases = [_case(run, units) for run in comparison.runs]
    summaries = comparison.summary["runs"]
    varying, labels = varying_labels(summaries), name_cases(summaries)
    for index, case in enumerate(cases):
        case.update(number=index + 1, label=labels[index], flags=headline.flags(case["summary"]))
    numbered = {f"{case['number']}. {case['label']}": case["summary"] for case in cases}
    tone, sentence, details = headline.of_cases(summaries)
    return {
        "cases": cases,
        "common": [(key, summaries[0][key]) for key in LABELS if key not in varying],
        "notes": comparison.notes,
        "tone": tone,
        "sentence": sentence,
        "details": details,
        "figures": overview.figures_of_cases(summaries, units),
        "basis": overview.basis_of_cases(summaries),
        "chart": _side_by_side(numbered, units),
    }
