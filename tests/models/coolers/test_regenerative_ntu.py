import numpy as np
import pytest

from iec_fmu import Air, load_device
from iec_fmu.models.coolers.regenerative._dew_point_cooler import pinch_limit
from iec_fmu.physics.stream import Stream
from iec_fmu.studies.validation import liu_paper

COOLER = load_device("regenerative_ntu")


def test_table_4_with_its_two_impossible_rows_flagged():
    velocity, gap, supply = np.array(liu_paper.TABLE_4).T[:3]
    result = liu_paper.run("regenerative_ntu", velocity, gap)
    assert result.primary_out.dry_bulb == pytest.approx(supply, abs=0.5)
    assert (result.range_excess > 0).tolist() == [True, True, False, False, False, False]


def test_capacity_counts_delivered_air_and_the_fans_all_of_it():
    result, air = COOLER(), COOLER.design_air("primary_in")
    cp = 1006 + 1860 * air.humidity_ratio
    assert result.primary_out.m_flow == pytest.approx(0.67 * air.m_flow)
    assert result.Q_room == pytest.approx(
        0.67 * air.m_dry * cp * (25 - result.primary_out.dry_bulb)
    )
    assert result.Q_room_per_area == pytest.approx(result.Q_room / 123.12)
    moved = (result.dp_primary + 0.33 * result.dp_secondary) * air.m_flow / air.density
    assert result.P_fan == pytest.approx(moved / 0.6)
    assert result["COP"] == pytest.approx(result.Q_room / result.P_fan)


def test_dry_it_does_nothing():
    assert COOLER(spray=0).Q_total == pytest.approx(0, abs=1e-6)


def test_pinch_limit_bounds_a_very_large_resolved_exchanger_closely():
    air, fractions = COOLER.design_air("primary_in"), np.array([0.1, 0.2, 0.33, 0.6])
    limit = pinch_limit(Stream(1.0, 40.0, air.humidity_ratio, air.p), fractions)
    huge = load_device("regenerative_counterflow", channel_pairs=171 * 40, water_flow=1.0)
    reached = huge(working_fraction=fractions).primary_out.dry_bulb
    assert (reached > limit - 0.05).all()  # the grid's error
    assert reached == pytest.approx(limit, abs=0.5)
    assert limit[-1] == pytest.approx(air.dew_point)


def test_converges_for_any_geometry():
    random = np.random.default_rng(0)
    t, humidity = random.uniform((-30, 0), (70, 1), (500, 2)).T
    result = COOLER(
        primary_in=Air.from_celsius(t, relative_humidity=humidity),
        working_fraction=random.uniform(0.01, 0.99, 500),
        channel_pairs=10 ** random.uniform(0, 5, 500),
    )
    assert result.residual.max() < 1e-9
    assert (result.primary_out.dry_bulb < t + 1e-6).all()
