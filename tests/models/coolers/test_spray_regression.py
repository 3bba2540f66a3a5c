import numpy as np
import pytest

from iec_fmu import Air, load_device
from iec_fmu.core.tracing import trace
from iec_fmu.models.coolers.spray._spray_cooler import ENVELOPE, LITRES_AN_HOUR
from iec_fmu.models.coolers.spray.spray_regression import published
from iec_fmu.studies.validation import comino_paper

COOLER = load_device("spray_regression")


def run(*point):
    return comino_paper.indexes("spray_regression", *point)


def test_table_4_by_hand():
    """With every factor at 1, each output is the sum of its column."""
    assert published(dict.fromkeys(ENVELOPE, 1.0)) == pytest.approx([-0.27748, 3.80182, 1.00847])


def test_it_is_the_polynomial_inside_the_envelope():
    points = np.random.default_rng(0).uniform(*np.array(list(ENVELOPE.values())).T, (300, 5)).T
    supply, exhaust_t, exhaust_x = published(dict(zip(ENVELOPE, points, strict=True)))
    ours = run(*points)
    assert points[0] - ours["ΔTp"] == pytest.approx(supply, abs=1e-8)
    assert points[1] - ours["ΔTs"] == pytest.approx(exhaust_t, abs=1e-8)
    assert points[2] + ours["ΔXs"] == pytest.approx(exhaust_x, abs=1e-8)


@pytest.mark.parametrize(
    ("case", "water", "measured", "allowed"),
    [("A", 30.0, 10.9, 0.5), ("A", 65.0, 11.6, 0.5), ("B", 65.0, 33.7, 0.8)],
)
def test_measured_cooling(case, water, measured, allowed):
    assert run(*comino_paper.CASES[case], water)["ΔTp"] == pytest.approx(measured, abs=allowed)


def test_dry_operation_has_the_measured_effectiveness_not_the_polynomials():
    # At the tested 31 and 50 °C it is exact; case A's cooler air conducts a little less.
    assert run(35.0, 30.0, 13.3, 3.7, 0.0)["ΔTp"] == pytest.approx(0.621 * 5, rel=0.01)
    assert COOLER(spray=0).range_excess == 0


def test_twice_the_plates_with_twice_the_flows_give_the_same_air():
    doubled = {
        name: 2 * COOLER.values[name]
        for name in ("channel_pairs", "water_flow", "primary_in.m_flow", "secondary_in.m_flow")
    }
    one, two = COOLER(), COOLER(doubled)
    assert pytest.approx(one.primary_out.T, abs=1e-8) == two.primary_out.T
    assert two.secondary_out.X_w == pytest.approx(one.secondary_out.X_w)
    assert two.range_excess == 0


def test_imbalance_is_reported_inside_the_envelope_and_gone_beyond_it():
    inside, beyond = COOLER(), COOLER({"primary_in.m_flow": 0.6})
    assert inside.energy_imbalance / inside.Q_total == pytest.approx(0.096, abs=0.001)
    assert beyond.energy_imbalance == pytest.approx(0, abs=1e-6)
    assert beyond.range_excess > 0 and beyond.eps_wb < inside.eps_wb


def test_effectiveness_stays_bounded_where_the_polynomial_does_not():
    result = COOLER(
        primary_in=Air.from_celsius(24, relative_humidity=0.1),
        secondary_in=Air.from_celsius([5, 12, 18, 45], relative_humidity=[0.9, 0.5, 0.2, 0.02]),
    )
    assert ((result.eps_wb > 0.6) & (result.eps_wb < 1)).all() and result.range_excess.all()


def test_once_through_water_counts_in_full():
    result = COOLER(spray=0.8, recirculation=[0, 1])
    assert result.water_used[0] == pytest.approx(0.8 * 45 * LITRES_AN_HOUR)
    assert result.water_used[1] == pytest.approx(result.water_evaporated[1] * 4 / 3)


def test_cominos_two_models_perform_similarly():
    """§4.1 gives no number, so each may be off by its own stated error."""
    for index, difference in comino_paper.model_differences().items():
        assert np.abs(difference).max() < comino_paper.BETWEEN_MODELS[index][1]
    for factor in (0, 1, 2, 4):  # the secondary velocity has almost no effect in the regression
        point = list(comino_paper.REFERENCE)
        point[factor] = np.array(comino_paper.CALIBRATED[factor])
        slopes = [
            np.diff(comino_paper.indexes(name, *point)["ΔTp"]) for name in comino_paper.MODELS
        ]
        assert slopes[0] * slopes[1] > 0


def test_water_use_has_its_whole_slope_at_zero_spray():
    """With no sump, water_used = spray * water_flow."""
    model = COOLER.model
    (u,), (p,), _ = COOLER.arguments({"spray": 0.0})
    seed = [float(each.name == "spray") for each in model.flat_inputs]
    used = [each.name for each in model.flat_outputs].index("water_used")
    function = trace(model)
    slopes = function.forward(1)(u, p, function(u, p), seed, 0)
    assert float(slopes[used]) == pytest.approx(COOLER.values["water_flow"])
