"""The dispatcher, against a slow search and against its own plants' subsets."""

from functools import cache

import numpy as np
import pytest

from iec_fmu import Air, load_system, run
from iec_fmu.catalog import shipped_plants
from iec_fmu.fmi.batch import compiled
from iec_fmu.plants import (
    Coil,
    Desiccant,
    Economiser,
    ExhaustPad,
    FreshAir,
    Hall,
    Heater,
    IndirectCooler,
    Pad,
    Recovery,
    Room,
    system,
)
from iec_fmu.weather import CLIMATES
from tests.plants.slow_search import dispatched_and_searched
from tests.weather_samples import all_climates, sampled

TRIM = [Coil(), Heater()]
RELEASED = (
    "precooling", "data_centre", "desiccant_cooling", "dew_point_cooling", "pennington",
    "two_stage",
)  # fmt: skip
SEARCHED = [
    *((name, "hybrid") for name in RELEASED),
    ("precooling", "enthalpy_wheel"),
    ("data_centre", "direct_evaporative"),
]


def worst_climate(name, plant, **values):
    """The dispatcher's cost over that of the search, which has all stages at its disposal."""
    weather = all_climates(every=365)
    (cost, unmet), _ = dispatched_and_searched(name, plant, weather, rounds=None, **values)
    assert unmet.max() < 0.01
    parts = (np.array_split(each, len(CLIMATES)) for each in (cost, searched(name, plant)))
    return max(ours.sum() / best.sum() for ours, best in zip(*parts, strict=True))


@cache
def searched(name, plant):
    return dispatched_and_searched(name, plant, all_climates(every=365), rounds=150)[1][0]


@pytest.mark.parametrize(("name", "plant"), SEARCHED)
def test_it_comes_within_a_tenth_of_a_slow_search(name, plant):
    assert worst_climate(name, plant) < 1.1


@pytest.mark.parametrize(
    ("name", "plant", "stage"),
    [
        ("data_centre", "direct_evaporative", "pad_control"),
        ("data_centre", "direct_evaporative", "economiser"),
        ("two_stage", "hybrid", "control"),
        ("pennington", "hybrid", "plate_exchanger_control"),
    ],
)
def test_that_test_fails_with_a_stage_disabled(name, plant, stage):
    assert worst_climate(name, plant, **{f"{stage}.enable": 0}) > 1.1


def random_chain(seed):
    rng = np.random.default_rng(seed)
    service = (Hall(), FreshAir(supply_C=18), Room(fresh_share=0.3), Room(fresh_share=1))[seed % 4]
    stages = [IndirectCooler(), Pad(), Economiser()]
    if seed % 2:
        stages[2:] = [Recovery(), Recovery("enthalpy_wheel"), ExhaustPad(), Desiccant()]
        stages.append(IndirectCooler(working="exhaust"))
    return service, [stages[place] for place in rng.permutation(len(stages))[:3]]


@cache
def with_subsets(seed):
    service, chain = random_chain(seed)
    subsets = {f"without_{at}": [*chain[:at], *chain[at + 1 :], *TRIM] for at in range(3)}
    return system("chain", service, min_speed=0.3, hybrid=[*chain, *TRIM], coil=TRIM, **subsets)


def over_best_subset(built, cost=None):
    series = run(built, all_climates(every=37)).series
    cost = series["cost_hybrid"] if cost is None else cost
    others = [series[name] for name in ("cost_coil", *(f"cost_without_{at}" for at in range(3)))]
    a_watt = 0.15 / 3.6e6
    return (cost + a_watt) / (np.min(others, axis=0) + a_watt)


@pytest.mark.parametrize("seed", [0, 1, 3])
def test_a_plant_costs_no_more_than_its_best_subset(seed):
    ratio = over_best_subset(with_subsets(seed))
    print(random_chain(seed), np.mean(ratio > 1.02), ratio.max())
    # Where two modes cost the same they are blended, and the blend may cost more than either.
    assert np.mean(ratio > 1.02) < 0.01
    assert ratio.mean() < 1.001


def test_that_test_fails_if_the_whole_plant_alone_lacks_a_stage():
    lacking = run(with_subsets(0), all_climates(every=37), {"economiser.enable": 0}).series
    assert np.mean(over_best_subset(with_subsets(0), lacking["cost_hybrid"]) > 1.02) > 0.2


PRICES = [
    {},
    {"savings.electricity_price": 0.001, "savings.water_price": 50},
    {"savings.electricity_price": 0, "savings.water_price": 0, "savings.heat_price": 0},
    {"savings.electricity_price": -0.1},
]


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("data_centre", {"coil": "none"}),
        ("data_centre", {"chiller": "chiller_eir", "chiller.capacity": 2500}),
        ("two_stage", {"coil": "none"}),
    ],
)
def test_unmet_hours_do_not_depend_on_prices(name, values):
    plant = {"plant": "hybrid", **values}
    unmet = np.array([run(name, all_climates(every=13), plant | x).series["unmet"] for x in PRICES])
    hours = (unmet > 0.1).sum(axis=1)
    assert 0 < hours.min() == hours.max() < 0.5 * unmet.shape[1]


def test_free_electricity_is_not_wasted_and_paid_electricity_is_taken():
    def power(electricity, others):
        prices = {"electricity": electricity, "heat": others, "water": others}
        values = {f"savings.{name}_price": price for name, price in prices.items()}
        summary = run("data_centre", sampled("tucson"), values).summary
        assert summary["unconverged_hours"] == summary["unmet_hours"] == 0
        return [summary["plants"][plant]["electricity_kWh"] for plant in ("hybrid", "coil")]

    hybrid, coil = power(0, 0)
    assert hybrid < 0.3 * coil
    hybrid, coil = power(-0.05, 1)
    assert hybrid >= coil


@pytest.mark.parametrize("name", ["two_stage", "dew_point_cooling", "data_centre"])
def test_every_hour_converges_at_part_flow(name):
    summary = run(name, "tucson", occupancy="0-24 30%; mon-fri 8-18").summary
    assert summary["unconverged_hours"] == summary["unmet_hours"] == 0


def at(plant, outdoor, **values):
    inlets = {inlet.name: plant.design_air(inlet.name) for inlet in plant.model.inlets}
    u, p, shape = plant.arguments(inlets | {"outdoor": outdoor} | values)
    return plant.result(compiled(plant.model)(u, p), shape, p)


def steepest(plant, output, humidity, refinements):
    """The ten largest steps of an output along the dry bulb, and the most left of each.

    A jump would stay the same size however fine the steps.
    """

    def steps(celsius):
        result = at(plant, Air.from_celsius(celsius, relative_humidity=humidity))
        return np.abs(np.diff(result[output]))

    coarse = np.linspace(-25, 45, 2_001)
    sizes = steps(coarse)
    for index in np.argsort(sizes)[-10:]:
        celsius, largest = coarse, index
        for _ in range(refinements):
            celsius = np.linspace(*celsius[largest : largest + 2], 301)
            largest = (fine := steps(celsius)).argmax()
        yield sizes[index], fine[largest]


@pytest.mark.parametrize(
    ("name", "plant"),
    [("precooling", "enthalpy_wheel"), ("two_stage", "hybrid"), ("pennington", "hybrid")],
)
@pytest.mark.parametrize("humidity", [0.2, 0.7])
def test_a_plants_cost_is_continuous_in_the_weather(name, plant, humidity):
    for step, left in steepest(load_system(name, plant=plant), "cost", humidity, 1):
        assert left < 0.2 * step


@pytest.mark.parametrize("name", RELEASED)
@pytest.mark.parametrize("humidity", [0.2, 0.7])
def test_a_change_of_mode_is_steep_but_no_jump(name, humidity):
    # At a cooler's frost limit, and from a wheel's drying to the coil's, it takes about 1e-11 K.
    refinements = 5 if name in ("precooling", "pennington", "desiccant_cooling") else 2
    plant = load_system(name, plant="hybrid")
    for step, left in steepest(plant, "P_electric", humidity, refinements):
        assert left < 0.2 * step


@pytest.mark.parametrize("name", RELEASED)
def test_a_runs_settings_fed_back_give_the_same_year(name):
    weather = all_climates(every=13)
    own = run(name, weather, plant="hybrid")
    settings = {key: np.round(x, 6) for key, x in own.series.items() if key.startswith("y_")}
    again = run(name, weather, plant="hybrid", control="external", inputs=settings)
    assert again.summary["unmet_hours"] == again.summary["unconverged_hours"] == 0
    for total in ("cost", "electricity_kWh", "water_m3"):
        ours, theirs = (each.summary["plants"]["hybrid"][total] for each in (own, again))
        assert theirs == pytest.approx(ours, rel=1e-3)


def test_every_plant_has_the_same_actuators_under_either_control():
    for name, plant in shipped_plants():
        own, external = (
            load_system(name, plant=plant, control=x) for x in ("dispatcher", "external")
        )
        outputs = [each.name for each in own.model.outputs if each.name.startswith("y_")]
        assert outputs == [each.name for each in external.model.inputs if each.name[:2] == "y_"]
        assert outputs
        assert "dispatcher" not in external.model.nodes


def test_the_spray_that_the_dispatcher_does_not_try_recovers_less_heat():
    plant = load_system("precooling", plant="hybrid", control="external")
    outdoor = Air.from_celsius(np.linspace(2, 16, 15), relative_humidity=0.6)
    for fan in (0.3, 1):
        settings = {"y_cooler": 1, "y_cooler_fan": fan, "y_coil": 0, "y_heater": 0}
        dry, wet = (at(plant, outdoor, **settings, y_cooler_spray=x).supply for x in (0, 1))
        assert np.all(dry.dry_bulb > wet.dry_bulb)


def test_a_valve_caps_the_coil_and_the_miss_is_reported():
    plant = load_system("precooling", plant="coil", control="external")
    result = at(plant, Air.from_celsius(30, humidity_ratio=0.002), y_coil=np.array([0, 0.25, 1]))
    assert result.supply.dry_bulb == pytest.approx([30, 22.5, 13])
    assert result.unmet == pytest.approx([17, 9.5, 0])
    assert at(plant, Air.from_celsius(3, humidity_ratio=0.002), y_heater=0).unmet == pytest.approx(
        10
    )


def test_a_fan_follows_the_cube_down_to_its_lowest_speed_and_then_cycles():
    plant = load_system("data_centre", plant="economiser", control="external")
    outdoor, opening = plant.design_air("return_air"), np.array([1, 0.6, 0.3, 0.15, 0])
    only_relief = {"losses.casing": 0, "losses.ducts": 120, "y_economiser": opening}
    power = at(plant, outdoor, **only_relief).P_auxiliary
    assert power[0] == pytest.approx(120 / outdoor.density / 0.6)
    assert 0.6**3 < power[1] / power[0] < 0.6**3 + 0.06  # the motor's and the drive's loss
    assert power[3:] == pytest.approx([power[2] / 2, 0])
    one_speed = at(plant, outdoor, **only_relief, **{"losses.min_speed": 1}).P_auxiliary
    assert one_speed == pytest.approx(opening * power[0])
