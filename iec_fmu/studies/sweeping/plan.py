"""Laying out the cases. Every name is checked and every file is read here, before any is run."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from iec_fmu import catalog
from iec_fmu.core.air import Air
from iec_fmu.core.component import Component
from iec_fmu.core.ports import port_values
from iec_fmu.errors import InputError
from iec_fmu.plants import layout_of
from iec_fmu.plants.own_settings import with_own_settings
from iec_fmu.plants.purchases import needs_sizing
from iec_fmu.studies import ranges
from iec_fmu.studies.case_table import unequal_lengths
from iec_fmu.studies.inputs import Inputs, read_inputs
from iec_fmu.studies.sweeping import axes
from iec_fmu.studies.sweeping.case import Case, Setup, point_units
from iec_fmu.studies.sweeping.checks import (
    SIZES,
    check_not_driven,
    known_names,
    refuse_weather,
    sizes_for,
    unknown_parameter,
)
from iec_fmu.weather import Weather, load_weather


@dataclass(frozen=True)
class Plan:
    """`axes` has the columns of each thing varied. `units` covers them and a point's figures."""

    cases: list[Case]
    axes: list[tuple[str, ...]]
    units: dict[str, str]
    notes: tuple[str, ...]
    differences: frozenset[str]


class _Subject:
    """A device, or a system that is built once for each choice of its `build` arguments."""

    def __init__(self, source: catalog.Source) -> None:
        self.source, self.is_system = source, catalog.is_system(source)
        self.arguments: dict[str, Any] = {}
        if self.is_system and not isinstance(source, Component):
            path = catalog.locate(source, "system", catalog.system_files())
            self.arguments = {"autosize": False, **catalog.build_arguments(path)}
        elif self.is_system and isinstance(source, Component) and layout_of(source):
            self.arguments = {"baseline": "", "autosize": False}
        self.sizes: dict[str, float] = {}
        self.named: list[str] = []
        """Every name that is varied or set. Some may be for one plant only."""
        self._built: dict[str, Component | InputError] = {}

    def takes_number(self, name: str) -> bool:
        return type(self.arguments.get(name)) in (int, float)

    def build(self, values: Mapping[str, Any]) -> Component:
        chosen = {name: values[name] for name in self.arguments if name in values}
        key = repr([(n, v if isinstance(v, int | float) else id(v)) for n, v in chosen.items()])
        if key not in self._built:
            try:
                component = catalog.load(self.source, **self.sizes | chosen)
                self._built[key] = with_own_settings(component, self.named)
            except InputError as error:
                self._built[key] = error
        built = self._built[key]
        if isinstance(built, InputError):
            raise built.with_traceback(None)
        return built


def plan(
    subjects: Any,
    vary: Mapping[Any, Any],
    fixed: Mapping[str, Any],
    weather: Any,
    occupancy: Any,
    inputs: Any,
    design_point: bool,
    tariff: Any = None,
) -> Plan:
    sources = axes.as_list(subjects)
    if not sources:
        raise InputError("There is nothing to sweep. Name a device or a system.")
    loaded = [_Subject(source) for source in sources]
    kind = "system" if all(subject.is_system for subject in loaded) else "device"
    if kind == "device" and any(subject.is_system for subject in loaded):
        raise InputError("Devices and systems have different results. Sweep them one at a time.")
    if design_point and fixed.get("autosize"):
        raise InputError(
            "Sizing needs a year of weather. Leave out either the sizing or the design point."
        )
    if kind == "device" or design_point:
        refuse_weather(kind, weather, occupancy, inputs, tariff)
        climates: Mapping[str, Weather | None] = {"": None}
    else:
        climates = _climates(weather)
    names = [name for key in vary for name in axes.names_of(key)]
    for subject in loaded:
        subject.named = [*names, *fixed]
        subject.sizes = sizes_for(subject.source, climates.values(), inputs)
    for name in names:
        if name in fixed or names.count(name) > 1:
            raise InputError(f"'{name}' is given twice. Either vary it or set it, once.")

    # A system's other names depend on its parts, so the axes that choose the parts come first.
    numbers: dict[str, Any] = {
        n: SIZES.get(n) for n in names if any(s.takes_number(n) for s in loaded)
    }
    parts = {n for subject in loaded for n in subject.arguments} - numbers.keys()
    grid = {key: axes.levels(key, vary[key], {}) for key in vary if key in parts}
    ranges.check_count(len(loaded) * math.prod(map(len, grid.values())))
    variants = [
        (subject, subject.build({**fixed, **axes.merged(steps).values}))
        for subject in loaded
        for steps in itertools.product(*grid.values())
    ]
    _check_names([*names, *fixed], variants)
    units: dict[str, str] = {}
    tables: dict[tuple[_Subject, str], Inputs] = {}
    for subject, component in variants:
        settable = component.settable
        numbers |= {n: settable[n] for n in names if n in settable and n not in subject.arguments}
        numbers |= {o.name: None for o in component.model.options if type(o.default) is int}
        known = known_names(component) - subject.arguments.keys()
        component.with_values({name: value for name, value in fixed.items() if name in known})
        for place, climate in climates.items():
            if climate is None:
                units |= point_units(component)
            else:
                if (subject, place) not in tables:
                    tables[subject, place] = read_inputs(inputs, component, climate, tariff)
                given = tables[subject, place]
                check_not_driven([*names, *fixed], component, climate, occupancy, given)
    units |= {name: numbers[name].unit for name in names if numbers.get(name)}

    grid = {key: grid.get(key) or axes.levels(key, vary[key], numbers) for key in vary}
    ranges.check_count(len(loaded) * len(climates) * math.prod(map(len, grid.values())))
    setups: dict[tuple[int, str], Setup] = {}
    cases = []
    for (label, subject), (place, climate), *steps in itertools.product(
        zip(axes.distinct_labels(sources), loaded, strict=True), climates.items(), *grid.values()
    ):
        level = axes.merged(steps)
        labels = {kind: label, **({"weather": place} if place else {}), **level.labels}
        values = {**fixed, **level.values}
        try:
            component = subject.build(values)
        except InputError as error:
            cases.append(Case(labels, None, error=str(error)))
            continue
        if (id(component), place) not in setups:
            table = tables.get((subject, place))
            period = table.period(climate) if table and climate else climate
            setups[id(component), place] = Setup(component, period, occupancy, table)
        cases.append(Case(labels, setups[id(component), place], _flat(values, subject)))
    leading = [(kind,)] if "" in climates else [(kind,), ("weather",)]
    read = {place: climate for place, climate in climates.items() if climate is not None}
    repairs = (f"{place}: Weather: {text}" for place in read for text in read[place].repairs)
    of_inputs = dict.fromkeys(note for each in tables.values() for note in each.notes)
    notes = (*unequal_lengths(read), *repairs, *of_inputs)
    declared: list[Any] = [x for _, c in variants for x in (*c.settable.values(), *c.model.outputs)]
    differences = frozenset(each.name for each in declared if each.difference)
    return Plan(cases, [*leading, *map(axes.names_of, vary)], units, notes, differences)


def _climates(weather: Any) -> dict[str, Weather]:
    if isinstance(weather, Mapping):
        climates = [load_weather(source) for source in weather.values()]
        labels = axes.distinct_labels([str(label) or "weather" for label in weather])
    else:
        climates = [load_weather(s) for s in axes.as_list("miami" if weather is None else weather)]
        labels = axes.distinct_labels(climates)
    if not climates:
        raise InputError("The list of weather is empty. Name a climate, such as miami.")
    return dict(zip(labels, climates, strict=True))


def _check_names(names: Sequence[str], variants: Sequence[tuple[_Subject, Component]]) -> None:
    """A name that only some coolers lack fails their cases. One that all lack is a mistake."""
    known = {
        name for subject, part in variants for name in (*subject.arguments, *known_names(part))
    }
    for name in names:
        if name not in known:
            owners = " or ".join(dict.fromkeys(component.name for _, component in variants))
            if needs_sizing(name) and "sizing.margin" not in known:
                raise InputError(
                    f"'{name}' only applies when the plants are sized. Add --autosize."
                )
            raise unknown_parameter(owners, name, sorted(known))


def _flat(values: Mapping[str, Any], subject: _Subject) -> dict[str, Any]:
    """Air comes first, so that a port's own variable, such as its flow, can be varied over it."""
    air = {name: value for name, value in values.items() if isinstance(value, Air)}
    rest = {n: v for n, v in values.items() if n not in air and n not in subject.arguments}
    return {n: v for port, state in air.items() for n, v in port_values(port, state).items()} | rest
