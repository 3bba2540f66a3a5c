import numpy as np
import psychrolib
import pytest

from iec_fmu import Air, load_device

COOLER = load_device("fixed_effectiveness")


def run(primary, secondary, **values):
    """Each inlet is °C and a relative humidity."""
    inlets = (Air.from_celsius(t, relative_humidity=rh) for t, rh in (primary, secondary))
    return COOLER(dict(zip(("primary_in", "secondary_in"), inlets, strict=True)) | values)


def test_agrees_with_energyplus(shared):
    table = shared("reference/energyplus/researchspecial.csv")
    p, t, flow, w, supply = np.loadtxt(table, delimiter=",", skiprows=1, usecols=(1, 5, 6, 7, 9)).T
    air = Air.from_celsius(t, humidity_ratio=w, p=p, m_flow=flow * (1 + w))
    result = COOLER.sized_for(1.5)(primary_in=air, secondary_in=air)
    assert result.primary_out.dry_bulb == pytest.approx(supply, abs=0.02)


def test_wet_dry_and_between():
    psychrolib.SetUnitSystem(psychrolib.SI)
    wet_bulb = psychrolib.GetTWetBulbFromRelHum(24.0, 0.5, 101325.0)
    dry, wet = 35 - 0.6 * (35 - 24), 35 - 0.75 * (35 - wet_bulb)
    result = run((35, 0.3), (24, 0.5), spray=[0, 0.5, 1])
    # PsychroLib's own iteration stops at 0.001 K.
    assert result.primary_out.dry_bulb == pytest.approx([dry, (dry + wet) / 2, wet], abs=1e-3)
    assert not result.range_excess.any()


def test_humid_air_is_drained_and_flagged_with_its_heat_unchanged():
    dry, humid = (run((35, humidity), (24, 0.5)) for humidity in (0.3, 0.8))
    assert dry.condensate == dry.range_excess == dry.condensation_ratio == 0
    assert humid.condensate > 0 and humid.range_excess > 0 and 0 < humid.condensation_ratio < 1
    assert humid.primary_out.replace(p=101325).relative_humidity == pytest.approx(1)
    # Moist air holds 2 % more heat a kelvin, and the condensate carries some away.
    assert humid.Q_total == pytest.approx(dry.Q_total, rel=0.06)


@pytest.mark.parametrize(
    ("primary", "secondary", "spray", "frosts"),
    [
        ((20, 0.1), (2, 0.2), 1, True),  # the wet bulb is below freezing
        ((20, 0.1), (2, 0.2), 0, False),
        ((-15, 0.5), (20, 0.2), 0, True),  # exhaust air condenses in the cold corner
        ((-15, 0.5), (20, 0.02), 0, False),
    ],
)
def test_frost_needs_a_wall_that_is_both_wet_and_cold(primary, secondary, spray, frosts):
    assert (run(primary, secondary, spray=spray).range_excess > 0) == frosts


def test_a_starved_secondary_side_limits_the_cooling():
    little = Air.from_celsius(24, relative_humidity=0.5, m_flow=0.01)
    result = COOLER(primary_in=COOLER.design_air("primary_in"), secondary_in=little)
    assert result.secondary_out.dry_bulb == pytest.approx(35, abs=1e-6)
    assert result.eps_wb < 0.05 and result.range_excess > 0


def test_no_water_means_dry_operation():
    assert COOLER(water_flow=0).Q_total == pytest.approx(COOLER(spray=0).Q_total)


def test_too_little_water_and_a_flow_off_the_rating_are_named():
    assert "water_flow to the water" in COOLER(water_flow=0.002).warnings[0]
    faster = COOLER({"primary_in.m_flow": 1.5})
    assert faster.eps_wb == pytest.approx(0.75) and faster.range_excess == pytest.approx(0.5)
    assert "primary flow to its rating is 1.5, above its limit of 1.25" in faster.warnings[0]
