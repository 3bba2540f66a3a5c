"""Judging the design that a search ended on."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from iec_fmu.studies import totals
from iec_fmu.studies.optimisation.measures import Signals
from iec_fmu.studies.optimisation.problem import Limit
from iec_fmu.studies.optimisation.search import Found
from iec_fmu.words import counted

ACTIVE = 1e-4
"""A limit with less margin than this holds the design back."""

_FAVOURS = {"COP": "moves air easily", "pressure_drop": "moves air easily", "volume": "is small"}


def limit_state(limit: Limit, signals: Signals) -> dict[str, Any]:
    margin = min(np.real(limit.margins(signals)))
    return {
        "name": limit.name,
        "kind": "at_most" if limit.is_most else "at_least",
        "limit": limit.value,
        "value": float(limit.measure(signals)),
        "unit": limit.measure.unit,
        "state": "slack" if margin > ACTIVE else "active" if margin >= 0 else "broken",
    }


def objections(
    found: Found,
    signals: Signals,
    step_hours: float | None,
    objective: str,
    variables: Mapping[str, Mapping[str, Any]],
    limits: Sequence[Mapping[str, Any]],
) -> Iterator[tuple[str, str]]:
    """Each reason not to take the design as a clean optimum: its flag and a sentence."""

    def when(steps: Any) -> str:
        return f" in {counted(totals.count(steps, step_hours), 'hour')}" if step_hours else ""

    if not found.best.converged:
        yield (
            "unconverged",
            "The model did not converge for any design that was tried. Change the ranges.",
        )
        return
    if broken := [limit["name"] for limit in limits if limit["state"] == "broken"]:
        yield (
            "infeasible",
            "No design was found within the limits. The nearest design breaks the limit on "
            f"{' and '.join(broken)}. Relax a limit, or widen the ranges.",
        )
    elif not found.settled:
        yield (
            "unconverged",
            "The search did not converge: this is only the best design that it tried. "
            "Narrow the ranges, or look at them with a sweep.",
        )
    else:
        yield from _degeneracies(found, objective, variables, limits)
    if (outside := signals["range_excess"] > totals.NOISE).any():
        yield (
            "out of range",
            f"This design works outside a validated range{when(outside)} "
            f"(range_excess up to {signals['range_excess'].max():.2g}).",
        )
    missed = np.maximum(signals.get("unmet", 0.0), signals.get("unmet_baseline", 0.0))
    unmet = missed > totals.UNMET_TOLERANCE
    if np.sum(unmet) * (step_hours or 1.0) > np.max(signals.get("hours_allowed", 0.0)):
        yield (
            "unmet",
            f"The system or its baseline misses a set point{when(unmet)}, so the two cannot be "
            "compared fairly. Enlarge the plant.",
        )


def _degeneracies(
    found: Found,
    objective: str,
    variables: Mapping[str, Mapping[str, Any]],
    limits: Sequence[Mapping[str, Any]],
) -> Iterator[tuple[str, str]]:
    if without_effect := [
        name for index, name in enumerate(variables) if index in found.without_effect
    ]:
        yield (
            "degenerate",
            f"{objective} does not depend on {' or '.join(without_effect)} here, so that value is "
            "arbitrary.",
        )
    demanded = any(
        limit["kind"] == "at_least" or limit["name"] == "supply_temperature" for limit in limits
    )
    if objective in _FAVOURS and not demanded:
        yield (
            "degenerate",
            f"{objective} alone favours a cooler that {_FAVOURS[objective]}, "
            "however little it cools. "
            "Also set a minimum capacity or a maximum supply_temperature.",
        )
