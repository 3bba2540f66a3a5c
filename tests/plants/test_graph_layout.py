"""A graph that is wired by hand is a system like any other."""

import gc
import weakref
from pathlib import Path

import pytest

from iec_fmu import InputError, load_device, load_system, run
from iec_fmu.plants import layout_of
from iec_fmu.studies.case_table import figures_of
from tests.report import samples

STORED = Path(__file__).parents[1] / "stored"
BARE_CORES = {
    "losses.scale": 0, "losses.fan_heat": 0, "losses.min_speed": 1, "control.heat_recovery": 0,
    "control.frost_by_wall": 0, "moisture_gain": 1,
}  # fmt: skip


def main_ducts(system):
    return {name: [x.node for x in of.steps] for name, of in layout_of(system).plants.items()}


def test_the_same_plants_give_the_same_totals_whether_wired_or_listed():
    weather, both = samples.weather(4700, 5000), {"savings.demand_charge": 12.0}
    wired, listed = (
        run(system, weather, values, cooler="fixed_effectiveness").summary
        for system, values in (
            (STORED / "release_203f839" / "precooling.py", both),
            ("precooling", both | BARE_CORES),
        )
    )
    assert listed.keys() - wired.keys() <= {key for key in listed if key.endswith("_kWh")}
    assert list(wired["plants"]) == ["hybrid", "coil"] and wired["baseline"] == "coil"
    for name, own in wired["plants"].items():
        assert own.keys() == listed["plants"][name].keys() and own["demand_cost"] > 0
        assert own["peak"] == listed["plants"][name]["peak"]
        same = pytest.approx(figures_of(listed["plants"][name]), rel=1e-4, abs=1e-6)
        assert figures_of(own) == same
    assert wired["cost_saving"] == pytest.approx(listed["cost_saving"], rel=1e-4)


@pytest.mark.parametrize("name", ["my_plant", "two_stage"])
def test_the_plants_differ_by_what_the_system_itself_outputs(name):
    values = {"savings.P_auxiliary_baseline": 40.0, "savings.regeneration_price": 0.01}
    result = run(samples.stored(name), samples.weather(), values)
    summary = result.summary
    against = summary["against"][summary["baseline"]]
    for key in ("E_saving_kWh", "E_net_kWh", "CO2_saving_kg", "primary_saving_kWh"):
        assert against[key] == pytest.approx(summary[key], rel=1e-12)
    assert against["cost_saving"] == pytest.approx(3600 * result.series["cost_saving"].sum())
    baseline = summary["plants"][summary["baseline"]]
    assert baseline["auxiliaries"] == {"fans, pumps and drives": pytest.approx(48 * 0.04)}


def test_what_a_graph_does_not_check_is_not_reported_as_met():
    plants = run(samples.stored("two_stage"), samples.weather()).summary["plants"]
    assert list(plants) == ["hybrid", "reference"]
    assert all(of["unmet_hours"] is of["room"] is None for of in plants.values())


def test_a_setting_can_be_one_plants_own():
    system, weather = samples.stored("two_stage"), samples.weather()
    plain, better = (
        run(system, weather, x).summary["plants"] for x in ({}, {"reference.chiller.COP": 9.0})
    )
    ratio = system.values["chiller.COP"] / 9.0
    assert better["hybrid"] == plain["hybrid"] and plain["hybrid"]["chiller_kWh"] > 0
    assert better["reference"]["cost"] == pytest.approx(ratio * plain["reference"]["cost"])


@pytest.mark.parametrize("source", ["meter.E_saving", "savings.E_saving"])
def test_only_a_node_savings_that_gives_the_systems_savings_meters_it(source):
    graph = samples.start("accounts")
    graph.add("savings", load_device("savings"))
    graph.set("savings.P_hybrid", 1.0)
    graph.set("savings.P_baseline", 3.0)
    graph.output("E_saving", source)
    summary = run(graph.build(), samples.weather(0, 2)).summary
    assert ("plants" in summary) == (source == "savings.E_saving")


def test_a_graph_that_outputs_e_saving_alone_gets_its_band():
    graph = samples.start("accounts")
    graph.add("savings", load_device("savings"))
    graph.set("savings.P_hybrid", 1000.0)
    graph.set("savings.P_baseline", 3000.0)
    graph.output("E_saving", "savings.E_saving")
    ranges = {"savings.P_hybrid": (500, 1500)}
    found = run(graph.build(), samples.weather(0, 1), uncertainty=ranges, draws=16, threads=1)
    band = found.summary["uncertainty"]["E_saving_kWh"]
    assert band == pytest.approx({"p5": 1.5, "p50": 2.0, "p95": 2.5}, abs=0.01)
    assert found.summary["uncertainty"]["wins"] == 1 and "E_saving" in found._repr_html_()


def test_what_needs_stages_is_refused_with_the_remedy():
    system = samples.stored("two_stage")
    assert load_system(system, baseline="reference").model is system.model
    for asked in ({"plant": "hybrid"}, {"autosize": True}, {"baseline": "economiser"}):
        with pytest.raises(InputError, match=r"lists no stages.*iec_fmu\.plants\.system"):
            load_system(system, **asked)


@pytest.mark.parametrize("cooler", ["fixed_effectiveness", "regenerative_ntu"])
def test_a_stage_is_one_step_and_controls_are_none(cooler):
    assert main_ducts(samples.stored("my_plant", cooler)) == {
        "hybrid": ["wheel", "cooler", "coil", "heater"],
        "coil": ["baseline_coil", "baseline_heater"],
    }


def test_a_twin_on_its_own_air_is_the_baseline_and_one_in_series_is_not():
    assert main_ducts(samples.branched()) == {
        "hybrid": ["fan", "split", "iec", "bypass", "coil", "join"],
        "reference": ["reference"],
    }
    graph = samples.start("two_fans")
    graph.add("first", load_device("fan"))
    graph.add_twin("second", "first")
    graph.connect("outdoor", "first.inlet")
    graph.connect("first.outlet", "second.inlet")
    assert main_ducts(graph.build()) == {"system": ["first", "second"]}


def test_a_system_within_a_system_is_one_step_and_is_not_kept_alive():
    graph = samples.start("outer")
    graph.add("unit", samples.bare())
    graph.connect("outdoor", "unit.outdoor")
    system = graph.build()
    assert main_ducts(system) == {"system": ["unit"]}
    model = weakref.ref(system.model)
    del system
    gc.collect()
    assert model() is None
