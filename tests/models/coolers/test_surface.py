"""The option `surface`, in every plate cooler."""

import pytest

from iec_fmu import Air, load_device
from iec_fmu.studies.validation import comino_paper


@pytest.mark.parametrize(
    "name",
    [
        "condensing_crossflow", "m_cycle", "regenerative_counterflow", "regenerative_ntu",
        "spray_crossflow", "spray_regression", "wet_coil_ntu", "wet_coil_regression",
    ],
)  # fmt: skip
def test_dimples_buy_heat_with_pressure(name):
    smooth, dimpled = (load_device(name, surface=each) for each in ("smooth", "dimpled"))
    fast = {
        f"{inlet.name}.m_flow": 4 * smooth.design_air(inlet.name).m_flow
        for inlet in smooth.model.inlets
    }
    before, after = (each(fast, water_flow=1.0) for each in (smooth, dimpled))
    assert after.Q_total > 1.01 * before.Q_total and after.dp_primary > 1.2 * before.dp_primary


def test_nusselt_scales_any_surface():
    """Eq. 19 does not depend on the length, so twice the coefficient is twice the wall."""
    device = load_device("commercial_crossflow")
    by_nusselt, by_size = (
        device(nusselt=2 * 8.235),
        device(channel_pairs=125, plate_length=1.4, plate_width=1.4),
    )
    assert by_nusselt.eps_wb == pytest.approx(by_size.eps_wb, rel=1e-3)
    assert by_nusselt.eps_wb > 1.05 * device().eps_wb


@pytest.mark.parametrize("surface", ["turbulent", "dimpled"])
def test_the_regression_follows_the_ntu_model_to_another_surface(surface):
    air = {"primary_in": Air.from_celsius(32, relative_humidity=0.3, m_flow=0.5)}
    air["secondary_in"] = Air.from_celsius(24, relative_humidity=0.5, m_flow=0.5)
    fit, model = (
        load_device(name, surface=surface, channel_pairs=62)(air)
        for name in ("wet_coil_regression", "wet_coil_ntu")
    )
    assert (fit.eps_wet, fit.eps_dry) == pytest.approx((model.eps_wet, model.eps_dry), abs=0.07)


@pytest.mark.parametrize(
    ("name", "wettability", "documented"),
    [
        ("condensing_crossflow", 0.4, [0.83, 0.85]),
        ("condensing_crossflow", 1.0, [0.91, 0.90]),
        ("wet_coil_ntu", 0.4, [0.88, 0.85]),
        ("wet_coil_ntu", 1.0, [0.92, 0.91]),
    ],
)
def test_cominos_core_comes_out_as_the_validation_page_says(name, wettability, documented):
    device = comino_paper.on_the_core(name, wettability=wettability)
    found = [comino_paper.indexes(device, *comino_paper.CASES[case], 65.0)["εwb"] for case in "AB"]
    assert found == pytest.approx(documented, abs=0.005)
