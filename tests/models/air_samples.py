"""Seeded random air, for property tests of the components around the coolers."""

import numpy as np

from iec_fmu import Air, moist_air


def random_air(rng, count, celsius=(-25, 55), flow=(0.05, 2.0), wettest=0.035, p=101325.0):
    """About one point in twenty is bone dry, and one in twenty saturated."""
    t = rng.uniform(*celsius, count)
    most = np.minimum(moist_air.saturation_humidity_ratio(t, p), wettest)
    w = most * np.clip(rng.uniform(-0.05, 1.05, count), 0, 1)
    return Air.from_celsius(t, humidity_ratio=w, p=p, m_flow=rng.uniform(*flow, count))
