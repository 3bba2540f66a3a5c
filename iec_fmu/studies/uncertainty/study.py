"""From a run to its bands, the share of cases that each plant wins, and the drivers."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from iec_fmu.core.system import System
from iec_fmu.core.variables import Array
from iec_fmu.errors import InputError
from iec_fmu.progress import Progress
from iec_fmu.studies.results import Run
from iec_fmu.studies.uncertainty import assumed
from iec_fmu.studies.uncertainty.cases import Cases, Figure
from iec_fmu.studies.uncertainty.constants import Constant, constants_of
from iec_fmu.studies.uncertainty.costs import Costs
from iec_fmu.studies.uncertainty.draws import AsBuilt
from iec_fmu.studies.uncertainty.drivers import drivers_of

DRAWS = 48
"""Each costs less than a whole run, so all of them take under 60 times as long as one."""
_FEWEST_DRAWS, _MOST_DRAWS = 16, 8192
_POOR_FIT = 0.1
"""Of a band's width: a surface that misses unseen runs by more needs more of them."""
_TOTALS = ("E_saving_kWh", "E_net_kWh", "water_m3", "cost_saving")


def with_uncertainty(
    run: Run,
    driven: Mapping[str, Array],
    ranges: bool | Mapping[str, Any],
    draws: int | None,
    workers: int | None,
    progress: Progress,
) -> Run:
    """The run with its bands. `driven` has the inputs that it took from step to step."""
    if not isinstance(ranges, bool | Mapping):
        raise InputError(
            "uncertainty is True, or a dict of ranges such as {'cooler.wettability': (0.3, 0.6)}."
        )
    if draws is not None and draws not in range(_FEWEST_DRAWS, _MOST_DRAWS + 1):
        raise InputError(
            f"draws = {draws!r} must be a whole number from {_FEWEST_DRAWS} to {_MOST_DRAWS:,}."
        )
    plain = run.summary
    main = _main_figure(plain)
    by_step = {name for name, x in driven.items() if np.ndim(x)}
    constants = constants_of(run, by_step, {} if isinstance(ranges, bool) else ranges)
    if not constants:
        raise InputError(f"No constant of {run.system.name} has a range. Give one with --range.")
    setup = AsBuilt(
        run.system, run.weather, run.occupancy, run.inputs, driven=driven, set_by_user=run.given
    )
    for each in constants:
        setup.check_effect(each)
    cases = Cases(setup, constants, int(draws or DRAWS), workers, progress)
    figure = _figure(plain, cases, *main)
    found = {
        "draws": len(cases.runs),
        **_bands(plain, cases),
        **_ranking(plain, cases),
        "drivers_of": main[-1],
        "drivers": drivers_of(cases, figure),
        "surface_error": float(np.sqrt(np.mean(figure.misses**2))),
        "constants": [each.summary() for each in constants],
        "left_out": list(_left_out(run, constants)),
        "warnings": list(_warnings(run, cases, figure)),
    }
    return replace(run, uncertainty=found)


def _main_figure(plain: Mapping[str, Any]) -> tuple[str, ...]:
    for key in ("E_net_kWh", "E_saving_kWh"):
        if plain[key] is not None:
            return (key,)
    if "plant" not in plain:
        raise InputError(f"{plain['system']} has no output E_net or E_saving to give a band.")
    return "plants", plain["plant"], "electricity_kWh"


def _reader(*path: Any) -> Callable[[Any], float]:
    def read(summary: Any) -> float:
        for key in path:
            summary = summary[key]
        return summary

    return read


def _figure(plain: Mapping[str, Any], cases: Cases, *path: str) -> Figure:
    """The figure at this path in a run's summary."""
    plants = []
    if "against" in plain:
        other = path[1] if path[1:] else plain["baseline"]
        plants = [other] if path[0] == "plants" else [next(iter(plain["plants"])), other]
    return cases.figure(_reader(*path), *plants)


def _bands(plain: Mapping[str, Any], cases: Cases) -> dict[str, Any]:
    def band(*path: str) -> dict[str, float]:
        found = cases.band(_figure(plain, cases, *path))
        is_use = path[-1] in ("water_m3", "electricity_kWh")
        return {key: max(x, 0.0) for key, x in found.items()} if is_use else found

    bands: dict[str, Any] = {key: None if plain.get(key) is None else band(key) for key in _TOTALS}
    bands["plants"] = {
        name: {key: band("plants", name, key) for key in ("electricity_kWh", "water_m3", "cost")}
        for name in plain.get("plants", ())
    }
    bands["against"] = {
        name: {key: band("against", name, key) for key in ("E_net_kWh", "cost_saving")}
        for name in plain.get("against", ())
    }
    bands["E_net_percent"] = None
    if "against" in plain and plain["E_net_kWh"] is not None:
        hybrid, baseline = next(iter(plain["plants"])), plain["baseline"]
        whole = _reader("plants", baseline, "electricity_kWh")
        if all(whole(each) > 0 for each in cases.runs):
            percent = cases.figure(
                lambda each: 100 * each["E_net_kWh"] / whole(each), hybrid, baseline
            )
            bands["E_net_percent"] = cases.band(percent)
    if (costs := Costs(plain, cases)).over_life:
        for name, own in bands["plants"].items():
            own["capital_cost"] = cases.band(costs.capital(name))
            own["life_cycle_cost"] = cases.band(costs.total(name))
    return bands


def _ranking(plain: Mapping[str, Any], cases: Cases) -> dict[str, Any]:
    found: dict[str, Any] = dict.fromkeys(["wins", "wins_on", "lead"])
    found |= {"cheapest": {}, "lead_drivers": []}
    if "against" in plain:
        costs = Costs(plain, cases)
        cheapest, lead = costs.cheapest(), costs.lead()
        found |= {"wins": next(iter(cheapest.values())), "cheapest": cheapest}
        found["wins_on"] = "life_cycle_cost" if costs.over_life else "cost"
        found |= {"lead": cases.band(lead), "lead_drivers": drivers_of(cases, lead)}
    return found


def _left_out(run: Run, constants: Sequence[Constant]) -> Iterator[str]:
    yield from assumed.LEFT_OUT
    yield "How the constants vary together: each is drawn on its own."
    if any(each.purchase for each in constants):
        yield "Resizing. What is bought is fixed, so a weaker draw may miss the load."
    elif "sizing" not in run.summary:
        yield "What the equipment costs to buy and to maintain."


def _warnings(run: Run, cases: Cases, figure: Figure) -> Iterator[str]:
    plain, runs, model = run.summary, cases.runs, run.system.model
    assert isinstance(model, System)
    covered = run.given.union(*(each.parameters for each in cases.constants))
    for node, device in model.nodes.items():
        own = [name for name in assumed.HEAT_TRANSFER if name in device.values]
        held = {model.sources[f"{node}.{name}"] for name in own}
        is_own_cooler = device.model.kind == "cooler" and node not in model.wiring.twins
        if is_own_cooler and not (held & covered or device.ranges.keys() & own):
            yield (
                f"{device.name} has no range for how well it cools, so the band is too narrow. "
                "Give one under [ranges] in its file"
                + (f", or as --range {node}.{own[0]}=LOW..HIGH." if own else ".")
            )
    of = f"of the {len(runs)} draws"
    if count := sum(bool(each["unconverged_hours"]) for each in runs):
        yield f"{count} {of} have unconverged hours, which the band includes."
    if not plain["out_of_range_hours"] and (
        count := sum(bool(each["out_of_range_hours"]) for each in runs)
    ):
        yield f"{count} {of} take a model outside its validated range."
    for name, count in Costs(plain, cases).fall_short().items():
        yield (
            f"In {count} {of}, the {name.replace('_', ' ')} plant misses its limits for longer "
            "than the others, so it does not give the same service"
            + (" and cannot win there." if plain.get("life_cycle_cost") else ".")
        )
    band = cases.band(figure)
    width = max(band["p95"] - band["p5"], 1e-6 * abs(band["p50"]))
    if np.sqrt(np.mean(figure.misses**2)) > _POOR_FIT * width:
        yield f"{len(runs)} draws are too few for this response. Try --draws {4 * len(runs)}."
