"""Fitting Comino's regression form to test points, or to a detailed cooler."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from iec_fmu.catalog import Source, load_device
from iec_fmu.core.component import Component
from iec_fmu.core.model import Values
from iec_fmu.core.variables import Array
from iec_fmu.errors import InputError
from iec_fmu.models.coolers.fitted._fitted_cooler import FittedCooler, coefficient_name
from iec_fmu.models.coolers.fitted.fitted_regenerative import FittedRegenerative
from iec_fmu.models.coolers.fitted.fitted_regression import FittedRegression
from iec_fmu.physics import moist_air
from iec_fmu.physics.regression import Term
from iec_fmu.studies.fitting import factorial_design, rating
from iec_fmu.studies.fitting.points import Points, check_cooler, read_off
from iec_fmu.studies.fitting.polynomial import QUANTITIES, choose_terms, least_squares
from iec_fmu.studies.fitting.reading import points_from
from iec_fmu.studies.fitting.result import (
    Estimate,
    Fit,
    agreements,
    cross_validate,
    evaluate,
    warnings_about,
)

FEWEST_WET_POINTS = 5
_SUPPLY = QUANTITIES["T_primary_out"][0]


def fit_regression(
    device: Source,
    points: Any = None,
    *,
    second_order: bool = False,
    ranges: Mapping[str, Any] | None = None,
    ignore: Sequence[str] = (),
    sheet: str | None = None,
    decimal: str | None = None,
    log: bool | None = None,
) -> Fit:
    """Fit a regression to test points, or without them to a factorial design run on `device`.

    `ranges` gives factors of the design as (low, high). With test points, `device` supplies what
    they lack: dry operation, pressure drops, and the fan and pump.
    """
    device = load_device(device)
    check_cooler(device)
    form = FittedRegression() if len(device.model.inlets) > 1 else FittedRegenerative()
    if isinstance(form, FittedRegenerative) and "working_fraction" not in device.values:
        raise InputError(
            f"{device.name} has one inlet but no working_fraction. Add that parameter to its model."
        )
    if points is None:
        box = factorial_design.box_for(device, form, ranges or {})
        points, unseen = factorial_design.design_points(device, form, box, second_order)
        rated, warnings = rating.rated_like(device, form), points.notes
    elif ranges:
        raise InputError("Test points set the valid range themselves. Leave out the ranges.")
    else:
        points = points_from(points, device, ignore, sheet, decimal, log)
        rated = rating.rated_like(rating.at_tested_size(device, points), form)
        points, warnings = _usable(rated, form, points, device.name)
        unseen = points
    terms, left_out = _terms(rated, form, points, second_order)
    if left_out:
        warnings.append(
            f"The data cannot determine these terms, which are left out: {', '.join(left_out)}. "
            "Add points that vary these factors independently."
        )
    fitted, estimates = _regress(rated, form, points, terms)
    if unseen is points:
        predicted, validation = cross_validate(
            points,
            lambda part: _regress(rated, form, part, terms)[0],
            len(terms[form.responses[0]]),
        )
    else:
        predicted = read_off(evaluate(fitted, unseen), unseen.measured)
        validation = f"{len(unseen)} other points inside the range"
    quantities = agreements(fitted, points, unseen, predicted)
    order = "second" if second_order else "first"
    source = (
        f"Comino et al.'s form, {order} order, fitted to {len(points)} points of {points.source}"
    )
    return Fit(
        replace(
            fitted,
            name=f"{device.name}_regression",
            description=f"Regression in place of {device.name}",
            source=source,
        ),
        estimates,
        quantities,
        validation,
        {
            f.name: (fitted.values[f"{f.name}_min"], fitted.values[f"{f.name}_max"])
            for f in form.factors
        },
        warnings + warnings_about(fitted, points, quantities),
        log=points.log,
    )


def _variables(rated: Component, points: Points) -> Values:
    return rated.model.gather({name: points.value(name, rated) for name in rated.values})


def _usable(
    rated: Component, form: FittedCooler, points: Points, origin: str
) -> tuple[Points, list[str]]:
    """The points with only what the form can use, and notes on what is missing or left out."""
    notes, v = list(points.notes), _variables(rated, points)
    for name, values in points.conditions.items():
        if name not in rated.values and np.ptp(values):
            raise InputError(
                f"{name} varies, and a regression has no such factor. Fit the points at each of "
                "its values separately."
            )
    measured = dict(points.measured)
    if _SUPPLY not in measured and "eps_wb" in measured:
        air = form.working_air(v)
        drive = v.primary_in.t - moist_air.liquid_wet_bulb(air.t, air.w, air.p)
        measured = {_SUPPLY: v.primary_in.t - measured["eps_wb"] * drive, **measured}
    wet = form.factor_values(v)["water"] > 0
    has_supply = ~np.isnan(measured.get(_SUPPLY, np.full(len(points), np.nan)))
    if (count := int(np.sum(wet & has_supply))) < FEWEST_WET_POINTS:
        raise InputError(
            f"A regression needs 'primary_out dry_bulb' or 'eps_wb' at {FEWEST_WET_POINTS} or more "
            f"wet points, and {points.source} has {count}. Add points, or fit parameters instead."
        )
    borrowed = [name for name in ("dp_primary", "dp_secondary") if name not in measured]
    if isinstance(form, FittedRegression):
        borrowed += [] if np.any(~wet & has_supply) else ["dry operation"]
        if not _has_exhaust(replace(points, measured=measured).only(wet)):
            notes.append(
                "The secondary outlet is not measured in full, so it is calculated from the heat "
                "and water balances."
            )
    if borrowed:
        notes.append(
            f"These are not in the tests, and so are taken from {origin}: {', '.join(borrowed)}."
        )
    outputs = {output.name for output in form.outputs}
    measured = {name: v for name, v in measured.items() if "." in name or name in outputs}
    if unused := points.measured.keys() - measured.keys():
        notes.append(
            f"A regression has no output {', '.join(sorted(unused))}, so that was left out."
        )
    return replace(points, measured=measured), notes


def _has_exhaust(wet: Points) -> bool:
    columns = (wet.measured.get(quantity, np.nan) for quantity, _ in QUANTITIES.values())
    return all(np.sum(~np.isnan(column)) >= FEWEST_WET_POINTS for column in columns)


def _wet(rated: Component, form: FittedCooler, points: Points, *responses: str) -> Points:
    """The wet points at which these responses were measured."""
    rows = form.factor_values(_variables(rated, points))["water"] > 0
    for response in (form.responses[0], *responses):
        rows &= ~np.isnan(points.measured[QUANTITIES[response][0]])
    return points.only(rows)


def _terms(
    rated: Component, form: FittedCooler, points: Points, second_order: bool
) -> tuple[dict[str, list[Term]], list[str]]:
    """The terms of each response that was measured, and the names of any left out."""
    terms, left_out = {}, []
    for response in (
        form.responses if _has_exhaust(_wet(rated, form, points)) else form.responses[:1]
    ):
        values = form.factor_values(_variables(rated, _wet(rated, form, points, response)))
        terms[response], lost = choose_terms(form.factors, values, second_order)
        left_out += ["·".join(term) for term in lost]
    return terms, list(dict.fromkeys(left_out))


def _regress(
    rated: Component, form: FittedCooler, points: Points, terms: Mapping[str, list[Term]]
) -> tuple[Component, dict[str, Estimate]]:
    factors, wet = form.factor_values(_variables(rated, points)), _wet(rated, form, points)
    values: dict[str, Any] = rating.measured_drops(rated, points, factors)
    estimates = {}
    for response, its_terms in terms.items():
        (quantity, scale), part = QUANTITIES[response], _wet(rated, form, points, response)
        if not len(part):
            raise InputError(f"{points.source} has too few wet points to check a fit on. Add some.")
        at = form.factor_values(_variables(rated, part))
        found = least_squares(form.factors, at, its_terms, scale * part.measured[quantity])
        for term, (value, width) in found.items():
            name = coefficient_name(response, term)
            values[name], estimates[name] = (
                value,
                Estimate(value, value - width, value + width, "1"),
            )

    v, has_supply = _variables(rated, wet), ~np.isnan(points.measured[_SUPPLY])
    for name, tested in {**form.factor_values(v), "p": v.primary_in.p}.items():
        values |= {f"{name}_min": tested.min(), f"{name}_max": tested.max()}
    if isinstance(form, FittedRegression):
        limit = moist_air.liquid_wet_bulb(v.secondary_in.t, v.secondary_in.w, v.secondary_in.p)
        values |= {
            "exhaust_fitted": float(len(terms) > 1),
            "W_primary_max": v.primary_in.w.max(),
        }
        if len(dry := points.only(has_supply & (factors["water"] == 0))):
            values["dry_effectiveness"] = _dry_effectiveness(rated, dry)
    else:
        limit = moist_air.dew_point(v.primary_in.w, v.primary_in.p)
    drop, drive = v.primary_in.t - wet.measured[_SUPPLY], v.primary_in.t - limit
    values["mean_effectiveness"] = np.clip(drop @ drive / max(drive @ drive, 1e-12), 0, 1)
    return rated.with_values(values), estimates


def _dry_effectiveness(rated: Component, dry: Points) -> float:
    from scipy.optimize import minimize_scalar

    def misfit(effectiveness: float) -> Array:
        result = evaluate(rated.with_values(dry_effectiveness=effectiveness), dry)
        return np.sum((result.primary_out.dry_bulb - dry.measured[_SUPPLY]) ** 2)

    return minimize_scalar(misfit, bounds=(0, 1), options={"xatol": 1e-7}).x
