"""The headline of a comparison, and the flags on its cases."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from iec_fmu.plants.layout import HYBRID
from iec_fmu.report import answer
from iec_fmu.report.wording import hours, listed
from iec_fmu.studies.totals import losses

Summary = Mapping[str, Any]

_FLAGGED_HOURS = {
    "unmet_hours": "unmet",
    "unmet_hours_baseline": "unmet in the baseline",
    "unconverged_hours": "unconverged",
    "out_of_range_hours": "out of range",
}


def flags(summary: Summary) -> list[str]:
    """A few words for each reason to look twice at a row of a comparison."""
    lost = [f"loses {what}" for what in losses(summary)]
    if "against" in summary and answer.standing(summary) == "loses":
        lost.insert(0, f"loses to {summary['best_conventional']}")
    return lost + [
        f"{hours(summary[key])} h {text}"
        for key, text in _FLAGGED_HOURS.items()
        if summary.get(key)
    ]


def of_cases(runs: Sequence[Summary]) -> tuple[str, str, str]:
    """The tone of a comparison, its main sentence, and those that qualify it."""

    def cases(test: Callable[[Summary], Any]) -> list[str]:
        return [str(place) for place, run in enumerate(runs, 1) if test(run)]

    def named(lead: str, found: list[str]) -> str:
        return f"{lead}: case{'s' * (len(found) > 1)} {listed(found)}." if found else ""

    lost = cases(lambda run: {"electricity", "primary energy"} & set(losses(run)))
    losing = named("More electricity or primary energy than the baseline", lost)
    unconverged = cases(lambda run: run["unconverged_hours"])
    unmet = cases(lambda run: run["unmet_hours"] or run.get("unmet_hours_baseline"))
    details = [named("Not reliable, with unconverged hours", unconverged)]
    details.append(named("Limits are unmet in some hours", unmet))
    if all("against" in run for run in runs):
        if all(run.get("best_life_cycle") for run in runs):
            won = cases(lambda run: run["best_life_cycle"] == HYBRID)
            lead = "The hybrid has the lowest life-cycle cost in"
        else:
            won = cases(lambda run: answer.standing(run) == "wins")
            lead = "The hybrid costs less to run than the best conventional plant in"
        main = named(f"{lead} {len(won)} of {len(runs)}", won) or f"{lead} no case."
        tone = "gain" if len(won) == len(runs) and not unmet else "plain" if won else "loss"
        details.insert(0, losing)
    elif all(round(run[_electricity_key(run)] or 0.0, 4) > 0 for run in runs) and not lost:
        tone, main = "plain", "Every case saves electricity on its baseline."
    else:
        tone, main = "loss" if lost else "plain", losing or "Not every case shows a saving."
    return "loss" if unconverged else tone, main, " ".join(filter(None, details))


def _electricity_key(summary: Summary) -> str:
    return "E_saving_kWh" if summary["E_net_kWh"] is None else "E_net_kWh"
