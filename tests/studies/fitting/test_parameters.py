import numpy as np
import pytest
from scipy import stats

from iec_fmu import InputError, catalog, fit, load_device, save_device
from iec_fmu.models.coolers.fixed_effectiveness import FixedEffectiveness
from iec_fmu.studies.fitting import intervals
from iec_fmu.studies.fitting.problem import Problem
from iec_fmu.studies.fitting.reading import read_points
from tests.studies.fitting.rig import run_tests

SUPPLY, SUPPLY_COLUMN = "primary_out.dry_bulb_C", "primary_out dry_bulb [°C]"
DEVICES = map(load_device, catalog.device_files())
COOLERS = list({type(d.model): d.name for d in DEVICES if d.model.kind == "cooler"}.values())


def test_known_parameters_come_back_from_noisy_points():
    truth = {"nusselt": 9.5, "wettability": 0.8, "minor_losses": 3.0}
    points = run_tests(load_device("condensing_crossflow", **truth), exhaust=True)
    result = fit("condensing_crossflow", points, list(truth))
    for name, value in truth.items():
        found = result.parameters[name]
        assert found.value == result.device.values[name] == pytest.approx(value, rel=0.04)
        assert abs(found.value - value) < 0.75 * (found.high - found.low)  # three sigma
    figures = result.summary["quantities"][SUPPLY]
    assert figures["rmsd"] == pytest.approx(0.1, rel=0.35)
    assert figures["rmsd"] < figures["cross_validated_rmsd"] < figures["max_deviation"]
    assert not any("determine" in warning for warning in result.warnings)


@pytest.mark.parametrize("name", COOLERS)
def test_every_cooler_has_something_to_fit(name):
    """The tested unit has shorter plates, or a lower effectiveness, than the shipped one."""
    device = load_device(name)
    choices = "plate_length", "wet_effectiveness", "transfer_units"
    parameter = next(each for each in choices if each in device.values)
    points = run_tests(device.with_values({parameter: 0.85 * device.values[parameter]}), 2, noise=0)
    before = read_points(points, device)
    miss = device(before.conditions).primary_out.dry_bulb - before.measured[SUPPLY]
    assert fit(name, points).quantities[SUPPLY].rmsd < 0.3 * np.abs(miss).max()


def test_a_linear_fit_gives_the_textbook_interval_and_leave_one_out_error():
    """At a fixed effectiveness the temperature drop is a line through the origin."""
    points = run_tests(load_device("fixed_effectiveness", wet_effectiveness=0.7), 8, noise=0.3)
    exact = run_tests(load_device("fixed_effectiveness", wet_effectiveness=0.5), 8, noise=0)
    t_in = points["primary_in dry_bulb [°C]"]
    x, y = 2 * (t_in - exact[SUPPLY_COLUMN]), t_in - points[SUPPLY_COLUMN]
    slope = x @ y / (x @ x)
    misses = y - slope * x
    half = stats.t.ppf(0.975, 7) * np.sqrt(misses @ misses / 7 / (x @ x))
    result = fit("fixed_effectiveness", points)
    found, figures = result.parameters["wet_effectiveness"], result.summary["quantities"][SUPPLY]
    assert (found.low, found.high) == pytest.approx((slope - half, slope + half), rel=1e-6)
    assert figures["max_deviation"] == pytest.approx(np.abs(misses).max(), rel=1e-5)
    left_out = misses / (1 - x**2 / (x @ x))
    assert figures["cross_validated_rmsd"] == pytest.approx(np.sqrt(np.mean(left_out**2)), 1e-4)


def test_intervals_cover_the_truth_when_quantities_scatter_differently():
    rng = np.random.default_rng(0)
    jacobian, groups = rng.normal(size=(16, 2)), np.repeat([0, 1], 8)
    hits = []
    for _ in range(1000):
        readings = rng.normal(size=16) * np.where(groups, 5.0, 0.5)
        error = np.linalg.lstsq(jacobian, readings, rcond=None)[0]
        hits.append(
            abs(error) < intervals.half_widths(jacobian, jacobian @ error - readings, groups)
        )
    assert np.mean(hits) == pytest.approx(0.95, abs=0.025)


def test_the_derivatives_are_those_of_the_residuals():
    device = load_device("condensing_crossflow", wettability=0.8)
    points = read_points(run_tests(device, 4, exhaust=True), device)
    problem = Problem(device, points, {"gap": (0.001, 0.01), "wettability": (0, 1)})
    x = problem.start
    differences = [
        (problem.residuals(x + step, points) - problem.residuals(x - step, points)) / 2e-5
        for step in 1e-5 * np.eye(2)
    ]
    assert pytest.approx(np.array(differences), rel=1e-4, abs=1e-4) == problem.jacobian(x, points).T


def test_a_cooler_in_plain_python_is_fitted_by_differences():
    class Plain(FixedEffectiveness):
        traceable = False

        def compute(self, flat):
            return dict(load_device("fixed_effectiveness")(flat))

    points = run_tests(load_device("fixed_effectiveness", wet_effectiveness=0.6), 3, noise=0)
    result = fit(catalog.Component(Plain), points)
    assert result.device.values["wet_effectiveness"] == pytest.approx(0.6)


def test_a_parameter_without_effect_keeps_its_value_and_is_named():
    points = run_tests(load_device("fixed_effectiveness"), 6)
    result = fit("fixed_effectiveness", points, ["wet_effectiveness", "dry_effectiveness"])
    idle = result.parameters["dry_effectiveness"]
    assert (idle.value, idle.low, idle.high) == (0.6, -np.inf, np.inf)
    assert np.isfinite(result.parameters["wet_effectiveness"].high)
    assert ["cannot determine dry_effectiveness" in text for text in result.warnings] == [True]


def test_parameters_that_make_up_for_each_other_are_named():
    points = run_tests(load_device("fixed_effectiveness"), 6, exhaust=True)
    result = fit("fixed_effectiveness", points, ["dp_primary_rated", "m_primary_rated"])
    assert "dp_primary_rated: m_primary_rated can make up for it" in result.warnings[0]
    assert result.parameters["m_primary_rated"].high == np.inf


def test_a_weak_effect_is_named_even_without_scatter():
    points = run_tests(load_device("wet_coil_ntu"), 5, noise=0)
    assert "uncertain by over half" in fit("wet_coil_ntu", points, "film_thickness").warnings[0]


def test_ending_on_a_bound_and_a_poor_fit_are_named():
    points = run_tests(load_device("fixed_effectiveness", wet_effectiveness=0.5), 6)
    result = fit("fixed_effectiveness", points, {"wet_effectiveness": ("70%", 0.9)})
    assert result.parameters["wet_effectiveness"].value == pytest.approx(0.7)
    assert "ends on its bound of 0.7" in result.warnings[0]
    assert f"misses {SUPPLY}" in result.warnings[1]


def test_one_catalogue_point_gives_a_value_but_no_interval():
    points = run_tests(load_device("fixed_effectiveness", wet_effectiveness=0.6), 1, noise=0)
    result = fit("fixed_effectiveness", points)
    assert result.parameters["wet_effectiveness"].value == pytest.approx(0.6)
    assert result.parameters["wet_effectiveness"].high == np.inf
    assert result.validation == "none: too few points"
    assert "too few readings" in result.warnings[0]


def test_dry_points_bring_in_the_dry_effectiveness():
    truth = load_device("fixed_effectiveness", wet_effectiveness=0.7, dry_effectiveness=0.5)
    result = fit("fixed_effectiveness", run_tests(truth, 6, 0, spray=np.arange(6) % 2))
    assert [each.value for each in result.parameters.values()] == pytest.approx([0.7, 0.5])


def test_the_design_flow_moves_to_tests_at_another_size():
    points = run_tests(load_device("fixed_effectiveness").sized_for(3), 5)
    result = fit("fixed_effectiveness", points)
    assert result.device.values["primary_in.m_flow"] == np.median(points["primary_in flow [kg/s]"])
    assert any("outside the tests" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("device", "parameters", "message"),
    [
        ("condensing_crossflow", "nuselt", "Did you mean 'nusselt'"),
        ("condensing_crossflow", {"gap": "5..3mm"}, "runs backwards"),
        ("condensing_crossflow", {"gap": 0.004}, "must be a pair"),
        ("condensing_crossflow", {"gap": (3, 5)}, "If that is 3 mm"),
        ("condensing_crossflow", ["gap", "nusselt", "wettability"], "2 results for 3 parameters"),
        ("fan", None, "not a cooler"),
    ],
)
def test_bad_choices_are_refused(device, parameters, message):
    with pytest.raises(InputError, match=message):
        fit(device, run_tests(load_device("condensing_crossflow"), 2), parameters)


def test_the_device_file_keeps_the_5_to_95_percent_ranges(tmp_path):
    points = run_tests(load_device("fixed_effectiveness", wet_effectiveness=0.7), 8, noise=0.3)
    result, path = fit("fixed_effectiveness", points), tmp_path / "ours.toml"
    found = result.parameters["wet_effectiveness"]
    half = (found.high - found.value) * stats.t.ppf(0.95, 7) / stats.t.ppf(0.975, 7)
    save_device(result.device, path)
    device = load_device(path)
    assert device.ranges["wet_effectiveness"] == pytest.approx(
        found.value + np.array([-half, half])
    )
    assert device.ranges["pump_head"] == (3, 12)  # which the points say nothing of
    assert device.sized_for(9).with_values(drift=0).ranges == device.ranges
    assert "wet_effectiveness" not in device.with_values(wet_effectiveness=0.5).ranges
    text = path.read_text(encoding="utf-8")
    path.write_text(text.replace("\n[design]", "water_flow = [0.05, 0.2]\n[design]"), "utf-8")
    twice = load_device(path).sized_for(2 * device.values["primary_in.m_flow"])
    assert twice.ranges["water_flow"] == pytest.approx((0.1, 0.4))
    for bad, words in (("drift = 0.1", "a pair"), ("drift = [1, 0]", "backwards")):
        path.write_text(text.replace("\n[design]", f"{bad}\n[design]"), "utf-8")
        with pytest.raises(InputError, match=words):
            load_device(path)
