"""A scan of the whole range, then SciPy's SLSQP from the most promising designs."""

import warnings
from dataclasses import dataclass

import numpy as np

from iec_fmu.core.variables import Array
from iec_fmu.engines.stepping import Progress
from iec_fmu.studies.optimisation.problem import Problem, Trial

SAFETY = 1e-6
"""The search aims this far inside each limit, so that its own tolerance never breaks one."""
_TOLERANCE = 1e-8
_MOST_ITERATIONS = 50
_MOST_RESTARTS = 3
_APART = 0.25
"""Starts differ by this share of some variable's range."""
_NUDGE = 0.01
_WORTH_HAVING = 1e-5
"""A gain below this share of the merit is no sign that the search stopped early."""
_AT_FACE = 1e-7


@dataclass(frozen=True)
class Found:
    """`settled`: the search ended by itself. `idle`: the variables that change nothing there."""

    best: Trial
    settled: bool
    idle: list[int]


def search(problem: Problem, first: Array, samples: int, starts: int, progress: Progress) -> Found:
    from scipy.stats import qmc

    places = [first, *qmc.Halton(problem.size, seed=0).random(samples)]
    scanned = []
    for place in places:
        scanned.append(problem.trial(place))
        progress("Scanning the range", len(scanned), len(places))
    scanned.sort(key=lambda trial: trial.rank)
    merits = [abs(trial.merit) for trial in scanned if trial.converged]
    if not merits:
        return Found(scanned[0], False, [])
    scale = merits[0] if merits[0] > 1e-3 * max(merits) else max(merits) or 1.0

    chosen: list[Trial] = []
    for trial in scanned[: len(merits)]:
        if len(chosen) < starts and all(np.abs(trial.z - t.z).max() > _APART for t in chosen):
            chosen.append(trial)
    climbs = []
    for done, start in enumerate(chosen):
        progress("Optimising", done, len(chosen))
        climbs.append(_climb(problem, start, scale))
    best, settled = min(climbs, key=lambda climb: climb[0].rank)
    settled = any(ended and not _better(best, top, scale) for top, ended in climbs)

    # The controls put kinks in the merit, at which SLSQP may stop short, or fail though it is
    # at the top. Its neighbours tell which.
    for _ in range(_MOST_RESTARTS):
        challenger = min(_neighbours(problem, best), key=lambda trial: trial.rank)
        improvable = _better(challenger, best, scale)
        if not improvable and (settled or best.violation):
            break
        top, ended = _climb(problem, challenger if challenger.converged else best, scale)
        settled = ended or not (_better(top, best, scale) or _better(best, top, scale))
        settled = settled and not _better(best, top, scale)
        best = min(best, top, key=lambda trial: trial.rank)
    else:
        settled = settled and not any(_better(t, best, scale) for t in _neighbours(problem, best))
    progress("Optimising", len(chosen), len(chosen))
    return Found(best, settled, _idle(problem, best, scale))


def _better(one: Trial, other: Trial, scale: float) -> bool:
    if one.converged != other.converged:
        return one.converged
    if one.violation or other.violation:
        return one.violation < other.violation * (1 - _WORTH_HAVING)
    return one.merit > other.merit + _WORTH_HAVING * scale


def _neighbours(problem: Problem, centre: Trial) -> list[Trial]:
    steps = _NUDGE * np.eye(problem.size)
    return [problem.trial(centre.z + sign * step) for step in steps for sign in (1, -1)]


def _idle(problem: Problem, centre: Trial, scale: float) -> list[int]:
    def same(trial: Trial) -> bool:
        level = abs(trial.merit - centre.merit) <= 1e-12 * scale
        return level and np.allclose(trial.margins, centre.margins, rtol=0, atol=1e-12)

    around = _neighbours(problem, centre)
    return [index for index in range(problem.size) if all(map(same, around[2 * index :][:2]))]


def _climb(problem: Problem, start: Trial, scale: float) -> tuple[Trial, bool]:
    """The best design reached, and whether SLSQP ended there by its own test."""
    from scipy.optimize import minimize

    if start.violation:
        start = _towards_limits(problem, start)
        if start.violation:
            return start, False
    seen = [start]

    def loss(z: Array) -> float:
        seen.append(problem.trial(z))
        return -seen[-1].merit / scale if seen[-1].converged else 1e3

    limits = {
        "type": "ineq",
        "fun": lambda z: problem.trial(z).margins - SAFETY,
        "jac": lambda z: problem.slopes(z)[1:],
    }
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Values in x were outside bounds")
        result = minimize(
            loss,
            start.z,
            jac=lambda z: -problem.slopes(z)[0] / scale,
            method="SLSQP",
            bounds=[(0.0, 1.0)] * problem.size,
            constraints=[limits] if start.margins.size else [],
            options={"ftol": _TOLERANCE, "maxiter": _MOST_ITERATIONS},
        )
    z = np.where(result.x < _AT_FACE, 0.0, np.where(result.x > 1 - _AT_FACE, 1.0, result.x))
    end, best = problem.trial(z), min(seen, key=lambda trial: trial.rank)
    if end.violation or _better(best, end, scale):
        return best, False
    return end, bool(result.success)


def _towards_limits(problem: Problem, start: Trial) -> Trial:
    """A design within the limits if one can be reached, and else the nearest to them."""
    from scipy.optimize import least_squares

    seen = [start]

    def shortfall(z: Array) -> Array:
        seen.append(problem.trial(z))
        return np.minimum(seen[-1].margins - 10 * SAFETY, 0.0)

    def slopes(z: Array) -> Array:
        return problem.slopes(z)[1:] * (shortfall(z) < 0)[:, None]

    with np.errstate(all="ignore"):
        least_squares(
            shortfall, start.z, slopes, (0.0, 1.0), "dogbox", gtol=1e-14, max_nfev=_MOST_ITERATIONS
        )
    return min(seen, key=lambda trial: trial.rank)
