"""A packaged dew-point unit, from its maker's table."""

import numpy as np
import pandas as pd
import pytest

from iec_fmu import Air, InputError, fit, load_device, load_system, save_device
from iec_fmu.units import STANDARD_AIR
from tests.models.coolers import properties

CFM = 0.3048**3 / 60 * STANDARD_AIR
TABLE = {
    "Fan speed": [10, 10, 10, 10, 7, 4],
    "Ambient DB (°F)": [100, 108, 95, 90, 100, 100],
    "Ambient WB (°F)": [70, 70, 75, 62, 70, 70],
    "Airflow (cfm)": [1700, 1700, 1700, 1700, 1250, 800],
    "Supply air (°F)": [67.5, 66.0, 73.5, 58.5, 66.0, 64.5],
    "Power input (W)": [1400, 1400, 1400, 1400, 640, 230],
    "Water use (gal/h)": [12.5, 15, 8.5, 11, 9.5, 6.2],
    "ESP (in. w.g.)": [0.7, 0.7, 0.7, 0.7, 0.38, 0.15],
    "COP": [12, 16, 8, 12, 21, 39],
}


def celsius(fahrenheit):
    return (np.array(fahrenheit) - 32) / 1.8


def rate(unit, dry=100, wet=70, cfm=1700, **values):
    air = Air.from_celsius(celsius(dry), wet_bulb=celsius(wet))
    return unit(primary_in=air, supply_flow=np.array(cfm) * CFM, **values)


def at_rows(unit, table=TABLE):
    return rate(unit, *(table[n] for n in ("Ambient DB (°F)", "Ambient WB (°F)", "Airflow (cfm)")))


@pytest.fixture(scope="module")
def fitted():
    return fit("packaged_unit", TABLE)


def test_the_table_comes_back_from_the_saved_file(fitted, tmp_path):
    save_device(fitted.device, tmp_path / "unit.toml")
    rated = at_rows(load_device(tmp_path / "unit.toml"))
    assert fitted.warnings == rated.warnings == []
    assert rated.primary_out.dry_bulb == pytest.approx(celsius(TABLE["Supply air (°F)"]), abs=0.3)
    assert rated.primary_out.m_flow / CFM == pytest.approx(TABLE["Airflow (cfm)"])
    assert rated.P_fan + rated.P_pump == pytest.approx(TABLE["Power input (W)"], rel=0.05)
    assert rated.water_used * 3600 / 3.778 == pytest.approx(TABLE["Water use (gal/h)"], rel=0.1)
    assert "working_fraction" in fitted.assumed and "external_pressure" not in fitted.assumed


def test_a_table_in_si_is_taken_as_it_is(shared, cli):
    path = shared("input-cases/packaged_unit.csv")
    assert cli("fit", "packaged_unit", path, "--out", "unit.toml", "--json").json["warnings"] == []
    for dry, wet, flow, supply, kw, *_ in pd.read_csv(path).to_numpy():
        point = "--primary", f"{dry}C wb={wet}C", "--set", f"supply_flow={flow}L/s"
        rated = cli("rate", "unit.toml", *point, "--json").json
        assert rated["air"]["primary_out"]["dry_bulb_C"] == pytest.approx(supply, abs=0.3)
        assert rated["outputs"]["P_electric"] == pytest.approx(1000 * kw, rel=0.05)
        assert rated["warnings"] == []


def test_a_resolved_cooler_is_followed_between_and_beyond_its_rows():
    truth = load_device("commercial_dew_point", working_fraction=0.4)

    def supply(dry, wet, load):
        air = Air.from_celsius(dry, wet_bulb=wet, m_flow=2.6 * np.array(load))
        return air, truth(primary_in=air).primary_out.dry_bulb

    dry, wet, load = map(np.ravel, np.meshgrid([32.0, 38, 44], [18.0, 21, 24], [0.5, 1]))
    table = {
        "Outdoor dry bulb [°C]": dry, "Outdoor wet bulb [°C]": wet,
        "Supply flow [kg/s]": 0.6 * 2.6 * load, "Exhaust flow [kg/s]": 0.4 * 2.6 * load,
        "Supply temperature [°C]": supply(dry, wet, load)[1].round(1),
    }  # fmt: skip
    result = fit("packaged_unit", table)
    assert result.device.values["working_fraction"] == pytest.approx(0.4) and not result.warnings
    random = np.random.default_rng(0)
    for low, high, most in (([32, 18, 0.5], [44, 24, 1], 0.3), ([26, 16, 0.2], [46, 26, 1.3], 1)):
        air, expected = supply(*random.uniform(low, high, (40, 3)).T)
        ours = result.device(primary_in=air).primary_out.dry_bulb
        assert ours == pytest.approx(expected, abs=most)


def test_it_is_physical_everywhere(fitted):
    unit = fitted.device
    given = properties.arguments(unit, properties.sample(1000, seed=3))
    faults = properties.faults(unit, given, unit(given))
    assert [name for name, failed in faults.items() if failed.any()] == []
    by_flow = rate(unit, cfm=np.linspace(0, 2500, 101))
    for rising in (by_flow.P_electric, by_flow.water_used, by_flow.primary_out.dry_bulb):
        assert np.diff(rising).min() > 0
    assert by_flow.P_electric[0] == by_flow.water_used[0] == by_flow.Q_total[0] == 0
    assert np.diff(rate(unit, wet=np.linspace(58, 99, 80)).primary_out.dry_bulb).min() > 0


@pytest.mark.parametrize(
    ("point", "words"),
    [
        ({"cfm": 400}, "the ratio of supply flow to rated flow"),
        ({"cfm": 2200}, "the ratio of supply flow to rated flow"),
        ({"cfm": 2200}, "Raise primary_in.m_flow"),
        ({"dry": 80}, "the entering dry bulb"),
        ({"wet": 80}, "the entering wet bulb"),
        ({"primary_in.p": 83e3}, "the barometric pressure"),
    ],
)
def test_it_warns_outside_the_rows(fitted, point, words):
    assert words in " ".join(rate(fitted.device, **point).warnings)


def test_the_inlet_or_supply_flow_sets_the_flow_and_air_is_conserved(fitted):
    unit = fitted.device
    intake = unit.design_air("primary_in")
    by_inlet = unit(primary_in=intake.replace(m_flow=0.6 * intake.m_flow))
    by_signal = unit(supply_flow=0.6 * 1700 * CFM)
    for name in ("primary_out.m_flow", "primary_out.forward.T", "P_electric", "working_flow"):
        assert by_signal[name] == pytest.approx(by_inlet[name])
    leaving = by_signal.primary_out, by_signal.secondary_out
    assert sum(air.m_dry for air in leaving) == pytest.approx(intake.m_dry)
    gained = sum(air.m_dry * air.enthalpy for air in leaving) - intake.m_dry * intake.enthalpy
    assert gained == pytest.approx(by_signal.H_liquid)


def test_ducts_and_altitude_follow_the_fan_laws(fitted):
    unit, volume = fitted.device, 1700 * 0.3048**3 / 60
    saved = unit().P_electric - unit(external_pressure=0).P_electric
    assert saved == pytest.approx(0.7 * 249.09 * volume / 0.6, rel=0.02)
    same_volume = unit({"primary_in.p": 0.8 * 101325}, supply_flow=0.8 * 1700 * CFM)
    assert same_volume.P_fan == pytest.approx(0.8 * unit().P_fan)


def test_one_pressure_at_every_speed_and_several_at_one_come_back():
    level = fit("packaged_unit", TABLE | {"ESP (in. w.g.)": 0.3}).device
    assert at_rows(level).P_electric == pytest.approx(TABLE["Power input (W)"], rel=0.05)
    pressures = {"ESP (in. w.g.)": [0.7, 0.7, 0.3, 1.0, 0.38, 0.15]}
    power = {"Power input (W)": [1400, 1400, 1200, 1550, 640, 230]}
    result = fit("packaged_unit", TABLE | pressures | power)
    assert result.warnings == []
    assert rate(result.device, external_pressure="0.3 inH2O").P_electric == pytest.approx(
        1200, 0.02
    )


def test_every_size_is_the_same_for_each_kg_of_air(fitted):
    scaled = ("Airflow (cfm)", "Power input (W)", "Water use (gal/h)")
    large = fit("packaged_unit", TABLE | {name: 7 * np.array(TABLE[name]) for name in scaled})
    small, large = (dict(each.device.sized_for(1.0).values) for each in (fitted, large))
    assert large == pytest.approx(small, rel=1e-3, abs=1e-6)


def test_one_row_is_enough_and_says_what_is_assumed():
    result = fit("packaged_unit", {name: rows[:1] for name, rows in TABLE.items()})
    assert rate(result.device).P_electric == pytest.approx(1400, rel=1e-3)
    assert {"flow_exponent", "fan_exponent"} <= set(result.assumed)
    assert rate(result.device, cfm=1200).range_excess > 0


def test_a_row_below_the_dew_point_is_named():
    result = fit("packaged_unit", TABLE | {"Supply air (°F)": [67.5, 66, 60, 58.5, 66, 64.5]})
    assert any("K off the table's primary_out" in warning for warning in result.warnings)
    with pytest.raises(InputError, match="without supply air"):
        fit("packaged_unit", TABLE | {"Airflow (cfm)": [1700, 1700, 1700, 1700, 1250, 0]})


@pytest.mark.parametrize(
    "headers",
    [
        "Fan speed|EAT DB [F]|EAT WB [F]|Supply [cfm]|LAT [F]|Power [W]|Water [gph]|ESP [inH2O]",
        "Speed|Dry bulb [F]|Wet bulb [F]|Product air flow [cfm]|Product air temperature [F]|"
        "Electrical power input [W]|Water consumption [gal/h]|Ext. static pressure [inH2O]",
    ],
)
def test_other_makers_words_give_the_same_unit(fitted, headers):
    table = dict(zip(headers.split("|"), TABLE.values(), strict=False))
    assert dict(fit("packaged_unit", table).device.values) == pytest.approx(
        dict(fitted.device.values)
    )


def test_the_intake_or_the_user_gives_the_working_fraction():
    intake = {"Intake flow [kg/s]": np.array(TABLE["Airflow (cfm)"]) * CFM / 0.6}
    for result in (
        fit("packaged_unit", TABLE | intake),
        fit(load_device("packaged_unit", working_fraction=0.4), TABLE),
    ):
        assert result.device.values["working_fraction"] == pytest.approx(0.4)
    with pytest.raises(InputError, match="no working air"):
        fit("packaged_unit", TABLE | {"Outdoor airflow [cfm]": TABLE["Airflow (cfm)"]})


def test_a_plant_gives_the_tables_row_and_adds_no_loss(fitted):
    flow = 1700 * CFM
    plant = load_system(
        "precooling", cooler=fitted.device, design_flow=flow, plant="hybrid", control="external"
    )
    outdoor = Air.from_celsius("100F", wet_bulb="70F", m_flow=flow)
    settings = {"y_cooler": 1, "y_cooler_fan": 1, "y_cooler_spray": 1, "y_coil": 0, "y_heater": 0}
    result = plant(settings, outdoor=outdoor, exhaust=plant.design_air("exhaust"))
    assert result.P_electric == pytest.approx(rate(fitted.device).P_electric)
    assert result.P_electric == pytest.approx(1400, rel=0.05)
    assert result.supply.dry_bulb == pytest.approx(celsius(67.5), abs=0.3)
    assert result.supply.m_flow == pytest.approx(flow)
