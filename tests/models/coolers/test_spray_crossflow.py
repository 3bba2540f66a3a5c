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
    ("point", "measured"),
    [
        ((35, 30, 13.3, 4.7, 30), 0.78),
        ((35, 30, 13.3, 4.7, 65), 0.85),
        ((60, 26, 12.6, 3.7, 65), 0.84),
        ((35, 30, 10.6, 5.7, 65), 0.86),
    ],
)
def test_measured_effectiveness(point, measured):
    """The paper's own model is within 2.1 % of its tests."""
    result = load_device("spray_crossflow")(rig(*point))
    assert result.eps_wb == pytest.approx(measured, rel=0.021)
    assert result.range_excess == 0


@pytest.mark.parametrize(("litres", "measured"), [(30, 10.9), (65, 11.6)])
def test_c1_as_printed_meets_the_drops_of_case_a_but_not_its_effectiveness(litres, measured):
    result = load_device("spray_crossflow", c1=6.781)(rig(35, 30, 13.3, 4.7, litres))
    assert 35 - result.primary_out.dry_bulb == pytest.approx(measured, abs=0.35)
    assert result.eps_wb > 1.021 * {30: 0.78, 65: 0.85}[litres]


def test_measured_dry_effectiveness():
    result = load_device("spray_crossflow")(rig(31, 50, 10, 3.7, 45), spray=0)
    assert (result.primary_out.dry_bulb - 31) / 19 == pytest.approx(0.621, abs=0.02)


def test_agrees_with_the_printed_equations():
    """Eqs. 20 to 24 written out again, at a point where the plenum does not saturate the air."""
    device, given = load_device("spray_crossflow"), rig(45, 36.8, 10.6, 5.7, 30)
    air, water = given["secondary_in"], given["water_flow"]
    depression = air.dry_bulb - air.wet_bulb
    efficiency = (-6.781 * np.log(depression) + 33.977) * water**0.9839 / air.m_flow**0.9547
    assert 0.2 < efficiency < 0.9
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
    assert wetted.min() > 0.23 and wetted.max() < 0.36


def test_more_water_than_was_tested_never_cools_less():
    result = load_device("spray_crossflow")(water_flow=np.geomspace(5, 3000, 40) * LITRES_AN_HOUR)
    assert np.diff(result.Q_total).min() > -1e-6
