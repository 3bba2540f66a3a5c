"""A run as an xlsx workbook. It holds numbers with all their digits, and text; never a formula."""

import math
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np

from iec_fmu._version import __version__
from iec_fmu.errors import InputError
from iec_fmu.files import replacing
from iec_fmu.physics import moist_air
from iec_fmu.plants.layout import PlantLayout
from iec_fmu.report import answer, idealised, overview, schematic, sized, uncertainty
from iec_fmu.report.job import Job
from iec_fmu.report.wording import Column, Units, capital, printable, spoken
from iec_fmu.studies.results import Run

MOST_STEPS = 1_048_575
"""What a sheet holds under its headings."""
_SCHEDULE = (*sized.SCHEDULE, Column("maintenance_cost", "Maintenance a year"))
_LONGEST_TEXT = 32_767

Rows = Iterable[Sequence[Any]]


def write_workbook(run: object, path: str | os.PathLike[str], units: Units, job: Job) -> None:
    from openpyxl import Workbook

    if not isinstance(run, Run):
        raise InputError(
            f"A workbook is made of what run() gives, not of a {type(run).__name__}. "
            "For a comparison, write an HTML report or a CSV file."
        )
    if len(run.weather) > MOST_STEPS:
        raise InputError(
            f"A sheet holds {MOST_STEPS:,} steps, and this run has {len(run.weather):,}. "
            "Write a CSV file instead."
        )
    with np.errstate(all="ignore"), replacing(path) as scratch, scratch.open("wb") as file:
        book = Workbook(write_only=True)
        book.properties.creator = printable(str(job.author)) or f"iec-fmu {__version__}"
        for title, widths, rows in _sheets(run, units, job):
            _fill(book.create_sheet(title), widths, iter(rows))
        book.save(file)


def _sheets(run: Run, units: Units, job: Job) -> Iterator[tuple[str, Sequence[int], Rows]]:
    """Each with its title and the widths of its first columns."""
    summary = run.summary
    yield "Summary", (20, 110), _summary(run, units, job)
    if "plants" in summary:
        plants = [{"plant": name, **each} for name, each in summary["plants"].items()]
        figures = (*answer.COLUMNS, *(sized.COSTS if run.sizing else ()), answer.UNMET)
        yield "Plants", (22,), _table(plants, {"Plant": "plant"}, figures, units)
    if run.sizing:
        yield "Schedule", (22, 26, 24), _schedule(summary, units)
        conditions = summary["sizing"]["conditions"]
        rows = _table(conditions, {"Condition": "label"}, sized.TEMPERATURES, units)
        yield "Design conditions", (26,), rows
    states = [
        {"plant": each.plant, "when": each.when, **state}
        for each in schematic.of_run(run, units)
        for state in each.states
    ]
    words = {"Plant": "plant", "When": "when", "State": "label"}
    yield "Air states", (22, 24, 40), _table(states, words, schematic.STATE, units)
    yield "Hourly", (18,), _hourly(run, units)


def _summary(run: Run, units: Units, job: Job) -> Iterator[Sequence[Any]]:
    summary = run.summary
    yield "Run", overview.title(run)
    yield from job.given
    if verdict := " ".join(sized.verdict(summary, units)[1:]).strip():
        yield "Verdict", verdict
    if "uncertainty" in summary:
        yield "Uncertainty", uncertainty.sentence(summary, units)
    if "plants" in summary:
        yield "Prices", answer.prices(summary, units)
    if run.sizing:
        yield "Sizing", sized.conditions_basis(summary, units)
        yield "Schedule", sized.schedule_basis(summary, units)
    yield from (("Assumption", each) for each in idealised.sentences(run, units))
    yield from (("Warning", each) for each in overview.sentences(run, units)[0])
    yield "Software", f"iec-fmu {__version__}"


def _schedule(summary: answer.Summary, units: Units) -> Rows:
    rows = [
        {"plant": name, **row, "governing_condition": spoken(row["governing_condition"] or "")}
        for name, plant in summary["plants"].items()
        for row in plant["equipment"]
    ]
    words = {
        "Plant": "plant", "Equipment": "label", "Device": "device", "Count": "count",
        "Of which standby": "standby", "Sized by": "governing_condition", "Cost is": "cost_basis",
    }  # fmt: skip
    return _table(rows, words, _SCHEDULE, units)


def _table(
    rows: Iterable[Mapping[str, Any]],
    words: Mapping[str, str],
    figures: Sequence[Column],
    units: Units,
) -> Iterator[Sequence[Any]]:
    yield [*words, *(_heading(each, units) for each in figures)]
    for row in rows:
        numbers = (units.of(each.unit, each.of)(row[each.key]) for each in figures)
        yield [*(row[key] for key in words.values()), *numbers]


def _heading(column: Column, units: Units) -> str:
    name, _, unit = units.heading(column).rpartition("\n")
    return f"{name} [{unit}]" if unit else name


def _hourly(run: Run, units: Units) -> Rows:
    series = list(_series(run))
    values = np.column_stack([units.of(x.unit, x.of)(steps) for x, steps in series]).tolist()
    times = run.weather.time.astype("datetime64[s]").tolist()
    headings = ["Start, standard time", *(_heading(each, units) for each, _ in series)]
    return chain([headings], ([time, *row] for time, row in zip(times, values, strict=True)))


def _series(run: Run) -> Iterator[tuple[Column, Any]]:
    weather, series, layout = run.weather, run.series, run.layout
    wet_bulb = moist_air.wet_bulb(weather.dry_bulb_C, weather.humidity_ratio, weather.pressure_Pa)
    yield Column("", "Outdoor dry bulb", "°C"), weather.dry_bulb_C
    yield Column("", "Outdoor wet bulb", "°C"), wet_bulb
    first = next(iter(layout.plants.values()))
    if first.it_load:
        yield Column("", "IT load", "kW"), series[first.it_load] / 1000
    elif first.load:
        yield Column("", "Zone sensible load", "kW", "heat"), series[first.load] / 1000
    for name, plant in layout.plants.items():
        for heading, unit, of, steps in _of_plant(run, plant):
            yield Column("", f"{capital(spoken(name))}: {heading}", unit, of), steps
    for each in run.system.model.outputs if not layout.design else ():
        if each.unit == "W":
            yield Column("", each.name, "kW", each.name), series[each.name] / 1000


def _of_plant(run: Run, plant: PlantLayout) -> Iterator[tuple[str, str, str, Any]]:
    def metered(name: str) -> Any:
        return run.signals[f"{plant.meter}.{name}"]

    if plant.meter:
        yield "electricity", "kW", "", metered("P_electric") / 1000
        if plant.check or plant.coil_loads:
            yield "coil load", "kW", "heat", metered("Q_coil") / 1000
        yield "heat", "kW", "heat", metered("Q_heat") / 1000
        yield "water", "m³/h", "water", metered("water_used") * 3600 / moist_air.WATER_DENSITY
        yield "cost before demand charges", "", "", metered("cost") * run.weather.step_s
    if plant.supply:
        kelvin = run.series[f"{plant.supply}.forward.T"]
        yield "supply air", "°C", "", kelvin - moist_air.ZERO_CELSIUS
        yield "supply air flow", "kg/s", "air", run.series[f"{plant.supply}.m_flow"]


def _fill(sheet: Any, widths: Sequence[int], rows: Iterator[Sequence[Any]]) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    bold, wrapped = Font(bold=True), Alignment(wrap_text=True, vertical="top")

    def cell(value: Any, is_heading: bool = False) -> Any:
        if isinstance(value, float) and not math.isfinite(value):
            value = "not a number"
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, printable(value)[:_LONGEST_TEXT])
        text.data_type = "s"  # else '=…' would be a formula, and '#N/A' an error
        text.quotePrefix, text.alignment = True, wrapped  # and it stays text when it is edited
        if is_heading:
            text.font = bold
        return text

    headings = next(rows)
    for index in range(len(headings)):
        width = widths[index] if index < len(widths) else 14
        sheet.column_dimensions[get_column_letter(index + 1)].width = width
    sheet.freeze_panes = "B2"
    sheet.append([cell(each, is_heading=True) for each in headings])
    for row in rows:
        sheet.append([cell(each) for each in row])
