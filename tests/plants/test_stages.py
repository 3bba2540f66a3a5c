"""Stages in plants of the user's own, and plants alone."""

import numpy as np
import pytest

from iec_fmu import Air, InputError, load_system
from iec_fmu.catalog import shipped_plants
from iec_fmu.plants import (
    Coil,
    Desiccant,
    Economiser,
    FreshAir,
    Hall,
    Heater,
    IndirectCooler,
    Pad,
    Recovery,
    system,
)

TRIM = [Coil(), Heater()]
QUICK = "fixed_effectiveness"


def outdoor_air(count, seed=3):
    rng = np.random.default_rng(seed)
    return Air.from_celsius(rng.uniform(-25, 45, count), relative_humidity=rng.uniform(0, 1, count))


def at(plant, outdoor):
    inlets = {inlet.name: plant.design_air(inlet.name) for inlet in plant.model.inlets}
    return plant(inlets | {"outdoor": outdoor})


@pytest.mark.parametrize("name", ["precooling", "data_centre", "desiccant_cooling", "two_stage"])
def test_no_conventional_stage_ever_costs_more_than_it_saves(name):
    result = at(load_system(name, cooler=QUICK), outdoor_air(1500))
    others = [
        key for key in result if key.startswith("cost_") and key[5:] not in ("hybrid", "saving")
    ]
    assert len(others) > 1
    for key in others:
        assert np.all(result[key] <= result.cost_coil + 1e-9), key


@pytest.mark.parametrize(
    ("name", "plant"),
    [("precooling", "enthalpy_wheel"), ("two_stage", "hybrid"), ("pennington", "hybrid")],
)
@pytest.mark.parametrize("humidity", [0.2, 0.7])
def test_a_plant_is_continuous_in_the_weather(name, plant, humidity):
    alone = load_system(name, plant=plant, **({"cooler": QUICK} if name == "two_stage" else {}))

    def steps(celsius):
        outdoor = Air.from_celsius(celsius, relative_humidity=humidity)
        return np.abs(np.diff(at(alone, outdoor).cost))

    # A jump would stay the same size however fine the steps.
    coarse = np.linspace(-25, 45, 2_001)
    sizes = steps(coarse)
    for index in np.argsort(sizes)[-10:]:
        assert steps(np.linspace(*coarse[index : index + 2], 301)).max() < 0.2 * sizes[index]


@pytest.mark.parametrize(("name", "plant"), shipped_plants())
def test_every_plant_stands_alone_without_a_loop(name, plant):
    alone = load_system(name, plant=plant)
    assert alone.name == f"{name}_{plant}"
    assert not alone.model.loops
    assert [each.name for each in alone.model.outlets] == ["supply"]
    assert {"T_supply", "T_dew_max"} <= {each.name for each in alone.model.inputs}


def test_a_plant_alone_keeps_the_systems_values_and_results():
    whole = load_system("precooling", cooler=QUICK, **{"enthalpy_wheel.effectiveness": 0.8})
    outdoor = outdoor_air(200)
    for plant in ("hybrid", "enthalpy_wheel"):
        alone = at(load_system(whole, plant=plant), outdoor)
        assert alone.cost == pytest.approx(at(whole, outdoor)[f"cost_{plant}"], rel=1e-12)


def test_a_second_stage_gets_the_exhaust_that_the_first_leaves():
    twice = system("twice", FreshAir(), hybrid=[Recovery(), Recovery(), *TRIM], coil=TRIM)
    free = {"losses.scale": 0, "losses.fan_heat": 0, "plate_exchanger.effectiveness": 0.3}
    free |= {"plate_exchanger_2.effectiveness": 0.4, "chiller.COP": 1}  # so that both pay
    result = twice(free)
    # Of 10 K the first takes 3, and leaves 4 between the streams, of which the second takes 1.6.
    saved = (result.Q_coil_baseline - result.Q_coil) / 1020
    assert saved == pytest.approx(4.6, abs=0.1)


def test_a_pad_stops_short_of_the_humidity_limit():
    plant = system("pad", FreshAir(supply_C=18), hybrid=[Pad(), Pad(), *TRIM], coil=TRIM)
    result = at(plant, outdoor_air(1000))
    assert (result.water_used > 0).sum() > 50
    assert np.all(result.Q_reheat <= result.Q_reheat_baseline + 1e-6)
    assert np.all(result.Q_coil <= result.Q_coil_baseline + 1e-6)


@pytest.mark.parametrize(
    ("service", "hybrid", "words"),
    [
        (Hall(), [Recovery()], "Recovery needs exhaust air"),
        (FreshAir(), [Economiser()], "needs return air"),
        (FreshAir(), [IndirectCooler(working="exaust")], "Did you mean 'exhaust'"),
        (FreshAir(), [Desiccant("exhaust"), Recovery("enthalpy_wheel")], "only plate exchangers"),
        (FreshAir(), [Recovery("cooling_coil")], "is a coil, not a recovery"),
        (FreshAir(), [Coil], "must be a list of stages"),
    ],
)
def test_a_plant_that_cannot_be_built_is_refused(service, hybrid, words):
    with pytest.raises(InputError, match=words):
        system("wrong", service, hybrid=hybrid, coil=TRIM)
