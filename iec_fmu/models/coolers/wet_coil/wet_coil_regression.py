"""The wet-coil paper's factorial fit (Kim, Jeong and Jeong), Eqs. 8 and 9."""

from collections.abc import Mapping

from iec_fmu.core.model import Values
from iec_fmu.models.coolers import _closed_form as closed
from iec_fmu.models.coolers._cooler import Exchange, auxiliary_parameters, plate_parameters
from iec_fmu.models.coolers.wet_coil._wet_coil_cooler import (
    BOX,
    DRY_BOX,
    NUSSELT,
    PILOT,
    WetCoilCooler,
)
from iec_fmu.physics import effectiveness, ops, regression
from iec_fmu.physics.ops import Real

# The paper prints the terms, by Table 1's letters, but not their coefficients. These are the
# output of scripts/derive_wet_coil.py.
WET = {
    "": 0.4948859,
    "A": 0.001131374,
    "B": 6.588034e-05,
    "C": 0.000980998,
    "D": 0.0001362826,
    "E": 0.0,
    "F": -0.0786412,
    "G": 0.000930546,
    "AB": -6.571185e-06,
    "CD": 1.895723e-06,
    "CE": 0.0,
    "CF": 0.0008379298,
    "DE": 0.0,
    "DF": 8.381847e-05,
    "EG": 0.0,
    "FG": -1.549142e-05,
    "CDF": 6.279532e-06,
}
DRY = {
    "": 0.3536285,
    "A": 0.0002038344,
    "B": -9.093584e-05,
    "C": 9.924702e-05,
    "D": -1.787666e-05,
    "F": -0.04139427,
    "G": 0.00142516,
    "AB": -4.368255e-06,
    "CD": 4.227483e-06,
    "CF": 6.083337e-05,
    "FG": -0.0005047015,
}
LETTERS = dict(zip("ABCDEFG", BOX, strict=True))
NTU_PER_AREA = 0.012
"""Dry NTU per m²·s/kg: Table 1 has 6 at 500. It only carries the fit beyond its flows."""
WET_HEAT_RATIO = 3.3
"""c_w over cp at the centre of Table 1, for the same purpose."""


def _fit(coefficients: Mapping[str, float], factors: Mapping[str, Real]) -> Real:
    terms = [tuple(LETTERS[letter] for letter in label) for label in coefficients]
    return regression.evaluate(terms, list(coefficients.values()), factors)


def _effectiveness(
    coefficients: Mapping[str, float],
    box: Mapping[str, tuple[float, float]],
    heat_ratio: float,
    factors: Mapping[str, Real],
) -> Real:
    """The fit at the nearest point of its box, carried to other flows by Eq. 5."""
    edge = {name: ops.clip(factors[name], *box[name]) for name in box}

    def model(at: Mapping[str, Real]) -> Real:
        ntu = NTU_PER_AREA * at["area_ratio"] * 2.0 / (1.0 + 1.0 / heat_ratio)
        rate = heat_ratio / at["m_ratio"]
        return effectiveness.shares(effectiveness.crossflow, ntu, 1.0, rate)[0]

    # The fit passes 1 by a little at some corners.
    fitted = ops.minimum(_fit(coefficients, edge), 1.0 - 1e-6)
    return closed.continued(fitted, model(edge), model(factors))


class WetCoilRegression(WetCoilCooler):
    """Plate cooler by a two-level factorial fit to the wet and dry ε-NTU model.

    It has the assumptions and range of `wet_coil_ntu`, which is the better choice. Inside that
    range the fit's wet effectiveness is too low by 0.15 on average and by up to 0.25, and
    `range_excess` does not report this.

    The coefficients are derived, since the paper prints none. The plate count is fitted to the
    pilot unit's dry test, so neither it nor the pressure drop is a guide to a design.
    """

    parameters = (*plate_parameters(*PILOT), *auxiliary_parameters(water_flow=0.02))

    def exchange(self, v: Values) -> Exchange:
        factors = self.factors(v)
        fitted = _effectiveness(WET, BOX, WET_HEAT_RATIO, factors)
        wet = closed.wet_shares(v.primary_in, v.secondary_in, fitted)
        dry = _effectiveness(DRY, DRY_BOX, 1.0, factors)
        other_gap = ops.absolute(v.gap / PILOT.gap - 1.0)  # the fit has no term for it
        return self.exchange_at(v, wet, dry, NUSSELT, other_gap - 1e-9)
