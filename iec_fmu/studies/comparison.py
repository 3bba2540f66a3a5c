"""Every combination of systems, devices and climates: a sweep that keeps each whole summary."""

import itertools
import os
import warnings
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

from iec_fmu import catalog
from iec_fmu.core.component import Component
from iec_fmu.errors import ConvergenceWarning, InputError, unknown_name
from iec_fmu.plants import layout_of
from iec_fmu.plants.own_settings import with_own_settings
from iec_fmu.plants.setting_checks import idle_settings
from iec_fmu.progress import Progress
from iec_fmu.studies import case_table
from iec_fmu.studies.inputs import read_inputs
from iec_fmu.studies.results import Run
from iec_fmu.studies.sweeping.case import FAILED, Case, Setup
from iec_fmu.studies.sweeping.checks import check_not_driven, known_names, sizes_for
from iec_fmu.studies.sweeping.study import check_workers, work_through
from iec_fmu.studies.totals import losses
from iec_fmu.views import show
from iec_fmu.weather import load_weather

LABELS = ("system", "cooler", "coil", "chiller", "weather")
"""The keys of a summary that tell one run from another."""
_ALWAYS = ("hours", "E_saving_kWh", "E_net_kWh", "water_m3", "unmet_hours")


@dataclass(frozen=True, eq=False)
class Runs(Sequence[Run]):
    """Workers and the journal hand back only totals, so a case runs again when it is asked for."""

    makers: tuple[Callable[[], Run], ...]
    summaries: tuple[Mapping[str, Any], ...]

    def __len__(self) -> int:
        return len(self.makers)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return tuple(make() for make in self.makers[index])
        return self.makers[index]()


@dataclass(frozen=True, eq=False)
class Comparison:
    """`runs` go through the climates first, then chillers, coils, coolers and systems."""

    runs: Sequence[Run]
    notes: tuple[str, ...] = ()
    """Warnings about the comparison itself. Each run has its own as well."""
    reused: int = 0
    """How many cases came from the journal."""

    def __repr__(self) -> str:
        return f"<Comparison of {len(self.runs)} runs>"

    @cached_property
    def summary(self) -> dict[str, Any]:
        """What `iec-fmu compare --json` prints."""
        held = self.runs
        totals = held.summaries if isinstance(held, Runs) else [each.summary for each in held]
        runs = [{**each, "loses": losses(each)} for each in totals]
        named = zip(name_cases(runs), runs, strict=True)
        of_runs = (f"{name}: {text}" for name, each in named for text in each["warnings"])
        return {"runs": runs, "warnings": [*self.notes, *of_runs]}

    @cached_property
    def rows(self) -> list[dict[str, Any]]:
        """The columns of a sweep, and what each case loses and warns of."""
        return [
            {
                **{key: each[key] for key in LABELS},
                **dict.fromkeys(_ALWAYS),
                **case_table.figures_of(each),
                "loses": ", ".join(each["loses"]),
                "warnings": " ".join(each["warnings"]),
            }
            for each in self.summary["runs"]
        ]

    @property
    def units(self) -> dict[str, str]:
        last = ("loses", "warnings")
        names = dict.fromkeys(name for row in self.rows for name in row if name not in last)
        return {name: case_table.total_unit(name) for name in (*names, *last)}

    def table(self) -> Any:
        """A pandas table with a row for each run. `table.attrs["units"]` has the units."""
        return case_table.data_frame(self.rows, self.units)

    def to_csv(self, path: str | os.PathLike[str]) -> None:
        """Write the table, with units in the header."""
        case_table.write_csv(path, self.rows, self.units)

    def ranked(self, by: str) -> "Comparison":
        """The cases in the order of a figure, or of their net saving against a plant or 'best'."""
        order = case_table.ranking(self.rows, by)[1]
        makers = tuple(partial(self.runs.__getitem__, index) for index in order)
        return replace(self, runs=Runs(makers, tuple(self.summary["runs"][i] for i in order)))

    def plot(self, units: str = "si") -> Any:
        """A Matplotlib figure of each case's plants side by side."""
        return show("notebook.comparison_figure", self, units)

    def _repr_html_(self) -> str:
        return show("notebook.comparison_html", self)


def compare(
    systems: Any,
    coolers: Any = None,
    climates: Any = "miami",
    values: Mapping[str, Any] | None = None,
    *,
    coils: Any = None,
    chillers: Any = None,
    occupancy: Any = None,
    inputs: Any = None,
    tariff: Any = None,
    workers: int | None = None,
    scheduler: str | None = None,
    journal: str | os.PathLike[str] | None = None,
    resume: bool = True,
    progress: Progress | None = None,
    **named: Any,
) -> Comparison:
    """Run every combination. Give one of each, or a list; a device left out is the system's own.

    `values` and further keywords, such as `baseline`, are those of `run`. Each goes to the systems
    that have it, with a note for those that do not. Every name, file and value is checked before
    the first run. `workers`, `scheduler`, `journal` and `resume` are those of `sweep`.
    """
    check_workers(workers, scheduler)
    changes = {**(values or {}), **named}
    devices = {}
    for role, given in (("cooler", coolers), ("coil", coils), ("chiller", chillers)):
        if given is not None and role in changes:
            raise InputError(f"The {role} is given twice, as a choice and as a value. Keep one.")
        if (given := changes.pop(role, given)) is not None:
            devices[role] = _devices(role, given)
    weathers = _told_apart([load_weather(each) for each in _listed("climate", climates)])
    sources = [(each, sizes_for(each, weathers, inputs)) for each in _listed("system", systems)]
    built, notes = _build_all(sources, devices, changes)
    setups = []
    for (system, own), weather in itertools.product(built, weathers):
        table = read_inputs(inputs, system, weather, tariff)
        check_not_driven(list(own), system, weather, occupancy, table)
        setups.append((Setup(system, table.period(weather), occupancy, table), own))
    notes += case_table.unequal_lengths({each.name: each for each in weathers})

    cases = [Case({}, setup, own) for setup, own in setups]
    outcomes, reused, unsaved = work_through(
        cases, "Running the cases", workers, scheduler, journal, resume, progress
    )
    for (setup, _), outcome in zip(setups, outcomes, strict=True):
        if outcome["status"] == FAILED and setup.weather:
            where = f"{_name_plant(setup.component)} in {setup.weather.name}"
            raise InputError(f"{where}: {outcome['message']}")
    summaries = tuple(outcome["summary"] for outcome in outcomes)
    for name, outcome in zip(name_cases(summaries), outcomes, strict=True):
        for failure in outcome["failures"]:
            warnings.warn(f"{name}: {failure}", ConvergenceWarning, stacklevel=2)
    makers = tuple(_Again(setup, own) for setup, own in setups)
    return Comparison(Runs(makers, summaries), (*notes, *unsaved), reused)


@dataclass
class _Again:
    setup: Setup
    values: Mapping[str, Any]
    kept: Run | None = None

    def __call__(self) -> Run:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ConvergenceWarning)  # compare has said so
            self.kept = self.kept or self.setup.run(self.values)
        return self.kept


def _devices(role: str, given: Any) -> list[Any]:
    """'none' is no device, but a plant without a coil."""
    listed = _listed(role, given)
    loaded = iter(_told_apart([catalog.load_device(each) for each in listed if each != "none"]))
    return [each if each == "none" else next(loaded) for each in listed]


def varying_labels(summaries: Sequence[Mapping[str, Any]]) -> list[str]:
    return [key for key in LABELS if len({each[key] for each in summaries}) > 1] or ["system"]


def name_cases(summaries: Sequence[Mapping[str, Any]]) -> list[str]:
    """A name for each run, of only what differs between them."""
    varying = varying_labels(summaries)
    return [", ".join(each[key] for key in varying if each[key]) for each in summaries]


def _name_plant(system: Component) -> str:
    nodes = getattr(system.model, "nodes", {})
    return f"{system.name} with {nodes['cooler'].name}" if "cooler" in nodes else system.name


def _listed(kind: str, given: Any) -> list[Any]:
    if not isinstance(given, list | tuple):
        return [given]
    if not given:
        raise InputError(f"The list of {kind}s is empty. Give at least one.")
    keys = (each if isinstance(each, str | os.PathLike) else id(each) for each in given)
    return list(dict(zip(keys, given, strict=True)).values())


def _told_apart(items: Sequence[Any]) -> list[Any]:
    """Two files or variants of one name become 'name #1' and 'name #2'."""
    counts, seen = Counter(item.name for item in items), Counter[str]()
    named = []
    for item in items:
        seen[item.name] += 1
        alone = counts[item.name] == 1
        named.append(item if alone else replace(item, name=f"{item.name} #{seen[item.name]}"))
    return named


def _build_all(
    systems: list[tuple[Any, dict[str, float]]],
    devices: Mapping[str, list[Component]],
    changes: Mapping[str, Any],
) -> tuple[list[tuple[Component, dict[str, Any]]], list[str]]:
    """Each system with each choice of devices and the values that it has; and notes on the rest."""
    choices = [dict(zip(devices, x, strict=True)) for x in itertools.product(*devices.values())]
    arguments = [_build_arguments(source) for source, _ in systems]
    roles = [devices.keys() & own for own in arguments]
    for role in sorted(devices.keys() - set().union(*roles)):
        raise InputError(f"None of these systems lets you choose its {role}. Leave that out.")
    built = [
        _told_apart(
            [
                catalog.load_system(
                    source, **sizes | {k: x for k, x in {**choice, **changes}.items() if k in own}
                )
                for (source, sizes), own in zip(systems, arguments, strict=True)
            ]
        )
        for choice in choices
    ]
    plants, known = [], set()
    lacking: dict[str, list[str]] = {}
    for variants, of_build, taken in zip(zip(*built, strict=True), arguments, roles, strict=True):
        # Choices that differ only in a device that the system lacks are one case.
        keys = (tuple(id(choice[role]) for role in sorted(taken)) for choice in choices)
        for system in dict(zip(keys, variants, strict=True)).values():
            if system.model.kind != "system":
                raise InputError(f"'{system.name}' is a device. Put it in a system, or use rate.")
            system = with_own_settings(system, changes)
            names = known_names(system)
            if len(systems) * len(choices) > 1:  # it may have an effect in another
                names -= idle_settings(system, changes, system.values).keys()
            own = {name: changes[name] for name in changes if name in names - of_build}
            plants.append((system.with_values(own), own))
            known |= names | of_build
            for name in sorted((changes.keys() - names | devices.keys()) - of_build):
                lacking.setdefault(name, []).append(_name_plant(system))
    for name in sorted(changes.keys() - known):
        raise unknown_name("setting", name, sorted(known))
    return plants, [
        f"'{name}' is not a setting of {'; '.join(dict.fromkeys(where))}, and was not used there."
        for name, where in lacking.items()
    ]


def _build_arguments(source: Any) -> set[str]:
    if isinstance(source, Component):
        return {"baseline", "autosize"} if getattr(layout_of(source), "design", None) else set()
    path = catalog.locate(source, "system", catalog.system_files())
    return {"autosize", *catalog.build_arguments(path)}
