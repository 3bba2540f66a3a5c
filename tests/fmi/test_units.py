import pytest

from iec_fmu.fmi.units import base_units, unit_definitions


@pytest.mark.parametrize(
    ("unit", "factor", "exponents"),
    [
        ("1", 1, {}),
        ("kg/kg", 1, {}),
        ("Pa", 1, {"kg": 1, "m": -1, "s": -2}),
        ("W/(m2.K)", 1, {"kg": 1, "s": -3, "K": -1}),
        ("W.m-2.K-1", 1, {"kg": 1, "s": -3, "K": -1}),
        ("J/kg/K", 1, {"m": 2, "s": -2, "K": -1}),
        ("Pa/(kg/s)", 1, {"m": -1, "s": -1}),
        ("1/h", 1 / 3600, {"s": -1}),
        ("mm2", 1e-6, {"m": 2}),
        ("kWh", 3.6e6, {"kg": 1, "m": 2, "s": -2}),
        ("l/min", 1e-3 / 60, {"m": 3, "s": -1}),
    ],
)
def test_base_units(unit, factor, exponents):
    assert base_units(unit) == (pytest.approx(factor, rel=1e-14), exponents)


@pytest.mark.parametrize("unit", ["cfm", "W/(m2", "m)", "W/m2.K", "m^2", "(m/s)2", "m 3"])
def test_a_unit_that_is_unknown_or_ambiguous_claims_no_base_units(unit):
    assert base_units(unit) is None
    assert unit_definitions([unit]).find("Unit/BaseUnit") is None


def test_kelvin_is_displayed_in_celsius_and_fahrenheit():
    shown = {
        each.get("name"): 373.15 * float(each.get("factor")) + float(each.get("offset"))
        for each in unit_definitions(["K"]).iter("DisplayUnit")
    }
    assert shown == pytest.approx({"degC": 100, "degF": 212})
