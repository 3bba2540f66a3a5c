import numpy as np
import psychrolib
import pytest
from ht import effectiveness_from_NTU
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from iec_fmu import Air, load_device
from iec_fmu.errors import ConvergenceWarning
from tests.models.air_samples import random_air

psychrolib.SetUnitSystem(psychrolib.SI)
COILS = ["cooling_coil", "chilled_water_coil"]
FULLY_OPEN = 274.15


def air(t, dew_point, m_flow=1.0):
    return Air.from_celsius(t, dew_point=dew_point, m_flow=m_flow)


@pytest.mark.parametrize("name", COILS)
def test_both_set_points_are_met_and_one_of_them_binds(name):
    rng = np.random.default_rng(2)
    inlet = random_air(rng, 300, (10, 35), (0.05, 0.7), wettest=0.018)
    t_set, dew_set = rng.uniform(13, 25, 300), rng.uniform(13, 20, 300)
    result = load_device(name)(inlet=inlet, T_set=t_set + 273.15, T_dew_set=dew_set + 273.15)
    margin = np.minimum(t_set - result.outlet.dry_bulb, dew_set - result.outlet.dew_point)
    assert margin.min() > -1e-6
    assert margin[result.Q_total > 0].max() < 0.16  # the band of 1 % below the humidity limit
    assert np.median(margin[result.Q_total > 0]) < 1e-6
    assert (result.outlet.T <= inlet.T + 1e-9).all()


@pytest.mark.parametrize("name", COILS)
def test_air_that_needs_nothing_passes_unchanged(name):
    result = load_device(name)(inlet=air([-10, 5, 12], -12), T_set=286.15)
    assert result.outlet.dry_bulb == pytest.approx([-10, 5, 12], abs=1e-12)
    assert not (result.Q_total.any() or result.range_excess.any())


@pytest.mark.parametrize("name", COILS)
def test_the_load_does_not_jump_at_the_humidity_limit(name):
    inlet = air(30, np.linspace(13.7, 14.2, 1001), 0.5)
    load = load_device(name)(inlet=inlet, T_set=310, T_dew_set=287.15).Q_total
    assert load[0] == 0
    assert np.abs(np.diff(load)).max() < 0.03 * load[-1]


def test_bypass_factor_is_the_textbook_mixture():
    result = load_device("cooling_coil", bypass_factor=0.15)(inlet=air(30, 20), T_set=286.15)
    surface, entering = (psychrolib.GetSatHumRatio(t, 101325) for t in (10, 20))
    assert result.outlet.dry_bulb == pytest.approx(13)
    assert result.outlet.humidity_ratio == pytest.approx(0.85 * surface + 0.15 * entering)


def test_the_load_leaves_out_what_goes_down_the_drain():
    """An air-side case of ASHRAE Standard 140, by its analytical solution."""
    inlet = Air.from_celsius(24.8678, humidity_ratio=0.0130538, m_flow=0.341154 * 1.0130538)
    result = load_device("cooling_coil")(inlet=inlet, T_set=273.15 + 14.9386)
    assert result.Q_total == pytest.approx(5550.8, rel=1e-4)
    assert result.H_liquid == pytest.approx(-result.condensate * 4186 * 14.9386)


def test_a_freezing_surface_is_flagged():
    assert load_device("cooling_coil", bypass_factor=0.4)(T_set=281.15).range_excess > 0.5


@pytest.mark.parametrize(
    ("dew_point", "capacity", "wet"),
    [(24, 47e3, (1, 1)), (13, 20e3, (0.1, 0.9)), (0, 18e3, (0, 0))],
)
def test_the_rating_point_is_reproduced_wet_partly_wet_or_dry(dew_point, capacity, wet):
    coil = load_device("chilled_water_coil", rated_capacity=capacity, rated_T_dew=f"{dew_point} C")
    result = coil(inlet=air(35, dew_point), T_set=FULLY_OPEN)
    assert wet[0] <= result.wet_fraction <= wet[1]
    assert (result.Q_total, result.m_water) == pytest.approx((capacity, 2.0), rel=1e-6)
    assert result.T_water_out == pytest.approx(279.82 + capacity / (2 * 4186))


def test_a_dry_coil_is_a_counter_flow_exchanger():
    coil = load_device("chilled_water_coil", rated_capacity=18e3, rated_T_dew="0 C")
    inlet = air(35, 0)
    c_air, c_water = inlet.m_dry * (1006 + 1860 * inlet.humidity_ratio), 2 * 4186

    def heat(ua, c_air):
        effectiveness = effectiveness_from_NTU(ua / c_air, c_air / c_water, "counterflow")
        return effectiveness * c_air * (35 - 6.67)

    rated = brentq(lambda ua: heat(ua, c_air) - 18e3, 1, 1e5)
    at_half_flow = rated * 1.25 / (0.5**-0.6 + 0.25)
    result = coil(inlet=air(35, 0, 0.5), T_set=FULLY_OPEN)
    assert result.Q_total == pytest.approx(heat(at_half_flow, c_air / 2), rel=1e-8)


def resolved(inlet, g_air, g_water, m_water):
    """The coil integrated along its depth on the true saturation curve: W, and the leaving °C."""
    m, cp = inlet.m_dry, 1006 + 1860 * inlet.humidity_ratio

    def rates(_, state):
        t, w, t_water = state

        def drying(surface):
            return g_air / cp * max(w - psychrolib.GetSatHumRatio(surface, 101325), 0)

        def heat(surface):
            sensible = g_air / cp * (1006 + 1860 * w) * (t - surface)
            return sensible + drying(surface) * (2501e3 + 1860 * t - 4186 * surface)

        surface = brentq(lambda s: heat(s) - g_water * (s - t_water), -90, 60, xtol=1e-6)
        return (
            -g_air * (t - surface) / (m * cp),
            -drying(surface) / m,
            -heat(surface) / m_water / 4186,
        )

    def leaving(t_water_out):
        start = [inlet.dry_bulb, inlet.humidity_ratio, t_water_out]
        return solve_ivp(rates, (0, 1), start, rtol=1e-5, atol=1e-8).y[:, -1]

    t_water_out = brentq(lambda t: leaving(t)[2] - 6.67, 8, 25, xtol=1e-4)
    return m_water * 4186 * (t_water_out - 6.67), leaving(t_water_out)[0]


def test_the_coil_agrees_with_one_resolved_along_its_depth():
    """The tolerances are the cost of a straight saturation line, measured away from the rating."""
    g_rated = brentq(lambda g: resolved(air(35, 24), g, 4 * g, 2.0)[0] - 47e3, 2e3, 4e3, xtol=0.5)
    for t, dew_point, m_flow, t_set in [
        (35, 24, 1, 16), (27, 16, 1, 13), (35, 12, 1, 14), (30, 20, 0.5, 13), (30, 2, 1, 14),
    ]:  # fmt: skip
        inlet = air(t, dew_point, m_flow)
        result = load_device("chilled_water_coil")(inlet=inlet, T_set=t_set + 273.15)
        g_air = g_rated * (inlet.m_dry / air(35, 24).m_dry) ** 0.6
        g_water = 4 * g_rated * ((result.m_water / 2 + 0.05) / 1.05) ** 0.8
        heat, t_out = resolved(inlet, g_air, g_water, result.m_water)
        assert result.Q_total == pytest.approx(heat, rel=0.02)
        assert t_out == pytest.approx(t_set, abs=0.3)


def test_a_coil_that_cannot_keep_up_shows_it_in_the_outlet():
    result = load_device("chilled_water_coil")(inlet=air(40, 28, 1.4), T_set=286.15)
    assert result.outlet.dry_bulb > 17
    assert result.m_water == pytest.approx(2.0)
    assert result.Q_total == pytest.approx(2.0 * 4186 * (result.T_water_out - 279.82))


def test_water_warmer_than_the_air_stays_shut_off():
    result = load_device("chilled_water_coil")(inlet=air(15, 5), T_set=283.15, T_water_in=293.15)
    assert (result.outlet.dry_bulb, result.m_water) == pytest.approx((15, 0))


@pytest.mark.parametrize("rating", [{"rated_capacity": 70e3}, {"rated_T_dew": "38 C"}])
def test_an_impossible_rating_is_flagged(rating):
    with pytest.warns(ConvergenceWarning):
        result = load_device("chilled_water_coil", **rating)()
    assert result.range_excess > 0
