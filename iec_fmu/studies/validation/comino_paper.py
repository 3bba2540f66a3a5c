"""Comino et al. (2018): measurements on the 119-plate unit, against both of its models."""

import numpy as np

from iec_fmu.catalog import load_device
from iec_fmu.core.air import Air
from iec_fmu.models.coolers.spray._spray_cooler import LITRES_AN_HOUR, NORMAL_DENSITY, TESTED
from iec_fmu.physics.ops import Real
from iec_fmu.studies.validation.figure import Sheet, direction, flowing

NOT_RECOMPUTED = {
    "Table 6, and the 3.4 % and 2.1 % of the abstract": "The measured points are only plotted.",
    "R² and the parity bounds of §3.2 and §3.3": "The calibration tests' outlets are not printed.",
}
# K allowed on the primary drop in cases A and B: the parity bounds of §3.2 and §3.3, widened.
MODELS = {"spray_regression": (0.5, 0.8), "spray_crossflow": (0.35, 0.5)}
WATER = np.array([30.0, 35.0, 45.0, 55.0, 65.0])
# Table 3: primary °C, and secondary °C, g/kg and m/s.
CASES = {"A": (35.0, 30.0, 13.3, 4.7), "B": (60.0, 26.0, 12.6, 3.7), "C": (30.0, 26.0, 12.6, 3.7)}
REFERENCE = (35.0, 33.4, 12.0, 4.7, 45.0)
CALIBRATED = ((28.0, 48.0), (25.0, 38.0), (8.0, 16.0), (3.7, 5.7), (30.0, 60.0))
# Each model has its own error against the tests, so they may differ by the sum of the two: the
# parity bounds for the primary air, and Table 6's largest RMSD for the secondary.
BETWEEN_MODELS = {"ΔTp": ("K", 0.5 + 0.3), "ΔTs": ("K", 0.83 + 0.56), "ΔXs": ("g/kg", 0.42 + 0.62)}


def indexes(name: str, t_p: Real, t_s: Real, x_s: Real, v_s: Real, water: Real) -> dict[str, Real]:
    """Eqs. 5 to 8, for water in l/h."""
    flow = NORMAL_DENSITY * TESTED.flow_area
    result = load_device(name)(
        primary_in=Air.from_celsius(t_p, humidity_ratio=0.01, m_flow=3.7 * flow),
        secondary_in=Air.from_celsius(t_s, humidity_ratio=x_s / 1000.0, m_flow=v_s * flow),
        water_flow=water * LITRES_AN_HOUR,
    )
    return {
        "ΔTp": t_p - result.primary_out.dry_bulb,
        "ΔTs": t_s - result.secondary_out.dry_bulb,
        "ΔXs": 1000.0 * result.secondary_out.humidity_ratio - x_s,
        "εwb": result.eps_wb,
    }


def model_differences() -> dict[str, Real]:
    """§4.1: regression less detailed model, as each input in turn crosses its calibrated range."""
    points = np.tile(REFERENCE, (5, 5, 1))
    for factor, span in enumerate(CALIBRATED):
        points[factor, :, factor] = np.linspace(*span, 5)
    simple, detailed = (indexes(name, *points.reshape(-1, 5).T) for name in MODELS)
    return {name: simple[name] - detailed[name] for name in BETWEEN_MODELS}


def _rig(sheet: Sheet, name: str) -> None:
    sheet.about("§2.3", name, "measured")
    dry = indexes(name, 31.0, 50.0, 10.0, 3.7, 0.0)["ΔTp"] / (31.0 - 50.0)
    sheet.number("Dry effectiveness", "%", 62.1, 100 * dry, 2.0, fitted=name == "spray_regression")
    air = flowing(Air.from_celsius(35.0, humidity_ratio=0.01), 3.2 * TESTED.flow_area)
    drop = load_device(name)(primary_in=air, secondary_in=air).dp_primary
    sheet.number("Pressure drop at 3.2 m/s", "Pa", 100.0, drop, fitted=True)
    tests = indexes(name, 35.0, 30.0, 10.6, np.array([[3.7], [5.7]]), WATER)
    sheet.number("Largest εwb in tests N1 and N2", "%", 86.0, 100 * tests["εwb"].max())
    sheet.number("Largest ΔTp in tests N1 and N2", "K", 13.0, tests["ΔTp"].max())


def _cases(sheet: Sheet, name: str) -> None:
    sheet.about("§4.3", name, "measured")
    cases = {case: indexes(name, *inlets, WATER) for case, inlets in CASES.items()}
    for index, unit, ends, tolerance in (
        ("ΔTp", "K", (10.9, 11.6), MODELS[name][0]),
        ("ΔTs", "K", (3.6, 4.0), None),
        ("ΔXs", "g/kg", (5.0, 5.2), None),
        ("εwb", "", (0.78, 0.85), None),
    ):
        for end, published in zip((0, -1), ends, strict=True):
            quantity = f"Case A, {WATER[end]:g} l/h: {index}"
            sheet.number(quantity, unit, published, cases["A"][index][end], tolerance)
    hot = cases["B"]
    sheet.number("Case B, 65 l/h: ΔTp", "K", 33.7, hot["ΔTp"][-1], MODELS[name][1])
    sheet.number("Case B, 65 l/h: εwb", "", 0.84, hot["εwb"][-1])
    largest = hot["ΔTs"].max()
    sheet.claim("Case B: ΔTs", "negative", f"at most {largest:.2f} K", largest < 0)
    for index in hot:
        rising = sum(direction(each[index]) == "rises" for each in cases.values())
        sheet.claim(f"{index} with more water", "rises in 3 cases", f"in {rising}", rising == 3)


def recompute(sheet: Sheet) -> None:
    for name in MODELS:
        _rig(sheet, name)
        _cases(sheet, name)
    sheet.about("§4.1", "both", "modelled")
    for index, difference in model_differences().items():
        unit, tolerance = BETWEEN_MODELS[index]
        sheet.number(f"{index}: regression less detailed model", unit, 0.0, difference, tolerance)
