"""Jha's M-cycle core. The thesis's measured outlets are not in its text, so none is used."""

import numpy as np
import pytest

from iec_fmu.catalog import load_device
from iec_fmu.core.air import Air
from tests.models.coolers import plate_references as reference


@pytest.fixture
def as_thesis():
    return load_device("m_cycle").with_values(condensation="off")


def test_agrees_with_the_thesis_sections(as_thesis):
    """Its holes are at the middle of a section, and its five ducts are one cell wide each."""
    airs = [reference.state(as_thesis.design_air(each.name)) for each in as_thesis.model.inlets]
    supply, exhaust = reference.sectional(reference.exchanger(as_thesis), *airs)
    result = as_thesis()
    assert result.primary_out.dry_bulb == pytest.approx(supply[0], abs=0.03)
    # The exhaust's fog is drained, which leaves its enthalpy all but unchanged.
    assert result.secondary_out.enthalpy == pytest.approx(reference.enthalpy(*exhaust), abs=60)


def test_wet_bulb_effectiveness_passes_1_near_the_length_in_the_thesis(as_thesis):
    shorter, longer = as_thesis(plate_length=np.array([0.8, 1.0])).eps_wb
    assert shorter < 1 < longer


@pytest.mark.parametrize(
    ("name", "values", "sign"),
    [
        ("primary_in.m_flow", (0.35, 0.53, 0.73), -1),
        ("secondary_in.m_flow", (0.36, 0.55, 0.76), 1),
        ("plate_length", (0.25, 0.5, 1.27), 1),
        ("plate_width", (0.053, 0.25, 0.5), 1),
        ("gap", (0.001, 0.005, 0.014), -1),
        ("secondary_gap", (0.002, 0.005, 0.01), -1),
        ("plate_thickness", (0.00025, 0.0006, 0.00127), -1),
        ("plate_conductivity", (0.1, 5.0, 100.0), 1),
    ],
)
def test_the_eight_trends_of_section_4_2(as_thesis, name, values, sign):
    effectiveness = as_thesis({name: np.array(values)}).eps_wb
    assert (sign * np.diff(effectiveness) > 0).all()
    if name in ("plate_thickness", "plate_conductivity"):  # which it finds to matter little
        assert np.ptp(effectiveness) < 0.06


def test_table_4_condenses_unless_that_is_switched_off(as_thesis):
    wet, dry = load_device("m_cycle")(), as_thesis()
    assert wet.Q_latent > 0.2 * wet.Q_total and wet.range_excess == 0
    assert wet.primary_out.dry_bulb > dry.primary_out.dry_bulb + 1
    assert dry.primary_out.humidity_ratio == pytest.approx(0.017)
    assert dry.condensation_ratio == 0
    assert dry.primary_out.relative_humidity > 1 and dry.range_excess > 0


def test_the_switch_changes_nothing_in_dry_air(as_thesis):
    given = {
        "primary_in": Air.from_celsius(35.0, humidity_ratio=0.008),
        "secondary_in": as_thesis.design_air("secondary_in"),
    }
    assert as_thesis(given).Q_total == pytest.approx(load_device("m_cycle")(given).Q_total)


def test_the_working_air_cools_toward_its_dew_point():
    device = load_device("m_cycle")
    air, holes = device.design_air("secondary_in"), device.fields()["working_T_C"]
    assert len(holes) == 20 and holes[0] == pytest.approx(air.dry_bulb)
    assert (np.diff(holes) < 0).all()
    assert air.dew_point < holes[-1] < air.wet_bulb


@pytest.mark.parametrize(
    "values",
    [
        {"hole_diameter": 0.1},
        {"rib_thickness": 0.02, "plate_length": 0.02, "plate_width": 0.02},
        {"plate_thickness": 0.005, "plate_conductivity": 0.05, "wick_thickness": 0.005},
        {"plate_thickness": 0.0, "wick_thickness": 0.0},
    ],
)
def test_odd_sizes_still_converge(values):
    result = load_device("m_cycle")(values)
    assert result.residual < 1e-6 and result.Q_total > 0
