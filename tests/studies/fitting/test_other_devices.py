"""Desiccant wheels, recovery devices and the pad."""

import numpy as np
import pytest

from iec_fmu import Air, fit, load_device

FLOWS = np.array([3000, 4000, 5000])


def test_a_desiccant_wheels_constants_come_back_at_another_size():
    known = {"eta_1": 0.12, "eta_2": 0.72, "rated_dp_process": 210}
    truth = load_device("desiccant_wheel", **known).sized_for(3)
    t, grams, hot = np.array([25, 30, 35]), np.array([9, 14, 18]), np.array([70, 85, 100])
    result = truth(
        process_in=Air.from_celsius(t, humidity_ratio=grams / 1e3),
        regeneration_in=Air.from_celsius(hot, humidity_ratio=0.014),
    )
    table = {
        "Process flow [kg/s]": 3, "Process inlet temperature [°C]": t, "process in W [g/kg]": grams,
        "Regen inlet temperature [°C]": hot, "Regen inlet W [g/kg]": 14,
        "Process outlet temperature [°C]": result.process_out.dry_bulb,
        "Moisture removal [lb/h]": result.water_removed * 3600 / 0.45359237,
        "Process pressure drop [Pa]": result.dp_process,
    }  # fmt: skip
    found = fit("desiccant_wheel", table).parameters
    assert {name: each.value for name, each in found.items()} == pytest.approx(known, rel=1e-4)


@pytest.mark.parametrize("name", ["plate_exchanger", "enthalpy_wheel"])
def test_a_recovery_sheet_comes_back(name):
    sheet = {
        "primary flow [scfm]": FLOWS, "primary DB [°F]": 95, "primary WB [°F]": 78,
        "secondary DB [°F]": 75, "secondary WB [°F]": 63,
        "Sensible effectiveness [%]": [78, 74, 70],
        "primary pressure drop [inH2O]": [0.45, 0.65, 0.86],
    }  # fmt: skip
    sheet |= {"Latent effectiveness [%]": [72, 66, 61]} if name == "enthalpy_wheel" else {}
    result = fit(name, sheet)
    flow = FLOWS * 0.075 * 0.45359237 / 60
    rated = result.device(
        primary_in=Air.from_celsius("95F", wet_bulb="78F", m_flow=flow),
        secondary_in=Air.from_celsius("75F", wet_bulb="63F", m_flow=flow),
    )
    assert rated.eps_sensible == pytest.approx([0.78, 0.74, 0.70], abs=0.005)
    assert rated.dp_primary / 249.089 == pytest.approx([0.45, 0.65, 0.86], rel=0.03)
    if name == "enthalpy_wheel":
        assert rated.eps_latent == pytest.approx([0.72, 0.66, 0.61], abs=0.005)


def test_a_pads_sheet_comes_back():
    sheet = {
        "Air flow [cfm]": FLOWS, "Entering DB [°F]": 100, "Entering WB [°F]": 66,
        "Saturation efficiency [%]": [91, 89, 87], "Pump [W]": 120,
    }  # fmt: skip
    device = fit("evaporative_pad", sheet).device
    for cfm, share in ((3000, 0.91), (4500, 0.88)):
        rated = device(inlet=Air.from_celsius("100F", wet_bulb="66F", m_flow=f"{cfm} cfm"))
        assert (100 - (1.8 * rated.outlet.dry_bulb + 32)) / 34 == pytest.approx(share, abs=0.005)
        assert rated.P_pump == pytest.approx(120)
