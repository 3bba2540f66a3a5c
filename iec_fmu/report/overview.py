"""What a run, a comparison and a sweep show first, in the console and in notebooks alike."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from iec_fmu.core.breaches import limit_writer
from iec_fmu.core.showing import Table
from iec_fmu.report import answer, breakdown, headline, idealised, sized
from iec_fmu.report.answer import Summary
from iec_fmu.report.declared import declared_outputs
from iec_fmu.report.wording import SAVING, Units, column, duration
from iec_fmu.words import counted

if TYPE_CHECKING:
    from iec_fmu.studies.results import Run
    from iec_fmu.studies.sweeping import Sweep

MOST_ROWS = 200
_FIGURES = (
    ("E_saving_kWh", "E_saving", "kWh"),
    ("E_net_kWh", "E_net", "kWh"),
    ("Q_added_kWh", "Added\nheat", "kWh"),
    ("water_m3", "Water", "m³"),
)


def title(run: "Run") -> str:
    summary = run.summary
    with_cooler = f" with {summary['cooler']}" if summary["cooler"] else ""
    return f"{summary['system']}{with_cooler}, {summary['weather']}, {duration(summary['hours'])}"


def flow(run: "Run", units: Units) -> str:
    if run.sizing:
        ends = min(run.sizing.flows.values()), max(run.sizing.flows.values())
        return " to ".join(dict.fromkeys(units.total(each, "kg/s", "air") for each in ends))
    return units.text(run.system.values["outdoor.m_flow"], "kg/s", "air", ",.5g")


def sentences(run: "Run", units: Units) -> tuple[list[str], list[str]]:
    """The run's warnings and notes, in these units."""
    if units.system == "si":
        return run.summary["warnings"], run.summary["notes"]
    return run.sentences(limit_writer(units))


def of_run(run: "Run", units: Units, in_detail: bool = False) -> list[Table | str]:
    return [part for part in _of_run(run, units, in_detail) if getattr(part, "rows", part)]


def _of_run(run: "Run", units: Units, in_detail: bool) -> Iterator[Table | str]:
    summary = run.summary
    if "plants" not in summary:
        yield breakdown.savings(summary, units)._replace(title=title(run))
    else:
        yield answer.plants_table(summary, units)._replace(
            title=f"{title(run)}, {flow(run, units)}"
        )
        if run.sizing:
            yield sized.life_cycle(summary, units)._replace(title="Sizes and costs")
        if "against" in summary:
            yield " ".join(sized.verdict(summary, units)[1:]).strip()
        if run.sizing:
            yield sized.schedule(summary, units, narrow=True)
            yield sized.schedule_basis(summary, units)
            yield from (sized.conditions(summary, units), sized.conditions_basis(summary, units))
        if "against" in summary:
            yield breakdown.savings(summary, units)
        yield breakdown.hall(summary)
        rooms = filter(None, (each["room"] for each in summary["plants"].values()))
        adrift = any(room["hours_outside_limits"] for room in rooms)
        if in_detail or adrift or summary["coil"] == "none":
            yield breakdown.room(summary, units)
        if in_detail:
            yield from _details(summary, units)
    yield declared_outputs(run, units)
    if in_detail:
        yield breakdown.modes(summary)
    if "uncertainty" in summary:
        from iec_fmu.report import uncertainty

        yield from uncertainty.parts(summary, units)
    yield from idealised.sentences(run, units)
    if "plants" in summary:
        yield f"{answer.prices(summary, units)} Set your own, as in savings.electricity_price."
        if "uncertainty" not in summary:
            yield "The figures rest on assumed constants: --uncertainty gives their band."


def _details(summary: Summary, units: Units) -> Iterator[Table | str]:
    if "against" in summary:
        yield breakdown.against(summary, units)
    yield from (breakdown.electricity(summary), breakdown.peaks(summary, units))
    yield from (breakdown.coil_peak(summary, units), breakdown.details(summary, units))


def in_common(runs: Sequence[Summary]) -> str:
    from iec_fmu.studies.comparison import LABELS, varying_labels

    varying = varying_labels(runs)
    common = [runs[0][key] for key in LABELS if key not in varying and runs[0][key]]
    if len({run["hours"] for run in runs}) == 1:
        common.append(duration(runs[0]["hours"]))
    return ", ".join(common)


def figures_of_cases(runs: Sequence[Summary], units: Units) -> dict[str, list[str]]:
    """The columns of a comparison, by their headings."""
    figures = {}
    for key, heading, unit in _FIGURES:
        shown = units.of(unit, key)
        values = [shown(run.get(key)) for run in runs]
        figures[f"{heading}\n{shown.label}"] = column(values, SAVING)
    saved = [run.get("against", {}).get(run.get("best_conventional"), {}) for run in runs]
    if any(saved):
        figures["E_net\non best\nkWh"] = column([each.get("E_net_kWh") for each in saved], SAVING)
        figures["Cost\nsaved\non best"] = column(
            [each.get("cost_saving") for each in saved], SAVING
        )
    if any(run.get("verdict") for run in runs):
        figures["Life-cycle\ncost saved\non best"] = column([*map(_life_cycle_saved, runs)], SAVING)
    return figures


def _life_cycle_saved(run: Summary) -> float | None:
    if not run.get("verdict"):
        return None
    rival = run["plants"][run["verdict"]["rival"]]
    return float(rival["life_cycle_cost"] - run["life_cycle_cost"])


def basis_of_cases(runs: Sequence[Summary]) -> str:
    baselines = " or ".join(dict.fromkeys(run["baseline"] for run in runs if "against" in run))
    return baselines and (
        f"E_saving, E_net and added heat are against the baseline, {baselines}. "
        "'On best' is against the conventional plant that costs least to run"
        + ", or for life-cycle cost, over its life" * any(run.get("verdict") for run in runs)
        + "."
    )


def of_comparison(
    runs: Sequence[Summary], units: Units, narrow: bool = False, rank: str | None = None
) -> list[Table | str]:
    """A `narrow` table has its words in the first column, one under another."""
    from iec_fmu.studies import case_table
    from iec_fmu.studies.comparison import varying_labels

    words = {key.title(): [run[key] or "none" for run in runs] for key in varying_labels(runs)}
    figures = figures_of_cases(runs, units)
    if rank:
        rows = [case_table.figures_of(run) for run in runs]
        key = case_table.ranking(rows, rank)[0]
        if key not in ("against.best.E_net_kWh", *(each[0] for each in _FIGURES)):
            shown = units.of(case_table.total_unit(key), key)
            heading = key.removesuffix("_kWh").replace(".", "\n")
            figures[f"{heading}\n{shown.label}"] = column([shown(row.get(key)) for row in rows])
    bests = [run.get("best_conventional") or "" for run in runs]
    flags = [headline.flags(run) for run in runs]
    if narrow:
        lines = zip(zip(*words.values(), strict=True), bests, flags, strict=True)
        cases = [
            "\n  ".join([*names, *[f"best: {best}"] * bool(best), *(f"! {x}" for x in flagged)])
            for names, best, flagged in lines
        ]
        columns = {"Case": cases, **figures}
    else:
        best = {"Best\nconventional": bests} if any(bests) else {}
        columns = {**words, **figures, **best, "Flags": ["\n".join(x) or "none" for x in flags]}
    table = Table(in_common(runs), list(columns), list(zip(*columns.values(), strict=True)))
    basis = basis_of_cases(runs)
    return [table, basis, idealised.IDEAL_CONTROL] if basis else [table]


def of_sweep(sweep: "Sweep", figures: Sequence[str], units: Units) -> list[Table | str]:
    from iec_fmu.report.sweep_plot import heading, in_units

    shown, labels = in_units(sweep, units.system), [name for axis in sweep.axes for name in axis]
    first = sweep.rows[0]
    common = [
        name
        for name in labels
        if isinstance(first[name], str) and all(row[name] == first[name] for row in sweep.rows)
    ]
    rivals = ["best_conventional"] * any(name.startswith("against.best.") for name in figures)
    columns = [n for n in dict.fromkeys([*labels, *figures, *rivals, "status"]) if n not in common]
    baselines = dict.fromkeys(row["baseline"] for row in sweep.rows if row.get("baseline"))
    against = f", against the baseline {' or '.join(baselines)}" * bool(baselines)
    table = Table(
        ", ".join(
            [
                counted(len(sweep.rows), "case"),
                *(first[name] for name in common),
            ]
        )
        + against,
        [_folded(heading(shown, name)) for name in columns],
        [[row[name] for name in columns] for row in shown.rows[:MOST_ROWS]],
    )
    rest = f"These are the first {MOST_ROWS}. The CSV file, the JSON and table() have them all."
    notes = [rest] * (len(sweep.rows) > MOST_ROWS) + [idealised.IDEAL_CONTROL] * bool(baselines)
    return [table, *notes]


def _folded(heading: str) -> str:
    """A long name breaks after its last node."""
    name, bracket, unit = heading.partition(" [")
    return ".\n".join(name.rsplit(".", 1) if len(name) > 22 else [name]) + bracket + unit
