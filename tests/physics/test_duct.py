import fluids
import ht
import numpy as np
import pytest
from scipy.integrate import solve_bvp

from iec_fmu.physics import duct
from iec_fmu.physics.channel import PRANDTL
from iec_fmu.physics.duct import Ducts
from iec_fmu.physics.stream import Stream


def at_reynolds(ducts, reynolds):
    air = Stream(1.0, 25.0, 0.0, 101325.0)
    return air.but(m=reynolds / ducts.reynolds(air))


def darcy(ducts, air):
    head = air.density * ducts.velocity(air) ** 2 / 2
    return ducts.pressure_drop(air) / head * ducts.diameter / ducts.length


def series_friction(aspect):
    """Darcy's f·Re from the exact velocity profile of a rectangle."""
    odd = np.arange(1, 40, 2)
    rest = 192 * aspect / np.pi**5 * np.sum(np.tanh(odd * np.pi / (2 * aspect)) / odd**5)
    return 96 / ((1 + aspect) ** 2 * (1 - rest))


@pytest.mark.parametrize("aspect", [0.01, 0.136, 0.5, 1.0])
def test_developed_laminar_friction(aspect):
    ducts = Ducts(1e3, 0.01, 0.01 * aspect, 1)
    assert 100 * darcy(ducts, at_reynolds(ducts, 100)) == pytest.approx(
        series_friction(aspect), rel=1e-3
    )


@pytest.mark.parametrize(("aspect", "uniform_wall"), [(1e-6, 7.541), (1.0, 2.976)])
def test_developed_laminar_heat_transfer(aspect, uniform_wall):
    ducts = Ducts(1e3, 0.01, 0.01 * aspect, 1)
    expected = (uniform_wall + ht.Nu_laminar_rectangular_Shan_London(aspect)) / 2
    assert ducts.nusselt(at_reynolds(ducts, 100)) == pytest.approx(expected, rel=1e-3)


def test_the_entry_length_adds_hausens_term():
    short, long = Ducts(0.1, 0.022, 0.003, 1), Ducts(1e6, 0.022, 0.003, 1)
    air = at_reynolds(short, 1000)
    expected = ht.laminar_entry_thermal_Hausen(1000, PRANDTL, 0.1, short.diameter) - 3.66
    assert short.nusselt(air) - long.nusselt(air) == pytest.approx(expected, rel=1e-4)


def test_turbulent_flow():
    ducts = Ducts(1.0, 0.022, 0.003, 1, roughness=0.005)
    air, friction = at_reynolds(ducts, 2e4), fluids.Haaland(2e4, 0.005)
    assert darcy(ducts, air) == pytest.approx(friction)
    assert ducts.nusselt(air) == pytest.approx(ht.turbulent_Gnielinski(2e4, PRANDTL, friction))


def test_more_flow_never_gives_less_through_the_transition():
    ducts = Ducts(0.5, 0.022, 0.003, 1, roughness=0.005)
    air = at_reynolds(ducts, np.linspace(0, 6000, 601))
    assert np.diff(ducts.nusselt(air)).min() > 0 < np.diff(ducts.pressure_drop(air)).min()


def test_fin_efficiency_against_the_fin_equation():
    h, k, thickness, height = 60.0, 0.25, 0.003, 0.004
    solved = solve_bvp(
        lambda _, y: np.array([y[1], 2 * h / (k * thickness) * y[0]]),
        lambda root, tip: np.array([root[0] - 1, tip[1]]),
        np.linspace(0, height, 50),
        np.ones((2, 50)),
    )
    expected = -k * thickness * solved.y[1, 0] / (2 * h * height)
    assert duct.fin_efficiency(h, k, thickness, height) == pytest.approx(expected, rel=1e-4)


def test_the_lewis_number_of_room_air():
    """A thermal diffusivity of 2.2e-5 m²/s over the vapour's 2.5e-5."""
    assert duct.lewis_number(Stream(1.0, 24.0, 0.009, 101325.0)) == pytest.approx(0.87, abs=0.03)
