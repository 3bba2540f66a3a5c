import ht
import numpy as np
import pytest

from iec_fmu import Air, load_device

DEVICES = ["plate_exchanger", "enthalpy_wheel"]


def exchange(name, outdoor_C=32.0, flows=(1.0, 1.0), **values):
    outdoor = Air.from_celsius(outdoor_C, relative_humidity=0.3, m_flow=flows[0])
    exhaust = Air.from_celsius(24, relative_humidity=0.3, m_flow=flows[1])
    return load_device(name)(values, primary_in=outdoor, secondary_in=exhaust)


@pytest.mark.parametrize(("name", "latent"), [("plate_exchanger", 0), ("enthalpy_wheel", 0.7)])
def test_the_rating_is_met_and_the_bypass_takes_it_away(name, latent):
    rated, bypassed = exchange(name), exchange(name, bypass=1)
    assert (rated.eps_sensible, rated.eps_latent) == pytest.approx((0.7, latent), abs=0.002)
    assert (rated.dp_primary, rated.dp_secondary) == pytest.approx((150, 150))
    assert (bypassed.Q_recovered, bypassed.dp_primary, bypassed.P_drive) == (0, 0, 0)


@pytest.mark.parametrize("flows", [(0.75, 0.75), (0.5, 1.0), (1.3, 1.3)])
def test_a_wheel_is_a_counter_flow_exchanger_of_constant_conductance(flows):
    ntu = ht.NTU_from_effectiveness(0.7, 1.0, "counterflow") / min(flows)
    expected = ht.effectiveness_from_NTU(ntu, min(flows) / max(flows), "counterflow")
    assert exchange("enthalpy_wheel", flows=flows).eps_sensible == pytest.approx(expected, abs=2e-3)


@pytest.mark.parametrize("name", DEVICES)
def test_frost_protection_holds_the_exhaust_at_its_limit(name):
    result = exchange(name, np.linspace(-40, 5, 46))
    coldest = load_device(name).values["T_exhaust_min"]
    assert result.secondary_out.T.min() > coldest - 0.2
    assert result.frost_hold[0] > 0.2
    assert result.frost_hold[-1] == 0


def test_a_flow_far_above_the_rating_is_flagged():
    assert exchange("plate_exchanger", flows=(3.0, 3.0)).range_excess > 1
