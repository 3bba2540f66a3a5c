"""What raises a cooler's flag, and what is only a note."""

import numpy as np
import pytest

from iec_fmu import Air, load_device
from iec_fmu.core.breaches import limit_sentences
from tests.models.coolers.properties import COOLERS

ON_BALANCES = [
    "condensing_crossflow", "condensing_counterflow", "spray_crossflow", "wet_coil_ntu",
    "regenerative_counterflow", "m_cycle",
]  # fmt: skip


def told(device, **given):
    warnings, notes = limit_sentences(device, device(given))
    return " ".join(warnings), " ".join(notes)


@pytest.mark.parametrize("name", COOLERS)
def test_too_little_water_is_flagged_but_a_spray_turned_down_is_not(name):
    device = load_device(name)
    need = device().water_evaporated
    assert not device(spray=np.array([0, 1e-3, 0.02, 0.1, 0.3, 0.7, 1])).range_excess.any()
    for spray in (1.0, 0.5):
        assert "Raise water_flow" in told(device, water_flow=0.3 * need, spray=spray)[0]
    assert "Raise water_flow" in told(device, water_flow=0.0)[0]
    assert device(water_flow=0.3 * need, spray=0).range_excess == 0


@pytest.mark.parametrize("name", ["condensing_crossflow", "m_cycle", "regenerative_counterflow"])
def test_a_supply_that_just_suffices_may_be_turned_down_too(name):
    device = load_device(name)
    enough = 1.25 * device().water_evaporated
    assert not device(water_flow=enough, spray=np.linspace(0, 1, 11)).range_excess.any()


def test_a_core_enlarged_by_hand_asks_for_its_water():
    device = load_device("regenerative_counterflow")
    larger = {"channel_pairs": 1710, "primary_in.m_flow": 6.913}
    assert "Raise water_flow" in told(device, **larger)[0]
    result = device(larger, water_flow=0.3)
    assert result.eps_wb == pytest.approx(device().eps_wb) and result.range_excess == 0


@pytest.mark.parametrize("name", ["condensing_crossflow", "wet_coil_ntu", "m_cycle"])
def test_working_air_left_behind_is_pointed_out(name):
    device = load_device(name)
    enlarged = ("channel_pairs", "water_flow", "primary_in.m_flow")
    assert "each inlet's m_flow" in told(device, **{n: 10 * device.values[n] for n in enlarged})[1]


@pytest.mark.parametrize("name", ON_BALANCES)
def test_air_cooler_than_the_papers_is_a_note_at_most(name):
    device = load_device(name)
    air = Air.from_celsius(18.0, relative_humidity=0.3)
    inlets = {
        i.name: air.replace(m_flow=device.design_air(i.name).m_flow) for i in device.model.inlets
    }
    warnings, notes = told(device, **inlets)
    assert warnings == ""
    assert "the primary inlet" in notes or name == "regenerative_counterflow"


@pytest.mark.parametrize("name", ["spray_regression", "wet_coil_regression"])
def test_a_regression_is_flagged_at_the_edge_of_its_data(name):
    assert (
        "the primary inlet"
        in told(
            load_device(name), **{"primary_in.forward.T": 291.15, "primary_in.forward.X_w": 0.005}
        )[0]
    )


@pytest.mark.parametrize("name", ["condensing_crossflow", "wet_coil_ntu", "regenerative_ntu"])
def test_a_laminar_coefficient_in_turbulent_flow_is_flagged(name):
    fast = {"primary_in.m_flow": 2.5}
    assert "surface=turbulent" in told(load_device(name), **fast)[0]
    assert "Reynolds" not in told(load_device(name, surface="turbulent"), **fast)[0]


@pytest.mark.parametrize("name", [name for name in COOLERS if name.startswith("commercial_")])
def test_a_commercial_device_is_inside_all_its_ranges(name):
    assert told(load_device(name)) == ("", "")


@pytest.mark.parametrize("name", COOLERS)
def test_frost_is_flagged_with_its_temperature_until_the_air_stops(name):
    device = load_device(name)
    cold = {i.name: Air.from_celsius(-8.0, relative_humidity=0.99) for i in device.model.inlets}
    running = {n: air.replace(m_flow=device.design_air(n).m_flow) for n, air in cold.items()}
    result = device(running)
    assert result["validity.frost"] == pytest.approx(265.15, abs=0.5) and result.range_excess > 0
    assert told(device, **{name: air.replace(m_flow=0.0) for name, air in cold.items()}) == ("", "")
