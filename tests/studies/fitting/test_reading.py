import numpy as np
import pandas as pd
import psychrolib
import pytest

from iec_fmu import InputError, load_device
from iec_fmu.studies.fitting.reading import read_points

psychrolib.SetUnitSystem(psychrolib.SI)
COOLER = load_device("condensing_crossflow")
W = psychrolib.GetHumRatioFromRelHum(35, 0.4, 101325)
VOLUME = 0.25 / psychrolib.GetMoistAirDensity(35, W, 101325)
T, HUMIDITY, FLOW = "primary_in dry_bulb [°C]", "primary_in RH [%]", "primary_in flow [kg/s]"
RESULT = "primary_out dry_bulb [°C]"
CLEAN = {
    T: 35, HUMIDITY: 40, FLOW: 0.25, "secondary_in dry_bulb [°C]": 24,
    "secondary_in wet_bulb [°C]": 17, "secondary_in flow [kg/s]": 0.2, RESULT: 25.5,
}  # fmt: skip


def read(changes, *without, **options):
    columns = {name: value for name, value in CLEAN.items() if name not in without} | changes
    return read_points(pd.DataFrame(columns, index=range(2)), COOLER, **options)


def flat(points):
    return {name: values[0] for name, values in {**points.conditions, **points.measured}.items()}


@pytest.mark.parametrize(
    ("old", "header", "value"),
    [
        (T, "Primary inlet temperature (°F)", 95),
        (T, "T_primary_in_C", 35),
        (T, "T_p,in [°C]", 35),
        (T, "Tp_in [C]", 35),
        (HUMIDITY, "RHp,in [%]", 40),
        (FLOW, "Vp [m3/h]", 3600 * VOLUME),
        (FLOW, "Primary volumetric flow rate [m3/s]", VOLUME),
        (T, "primary_in.forward.T", 308.15),
        (T, "primary_in.dry_bulb_C", 35),
        (HUMIDITY, "primary_in.relative_humidity", 0.4),
        (HUMIDITY, "PRIMARY IN RH", 40),
        (HUMIDITY, "X_p,in [g/kg]", 1000 * W),
        (HUMIDITY, "primary_in humidity ratio [gr/lb]", 7000 * W),
        (HUMIDITY, "primary_in.forward.X_w", W / (1 + W)),
        (HUMIDITY, "primary in dew point temp [C]", psychrolib.GetTDewPointFromRelHum(35, 0.4)),
        (HUMIDITY, "primary_in WB [C]", psychrolib.GetTWetBulbFromRelHum(35, 0.4, 101325)),
        (FLOW, "Primary air flow rate [m³/h]", 3600 * VOLUME),
        (FLOW, "primary flow (cfm)", 2118.88 * VOLUME),
        (FLOW, "primary mass flow [kg/h]", 900),
        (FLOW, "primary_in.m_flow", 0.25),
        (RESULT, "Primary leaving DB [°F]", 77.9),
    ],
)  # fmt: skip
def test_other_names_and_units_give_the_same_points(old, header, value):
    assert flat(read({header: value}, old)) == pytest.approx(flat(read({})), rel=1e-4)


def test_other_conditions_and_results():
    points = read({
        "pressure [kPa]": 84, "water flow [l/h]": 36, "gap [mm]": 4, "spray": 0.5,
        "Q_total [kW]": 2.5, "eps_wb [%]": 60, "primary pressure drop [inH2O]": 0.1,
        "primary_out RH [%]": 70, "Test no.": 1, "operator": "A. N. Other",
    })  # fmt: skip
    expected = {
        "secondary_in.p": 84e3, "water_flow": 0.00998, "gap": 0.004, "spray": 0.5, "Q_total": 2500,
        "eps_wb": 0.6, "dp_primary": 24.9089,
        "primary_out.humidity_ratio": psychrolib.GetHumRatioFromRelHum(25.5, 0.7, 84e3),
    }  # fmt: skip
    assert {name: flat(points)[name] for name in expected} == pytest.approx(expected)
    assert points.notes == []


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_spreadsheets_file_gives_the_same_points(tmp_path, encoding):
    row = ";".join(str(value).replace(".", ",") for value in CLEAN.values())
    text = f"Rig 3, May\r\n\r\n{';'.join(CLEAN).upper()}\r\n{row}\r\n;;;\r\n{row}\r\n"
    (tmp_path / "t.csv").write_bytes(text.encode(encoding))
    points = read_points(tmp_path / "t.csv", COOLER)
    assert flat(points) == flat(read({}))
    assert list(points.lines) == [4, 6]


def test_a_workbook_with_its_index_gives_the_same_points(tmp_path):
    pd.DataFrame(CLEAN, index=range(2)).to_excel(tmp_path / "t.xlsx")
    assert flat(read_points(tmp_path / "t.xlsx", COOLER)) == flat(read({}))


def test_whatever_is_assumed_is_noted():
    points = read({RESULT: [25, np.nan], "secondary_in wet_bulb [°C]": 24.1}, FLOW, HUMIDITY)
    assert len(points) == 1
    for note, words in zip(
        points.notes, ["No humidity", "No flow", "past saturation", "no result"], strict=True
    ):
        assert words in note


def test_a_column_can_be_ignored_by_name():
    assert flat(read({"Voltage [V]": 230}, ignore=["voltage"])) == flat(read({}))


@pytest.mark.parametrize(
    ("changes", "without", "message"),
    [
        ({"primary_in flw [kg/s]": 0.3}, [FLOW], "Did you mean 'primary_in flow'"),
        ({"sprey": 0}, [], "Did you mean 'spray'"),
        ({"sprey": ["on", "off"]}, [], "Did you mean 'spray'"),
        ({"spray": ["on", "off"]}, [], "not a number"),
        ({"Voltage [V]": 230}, [], "with the argument ignore"),
        ({"primary_in dry_bulb": 95}, [T], "has no unit"),
        ({"primary flow [Nm3/h]": 800}, [FLOW], "does not fit"),
        ({"primary_in wet_bulb [°C]": 20}, [], "same quantity"),
        ({"primary_out flow [kg/s]": 0.2}, [], "cannot be fitted"),
        ({HUMIDITY: 0.4}, [], "never exceeds 0.4 %"),
        ({"eps_wb": 70}, [], "per cent"),
        ({T: [35, np.nan]}, [], "row 1: .* has no value"),
        ({RESULT: [25, 999]}, [], "row 1: '999' .* out of range"),
        ({"Q_total [W]": [2000, -999]}, [], "out of range"),
        ({FLOW: 0}, [], "out of range"),
        ({"secondary_in wet_bulb [°C]": 28}, [], "impossible at that dry bulb"),
        ({"secondary_out RH [%]": 90}, [], "needs the dry bulb"),
        ({}, ["secondary_in wet_bulb [°C]"], "no humidity for secondary_in"),
        ({}, [RESULT], "no result to fit to"),
    ],
)
def test_bad_tables_are_refused_with_the_cause(changes, without, message):
    with pytest.raises(InputError, match=message):
        read(changes, *without)


def test_a_regenerative_cooler_has_no_secondary_inlet():
    with pytest.raises(InputError, match="which this cooler lacks"):
        read_points(pd.DataFrame(CLEAN, index=[0]), load_device("regenerative_ntu"))


def test_too_many_points_are_refused():
    with pytest.raises(InputError, match="limit is 2,000"):
        read_points(pd.DataFrame(CLEAN, index=range(2_001)), COOLER)
