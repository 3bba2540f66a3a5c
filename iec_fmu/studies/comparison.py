"""Running every combination of systems, devices and climates, for one table."""

import itertools
import os
import warnings
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from iec_fmu import catalog
from iec_fmu.core.component import Component
from iec_fmu.errors import ConvergenceWarning, InputError, unknown_name
from iec_fmu.progress import Progress, silent
from iec_fmu.studies.annual import run, weather_inputs
from iec_fmu.studies.case_table import total_unit, unequal_lengths, write_csv
from iec_fmu.studies.results import Run
from iec_fmu.studies.totals import losses
from iec_fmu.weather import load_weather

LABELS = ("system", "cooler", "coil", "chiller", "weather")
"""The keys of a summary that tell one run from another."""


@dataclass(frozen=True, eq=False)
class Comparison:
    """`runs` go through the climates first, then chillers, coils, coolers and systems."""

    runs: tuple[Run, ...]
    notes: tuple[str, ...] = ()
    """Warnings about the comparison itself. Each run has its own as well."""

    def __repr__(self) -> str:
        return f"<Comparison of {len(self.runs)} runs>"

    @cached_property
    def summary(self) -> dict[str, Any]:
        """What `iec-fmu compare --json` prints."""
        runs = [{**each.summary, "loses": losses(each.summary)} for each in self.runs]
        named = zip(name_cases(runs), runs, strict=True)
        of_runs = (f"{name}: {text}" for name, each in named for text in each["warnings"])
        return {"runs": runs, "warnings": [*self.notes, *of_runs]}

    def table(self) -> Any:
        """A pandas table with a row for each run. `table.attrs["units"]` has the units."""
        import pandas as pd

        rows, units = self._rows()
        frame = pd.DataFrame(rows, columns=list(units))
        frame = frame.astype({name: float for name, unit in units.items() if unit})
        frame.attrs["units"] = units
        return frame

    def to_csv(self, path: str | os.PathLike[str]) -> None:
        """Write the table, with units in the header."""
        write_csv(path, *self._rows())

    def _rows(self) -> tuple[list[dict[str, Any]], dict[str, str]]:
        rows = [dict(_flatten(summary)) for summary in self.summary["runs"]]
        last = ("loses", "warnings")
        figures = (name for row in rows for name in row if name not in (*LABELS, *last, "engine"))
        units = dict.fromkeys(LABELS, "") | {name: total_unit(name) for name in figures}
        return rows, units | dict.fromkeys(last, "")


def compare(
    systems: Any,
    coolers: Any = None,
    climates: Any = "miami",
    values: Mapping[str, Any] | None = None,
    *,
    coils: Any = None,
    chillers: Any = None,
    occupancy: Any = None,
    progress: Progress | None = None,
    **named: Any,
) -> Comparison:
    """Run every combination. Give one of each, or a list; a device left out is the system's own.

    `values` and further keywords are those of `run`. Each goes to the systems that have it, with a
    note for those that do not. Every name, file and value is checked before the first run.
    """
    changes = {**(values or {}), **named}
    devices = {}
    for role, given in (("cooler", coolers), ("coil", coils), ("chiller", chillers)):
        if given is not None and role in changes:
            raise InputError(f"The {role} is given twice, as a choice and as a value. Keep one.")
        if (given := changes.pop(role, given)) is not None:
            devices[role] = _told_apart([catalog.load_device(x) for x in _listed(role, given)])
    weathers = _told_apart([load_weather(each) for each in _listed("climate", climates)])
    plants, notes = _build_all(_listed("system", systems), devices, changes)
    cases = list(itertools.product(plants, weathers))
    for (system, _), weather in cases:
        weather_inputs(system, weather, occupancy)
    notes += unequal_lengths({each.name: each for each in weathers})

    runs: list[Run] = []
    report = progress or silent
    for (system, own), weather in cases:
        report("Running the cases", len(runs), len(cases))
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", ConvergenceWarning)  # given below, with the case
                runs.append(run(system, weather, own, occupancy=occupancy, progress=progress))
        except InputError as error:
            raise InputError(f"{_name_plant(system)} in {weather.name}: {error}") from error
    report("Running the cases", len(cases), len(cases))
    for name, each in zip(name_cases([each.summary for each in runs]), runs, strict=True):
        for failure in each.failures:
            warnings.warn(f"{name}: {failure}", ConvergenceWarning, stacklevel=2)
    return Comparison(tuple(runs), tuple(notes))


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
    systems: list[Any], devices: Mapping[str, list[Component]], changes: Mapping[str, Any]
) -> tuple[list[tuple[Component, dict[str, Any]]], list[str]]:
    """Each system with each choice of devices and the values that it has; and notes on the rest."""
    choices = [dict(zip(devices, x, strict=True)) for x in itertools.product(*devices.values())]
    arguments = [_build_arguments(source) for source in systems]
    built = [
        _told_apart(
            [
                catalog.load_system(
                    source, **choice, **{k: changes[k] for k in changes if k in own}
                )
                for source, own in zip(systems, arguments, strict=True)
            ]
        )
        for choice in choices
    ]
    plants, known = [], set()
    lacking: dict[str, list[str]] = {}
    for variants, of_build in zip(zip(*built, strict=True), arguments, strict=True):
        for system in variants:
            model = system.model
            if model.kind != "system":
                raise InputError(f"'{system.name}' is a device. Put it in a system, or use rate.")
            names = {*system.settable, *model.chosen, *(inlet.name for inlet in model.inlets)}
            own = {name: changes[name] for name in changes if name in names - of_build}
            plants.append((system.with_values(own), own))
            known |= names | of_build
            for name in sorted(changes.keys() - names - of_build):
                lacking.setdefault(name, []).append(_name_plant(system))
    for name in sorted(changes.keys() - known):
        raise unknown_name("setting", name, sorted(known))
    return plants, [
        f"'{name}' is not a setting of {'; '.join(dict.fromkeys(where))}, and was not used there."
        for name, where in lacking.items()
    ]


def _build_arguments(source: Any) -> set[str]:
    if isinstance(source, Component):
        return set()
    return set(catalog.build_arguments(catalog.locate(source, "system", catalog.system_files())))


def _flatten(summary: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    for key, value in summary.items():
        if isinstance(value, Mapping):
            yield from ((f"{key}.{name}", each) for name, each in value.items())
        elif isinstance(value, list):
            yield key, (" " if key == "warnings" else ", ").join(value)
        else:
            yield key, value
