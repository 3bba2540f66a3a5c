import numpy as np
import pytest
from scipy.optimize import fsolve

from iec_fmu import Air, load_device, moist_air
from tests.models.air_samples import random_air
from tests.models.wheels import resolved_wheel

WHEELS = ["desiccant_wheel", "desiccant_curve_fit"]


def air(t, grams, m_dry=1.0, p=101325.0):
    w = np.asarray(grams) / 1000
    return Air.from_celsius(t, humidity_ratio=w, m_flow=np.asarray(m_dry) * (1 + w), p=p)


def potentials(kelvin, w):
    x = kelvin**1.490
    return np.array([-2865 / x + 4.344 * w**0.8624, x / 6360 - 1.127 * w**0.07969])


def entropy_flow(state):
    """W/K, of a mixture of ideal gases, from dry air and liquid water at 0 °C."""
    w, warming = state.humidity_ratio, np.log(state.T / 273.15)
    vapour = np.maximum(moist_air.vapour_pressure(w, state.p), 1e-30)
    of_air = 1006 * warming - 287.042 * np.log((state.p - vapour) / 101325)
    of_vapour = 2501e3 / 273.15 + 1860 * warming - 461.52 * np.log(vapour / 611.2)
    return state.m_dry * (of_air + w * of_vapour)


@pytest.mark.parametrize("t_regeneration", [50, 70, 90])
@pytest.mark.parametrize(("t", "grams"), [(25, 10), (32, 14), (35, 20)])
def test_balanced_wheel_is_jurinaks(t, grams, t_regeneration):
    process, hot = potentials(t + 273.15, grams / 1e3), potentials(t_regeneration + 273.15, 0.014)
    target = process + np.array([0.08, 0.8]) * (hot - process)
    kelvin, log_w = fsolve(lambda x: potentials(x[0], np.exp(x[1])) - target, [320, -5], xtol=1e-12)
    result = load_device("desiccant_wheel")(
        process_in=air(t, grams), regeneration_in=air(t_regeneration, 14)
    )
    assert (result.process_out.T, result.process_out.humidity_ratio) == pytest.approx(
        (kelvin, np.exp(log_w)), rel=1e-9
    )
    assert result.range_excess == 0


def test_the_resolved_wheel_settles_and_is_converged_on_its_grid():
    case = (30.0, 0.014), (85.0, 0.014), 0.28, 19.0
    usual, fine = resolved_wheel.turn(*case), resolved_wheel.turn(*case, cells=32, step=0.02)
    assert usual.drift < 1e-3
    assert usual.water == pytest.approx(fine.water, rel=0.005)


def test_it_dries_as_the_resolved_wheel_does_at_any_flow_ratio():
    """At points that the law was not derived from, within the error stated for those."""
    t, grams, hot, ratio = np.array(
        [(27, 12, 55, 0.26), (33, 17, 85, 0.28), (22, 11, 115, 0.3), (29, 15, 100, 0.6)]
    ).T
    resolved = resolved_wheel.at_best_speed((t, grams / 1e3), (hot, grams / 1e3), ratio, turns=9)
    result = load_device("desiccant_wheel")(
        process_in=air(t, grams), regeneration_in=air(hot, grams, ratio)
    )
    assert result.water_removed == pytest.approx(resolved.water, rel=0.11)
    assert not result.range_excess.any()


@pytest.mark.parametrize("name", WHEELS)
def test_a_wheel_enlarged_in_part_is_flagged(name):
    device = load_device(name)
    flows = ("process_flow", "process_in.m_flow", "regeneration_in.m_flow")
    result = device({each: 10 * device.values[each] for each in flows})
    assert result["validity.regeneration_load"] == pytest.approx(10) and result.range_excess > 0


def test_more_and_hotter_regeneration_air_dries_more():
    result = load_device("desiccant_wheel")(
        process_in=air(30, 14),
        regeneration_in=air(np.linspace(50, 90, 5)[:, None], 14, np.linspace(0, 0.95, 20)),
    )
    assert (np.diff(result.water_removed, axis=1) > 0).all()
    assert (np.diff(result.water_removed[:, 1:], axis=0) > 0).all()
    assert result.water_removed[:, 0] == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize(("t", "grams"), [(30, 14), (-20, 0.4), (20, 0)])
def test_equal_inlets_pass_unchanged(t, grams):
    result = load_device("desiccant_wheel")(
        process_in=air(t, grams), regeneration_in=air(t, grams, 0.4)
    )
    for outlet in (result.process_out, result.regeneration_out):
        assert (outlet.dry_bulb, 1e3 * outlet.humidity_ratio) == pytest.approx((t, grams), abs=1e-9)
    assert result.range_excess > 0


@pytest.mark.parametrize(
    ("process", "regeneration", "slack"),
    # In frost the potentials miss by a trace: 0.05 J/(kg·K) is 0.015 K of temperature.
    [((10, 45), (50, 90), 0.0), ((-30, 55), (-30, 120), 0.05)],
)
def test_the_wheel_keeps_the_second_law(process, regeneration, slack):
    rng = np.random.default_rng(3)
    inlets = random_air(rng, 2000, process), random_air(rng, 2000, regeneration)
    wheel = load_device("desiccant_wheel", rated_dp_process=0, rated_dp_regeneration=0)
    result = wheel(process_in=inlets[0], regeneration_in=inlets[1])
    made = entropy_flow(result.process_out) + entropy_flow(result.regeneration_out)
    made += result.condensate * 4186 * np.log(result.regeneration_out.T / 273.15)
    made -= sum(map(entropy_flow, inlets))
    assert (made / np.minimum(inlets[0].m_dry, inlets[1].m_dry)).min() >= -slack


@pytest.mark.parametrize("name", WHEELS)
@pytest.mark.parametrize("regeneration_flow", [0.1, 0.6, 1.5])
def test_bypass_is_linear_when_the_regeneration_air_follows(name, regeneration_flow):
    bypass, process = np.linspace(0, 1, 11), air(31, 16)
    result = load_device(name)(
        process_in=process,
        regeneration_in=air(75, 16, regeneration_flow * (1 - bypass)),
        bypass=bypass,
    )
    for quantity in ("enthalpy", "humidity_ratio"):
        values = getattr(result.process_out, quantity)
        line = values[0] + bypass * (getattr(process, quantity) - values[0])
        assert values == pytest.approx(line, rel=1e-9)
    assert result.water_removed[0] > 5e-4
    assert (result.P_drive[-1], result.P_fan[-1], result.range_excess[-1]) == (0, 0, 0)
    assert result.P_drive[:-1] == pytest.approx(50)


def test_fan_power_overcomes_both_pressure_drops():
    process, hot = air(30, 0, 0.5), air(70, 0, 1.0)
    result = load_device("desiccant_wheel")(process_in=process, regeneration_in=hot)
    assert (result.process_out.p, result.regeneration_out.p) == pytest.approx((101250, 101145))
    assert result.P_fan == pytest.approx((75 * 0.5 / process.density + 180 / hot.density) / 0.6)


def test_curve_fit_agrees_with_energyplus(shared):
    path = shared("reference/energyplus/desiccant.csv")
    columns = np.loadtxt(path, delimiter=",", skiprows=1, usecols=range(1, 14)).T
    p, _, _, heat, _, m_regeneration, t, m, w, _, t_out, _, w_out = columns
    result = load_device("desiccant_curve_fit").sized_for(1.84)(
        process_in=air(t, 1e3 * w, m, p), regeneration_in=air(t, 1e3 * w, 0.92, p)
    )
    assert len(t) == 288
    assert result.process_out.dry_bulb == pytest.approx(t_out, rel=1e-12)
    assert result.process_out.humidity_ratio == pytest.approx(w_out, rel=1e-12)
    assert result.Q_regeneration == pytest.approx(heat, rel=1e-12)
    assert result.m_regeneration == pytest.approx(m_regeneration, rel=1e-12)
    assert not result.range_excess.any()


def test_preheated_regeneration_air_saves_the_fits_heat():
    result = load_device("desiccant_curve_fit")(
        process_in=air(30, 14), regeneration_in=air(np.array([30, 75.5, 130]), 14, 0.5)
    )
    assert result.Q_regeneration / result.Q_regeneration[0] == pytest.approx([1, 0.5, 0])


@pytest.mark.parametrize(("t", "grams"), [(-2, 3), (52, 10), (20, 1.5), (40, 31)])
def test_curve_fit_is_off_and_flagged_outside_its_range(t, grams):
    result = load_device("desiccant_curve_fit")(
        process_in=air(t, grams), regeneration_in=air(t, grams, 0.5)
    )
    assert result.process_out.dry_bulb == pytest.approx(t)
    assert (result.water_removed, result.Q_regeneration) == pytest.approx((0, 0))
    assert result.range_excess > 0


@pytest.mark.parametrize("change", [{"regeneration_in.m_flow": 0.3}, {"face_velocity": 5}])
def test_curve_fit_flags_too_little_regeneration_air_or_an_unfitted_velocity(change):
    assert load_device("desiccant_curve_fit")(change).range_excess > 0.1
