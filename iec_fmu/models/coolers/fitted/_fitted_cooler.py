"""What the coolers made by `fit_regression` share: a polynomial, its valid range, and a size."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from iec_fmu.core.air import KELVIN_LIMITS, PRESSURE_LIMITS
from iec_fmu.core.limits import Limit
from iec_fmu.core.model import Values
from iec_fmu.core.variables import Parameter
from iec_fmu.models._auxiliaries import RECIRCULATION, auxiliary_parameters
from iec_fmu.models._curves import drop_exponent, power_law, rated_drop, within_range
from iec_fmu.models.coolers import _closed_form as closed
from iec_fmu.models.coolers._cooler import Cooler
from iec_fmu.models.coolers._limits import Readings
from iec_fmu.physics import effectiveness, moist_air, ops, regression
from iec_fmu.physics.ops import Real
from iec_fmu.physics.regression import Term
from iec_fmu.physics.stream import NO_FLOW

SMALLEST_DRIVE = 2.0
"""K. With a smaller driving difference, the fit's error dominates, and its mean takes over."""
WEATHER_PRESSURE = 3e3
"""Pa by which the weather alone moves the pressure."""
REFIT = "Fit the regression again over a wider range."


class Factor(NamedTuple):
    """A variable of the polynomial. Its range is in SI; the polynomial takes °C and g/kg."""

    name: str
    unit: str
    span: tuple[float, float]
    description: str

    @property
    def limits(self) -> tuple[float, float]:
        return {"K": KELVIN_LIMITS, "kg/kg": (0.0, 0.2)}.get(self.unit, (1e-6, 1e3))

    @property
    def step(self) -> float:
        """The distance outside the range at which `range_excess` is 1."""
        return {"K": 15.0, "kg/kg": 0.01}.get(self.unit, 1.0)

    def natural(self, value: Real) -> Real:
        """An SI `value` in the polynomial's units."""
        if self.unit == "K":
            return value - moist_air.ZERO_CELSIUS
        return 1000.0 * value if self.unit == "kg/kg" else value


T_PRIMARY = Factor("T_primary", "K", (301.15, 321.15), "dry bulb of the entering primary air")
WATER = Factor("water", "1", (0.7, 1.0), "ratio of spray water to water_rated")
PRIMARY_FLOW = Factor(
    "primary_flow", "1", (1.0, 1.0), "ratio of primary air flow to m_primary_rated"
)


def all_terms(factors: Sequence[Factor]) -> tuple[Term, ...]:
    """Comino's terms, then the squares."""
    names = [factor.name for factor in factors]
    return (*regression.pairwise_terms(names), *((name, name) for name in names))


def coefficient_name(response: str, term: Term) -> str:
    return "__".join([response, *(term or ["constant"])])


def _term_words(term: Term) -> str:
    return f"Coefficient of {' times '.join(term)}" if term else "Constant term"


def fitted_parameters(factors: Sequence[Factor], responses: Sequence[str]) -> list[Parameter]:
    flows = (1e-7, 1e6)
    parameters = [
        Parameter("m_primary_rated", "kg/s", 1.0, flows, "Rated primary air flow", extensive=True),
        Parameter(
            "water_rated", "kg/s", 0.1, (1e-12, 1e6), "Rated spray water flow", extensive=True
        ),
        Parameter(
            "mean_effectiveness", "1", 0.7, (0, 1), "Mean wet effectiveness over the fitted points"
        ),
        *(rated_drop(f"dp_{side}_rated", side, 100.0, 1e5) for side in ("primary", "secondary")),
        *(drop_exponent(side, 1.5, (1, 3)) for side in ("primary", "secondary")),
        *auxiliary_parameters(water_flow=0.1),
        replace(RECIRCULATION, default=1.0),
    ]
    for end, word in enumerate(("Lowest", "Highest")):
        suffix = ("min", "max")[end]
        parameters.append(
            Parameter(
                f"p_{suffix}", "Pa", 101325.0, PRESSURE_LIMITS,
                f"{word} air pressure among the fitted points",
            )
        )  # fmt: skip
        parameters += [
            Parameter(
                f"{f.name}_{suffix}", f.unit, f.span[end], f.limits, f"{word} valid {f.description}"
            )
            for f in factors
        ]
    return parameters + [
        Parameter(
            coefficient_name(response, term), "1", 0.0, (-1e9, 1e9),
            f"{_term_words(term)} in the regression of {response}, for °C and g/kg",
        )
        for response in responses
        for term in all_terms(factors)
    ]  # fmt: skip


def fitted_limits(factors: Sequence[Factor]) -> tuple[Limit, ...]:
    return (
        *closed.LIMITS,
        *(
            Limit(
                f.name, f.unit, (f"{f.name}_min", f"{f.name}_max"), f"the {f.description}",
                "Check water_flow against water_rated." if f.name == "water" else REFIT,
                scale=f.step,
            )
            for f in factors
        ),
        Limit(
            "pressure", "Pa", (None, WEATHER_PRESSURE),
            "the air pressure's distance from the fitted range", REFIT, scale=40e3,
        ),
    )  # fmt: skip


def bounded_effectiveness(drop: Real, drive: Real, mean: Real) -> Real:
    """The effectiveness `drop / drive`, within 0 to 1."""
    lacking = ops.maximum(SMALLEST_DRIVE**2 - drive * drive, 0.0)
    return ops.clip((drop * drive + mean * lacking) / (drive * drive + lacking), 1e-9, 1.0 - 1e-9)


def at_other_flows(known: Real, there: tuple[Real, Real], here: tuple[Real, Real]) -> Real:
    """Carry an effectiveness between pairs of capacity rates, in units of the rated primary one.

    It changes as that of cross-flow plates does, of about the size that gives `known` there.
    """
    conductance = -1.6 * ops.log1p(-ops.clip(known, 0.1, 0.9)) * there[0]

    def model(primary: Real, secondary: Real) -> Real:
        rates = primary + NO_FLOW, secondary + NO_FLOW
        return ops.minimum(
            effectiveness.shares(effectiveness.crossflow, conductance, *rates)[0], 0.999
        )

    return closed.carried_over(known, model(*there), model(*here))


class FittedCooler(Cooler):
    """Subclasses declare `factors` and `responses`, and write `factor_values` and `exchange`."""

    factors: tuple[Factor, ...]
    responses: tuple[str, ...]

    def factor_values(self, v: Values) -> dict[str, Real]:
        """The value of each factor, in SI units."""
        return {
            "T_primary": v.primary_in.t + moist_air.ZERO_CELSIUS,
            "water": v.spray * v.water_flow / v.water_rated,
            "primary_flow": v.primary_in.m_flow / v.m_primary_rated,
        }

    def nearest_valid(self, v: Values) -> dict[str, Real]:
        """The factors held within their range, in the polynomial's units."""
        values = self.factor_values(v)
        return {f.name: f.natural(within_range(v, f.name, values[f.name])) for f in self.factors}

    def response(self, v: Values, name: str, at: Mapping[str, Real]) -> Real:
        terms = all_terms(self.factors)
        return regression.evaluate(terms, [v[coefficient_name(name, t)] for t in terms], at)

    def _pressure_gap(self, v: Values) -> Real:
        return ops.excess(v.primary_in.p, v.p_min, v.p_max, 1.0)

    def outside(self, v: Values) -> Real:
        """How far the point is from the fitted range."""
        values = self.factor_values(v)
        beyond = (
            ops.excess(values[f.name], v[f"{f.name}_min"], v[f"{f.name}_max"], f.step)
            for f in self.factors
        )
        return ops.maximum((self._pressure_gap(v) - WEATHER_PRESSURE) / 40e3, *beyond)

    def readings(self, v: Values) -> Readings:
        """The values for `fitted_limits`. They apply when wet, and less spray is no fault."""
        values = {**self.factor_values(v), "pressure": self._pressure_gap(v)}
        available = ops.minimum(v.water_flow / v.water_rated, v.water_min)
        values["water"] = ops.maximum(values["water"], available)
        return {name: (value, v.spray) for name, value in values.items()}

    def wet_share(self, v: Values) -> Real:
        """Less water than was fitted counts as the least fitted flow for part of the time."""
        return ops.minimum(self.factor_values(v)["water"] / v.water_min, 1.0)

    def water_when_wet(self, v: Values) -> Real:
        return ops.maximum(v.spray * v.water_flow, v.water_min * v.water_rated)

    def pressure_drops(self, v: Values, secondary_load: Real) -> dict[str, Real]:
        loads = {
            "dp_primary": self.factor_values(v)["primary_flow"],
            "dp_secondary": secondary_load,
        }
        return {
            name: power_law(v[f"{name}_rated"], load, v[f"{name}_exponent"], 1e-30)
            for name, load in loads.items()
        }

    def equations(self, v: Values) -> dict[str, Any]:
        results = super().equations(v)
        sprayed = ops.maximum(v.spray * v.water_flow, results["water_evaporated"])
        results["water_used"] += (1.0 - v.recirculation) * (sprayed - results["water_used"])
        return results
