"""The control is tested inside `data_centre`, where outdoor air takes it through every mode."""

import numpy as np
import pytest

from iec_fmu import Air, load_system

SYSTEM = load_system("data_centre", cooler="fixed_effectiveness", **{"losses.scale": 0})


def outdoors(t, **values):
    return SYSTEM(values, outdoor=Air.from_celsius(t, relative_humidity=0.5))


def test_modes_follow_each_other_without_jumps():
    def largest_steps(points):
        result = outdoors(np.linspace(-20, 50, points))
        assert result.dry_share.max() > 0.99
        assert result.wet_share.max() == 1
        assert result.wet_share[-1] == result.dry_share[-1] == 0
        return [np.abs(np.diff(result[name])).max() for name in ("E_net", "wet_share", "dry_share")]

    # A jump would stay the same size however fine the steps.
    assert np.all(np.array(largest_steps(40_001)) < 0.5 * np.array(largest_steps(4_001)))


def test_the_spray_stays_off_in_frost():
    cold_supply = {"T_supply": 275.15, "T_dew_max": 274.15}
    t = np.linspace(-10, 15, 101)
    result = outdoors(t, **cold_supply)
    wet_bulb = Air.from_celsius(t, relative_humidity=0.5).wet_bulb
    assert result.Q_coil.min() > 0
    assert result.wet_share[wet_bulb < 2].max() == 0
    assert result.wet_share[wet_bulb > 5].min() == 1


@pytest.mark.parametrize("dear", [{"savings.water_price": 500}, {"cooler.pump_head": 1000}])
def test_the_spray_stays_off_when_it_costs_more_than_it_saves(dear):
    assert outdoors(28.0).wet_share == 1
    result = outdoors(28.0, **dear)
    assert result.wet_share == result.water_used == result.P_pump == 0
    assert result.dry_share == 1


def test_running_the_cooler_never_costs_money():
    rng = np.random.default_rng(2)
    outdoor = Air.from_celsius(
        rng.uniform(-20, 45, 2000), relative_humidity=rng.uniform(0, 1, 2000)
    )
    result = SYSTEM({"savings.water_price": rng.uniform(0, 20, 2000)}, outdoor=outdoor)
    assert result.cost_saving.min() >= -1e-15
    assert result.E_net.min() >= -1e-9


def test_humid_make_up_air_never_adds_load_or_reheat():
    system = load_system("data_centre", cooler="regenerative_ntu")
    t, humidity = np.meshgrid(np.linspace(15, 36, 80), np.linspace(0.3, 1, 80))
    result = system(outdoor=Air.from_celsius(t, relative_humidity=humidity))
    assert result.wet_share.max() > 0.5
    assert np.all(result.Q_coil <= result.Q_coil_baseline + 1e-6)
    assert result.Q_reheat.max() < 1e-2


def test_no_section_counts_as_wet_with_the_spray_turned_off():
    result = outdoors(np.linspace(20, 40, 2001), **{"cooler.spray": 0})
    assert ((result.dry_share > 0) & (result.dry_share < 1)).any()
    assert result.wet_share.max() == 0
