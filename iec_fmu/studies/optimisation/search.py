"""A scan of the whole range, then SciPy's SLSQP from the most promising designs."""

import warnings
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from iec_fmu.core.variables import Array
from iec_fmu.progress import Progress
from iec_fmu.studies.optimisation.problem import Problem, Trial

SAFETY = 1e-6
"""The search aims this far inside each limit, so that its own tolerance never breaks one."""
_TOLERANCE = 1e-8
_MOST_ITERATIONS = 50
_MOST_RESTARTS = 5
_STALL_TRIALS, _STALL_REACH = 8, 1e-3
_APART = 0.25
"""Starts differ by this share of some variable's range."""
_NUDGE = 0.01
_STRIDES = (_NUDGE, 0.03, 0.08, 0.2)
"""Where the dispatcher changes mode, electricity alone takes a step, which a nudge cannot cross."""
_LEAST_GAIN = 1e-5
"""A gain below this share of the merit is no sign that the search stopped early."""
_AT_FACE = 1e-7


@dataclass(frozen=True)
class Found:
    """`settled`: no design nearby is better. `without_effect`: variables that change nothing."""

    best: Trial
    settled: bool
    without_effect: list[int]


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
    scale = max(merits[0], 1e-3 * float(np.median(merits))) or max(merits) or 1.0

    chosen: list[Trial] = []
    for trial in scanned[: len(merits)]:
        if len(chosen) < starts and all(np.abs(trial.z - t.z).max() > _APART for t in chosen):
            chosen.append(trial)
    tops = []
    for done, start in enumerate(chosen):
        progress("Optimising", done, len(chosen) + 1)
        tops.append(_climb(problem, start, scale))
    progress("Optimising", len(chosen), len(chosen) + 1)
    best, settled = _confirm(problem, _best(tops), scale)
    progress("Optimising", len(chosen) + 1, len(chosen) + 1)
    return Found(best, settled, _without_effect(problem, best, scale))


def _confirm(problem: Problem, best: Trial, scale: float) -> tuple[Trial, bool]:
    """A design is settled when neither a nudge to a variable nor a step uphill improves it.

    SLSQP's own verdict does not tell: a system's controls put kinks in the merit, at which it
    may stop short and claim success, or fail although it is at the top.
    """
    for _ in range(_MOST_RESTARTS):
        uphill = [] if best.violation else _steps_uphill(problem, best, scale)
        around = (trial for step in _STRIDES for trial in _neighbours(problem, best, step))
        challenger = _best([*around, *uphill])
        if not _better(challenger, best, scale):
            return best, not uphill or uphill[-1].converged
        best = _best([challenger, _climb(problem, challenger, scale)])
    return best, False


def _steps_uphill(problem: Problem, centre: Trial, scale: float) -> list[Trial]:
    """Ever shorter steps in the steepest direction that the bounds and limits allow."""
    from scipy.optimize import linprog

    slopes, steps = problem.slopes(centre.z), []
    room = np.maximum(centre.margins - SAFETY, 0.0)
    for reach in (_NUDGE, _NUDGE / 4, _NUDGE / 16):
        box = np.column_stack([np.maximum(-centre.z, -reach), np.minimum(1 - centre.z, reach)])
        step = linprog(-slopes[0] / scale, -slopes[1:], room, bounds=box)
        if step.success and -step.fun > _LEAST_GAIN:
            steps.append(_towards_limits(problem, problem.trial(centre.z + step.x)))
    return steps


def _best(trials: Iterable[Trial]) -> Trial:
    return min(trials, key=lambda trial: trial.rank)


def _better(one: Trial, other: Trial, scale: float) -> bool:
    if one.converged != other.converged:
        return one.converged
    if one.violation or other.violation:
        return one.violation < other.violation * (1 - _LEAST_GAIN)
    return one.merit > other.merit + _LEAST_GAIN * scale


def _neighbours(problem: Problem, centre: Trial, stride: float = _NUDGE) -> list[Trial]:
    steps = stride * np.eye(problem.size)
    return [problem.trial(centre.z + sign * step) for step in steps for sign in (1, -1)]


def _without_effect(problem: Problem, centre: Trial, scale: float) -> list[int]:
    def same(trial: Trial) -> bool:
        level = abs(trial.merit - centre.merit) <= 1e-12 * scale
        return level and np.allclose(trial.margins, centre.margins, rtol=0, atol=1e-12)

    around = _neighbours(problem, centre)
    return [index for index in range(problem.size) if all(map(same, around[2 * index :][:2]))]


class _StalledError(Exception):
    """SLSQP is circling a kink."""


def _climb(problem: Problem, start: Trial, scale: float) -> Trial:
    from scipy.optimize import minimize

    seen = [_towards_limits(problem, start)]
    if seen[0].violation:
        return seen[0]

    def loss(z: Array) -> float:
        seen.append(problem.trial(z))
        recent = [trial.z for trial in seen[-_STALL_TRIALS:]]
        if len(recent) == _STALL_TRIALS and np.ptp(recent, axis=0).max() < _STALL_REACH:
            raise _StalledError
        return -seen[-1].merit / scale if seen[-1].converged else 1e3

    limits = {
        "type": "ineq",
        "fun": lambda z: problem.trial(z).margins - SAFETY,
        "jac": lambda z: problem.slopes(z)[1:],
    }
    with warnings.catch_warnings(), suppress(_StalledError):
        warnings.filterwarnings("ignore", "Values in x were outside bounds")
        minimize(
            loss,
            seen[0].z,
            jac=lambda z: -problem.slopes(z)[0] / scale,
            method="SLSQP",
            bounds=[(0.0, 1.0)] * problem.size,
            constraints=[limits] if start.margins.size else [],
            options={"ftol": _TOLERANCE, "maxiter": _MOST_ITERATIONS},
        )
    z = _best([*seen, _towards_limits(problem, seen[-1])]).z
    top = problem.trial(z)
    on_faces = problem.trial(np.where(z < _AT_FACE, 0.0, np.where(z > 1 - _AT_FACE, 1.0, z)))
    return top if _better(top, on_faces, scale) else on_faces


def _towards_limits(problem: Problem, start: Trial) -> Trial:
    """A design within the limits if one can be reached, and else the nearest to them."""
    from scipy.optimize import least_squares

    if not start.violation:
        return start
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
    return _best(seen)
