"""A plant's steps in the order of its ducts, where that is not the order of its calculation."""

from collections import ChainMap
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from iec_fmu.core.ports import port_names
from iec_fmu.plants.layout import Layout, PlantLayout, Step, air_at


def as_built(plant: PlantLayout) -> Iterator[Step]:
    """An economiser is the mixing box's dampers, and a stage on the outdoor air is ahead of it."""
    steps = list(plant.steps)
    if steps and steps[0].kind == "mixer":
        box = steps.pop(0)
        while steps and (steps[0].kind == "economiser" or steps[0].outdoor_share):
            step = steps.pop(0)
            if step.outdoor_share:
                yield replace(step, inlet=box.inlet, outlet=_treated(step))
                box = replace(box, inlet=_treated(step))
            else:
                box = replace(box, kind=step.kind, label="mixing box with economiser")
            box = replace(box, outlet=step.outlet)
        yield box
    yield from steps


def _treated(step: Step) -> str:
    return f"{step.outlet.rpartition('.')[0]}.treated_outdoor_air"


def with_treated_air(signals: Mapping[str, Any], layout: Layout) -> Mapping[str, Any]:
    """Add the air that leaves a stage ahead of the mixing box. A run holds only the mixture."""
    added: dict[str, Any] = {}
    for plant in layout.plants.values():
        for step in (each for each in plant.steps if each.outdoor_share):
            outdoor = air_at(signals, plant.intake)
            before, after = air_at(signals, step.inlet), air_at(signals, step.outlet)
            share = np.maximum(signals[step.outdoor_share], 1e-9)
            w = outdoor.w + (after.w - before.w) / share
            dry = outdoor.but(w=w, t=0.0)
            enthalpy = outdoor.h + (after.h - before.h) / share
            treated = dry.but(t=(enthalpy - dry.h) / dry.cp, m=share * after.m)
            added |= zip(port_names(_treated(step)), treated.to_port(), strict=True)
    return ChainMap(added, signals)  # type: ignore[arg-type]
