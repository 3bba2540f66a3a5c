import ht
import numpy as np
import pytest

from iec_fmu.physics import surfaces
from iec_fmu.physics.channel import PRANDTL, Channels
from iec_fmu.physics.stream import Stream

CORE = surfaces.DIMPLED_CORE


def air_at(velocity, channels=CORE):
    still = Stream(1.0, 35.0, 0.01, 101325.0)
    return still.but(m=velocity * channels.flow_area / still.volume_flow)


def test_a_very_short_channel_is_pohlhausens_flat_plate():
    reynolds, slenderness = 2000.0, 1e-3
    on_length = 0.664 * (reynolds * slenderness) ** 0.5 * PRANDTL ** (1 / 3)
    gain = surfaces.developing_gain(reynolds, slenderness)
    assert gain == pytest.approx(on_length / slenderness, rel=0.015)


@pytest.mark.parametrize("reynolds", [4e3, 1e4, 5e4])
def test_turbulent_flow_is_gnielinskis(reynolds):
    expected = ht.turbulent_Gnielinski(reynolds, PRANDTL, 0.3164 * reynolds**-0.25)
    assert surfaces.turbulent_nusselt(reynolds, 1e9) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("surface", surfaces.SURFACES)
@pytest.mark.parametrize("channels", [CORE, Channels(0.05, 0.5, 0.01, 10)])
def test_both_start_laminar_and_rise_without_a_step(surface, channels):
    air = air_at(np.linspace(0.0, 20.0, 4001), channels)
    nusselt = surfaces.nusselt(surface, channels, air, 8.235) + 0 * air.m
    drop = surfaces.pressure_drop(surface, channels, air, 1.5)
    assert (nusselt[0], drop[0]) == pytest.approx((8.235, 0.0))
    assert np.diff(nusselt).min() >= 0 and np.diff(nusselt).max() < 0.2
    assert np.diff(drop).min() > 0
    assert (drop >= channels.pressure_drop(air, 1.5)).all()


def test_dimpled_plates_have_the_measured_drop_and_further_losses_add_to_it():
    air = air_at(3.2)
    drops = surfaces.pressure_drop("dimpled", CORE, air, np.array([0.0, 1.5, 2.5]))
    assert drops == pytest.approx([100, 100, 100 + air.density * 3.2**2 / 2])
