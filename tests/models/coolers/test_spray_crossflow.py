"""Comino et al.'s detailed model."""

import numpy as np
import pytest

from iec_fmu.catalog import load_device
from iec_fmu.core.air import Air
from tests.models.coolers import plate_references as reference

FACE = 59 * 0.47 * 0.00321
LITRES_AN_HOUR = 0.998 / 3600


def rig(t_primary, t_secondary, grams, velocity, litres):
    return {
        "primary_in": Air.from_celsius(t_primary, humidity_ratio=0.01, m_flow=1.2 * 3.7 * FACE),
        "secondary_in": Air.from_celsius(
            t_secondary, humidity_ratio=grams / 1000, m_flow=1.2 * velocity * FACE
        ),
        "water_flow": litres * LITRES_AN_HOUR,
    }


@pytest.mark.parametrize(
    ("point", "measured", "tolerance"),
    [
        ((35, 30, 13.3, 4.7, 30), 10.9, 0.35),
        ((35, 30, 13.3, 4.7, 65), 11.6, 0.35),
        ((60, 26, 12.6, 3.7, 65), 33.7, 0.5),
    ],
)
def test_measured_cooling_in_cases_a_and_b(point, measured, tolerance):
    """The tolerances are about the deviations of the paper's own model from its tests."""
    result = load_device("spray_crossflow")(rig(*point))
    assert point[0] - result.primary_out.dry_bulb == pytest.approx(measured, abs=tolerance)
    assert result.range_excess == 0


def test_measured_dry_effectiveness():
    result = load_device("spray_crossflow")(rig(31, 50, 10, 3.7, 45), spray=0)
    assert (result.primary_out.dry_bulb - 31) / 19 == pytest.approx(0.621, abs=0.02)


def test_agrees_with_the_printed_equations():
    """Eqs. 20 to 24 written out again, at a point where the plenum does not saturate the air."""
    device, given = load_device("spray_crossflow"), rig(45, 36.8, 10.6, 5.7, 30)
    air, water = given["secondary_in"], given["water_flow"]
    depression = air.dry_bulb - air.wet_bulb
    efficiency = (6.781 * np.log(depression) + 33.977) * water**0.9839 / air.m_flow**0.9547
    assert 0.5 < efficiency < 0.9
    w = air.humidity_ratio + efficiency * (reference.saturated(air.wet_bulb) - air.humidity_ratio)
    face = Air.from_celsius(air.dry_bulb - efficiency * depression, humidity_ratio=w)

    def film(humidity):
        return (water - (humidity - air.humidity_ratio) * air.m_dry) / FACE

    spreading = 4.82 / (5.7**0.0114 * np.exp(4.8192 * film(w)))
    dry, wet, _ = reference.exchanger(device, **given)
    expected = reference.crossflow(
        (45.0, 0.01),
        reference.state(face),
        (dry.ntu, wet.ntu),
        wet.m / dry.m,
        lambda humidity: spreading * film(humidity),
    )
    # Temperature is not quite linear in the efficiency: 0.03 K at the face.
    assert reference.gap(device(given), expected) < 0.03


def test_the_film_dries_along_the_plate():
    wetted = load_device("spray_crossflow").fields()["wetted_share"]
    assert (np.diff(wetted, axis=0) < 0).all()
    assert wetted.min() > 0.24 and wetted.max() < 0.36


def test_more_water_than_was_tested_never_cools_less():
    result = load_device("spray_crossflow")(water_flow=np.geomspace(5, 3000, 40) * LITRES_AN_HOUR)
    assert np.diff(result.Q_total).min() > -1e-6
