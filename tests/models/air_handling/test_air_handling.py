import psychrolib
import pytest

from iec_fmu import Air, load_device

psychrolib.SetUnitSystem(psychrolib.SI)


def air(t, rh, m_flow=1.0, p=101325.0):
    return Air.from_celsius(t, relative_humidity=rh, m_flow=m_flow, p=p)


def test_fan_power_is_volume_flow_times_rise_over_efficiency():
    inlet = air(20, 0.4, 2.0, p=84e3)
    volume = 2.0 / psychrolib.GetMoistAirDensity(20, inlet.humidity_ratio, 84e3)
    result = load_device("fan", pressure_rise=700, efficiency=0.5)(inlet=inlet)
    assert result.P_fan == pytest.approx(volume * 700 / 0.5, rel=1e-6)
    assert result.outlet.p == 84700


def test_ducts_use_up_the_fans_pressure_but_not_its_heat():
    free, ducted = load_device("fan")(), load_device("fan", duct_share=1)()
    assert ducted.outlet.p == 101325
    assert (ducted.outlet.T, ducted.P_fan) == (free.outlet.T, free.P_fan)


def test_heater_reaches_its_set_point_and_never_cools():
    inlet = air(30, 0.5)
    result = load_device("heater")(inlet=inlet, T_set=[343.15, 283.15])
    hot, cold = (psychrolib.GetMoistAirEnthalpy(t, inlet.humidity_ratio) for t in (70, 30))
    assert result.outlet.dry_bulb == pytest.approx([70, 30])
    assert result.Q_heat == pytest.approx([inlet.m_dry * (hot - cold), 0])


def test_pad_follows_the_wet_bulb_line():
    wet_bulb = psychrolib.GetTWetBulbFromRelHum(38, 0.2, 101325)
    result = load_device("evaporative_pad")(inlet=air(38, 0.2), effectiveness=[0.85, 1.0])
    assert result.outlet.wet_bulb == pytest.approx(wet_bulb, abs=2e-3)  # PsychroLib stops at 1e-3
    assert result.outlet.relative_humidity[1] == pytest.approx(1)
    # The share is that of humidity; in temperature it differs by the air's change of cp.
    assert (38 - result.outlet.dry_bulb[0]) / (38 - wet_bulb) == pytest.approx(0.85, abs=3e-3)
    assert result.water_used == pytest.approx(result.water_evaporated * 4 / 3)


def test_a_dry_pad_does_nothing_even_in_frost():
    result = load_device("evaporative_pad")(inlet=air(-5, 0.3), spray=[0.0, 1.0])
    assert result.outlet.dry_bulb[0] == pytest.approx(-5)
    assert (result.water_used[0], result.P_pump[0], result.range_excess[0]) == (0, 0, 0)
    assert result.range_excess[1] > 0.5


def test_pad_evaporates_no_more_than_is_pumped():
    result = load_device("evaporative_pad", water_flow=1e-3)(spray=0.5)
    assert result.water_evaporated == pytest.approx(5e-4)


def test_mixing_cold_and_warm_saturated_air_drains_fog():
    result = load_device("mixer")(inlet_a=air(2, 1.0), inlet_b=air(35, 1.0))
    assert result.outlet.relative_humidity == pytest.approx(1)
    assert result.condensate > 1e-3
    assert result.outlet.dry_bulb > 20  # the mean is 18.5 °C; the fog's latent heat stays


def test_mixer_ignores_an_inlet_without_flow():
    outlet = load_device("mixer")(inlet_a=air(-10, 0.1, 0.0, 8e4), inlet_b=air(25, 0.5)).outlet
    assert (outlet.dry_bulb, outlet.relative_humidity, outlet.p) == pytest.approx((25, 0.5, 101325))


def test_splitter_sends_the_fraction_to_outlet_a():
    result = load_device("splitter")(inlet=air(25, 0.5, 2.0), fraction=0.2)
    assert (result.outlet_a.m_flow, result.outlet_b.m_flow) == pytest.approx((0.4, 1.6))


def test_room_adds_its_gains_in_proportion_to_occupancy():
    supply = air(15, 0.7)
    result = load_device("room")(inlet=supply, occupancy=[1.0, 0.25, 0.0])
    rise = 8000 / (supply.m_dry * (1006 + 1860 * supply.humidity_ratio))
    assert result.Q_gain == pytest.approx([10000, 2500, 0], abs=1e-8)
    assert result.outlet.dry_bulb == pytest.approx([15 + rise, 15 + rise / 4, 15])
    assert result.water_added[0] == pytest.approx(2000 / 2.543e6, rel=1e-3)  # vapour at 23 °C
    assert not result.range_excess.any()


def test_a_starved_room_is_bounded_and_flagged():
    result = load_device("room")(inlet=air(15, 0.7, [0.05, 0.0]))
    assert result.outlet.dry_bulb == pytest.approx(55)
    assert (result.Q_gain < 5000).all()
    assert (result.range_excess > 0.5).all()


def test_water_condenses_in_a_room_that_cannot_hold_it():
    result = load_device("room", sensible_gain=0, latent_gain=2e4)(inlet=air(15, 0.9))
    assert result.outlet.relative_humidity == pytest.approx(1)
    assert result.water_added < 0.8 * 2e4 / 2.53e6
    assert result.range_excess > 0
