"""Liu, Allen and Modera's device, resolved along the channel."""

import numpy as np
import pytest

from iec_fmu.catalog import load_device
from iec_fmu.core.air import Air
from iec_fmu.models.coolers.regenerative._dew_point_cooler import pinch_limit
from iec_fmu.physics.stream import Stream
from tests.models.coolers import plate_references as reference


@pytest.fixture
def device():
    return load_device("regenerative_counterflow")


@pytest.mark.parametrize(
    ("gap", "supplies"), [(0.002, [12.4, 13.9, 15.2]), (0.003, [15.9, 18.5, 20.6])]
)
def test_the_rows_of_table_4_against_a_separate_solver(device, gap, supplies):
    """That solver took the air's conductivity at a mean temperature, and we at the inlet's."""
    air = device.design_air("primary_in")
    flows = air.density * np.array([2, 3, 4]) * 171 * 0.6 * gap
    result = device(primary_in=air.replace(m_flow=flows), gap=gap)
    assert result.primary_out.dry_bulb == pytest.approx(supplies, abs=0.3)


def test_agrees_with_the_differential_equations(device):
    dry, wet, _ = reference.exchanger(device)
    inlet = reference.state(device.design_air("primary_in"))
    supply, exhaust = reference.counterflow(inlet, None, (dry.ntu, wet.ntu), 0.33)
    result = device()
    assert result.primary_out.dry_bulb == pytest.approx(supply[0], abs=0.02)
    # The exhaust's fog is drained, which leaves its enthalpy all but unchanged.
    assert result.secondary_out.enthalpy == pytest.approx(reference.enthalpy(*exhaust), abs=60)


@pytest.mark.parametrize("cells", [0, 3, 200])
def test_no_size_and_no_grid_passes_the_pinch(device, cells):
    fractions, lengths = np.meshgrid([0.1, 0.2, 0.33, 0.5], [0.3, 1.0, 3.0, 10.0])
    result = device.with_values(cells=cells)(
        working_fraction=fractions, plate_length=lengths, gap=0.002
    )
    air = device.design_air("primary_in")
    limit = pinch_limit(Stream(1.0, air.dry_bulb, air.humidity_ratio, air.p), fractions)
    margin = result.primary_out.dry_bulb - limit
    assert margin.min() > 0
    if cells != 3:
        assert margin[-1].max() < 0.25
        assert result.primary_out.dry_bulb[-1, 2] == pytest.approx(10.0, abs=0.25)


def test_it_nears_the_dew_point_as_area_and_fraction_grow(device):
    result = device(
        working_fraction=np.array([0.33, 0.5, 0.7, 0.9]), plate_length=np.array([0.6, 1.5, 4, 10])
    )
    assert (np.diff(result.eps_dp) > 0).all()
    assert 0.999 < result.eps_dp[-1] <= 1 + 1e-9


def test_only_the_delivered_air_counts(device):
    air, result = device.design_air("primary_in"), device()
    supply = result.primary_out
    assert supply.m_dry == pytest.approx(0.67 * air.m_dry)
    assert result.Q_total == pytest.approx(supply.m_dry * (air.enthalpy - supply.enthalpy))
    room = Air.from_celsius(25.0, humidity_ratio=supply.humidity_ratio)
    assert result.Q_room == pytest.approx(supply.m_dry * (room.enthalpy - supply.enthalpy))


def test_without_water_it_does_nothing(device):
    assert device(spray=0).primary_out.dry_bulb == pytest.approx(40.0, abs=1e-6)
