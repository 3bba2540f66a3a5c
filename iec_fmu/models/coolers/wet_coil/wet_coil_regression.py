"""The wet-coil paper's factorial fit (Kim, Jeong and Jeong), Eqs. 8 and 9."""

from collections.abc import Mapping

from iec_fmu.core.limits import Limit
from iec_fmu.core.model import Values
from iec_fmu.core.variables import Option
from iec_fmu.models._auxiliaries import auxiliary_parameters
from iec_fmu.models.coolers import _closed_form as closed
from iec_fmu.models.coolers import _plates as plates
from iec_fmu.models.coolers._cooler import Exchange
from iec_fmu.models.coolers.wet_coil import _fits
from iec_fmu.models.coolers.wet_coil import _wet_coil_cooler as pilot
from iec_fmu.models.coolers.wet_coil._wet_coil_cooler import (
    BOX,
    DRY_BOX,
    PILOT,
    WetCoilCooler,
    box_limits,
)
from iec_fmu.physics import effectiveness, ops, regression, surfaces
from iec_fmu.physics.ops import Real

FITS = {
    "published": {"wet": _fits.WET, "dry": _fits.DRY},
    "transformed": {"wet": _fits.WET_TRANSFORMED, "dry": _fits.DRY_TRANSFORMED},
}
BOXES = {"wet": BOX, "dry": DRY_BOX}
LETTERS = dict(zip("ABCDEFG", BOX, strict=True))
LOGARITHMIC = "FG"
"""The factors that the transformed fit takes by their logarithm."""
NTU_PER_AREA = 0.012
"""Dry NTU per m²·s/kg: Table 1 has 6 at 500. It only carries the fit beyond its flows."""
HEAT_RATIO = {"wet": 3.3, "dry": 1.0}
"""c_w over cp at the centre of Table 1, for the same purpose."""
_PAD_CONDUCTIVITY = {"wet": pilot.WET_PAD_CONDUCTIVITY, "dry": pilot.DRY_PAD_CONDUCTIVITY}


def _fit(form: str, mode: str, factors: Mapping[str, Real]) -> Real:
    coefficients, values = FITS[form][mode], {k: factors[name] for k, name in LETTERS.items()}
    if form == "transformed":
        values |= {letter: ops.log(values[letter]) for letter in LOGARITHMIC}
    terms = [tuple(label) for label in coefficients]
    response = regression.evaluate(terms, list(coefficients.values()), values)
    if form == "published":
        return response
    # The transformed responses: ln(−ln(1 − ε)) when wet, and ln(ε / (1 − ε)) when dry.
    growth = ops.exp(response)
    return -ops.expm1(-growth) if mode == "wet" else growth / (1.0 + growth)


def _effectiveness(form: str, mode: str, factors: Mapping[str, Real], gain: Real) -> Real:
    """The fit at the nearest point of its box, carried by Eq. 5 to other flows, and to `gain`
    times the conductance."""
    box, heat_ratio = BOXES[mode], HEAT_RATIO[mode]
    factors = {**factors, "area_ratio": gain * factors["area_ratio"]}
    nearest = {name: ops.clip(factors[name], *box[name]) for name in box}

    def model(at: Mapping[str, Real]) -> Real:
        ntu = NTU_PER_AREA * at["area_ratio"] * 2.0 / (1.0 + 1.0 / heat_ratio)
        rate = heat_ratio / at["m_ratio"]
        return effectiveness.shares(effectiveness.crossflow, ntu, 1.0, rate)[0]

    # The published form passes 1 by a little at some corners.
    fitted = ops.minimum(_fit(form, mode, nearest), 1.0 - 1e-6)
    return closed.carried_over(fitted, model(nearest), model(factors))


def _resistance(mode: str, h_primary: Real, h_secondary: Real) -> Real:
    """Eqs. 3 and 4, for the pilot's wall."""
    wall = pilot.PLATE_THICKNESS / pilot.PLATE_CONDUCTIVITY
    wall += pilot.PAD_THICKNESS / _PAD_CONDUCTIVITY[mode]
    return 1.0 / h_primary + wall + 1.0 / (HEAT_RATIO[mode] * h_secondary)


class WetCoilRegression(WetCoilCooler):
    """Plate cooler by a two-level factorial fit to the wet and dry ε-NTU model.

    It has the assumptions of `wet_coil_ntu`, which is the better choice. The coefficients are
    derived, since the paper prints none. Inside its range, the published form's wet effectiveness
    is too low by 0.15 on average, and `range_excess` does not report this.
    """

    parameters = (
        *plates.plate_parameters(*PILOT),
        *auxiliary_parameters(water_flow=0.02),
        plates.TRANSFER_FACTOR,
    )
    options = (
        Option(
            "form", "published", tuple(FITS),
            "Form of the regression; the transformed form fits logarithms and is far more accurate",
        ),
        plates.SURFACE,
    )  # fmt: skip
    validity = (
        *closed.LIMITS,
        *plates.flow_limits(),
        *box_limits(note=False),
        Limit(
            "gap", "m", (PILOT.gap, PILOT.gap), "the gap",
            "The fit has no term for it. Use wet_coil_ntu.", scale=PILOT.gap,
        ),
    )  # fmt: skip

    @property
    def shipped_as(self) -> Mapping[str, float]:
        """The published form needs this many plates to meet the pilot's dry test."""
        return {"channel_pairs": 126.0} if self.chosen["form"] == "published" else {}

    def exchange(self, v: Values) -> Exchange:
        """Another surface counts as the area of smooth plates that has its conductance."""
        laminar, factors = plates.LAMINAR_NUSSELT, self.factors(v)
        sides = list(zip(self.channels(v), (v.primary_in, v.secondary_in), strict=True))
        smooth = [channels.coefficient(air, laminar) for channels, air in sides]
        actual = [
            channels.coefficient(air, surfaces.nusselt(v.surface, channels, air, laminar))
            for channels, air in sides
        ]

        gains = dict.fromkeys(BOXES, v.transfer_factor)
        for mode in gains if v.surface != "smooth" else ():
            gains[mode] = gains[mode] * _resistance(mode, *smooth) / _resistance(mode, *actual)
        wet, dry = (_effectiveness(v.form, mode, factors, gains[mode]) for mode in ("wet", "dry"))
        shares = closed.wet_shares(v.primary_in, v.secondary_in, wet)
        return self.exchange_at(v, shares, dry, actual[1], gains["wet"])
