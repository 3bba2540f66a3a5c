"""The wet-coil paper's 2⁷ factorial: its Table 1 run on `wet_coil_ntu`, fitted with Eqs. 8, 9."""

from collections.abc import Mapping
from itertools import product
from typing import NamedTuple

import numpy as np

from iec_fmu.catalog import load_device
from iec_fmu.core.air import Air
from iec_fmu.core.variables import Array
from iec_fmu.models.coolers.wet_coil._wet_coil_cooler import BOX, DRY_BOX, PILOT
from iec_fmu.models.coolers.wet_coil.wet_coil_regression import LOGARITHMIC
from iec_fmu.physics import regression

BOXES = {"wet": BOX, "dry": DRY_BOX}
LABELS = {
    "wet": ("", *"ABCDEFG", "AB", "CD", "CE", "CF", "DE", "DF", "EG", "FG", "CDF"),
    "dry": ("", *"ABCDFG", "AB", "CD", "CF", "FG"),
}
"""The terms of Eqs. 8 and 9, by Table 1's letters."""


class Fit(NamedTuple):
    coefficients: dict[str, float]
    contributions: dict[str, float]
    """Each term's share of the variance among the corners, as in Table 2."""
    r_squared: float


def effectiveness(device: str, mode: str, factors: Mapping[str, Array], **options: str) -> Array:
    """Of a wet-coil device, at values of Table 1's factors by letter."""

    def air(t: Array, humidity: Array, m_dry: Array) -> Air:
        state = Air.from_celsius(t, relative_humidity=humidity / 100.0)
        return state.replace(m_flow=m_dry * (1.0 + state.humidity_ratio))

    a, b, c, d, e, f, g = (factors[letter] for letter in "ABCDEFG")
    side = np.sqrt(e * g / (2.0 * PILOT.count))
    # The model's own effectiveness is defined at corners with no temperature difference too.
    return load_device(device, **options)(
        primary_in=air(a, b, e),
        secondary_in=air(c, d, e / f),
        plate_length=side,
        plate_width=side,
        channel_pairs=PILOT.count,
    )[f"eps_{mode}"]


def _scaled(mode: str, coded: Array) -> dict[str, Array]:
    """Factors by letter, from rows of values between −1 and 1."""
    low, high = np.array(list(BOXES[mode].values())).T
    return dict(zip("ABCDEFG", (low + (high - low) * (coded + 1.0) / 2.0).T, strict=True))


def fit(mode: str, form: str = "published") -> Fit:
    """For "wet" or "dry" operation. R² and the contributions are those of the form's response."""
    coded = np.array(list(product((-1.0, 1.0), repeat=7)))
    factors, labels = _scaled(mode, coded), LABELS[mode]
    terms = [tuple(label) for label in labels]
    response = effectiveness("wet_coil_ntu", mode, factors)
    if form == "transformed":
        factors |= {letter: np.log(factors[letter]) for letter in LOGARITHMIC}
        response = np.log(-np.log1p(-response) if mode == "wet" else response / (1.0 - response))
    matrix = regression.design_matrix(terms, factors)
    scale = np.abs(matrix).max(axis=0)
    solved = np.linalg.lstsq(matrix / scale, response, rcond=None)[0].round(9) / scale
    # In coded units the columns are orthogonal, so each has its own share of the variance.
    signs = regression.design_matrix(terms, dict(zip("ABCDEFG", coded.T, strict=True)))
    shares = (signs.T @ response / len(response)) ** 2 / response.var()
    return Fit(
        {label: float(f"{value:.7g}") + 0.0 for label, value in zip(labels, solved, strict=True)},
        dict(zip(labels[1:], shares[1:].tolist(), strict=True)),
        float(1.0 - np.mean((matrix @ solved - response) ** 2) / response.var()),
    )


def errors_inside(mode: str, form: str, points: int = 2000) -> Array:
    """The shipped regression less the ε-NTU model, at seeded points spread evenly over the box."""
    factors = _scaled(mode, np.random.default_rng(0).uniform(-1.0, 1.0, (points, 7)))
    fitted = effectiveness("wet_coil_regression", mode, factors, form=form)
    return fitted - effectiveness("wet_coil_ntu", mode, factors)


def dry_ntu(area_ratio: float) -> float:
    """Of the pilot's plates, for m² of wall per kg/s. It is read back from counter-flow's ε."""
    device = load_device("wet_coil_ntu", arrangement="counterflow")
    flow = PILOT.wall_area / area_ratio
    air = Air.from_celsius(25.0, humidity_ratio=0.0, m_flow=flow)
    share = device(primary_in=air, secondary_in=air, channel_pairs=PILOT.count).eps_dry
    return share / (1.0 - share)
