"""Makers' data sheets, typed as they are printed."""

import numpy as np
import pytest

from iec_fmu import Air, InputError, fit, load_device, save_device
from tests.models.coolers import properties

INCH, HP, GALLON_AN_HOUR = 249.089, 745.7, 3.785412 * 0.998 / 3600
STATES = {
    f"{side}_in {bulb}_bulb [°F]": value
    for side in ("primary", "secondary")
    for bulb, value in (("dry", 100), ("wet", 66))
}
FLOWS = [3000, 4000, 5000]
SHEET = {
    **STATES, "primary flow [cfm]": FLOWS, "secondary flow [cfm]": FLOWS,
    "eps_wb [%]": [78, 74, 70], "primary pressure drop [in. w.g.]": [0.3, 0.5, 0.75],
}  # fmt: skip
MORE = {
    "secondary pressure drop [inH2O]": [0.25, 0.45, 0.6], "fan power [hp]": [1, 1.5, 3],
    "pump power [W]": 250, "water consumption [gal/h]": [26, 32, 37],
    "dry effectiveness [%]": [62, 57, 54],
}  # fmt: skip


def rate(device, primary, secondary=None, **values):
    def air(cfm):
        state = Air.from_celsius("100F", wet_bulb="66F")
        return state.replace(m_flow=np.array(cfm) * 0.3048**3 / 60 * state.density)

    return device(primary_in=air(primary), secondary_in=air(secondary or primary), **values)


@pytest.fixture(scope="module")
def full():
    return fit("fixed_effectiveness", SHEET | MORE)


def test_a_sheet_comes_back_at_its_rows_and_between_them(tmp_path):
    result = fit("fixed_effectiveness", SHEET)
    assert result.warnings == [] and "dp_secondary_rated" in result.assumed
    save_device(result.device, tmp_path / "unit.toml")
    device = load_device(tmp_path / "unit.toml")
    rated = rate(device, [3000, 3500, 4000, 4500, 5000])
    assert rated.eps_wb == pytest.approx([0.78, 0.76, 0.74, 0.72, 0.70], abs=0.002)
    assert rated.dp_primary / INCH == pytest.approx([0.3, 0.394, 0.5, 0.619, 0.75], rel=0.01)
    assert not rated.range_excess.any()
    assert (device().eps_wb, device().dp_primary) == pytest.approx((0.74, 0.5 * INCH), rel=0.005)
    assert device.sized_for(10)().eps_wb == pytest.approx(device().eps_wb)


def test_water_fan_pump_and_dry_figures_come_back(full):
    rated = rate(full.device, FLOWS)
    assert full.warnings == []
    assert rated.eps_wb == pytest.approx([0.78, 0.74, 0.70], abs=0.002)
    assert rated.dp_secondary / INCH == pytest.approx([0.25, 0.45, 0.6], rel=0.01)
    assert rated.P_fan / HP == pytest.approx([1, 1.5, 3], rel=0.01)
    assert rated.P_pump == pytest.approx(250, rel=0.01)
    assert rated.water_used / GALLON_AN_HOUR == pytest.approx([26, 32, 37], rel=0.01)
    cool = Air.from_celsius(
        25, humidity_ratio=0.007, m_flow=full.device.values["m_secondary_rated"]
    )
    dry = full.device(primary_in=full.device.design_air("primary_in"), secondary_in=cool, spray=0)
    assert pytest.approx(0.57, abs=0.002) == (310.928 - dry.primary_out.T) / (310.928 - cool.T)


@pytest.mark.parametrize(
    ("header", "values", "output", "unit"),
    [
        ("water use [gal/h]", [12, 15, 17], "water_used", GALLON_AN_HOUR),  # less than we evaporate
        ("evaporation [gal/h]", [15, 19, 23], "water_evaporated", GALLON_AN_HOUR),
        ("fan power [hp]", [0.25, 0.55, 1.0], "P_fan", HP),  # too little for the drop assumed
    ],
)
def test_figures_below_what_is_assumed_come_back(header, values, output, unit):
    result = fit("fixed_effectiveness", SHEET | {header: values})
    assert rate(result.device, FLOWS)[output] / unit == pytest.approx(values, rel=0.03)
    assert result.warnings == []


def test_a_long_sheet_in_whole_points_is_met_within_half_a_point():
    flows, points = [2000, 2800, 3600, 4400, 5200, 6000], [68, 66, 65, 63, 63, 62]
    sheet = STATES | {"primary flow [cfm]": flows, "eps_wb [%]": points}
    rated = rate(fit("fixed_effectiveness", sheet).device, flows)
    assert 100 * rated.eps_wb == pytest.approx(points, abs=0.5)


def test_flows_off_the_sheet_are_named_and_less_secondary_air_cools_less(full):
    assert "the ratio of primary flow to its rating is 1.5" in rate(full.device, 6000).warnings[0]
    starved = rate(full.device, 5000, 3000)
    assert starved.eps_wb < 0.68 and "secondary-to-primary" in starved.warnings[0]


@pytest.mark.parametrize("name", ["condensing_crossflow", "wet_coil_ntu"])
def test_a_grid_of_both_flows_from_a_detailed_model_comes_back_between_its_rows(name):
    truth = load_device(name).sized_for("4000cfm")
    primary, secondary = (x.ravel().tolist() for x in np.meshgrid(FLOWS, [2000, 3000, 4000]))
    sheet = STATES | {"primary flow [cfm]": primary, "secondary flow [cfm]": secondary}
    rated = rate(truth, primary, secondary)
    sheet |= {
        "effectiveness [%]": np.round(100 * rated.eps_wb, 1),
        "dp_secondary": rated.dp_secondary,
    }
    device = fit("fixed_effectiveness", sheet).device
    between = np.random.default_rng(0).uniform([[3000], [2000]], [[5000], [4000]], (2, 30)).tolist()
    ours, theirs = rate(device, *between), rate(truth, *between)
    assert ours.eps_wb == pytest.approx(theirs.eps_wb, abs=0.005)
    assert ours.dp_secondary == pytest.approx(theirs.dp_secondary, rel=0.03)


@pytest.mark.parametrize("name", ["fixed_effectiveness", "wet_coil_ntu"])
def test_without_a_secondary_flow_the_device_keeps_its_ratio(name):
    device = load_device(name)
    device = device.with_values({"secondary_in.m_flow": 0.6 * device.values["primary_in.m_flow"]})
    result = fit(device, {k: v for k, v in SHEET.items() if k != "secondary flow [cfm]"})
    values = result.device.values
    assert values["secondary_in.m_flow"] / values["primary_in.m_flow"] == pytest.approx(0.6)
    assert "flow ratio, 0.6 times" in result.warnings[0]
    assert rate(result.device, 4000, 2400).eps_wb == pytest.approx(0.74, abs=0.01)


def test_a_row_that_cannot_be_met_is_named():
    sheet = SHEET | {"primary flow [cfm]": [3000, 3000, 5000], "secondary flow [cfm]": 4000}
    assert any(
        "points off the sheet's eps_wb" in w for w in fit("fixed_effectiveness", sheet).warnings
    )


def test_a_capacity_worked_out_for_standard_air_is_found_out():
    capacity = [
        1.1e-3 * cfm * share * 34 for cfm, share in zip(FLOWS, (0.78, 0.74, 0.7), strict=True)
    ]
    sheet = SHEET | {"Capacity [MBH]": capacity, "Primary leaving DB [°F]": [73, 75, 76]}
    result = fit("fixed_effectiveness", sheet)
    assert rate(result.device, FLOWS).eps_wb == pytest.approx([0.78, 0.74, 0.70], abs=0.002)
    assert ["write scfm" in warning for warning in result.warnings] == [True]
    standard = {name.replace("cfm", "scfm"): values for name, values in sheet.items()}
    assert fit("fixed_effectiveness", standard).warnings == []


def test_an_elevation_gives_the_pressure_and_the_density():
    values = fit("fixed_effectiveness", SHEET | {"Altitude [ft]": 5280}).device.values
    air = Air.from_celsius("100F", wet_bulb="66F", p="5280ft", m_flow="4000cfm")
    assert (values["primary_in.p"], values["m_primary_rated"]) == pytest.approx((air.p, air.m_flow))


def test_the_fitted_cooler_has_the_properties_of_every_cooler(full):
    device = full.device
    given = properties.arguments(device, properties.sample(1500, seed=3))
    faults = properties.faults(device, given, device(given))
    assert [name for name, failed in faults.items() if failed.any()] == []
    steps, names, _ = properties.jumps(device, device, *properties.lines(12, seed=3))
    assert steps.max() < properties.JUMP, names[steps.argmax()]


@pytest.mark.parametrize(
    "name", ["fixed_effectiveness", "wet_coil_ntu", "commercial_wet_coil", "plate_exchanger"]
)
def test_every_size_of_a_product_is_the_same_for_each_kg_of_air(name):
    """The sizes lie below, around and above the shipped device's."""
    sheet, found = SHEET | {"secondary_in dry_bulb [°F]": 80}, []
    if name == "plate_exchanger":
        sheet = {k.replace("eps_wb", "eps_sensible"): v for k, v in sheet.items()}
    for size in (0.1, 0.4, 0.55, 1.0, 9.0):
        flows = {f"{side} flow [cfm]": size * np.array(FLOWS) for side in ("primary", "secondary")}
        result = fit(name, sheet | flows)
        assert "fan_efficiency" in result.assumed
        found.append(dict(result.device.sized_for(1.0).values))
    for other in found[1:]:
        assert other == pytest.approx(found[0], rel=1e-4, abs=1e-6)


def test_what_the_user_states_is_of_the_sheets_unit():
    stated = {"dp_secondary_rated": 200, "water_flow": 0.5}
    for size in (0.4, 1.0, 9.0):
        flows = {f"{side} flow [cfm]": size * np.array(FLOWS) for side in ("primary", "secondary")}
        values = fit(load_device("fixed_effectiveness", **stated), SHEET | flows).device.values
        assert {name: values[name] for name in stated} == stated


def test_fractions_under_per_cent_are_refused():
    with pytest.raises(InputError, match="fraction"):
        fit("fixed_effectiveness", SHEET | {"eps_wb [%]": [0.78, 0.74, 0.7]})


def test_flows_with_a_point_for_thousands_are_not_read_as_a_few_m3_an_hour(tmp_path):
    header = "primary flow [m3/h];" + ";".join(STATES) + ";effectiveness [%]\n"
    rows = "".join(f"{n}.000;100;66;100;66;{90 - 4 * n}\n" for n in (3, 4, 5))
    (tmp_path / "sheet.csv").write_text(header + rows, encoding="utf-8")
    with pytest.raises(InputError, match="thousands"):
        fit("fixed_effectiveness", tmp_path / "sheet.csv")
    device = fit("fixed_effectiveness", tmp_path / "sheet.csv", decimal="comma").device
    air = device.design_air("primary_in")
    assert 3600 * air.m_flow / air.density == pytest.approx(4000)
