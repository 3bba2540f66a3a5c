import casadi
import numpy as np
import psychrolib
import pytest
from CoolProp.HumidAirProp import HAPropsSI

from iec_fmu.physics import moist_air as air
from iec_fmu.physics.stream import Stream, drain_fog, mix

psychrolib.SetUnitSystem(psychrolib.SI)


def random_air(count, coldest=-40.0, hottest=150.0):
    rng = np.random.default_rng(1)
    t, p = rng.uniform(coldest, hottest, count), rng.uniform(60e3, 110e3, count)
    most = np.minimum(air.saturation_humidity_ratio(t, p), 1.0)
    return t, np.maximum(most * rng.uniform(0, 1, count) ** 2, 1e-6), p


def test_properties_match_psychrolib():
    for t, w, p in zip(*random_air(300), strict=True):
        assert air.saturation_pressure(t) == pytest.approx(psychrolib.GetSatVapPres(t), rel=1e-12)
        assert air.enthalpy(t, w) == pytest.approx(psychrolib.GetMoistAirEnthalpy(t, w), rel=1e-12)
        assert air.density(t, w, p) == pytest.approx(psychrolib.GetMoistAirDensity(t, w, p), 1e-6)
        reference = psychrolib.GetTDewPointFromHumRatio(t, w, p)
        assert air.dew_point(w, p) == pytest.approx(reference, abs=0.01)


def test_wet_bulb_matches_psychrolib_where_that_is_well_defined():
    """PsychroLib fails above the boiling point, and picks either of two roots near 0 °C."""
    t, w, p = random_air(1500, hottest=85.0)
    ours = air.wet_bulb(t, w, p)
    theirs = np.array([*map(psychrolib.GetTWetBulbFromHumRatio, t, w, p)])
    assert np.abs(ours - theirs)[np.abs(ours) > 1.5].max() < 0.01


def test_wet_bulb_solves_its_balance_everywhere():
    t, w, p = random_air(50_000)
    w[::5] = 0.0
    t[::7], w[::7] = np.linspace(0, 14, len(t[::7])), np.linspace(0.0034, 0, len(t[::7]))
    wet = air.wet_bulb(t, w, p)
    assert air.humidity_ratio_from_wet_bulb(t, wet, p) == pytest.approx(w, abs=1e-11)
    assert np.all((wet <= t + 1e-9) & (wet >= air.dew_point(w, p) - 1e-9))


@pytest.mark.parametrize(("t", "w"), [(105, 0.01), (120, 0.0), (150, 0.05), (150, 0.8), (20, 0.0)])
def test_wet_bulb_of_hot_or_bone_dry_air_matches_coolprop(t, w):
    reference = HAPropsSI("B", "T", t + 273.15, "W", w, "P", 101325) - 273.15
    # CoolProp's air is a real gas, which moves the wet bulb by up to 0.15 K.
    assert air.wet_bulb(t, w, 101325.0) == pytest.approx(reference, abs=0.15)


def test_the_models_wet_bulb_is_continuous_through_freezing():
    wet = air.liquid_wet_bulb(5.0, np.linspace(0, 0.005, 5001), 101325.0)
    assert wet[0] < 0 < wet[-1]
    assert 0 < np.diff(wet).min() <= np.diff(wet).max() < 0.002


def test_bone_dry_air_has_the_lowest_dew_point():
    assert air.dew_point(0.0, 101325.0) == pytest.approx(-100.0)


@pytest.mark.parametrize("function", [air.wet_bulb, air.density, air.relative_humidity])
def test_traced_functions_give_the_same_values_and_true_slopes(function):
    x = casadi.SX.sym("x", 3)
    value = function(*casadi.vertsplit(x))
    traced = casadi.Function("f", [x], [value, casadi.gradient(value, x)])
    for t, w, p in zip(*random_air(20), strict=True):
        result, gradient = traced([t, w, p])
        slope = (function(t + 1e-4, w, p) - function(t - 1e-4, w, p)) / 2e-4
        assert float(result) == pytest.approx(function(t, w, p), rel=1e-12)
        assert float(gradient[0]) == pytest.approx(slope, rel=1e-5)


def test_mixing_and_draining_fog_conserve_energy_and_water():
    cold, hot = (Stream(1.0, t, air.saturation_humidity_ratio(t, 1e5), 1e5) for t in (-30.0, 70.0))
    mixed, fog = drain_fog(mix(cold, hot))
    assert fog > 0
    assert air.relative_humidity(mixed.t, mixed.w, mixed.p) == pytest.approx(1.0, abs=1e-10)
    assert mixed.m * mixed.w + fog == pytest.approx(cold.w + hot.w, rel=1e-12)
    assert mixed.m * mixed.h + fog * 4186 * mixed.t == pytest.approx(cold.h + hot.h, rel=1e-12)


def test_the_solvers_polynomial_follows_the_saturation_curve():
    t = np.linspace(-102, 202, 3041)
    np.testing.assert_allclose(air.quick_pressure(t), air.saturation_pressure(t), rtol=2e-10)


def test_a_trace_of_fog_is_drained_at_any_temperature():
    t = np.linspace(-73, 200, 274)
    saturated = air.saturation_humidity_ratio(t, 2e6)
    fog = [drain_fog(Stream(1.0, t, share * saturated, 2e6))[1] for share in (0.999, 1.001)]
    assert np.all(fog[0] == 0) and np.all(fog[1] > 0)
