import itertools
import random
import re
from collections import defaultdict

import numpy as np
import psychrolib
import pytest

import iec_fmu
from iec_fmu.catalog import system_files
from iec_fmu.plants import layout_of
from iec_fmu.plants.as_built import with_treated_air
from iec_fmu.report import schematic
from iec_fmu.report.air_path import AirPath
from iec_fmu.report.wording import Units
from tests.report import samples


def schematics(run):
    return {x.plant: x for x in schematic.of_run(run, Units())}


def path(system, plant):
    loaded = iec_fmu.load_system(system)
    return AirPath(loaded.model, layout_of(loaded), plant)


@pytest.mark.parametrize(
    ("system", "plant", "entering", "met"),
    [
        ("precooling", "hybrid", {"outdoor air", "exhaust air"}, ["indirect cooler"]),
        ("data_centre", "economiser", {"return air", "outdoor air"}, ["economiser"]),
        (
            "office", "hybrid", {"outdoor air", "return air"},
            ["indirect cooler", "mixing box with economiser", "DX coil", "heater", "supply fan"],
        ),
        ("two_stage", "hybrid", {"outdoor air", "return air"}, ["mixing box with economiser"]),
    ],
)  # fmt: skip
def test_a_plant_is_drawn_as_it_would_be_built(system, plant, entering, met):
    drawn = path(system, plant)
    assert [step.label for step in drawn.steps][: len(met)] == met
    inlets = (port for step in drawn.steps for port in step.inlets if not drawn.owner(port))
    assert set(map(drawn.origin, inlets)) == entering


def test_every_shipped_plant_is_one_duct_without_node_names():
    for system in map(iec_fmu.load_system, system_files()):
        layout = layout_of(system)
        for name, plant in layout.plants.items():
            (steps,) = AirPath(system.model, layout, name).ducts
            ends = [plant.intake, *(step.outlet for step in steps)]
            assert [step.inlet for step in steps] == ends[:-1] and ends[-1] == plant.supply
            assert not re.search("[_.]|baseline|control", " ".join(x.label for x in steps))


def test_the_states_are_the_design_day_s_and_agree_with_psychrolib():
    psychrolib.SetUnitSystem(psychrolib.SI)
    run = samples.sized()
    pressure = run.summary["sizing"]["conditions"][0]["pressure_Pa"]
    for name, drawn in schematics(run).items():
        day, states = (
            run.summary["plants"][name]["design_day"],
            {x["label"]: x for x in drawn.states},
        )
        assert day["condition"].replace("_", " ") in drawn.when
        for given in (x for x in day["states"] if x["label"] in ("Return air", "Supply air")):
            assert states[given["label"]]["dry_bulb_C"] == pytest.approx(given["dry_bulb_C"])
        for state in drawn.states:
            t, w = state["dry_bulb_C"], state["humidity_g_kg"] / 1000
            bulb = psychrolib.GetTWetBulbFromHumRatio(t, w, pressure)
            assert state["wet_bulb_C"] == pytest.approx(bulb, abs=0.05)  # ducts lose some pressure
        (drawing,) = drawn.drawings
        assert {mark for *_, mark in drawing.marks} == {x["mark"] for x in drawn.states}


def test_the_design_day_lists_the_states_of_the_schematic_in_their_order():
    run = samples.sized("office", "golden")
    listed = run.summary["plants"]["hybrid"]["design_day"]["states"][2:]
    drawn = {x["label"]: x["dry_bulb_C"] for x in schematics(run)["hybrid"].states}
    assert [x["after"] for x in listed] == [
        "cooler",
        "economiser",
        "dx_coil",
        "heater",
        "supply_fan",
    ]
    assert all(x["dry_bulb_C"] == drawn[x["label"]] for x in listed)


def test_the_air_after_a_cooler_on_the_outdoor_air_is_the_core_s_own():
    run = samples.sized("office", "golden")
    layout = layout_of(run.system)
    treated = AirPath(run.system.model, layout, "hybrid").steps[0].outlet
    series = with_treated_air(run.series, layout)
    share = series[next(x.outdoor_share for x in layout.plants["hybrid"].steps if x.outdoor_share)]
    whole = (series["wet_share"] > 0.9999) & (share < 0.9)
    assert whole.sum() > 5
    gap = series[f"{treated}.forward.T"] - series["cooler.primary_out.forward.T"]
    assert np.abs(gap[whole]).max() < 0.3  # the heat of the fan that makes up the core's drop


def words(drawn):
    return " ".join(text for each in drawn.drawings for _, _, text, _ in each.texts)


def test_a_graph_shows_its_equipment_and_no_controls():
    shown = words(schematics(samples.wired())["hybrid"])
    for label in ("Desiccant wheel", "Indirect cooler", "Chiller", "Exhaust air", "Supply air"):
        assert label in shown
    assert not re.search("control|dry cooler|dampers|savings", shown, re.IGNORECASE)


def test_branches_are_named_at_both_ends():
    shown = words(schematics(iec_fmu.run(samples.branched(), samples.weather(0, 1)))["hybrid"])
    for label in ("To pad", "From split", "To iec", "From pad", "To join", "From bypass"):
        assert label in shown


def test_any_graph_has_each_unit_once_and_no_boxes_overlap():
    names = ("fan", "mixer", "splitter", "fixed_effectiveness")
    devices, still = list(map(iec_fmu.load_device, names)), defaultdict(lambda: [0.0])
    for seed in range(40):
        choose, graph = random.Random(seed), samples.start("random")
        nodes = {f"n{index}": choose.choice(devices) for index in range(choose.randint(1, 8))}
        for name, device in nodes.items():
            graph.add(name, device)
            if device.name == "splitter":
                graph.set(f"{name}.fraction", 0.5)
        outlets = [f"{n}.{port.name}" for n, part in nodes.items() for port in part.model.outlets]
        for name, device in nodes.items():
            for inlet in device.model.inlets:
                graph.sense(choose.choice(["outdoor", *outlets]), f"{name}.{inlet.name}")
        system = graph.build()
        drawn = AirPath(system.model, layout_of(system), "system")
        drawings = schematic._Sheet(drawn, still, 0, Units()).drawings
        assert sorted(box[5] for each in drawings for box in each.boxes) == sorted(nodes), seed
        for drawing in drawings:
            for x, y, width, height, *_ in drawing.boxes:
                assert 0 <= x <= drawing.width - width and 0 <= y <= drawing.height - height, seed
            for a, b in itertools.combinations(drawing.boxes, 2):
                assert a[0] + a[2] <= b[0], seed
