import re

import pint
import psychrolib
import pytest

from iec_fmu import InputError, load_device
from iec_fmu.units import Display, find_unit, to_si
from iec_fmu.units.table import _FACTORS, units_of

PINT = pint.UnitRegistry()
IN_PINT = {
    "-": "dimensionless", "%": "percent", "°C": "degC", "°F": "degF", "cfm": "ft**3/min",
    "acfm": "ft**3/min", "scfm": "ft**3/min * 0.075 lb/ft**3", "gpm": "gal/min", "t": "tonne",
    "gr/lb": "grain/lb", "MBH": "1000 Btu_it/hour", "ton": "12000 Btu_it/hour",
    "kBtu": "1000 Btu_it", "MMBtu": "1e6 Btu_it", "therm": "1e5 Btu_it", "kgal": "1000 gal",
    "m2": "m**2", "m3": "m**3", "Btu": "Btu_it", "h": "hour", "ftH2O": "12 inH2O",
    "fpm": "ft/min", "deltaF": "delta_degF", "ccf": "100 ft**3",
    "ton-h": "12000 Btu_it",
}  # fmt: skip


def in_pint(symbol):
    if symbol in IN_PINT:
        return IN_PINT[symbol]
    symbol = symbol.replace("·", "*").replace(".", "*").replace("°F", "delta_degF")
    return re.sub(r"[A-Za-z]\w*", lambda word: f"({IN_PINT.get(word[0], word[0])})", symbol)


@pytest.mark.parametrize("si", _FACTORS)
def test_every_factor_is_that_of_pint(si):
    for unit in set(units_of(si).values()):
        if unit.offset:
            typed = PINT.Quantity(7.0, in_pint(unit.symbol))
        else:
            typed = 7.0 * PINT.Quantity(in_pint(unit.symbol))
        expected = typed.to(PINT.Quantity(in_pint(si)).units).magnitude
        assert unit.to_si(7.0) == pytest.approx(expected, rel=1e-9), unit.symbol


def test_no_spelling_has_two_meanings():
    keys = [key for si in _FACTORS for key in units_of(si)]
    assert len(keys) == len(set(keys))
    assert find_unit("MW").factor == 1e6 and find_unit("mW") is None


@pytest.mark.parametrize("spelling", ["inH2O", "in. w.g.", "in WC", '"w.c.', "iwg", "in H₂O"])
def test_inches_of_water(spelling):
    assert to_si("dp", f"0.5 {spelling}", "Pa") == pytest.approx(124.544, abs=1e-3)


@pytest.mark.parametrize(
    ("text", "unit", "expected"),
    [
        ("12 ct/kWh", "1/(kW.h)", 0.12), ("120 €/MWh", "1/(kW.h)", 0.12),
        ("0.12 per kWh", "1/(kW.h)", 0.12), ("0.12/kWh", "1/(kW.h)", 0.12),
        ("400 gCO2/kWh", "kg/(kW.h)", 0.4), ("0.01 kgWater/kgDryAir", "kg/kg", 0.01),
    ],
)  # fmt: skip
def test_currencies_and_remarks_in_a_unit(text, unit, expected):
    assert to_si("x", text, unit) == pytest.approx(expected)


def test_a_volume_flow_is_of_the_fluid_that_its_name_says():
    assert to_si("design_flow", "4000cfm", "kg/s") == pytest.approx(4000 * 0.075 * 0.45359237 / 60)
    assert to_si("water_coil.rated_air_flow", "500 l/s", "kg/s") == pytest.approx(0.6007, abs=1e-4)
    assert to_si("cooler.water_flow", "0.5 l/s", "kg/s") == pytest.approx(0.499)
    assert to_si("m_flow", "3600 m³/h", "kg/s", density=0.95) == pytest.approx(0.95)
    assert to_si("m_flow", "1000 scfm", "kg/s", density=0.95) == pytest.approx(0.567, abs=1e-3)
    sized = load_device("fixed_effectiveness").sized_for("4000 cfm")
    assert sized.values["primary_in.m_flow"] == pytest.approx(2.268, abs=1e-3)


@pytest.mark.parametrize(
    ("name", "text", "unit", "message"),
    [
        ("glycol_flow", "1 l/s", "kg/s", "air or of water"),
        ("water_flow", "3 cfm", "kg/s", "does not fit.*gpm"),
        ("design_flow", "3 gpm", "kg/s", "does not fit.*scfm"),
        ("design_flow", "3 acfm", "kg/s", "density is not known"),
        ("design_flow", "4,000 cfm", "kg/s", "thousands"),
        ("dp_primary_rated", "0.5 ft", "Pa", "does not fit.*inH2O"),
        ("primary_in.p", "29.92 in", "Pa", "inHg"),
        ("primary_in.p", "3 psig", "Pa", "or an elevation"),
        ("primary_in.p", "50 km", "Pa", "not a possible elevation"),
    ],
)
def test_what_could_be_misread_is_refused(name, text, unit, message):
    with pytest.raises(InputError, match=message):
        to_si(name, text, unit)


def test_an_elevation_stands_for_a_pressure():
    psychrolib.SetUnitSystem(psychrolib.SI)
    expected = psychrolib.GetStandardAtmPressure(5280 * 0.3048)
    assert to_si("primary_in.p", "5280 ft", "Pa") == pytest.approx(expected)


@pytest.mark.parametrize(
    ("value", "unit", "name", "expected"),
    [
        (35, "°C", "", "95 °F"),
        (3.517, "kW", "Q_total", "12 MBH"),
        (3.517, "kW", "P_fan", "3.517 kW"),
        (3.517, "kW", "it_load", "3.517 kW"),
        (100, "kWh", "heat_kWh", "341.2 kBtu"),
        (1, "m³", "water_m3", "264.2 gal"),
        (1, "m3", "volume", "35.31 ft³"),
        (101325, "Pa", "primary_in.p", "14.7 psi"),
        (249.09, "Pa", "pressure_drop", "1 inH2O"),
        (10, "g/kg", "", "70 gr/lb"),
        (0.567, "kg/s", "primary_in.m_flow", "1000 scfm"),
        (1, "kg/s", "CO2_saving", "7937 lb/h"),
        (8, "h", "", "8 h"),
        (2, "furlong", "", "2 furlong"),
    ],
)
def test_display(value, unit, name, expected):
    assert Display("ip").text(value, unit, name) == expected
    assert Display("si").of(unit, name)(value) == value


def test_differences_take_no_offset_and_enthalpy_takes_that_of_inch_pound_tables():
    assert Display("ip").text(5, "K", difference=True) == "9 °F"
    psychrolib.SetUnitSystem(psychrolib.IP)
    expected = psychrolib.GetMoistAirEnthalpy(95.0, 0.014)
    psychrolib.SetUnitSystem(psychrolib.SI)
    shown = Display("ip").of("J/kg", "enthalpy")(psychrolib.GetMoistAirEnthalpy(35.0, 0.014))
    assert shown == pytest.approx(expected, abs=0.02)
