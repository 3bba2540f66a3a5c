"""A silica gel wheel, resolved in depth and time: the oracle for `desiccant_wheel`'s flow law.

One channel meets the process air and then, against it, the regeneration air, until a turn repeats
the last. Both sectors have the same face velocity, so their sizes follow the flow ratio. The air
stores nothing, the Lewis number is 1, and all resistance lies on the air's side. Time is counted
in kg of air passed for each kg of gel. It shares no code with the package.
"""

from typing import NamedTuple

import numpy as np

# The gel holds CAPACITY · exp(−A / ENERGY) kg/kg, where A = −R·T·ln(φ) is also the heat that
# adsorption gives beyond condensation. These are assumed, and typical of regular-density gel.
CAPACITY, ENERGY = 0.35, 230e3
MATRIX_HEAT = 1300.0
"""J/K for each kg of gel, with its carrier."""
TRANSFER_UNITS = 8.0
"""Of either sector. This many give about the default `eta_2` at balanced flow."""
PRESSURE = 101325.0
PERIODS = 5.0 * 1.5 ** np.arange(6)


class Outlets(NamedTuple):
    water: np.ndarray
    """kg that each kg of process air loses."""
    enthalpy: np.ndarray
    """J that it gains."""
    drift: np.ndarray
    """The share of that water which the last turn left in the gel."""


def enthalpy(t, w):
    return 1006.0 * t + w * (2501e3 + 1860.0 * t)


def _wetting(held):
    """J that the gel's water lacks of being liquid: the integral of A."""
    return ENERGY * held * (1.0 + np.log(CAPACITY / held))


def _surface(held, stored):
    """The humidity ratio and enthalpy of air in equilibrium with the gel."""
    t = (stored + _wetting(held)) / (MATRIX_HEAT + 4186.0 * held)
    humidity = (held / CAPACITY) ** (ENERGY / (461.52 * (t + 273.15)))
    vapour = humidity * 611.21 * np.exp((18.678 - t / 234.5) * t / (257.14 + t))  # Buck
    w = 0.621945 * vapour / (PRESSURE - vapour)
    return np.array([w, enthalpy(t, w)])


def turn(process, regeneration, ratio, period, ntu=TRANSFER_UNITS, cells=16, turns=14, step=0.04):
    """Inlets are (°C, kg/kg), and `period` is the process sector's. All broadcast."""
    *flat, ratio, period = (
        a.ravel() for a in np.broadcast_arrays(*process, *regeneration, ratio, period)
    )
    inlets = [np.array([w, enthalpy(t, w)])[..., None] for t, w in (flat[:2], flat[2:])]
    approach = ntu / cells / (1.0 + 0.5 * ntu / cells)
    behind = np.arange(cells) - np.arange(cells)[:, None] - 1
    # The air entering a cell is a weighted sum of the inlet and of the surfaces upstream.
    from_inlet = (1.0 - approach) ** np.arange(cells)
    from_walls = np.where(behind >= 0, approach * (1.0 - approach) ** np.abs(behind), 0.0)

    def rates(state, inlet):
        surface = _surface(*state)
        return (
            ntu / (1.0 + 0.5 * ntu / cells) * (inlet * from_inlet + surface @ from_walls - surface)
        )

    def sector(state, inlet, duration):
        count = int(duration.max() / step) + 8
        span = (duration / count)[:, None]
        for _ in range(count):  # the midpoint rule
            state = state + span * rates(state + 0.5 * span * rates(state, inlet), inlet)
        return state

    held = np.full((len(period), cells), 0.12)
    state = np.array([held, (MATRIX_HEAT + 4186.0 * held) * 40.0 - _wetting(held)])
    for _ in range(turns):
        start, loaded = state, sector(state, inlets[0], period)
        state = sector(loaded[..., ::-1], inlets[1], ratio * period)[..., ::-1]
    water, heat = (loaded - start).mean(axis=2) / period
    return Outlets(water, -heat, np.abs((state - start)[0].mean(axis=1) / period / water))


def at_best_speed(process, regeneration, ratio, **settings):
    """The outlets at the speed that dries most, by a parabola through the best of `PERIODS`."""
    tried = np.array([turn(process, regeneration, ratio, each, **settings) for each in PERIODS])
    best = np.clip(
        np.where(tried[:, 2] < 0.02, tried[:, 0], 0.0).argmax(axis=0), 1, len(PERIODS) - 2
    )
    before, at, after = (np.take_along_axis(tried, best[None, None] + k, 0)[0] for k in (-1, 0, 1))
    slope, bend = (after - before) / 2.0, after - 2.0 * at + before
    shift = np.clip(-slope[0] / np.minimum(bend[0], -1e-12), -1.0, 1.0)
    return Outlets(*(at + shift * slope + shift**2 * bend / 2.0)[:2], at[2])
