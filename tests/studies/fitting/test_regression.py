from functools import cache

import numpy as np
import pytest

from iec_fmu import Air, InputError, fit_regression, load_device, save_device
from iec_fmu.models.coolers.spray.spray_regression import TABLE_4
from tests.models.test_components import (
    evaluate,
    largest_jump,
    random_points,
    slopes,
    with_flows_stopped,
)
from tests.studies.fitting.rig import run_tests

SUPPLY = "primary_out.dry_bulb_C"
SOURCES = ["spray_crossflow", "regenerative_counterflow"]


@cache
def surrogate(name):
    return fit_regression(name)


def test_a_factorial_on_cominos_regression_returns_table_4():
    source = load_device("spray_regression")
    ranges = {"secondary_flow": (0.85, 1.15), "water": (0.7, 1.3), "T_secondary": "25..36C"}
    result = fit_regression(source, ranges=ranges)
    terms = {
        "T_primary__T_secondary": 6,
        "T_primary__W_secondary": 7,
        "T_secondary__W_secondary": 10,
    }
    for term, row in terms.items():  # those without a flow, whose unit differs here
        for column, response in enumerate(result.device.model.responses):
            found = result.parameters[f"{response}__{term}"].value
            assert 1000 * found == pytest.approx(TABLE_4[row][column], rel=1e-5)
    assert len(result.parameters) == 3 * 16
    assert result.summary["quantities"][SUPPLY]["cross_validated_max_deviation"] < 1e-6
    assert result.valid_range["T_secondary"] == pytest.approx((298.15, 309.15))


@pytest.mark.parametrize("name", SOURCES)
def test_a_surrogate_stands_in_for_its_source(name):
    source, result = load_device(name), surrogate(name)
    assert result.summary["quantities"][SUPPLY]["cross_validated_max_deviation"] < 0.5
    for spray, kelvin in ((1.0, 0.5), (0.0, 0.1)):
        ours, theirs = (each.sized_for(3)(spray=spray) for each in (result.device, source))
        assert pytest.approx(theirs.primary_out.T, abs=kelvin) == ours.primary_out.T
        assert ours.primary_out.m_flow == pytest.approx(theirs.primary_out.m_flow)
        assert ours.water_used == pytest.approx(theirs.water_used, rel=0.1)
        assert (ours.P_fan, ours.P_pump) == pytest.approx((theirs.P_fan, theirs.P_pump), rel=0.1)
        assert ours.range_excess < 1e-9


def test_second_order_terms_help_over_a_wide_range():
    wide = {"T_primary": "26..60C", "W_primary": "3..18g/kg", "water": (1, 1)}
    first, second = (
        fit_regression("regenerative_counterflow", ranges=wide, second_order=order).summary
        for order in (False, True)
    )
    errors = [each["quantities"][SUPPLY]["cross_validated_rmsd"] for each in (first, second)]
    assert errors[1] < errors[0] / 4


def test_noisy_test_points_give_the_cooler_behind_them():
    truth = load_device("fixed_effectiveness", dp_primary_rated=70)
    truth = truth.sized_for(2.0)
    points = run_tests(truth, 70, exhaust=True, spray=np.arange(70) % 10 > 0)
    points["spray"] = points["spray"] * 1.0
    result = fit_regression("wet_coil_ntu", points)
    values, figures = result.device.values, result.summary["quantities"][SUPPLY]
    # Above the noise of 0.1 K: when dry, the form varies with the flow and this cooler does not.
    assert figures["rmsd"] < figures["cross_validated_rmsd"] < 0.3
    assert values["dp_primary_exponent"] == pytest.approx(2, abs=0.03)
    inlets = {
        "primary_in": Air.from_celsius(36, humidity_ratio=0.008, m_flow=2),
        "secondary_in": Air.from_celsius(26, humidity_ratio=0.009, m_flow=2),
    }
    ours, theirs = result.device(inlets), truth(inlets)
    assert pytest.approx(theirs.primary_out.T, abs=0.1) == ours.primary_out.T
    assert pytest.approx(theirs.secondary_out.T, abs=0.1) == ours.secondary_out.T
    assert ours.dp_primary == pytest.approx(70, rel=0.01)
    assert abs(ours.energy_imbalance) < 0.02 * ours.Q_total
    wet = points["primary_in dry_bulb [°C]"][points["spray"] > 0] + 273.15
    assert result.valid_range["T_primary"] == pytest.approx((wet.min(), wet.max()))
    assert result.warnings == [
        "These are not in the tests, and so are taken from wet_coil_ntu: dp_secondary."
    ]


def test_dry_points_give_the_dry_effectiveness():
    truth = load_device("wet_coil_ntu", nusselt=5)
    points = run_tests(truth, 12, noise=0, spray=np.arange(12) % 3 / 2)
    fitted = fit_regression("wet_coil_ntu", points).device
    assert fitted(spray=0).Q_total == pytest.approx(truth(spray=0).Q_total, rel=0.02)


def test_curvature_between_the_corners_draws_a_warning():
    result = fit_regression("regenerative_counterflow", ranges={"W_primary": "2..20g/kg"})
    assert any("Away from the fitted points" in warning for warning in result.warnings)


def test_few_points_give_a_linear_fit_and_say_so():
    result = fit_regression(
        "fixed_effectiveness", run_tests(load_device("fixed_effectiveness"), 10)
    )
    assert len(result.parameters) == 6
    assert any("left out: T_primary·T_secondary" in warning for warning in result.warnings)
    assert result.device().energy_imbalance == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("name", SOURCES)
def test_outside_its_range_it_is_bounded_flagged_and_balanced(name):
    device = surrogate(name).device
    points = random_points(device, 500)
    result, inlets = device(points), [points[inlet.name] for inlet in device.model.inlets]
    outlets = result.primary_out, result.secondary_out

    def gain(quantity):
        def total(streams):
            return sum(air.m_dry * getattr(air, quantity) for air in streams)

        return total(outlets) - total(inlets)

    imbalance = result.get("energy_imbalance", 0.0)
    assert gain("enthalpy") - result.H_liquid + imbalance == pytest.approx(0, abs=1e-4)
    assert gain("humidity_ratio") == pytest.approx(result.water_evaporated - result.condensate)
    assert np.abs(imbalance * (result.range_excess > 0.1) * (points["spray"] > 0.7)).max() < 1e-4
    coldest = np.minimum(inlets[0].dry_bulb, inlets[-1].dew_point) - 1e-6
    warmest = np.maximum(inlets[0].dry_bulb, inlets[-1].dry_bulb) + 0.8  # a wet bulb over frost
    assert ((coldest < outlets[0].dry_bulb) & (outlets[0].dry_bulb < warmest)).all()
    assert (result.range_excess[(inlets[0].dry_bulb < 27) & (points["spray"] > 0)] > 0).all()


@pytest.mark.parametrize("name", SOURCES)
def test_it_is_continuous_with_finite_derivatives(name):
    device = surrogate(name).device
    u, p, _ = device.arguments(random_points(device, 30))
    u = np.vstack([u, *with_flows_stopped(device, u, 0.0)])
    assert np.isfinite(evaluate(device, u, p)).all()
    assert np.isfinite(slopes(device, u, p)).all()
    assert largest_jump(device) < 1e-4


def test_humid_primary_air_is_flagged():
    device = surrogate("spray_crossflow").device
    humid = Air.from_celsius(35, dew_point=24)
    assert device(primary_in=humid, secondary_in=device.design_air("secondary_in")).range_excess > 0


@pytest.mark.parametrize("name", SOURCES)
def test_its_file_gives_the_same_results(name, tmp_path):
    save_device(surrogate(name).device, tmp_path / "ours.toml")
    assert dict(load_device(tmp_path / "ours.toml")()) == pytest.approx(
        dict(surrogate(name).device()), rel=1e-9, abs=1e-7
    )


def test_bad_requests_are_refused():
    points = run_tests(load_device("fixed_effectiveness"), 4)
    with pytest.raises(InputError, match="5 or more wet points"):
        fit_regression("fixed_effectiveness", points)
    with pytest.raises(InputError, match="Leave out the ranges"):
        fit_regression("fixed_effectiveness", points, ranges={"water": (0.5, 1)})
    with pytest.raises(InputError, match="Did you mean 'T_primary'"):
        fit_regression("fixed_effectiveness", ranges={"T_primry": (300, 310)})
    with pytest.raises(InputError, match="If that is 25 °C"):
        fit_regression("fixed_effectiveness", ranges={"T_primary": (25, 40)})
    with pytest.raises(InputError, match="too narrow"):
        fit_regression("fixed_effectiveness", ranges={"water": (0.95, 1)})
