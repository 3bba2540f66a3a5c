import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from iec_fmu.physics import channel
from iec_fmu.physics.ops import ca
from iec_fmu.physics.stream import Stream

CHANNELS = channel.Channels(length=0.6, width=0.5, gap=0.003, count=10)


@pytest.mark.parametrize("t", [-30.0, 0.0, 35.0, 70.0, 100.0])
def test_properties_against_coolprop(t):
    def reference(name):
        return PropsSI(name, "T", t + 273.15, "P", 101325.0, "Air")

    assert channel.viscosity(t) == pytest.approx(reference("V"), rel=0.01)
    assert channel.conductivity(t) == pytest.approx(reference("L"), rel=0.02)


def test_slow_flow_is_plane_poiseuille_flow():
    air = Stream(1e-6, 20.0, 0.0, 1e5)
    exact = 12 * channel.viscosity(20.0) * 0.6 * CHANNELS.velocity(air) / 0.003**2
    assert CHANNELS.pressure_drop(air) == pytest.approx(exact, rel=1e-5)


def test_friction_is_shahs_formula():
    length = np.geomspace(1e-4, 10, 30)  # L⁺
    entry = 3.44 / np.sqrt(length)
    printed = entry + (0.674 / (4 * length) + 24 - entry) / (1 + 2.9e-5 / length**2)
    assert channel.friction_product(1000.0, 1000.0 * length) == pytest.approx(printed)


def test_turbulent_friction_is_near_colebrooks_for_smooth_walls():
    from fluids import friction_factor

    for reynolds in (5e3, 2e4, 1e5):
        darcy = 4 * channel.friction_product(reynolds, 1e4) / reynolds
        assert darcy == pytest.approx(friction_factor(reynolds), rel=0.03)  # Blasius's own error


def test_pressure_drop_rises_from_zero_flow_with_a_finite_slope():
    flow = ca.SX.sym("flow")
    drop = CHANNELS.pressure_drop(Stream(flow, 20.0, 0.01, 1e5), 1.5)
    function = ca.Function("drop", [flow], [drop, ca.jacobian(drop, flow)])
    drops, slopes = (each.full()[0] for each in function(np.linspace(0, 1, 200)[None]))
    assert drops[0] == 0
    assert np.isfinite(slopes).all() and (slopes > 0).all()
