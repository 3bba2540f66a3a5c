import ht
import numpy as np
import pytest
from CoolProp.HumidAirProp import HAPropsSI
from scipy.optimize import brentq

from iec_fmu import Air, load_device
from iec_fmu.models.coolers.wet_coil import wet_coil_regression
from iec_fmu.physics.channel import conductivity
from iec_fmu.studies import factorial

SUBTYPES = {"crossflow": "crossflow approximate", "counterflow": "counterflow"}


@pytest.mark.parametrize("arrangement", SUBTYPES)
@pytest.mark.parametrize("flow", [0.03, 0.17, 0.4])
def test_ntu_model_against_a_solution_with_ht_and_coolprop(arrangement, flow):
    primary = Air.from_celsius(36, relative_humidity=0.2, m_flow=0.17)
    secondary = Air.from_celsius(24, relative_humidity=0.5, m_flow=flow)
    area, h_p, h_s = 2 * 62 * 0.45**2, *(8.235 * conductivity(t) / 0.008 for t in (36, 24))
    cp_p, cp_s = (1006 + 1860 * air.humidity_ratio for air in (primary, secondary))

    def share(u, cp):
        rates = primary.m_dry * cp_p, secondary.m_dry * cp
        least, subtype = min(rates), SUBTYPES[arrangement]
        found = ht.effectiveness_from_NTU(u * area / least, least / max(rates), subtype)
        return found * least / rates[0], found * least / rates[1]

    def wet(rise):
        bulbs = secondary.wet_bulb + np.array([0, rise * (36 - secondary.wet_bulb)])
        enthalpies = [HAPropsSI("H", "T", t + 273.15, "R", 1, "P", 101325) for t in bulbs]
        c_w = np.ptp(enthalpies) / np.ptp(bulbs)
        return share(1 / (1 / h_p + 2e-4 / 0.2 + 1.92e-4 / 0.6 + cp_s / (c_w * h_s)), c_w)

    device = load_device("wet_coil_ntu", arrangement=arrangement)
    result = device(primary_in=primary, secondary_in=secondary, spray=np.array([0, 1]))
    dry = share(1 / (1 / h_p + 2e-4 / 0.2 + 1.92e-4 / 0.04 + 1 / h_s), cp_s)[0]
    assert result.primary_out.dry_bulb[0] == pytest.approx(36 - 12 * dry)
    # This plain slope leaves out the enthalpy of the water fed, which is up to 4 % of it.
    expected = wet(brentq(lambda rise: rise - wet(rise)[1], 0.01, 1))[0]
    assert result.eps_wb[1] == pytest.approx(expected, rel=0.04 if flow < 0.1 else 0.006)


@pytest.mark.parametrize("form", ["published", "transformed"])
@pytest.mark.parametrize("mode", ["wet", "dry"])
def test_shipped_coefficients_are_what_the_factorial_gives(mode, form):
    fit = factorial.fit(mode, form)
    shipped = wet_coil_regression.FITS[form][mode]
    assert shipped == pytest.approx(fit.coefficients, rel=1e-5, abs=1e-11)
    assert fit.r_squared > 0.99
    assert sum(fit.contributions.values()) == pytest.approx(fit.r_squared)


@pytest.mark.parametrize(
    ("mode", "form", "published"),
    [
        ("wet", "published", (-0.146, 0.160, -0.245, 0.010)),
        ("dry", "published", (-0.088, 0.102, -0.212, 0.026)),
        ("wet", "transformed", (-0.027, 0.033, -0.071, 0.026)),
        ("dry", "transformed", (-0.023, 0.029, -0.063, 0.014)),
    ],
)
def test_error_inside_the_box_is_as_documented(mode, form, published):
    errors = factorial.errors_inside(mode, form)
    found = errors.mean(), np.sqrt(np.mean(errors**2)), errors.min(), errors.max()
    assert found == pytest.approx(published, abs=6e-4)


def test_a_file_that_names_no_form_keeps_the_published_one(tmp_path):
    path = tmp_path / "ours.toml"
    path.write_text('model = "wet_coil_regression"\n[parameters]\nchannel_pairs = 126')
    assert load_device(path).model.chosen["form"] == "published"
    assert load_device(path).values["primary_in.m_flow"] == pytest.approx(0.1667)
    assert load_device("wet_coil_regression").model.chosen["form"] == "transformed"


def test_regression_follows_the_flows_beyond_its_box():
    device = load_device("wet_coil_regression")
    flows = np.geomspace(1e-4, 20, 60)
    by_primary = device({"primary_in.m_flow": flows})
    by_secondary = device({"secondary_in.m_flow": flows})
    for name in ("eps_wet", "eps_dry"):
        assert (np.diff(by_primary[name]) < 1e-9).all()
        assert by_primary[name][0] > 0.99 and by_primary[name][-1] < 0.05
        assert by_secondary[name][0] < 0.01
    assert by_primary.range_excess[[0, -1]].all()


@pytest.mark.parametrize("name", ["wet_coil_ntu", "wet_coil_regression"])
def test_design_point_is_in_range_and_near_the_pilots_80_percent(name):
    result = load_device(name)()
    assert result.range_excess == 0
    assert result.eps_wb == pytest.approx(0.8, rel=0.1)  # the paper's own tolerance
