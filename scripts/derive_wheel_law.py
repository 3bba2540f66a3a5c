"""Fit `desiccant_wheel`'s flow law to the resolved wheel, and measure the error that is left.

Run `python -m scripts.derive_wheel_law` in the checkout. It takes about half a minute.
"""

from itertools import product

import numpy as np
from scipy.optimize import minimize_scalar

from iec_fmu import Air, load_device
from iec_fmu.models.wheels.desiccant_wheel import flow_law
from tests.models.wheels import resolved_wheel

# The process inlet in °C and g/kg, and the regeneration air's g/kg.
STATES = ((20, 12, 12), (25, 10, 10), (30, 14, 14), (35, 20, 20), (35, 10, 10), (32, 18, 10))
CELSIUS = (50, 70, 90, 120)
RATIOS = (0.25, 0.35, 0.5, 0.7, 1.0)


def main() -> None:
    cases = [(*state, hot, ratio) for state, hot, ratio in product(STATES, CELSIUS, RATIOS)]
    t, grams, hot_grams, hot, ratio = np.array(cases, dtype=float).T
    process = Air.from_celsius(t, humidity_ratio=grams / 1e3, m_flow=1 + grams / 1e3)
    wheel = load_device("desiccant_wheel")

    def at(ratio):
        w = hot_grams / 1e3
        regeneration = Air.from_celsius(hot, humidity_ratio=w, m_flow=ratio * (1 + w))
        return wheel(process_in=process, regeneration_in=regeneration)

    ours, balanced, room = at(ratio), at(1.0).water_removed, at(1e-4).water_removed / 1e-4
    resolved = resolved_wheel.at_best_speed((t, grams / 1e3), (hot, hot_grams / 1e3), ratio)

    def misfit(sharpness):
        water = np.minimum(balanced * flow_law(ratio, balanced, room, sharpness), ratio * room)
        return np.mean((water / resolved.water - 1) ** 2)

    print(f"Best sharpness: {minimize_scalar(misfit, bounds=(1, 20)).x:.1f}")
    w = grams / 1e3 - resolved.water
    outlet = (process.enthalpy + resolved.enthalpy - 2501e3 * w) / (1006 + 1860 * w)
    errors = {
        "water, %": 100 * (ours.water_removed / resolved.water - 1),
        "outlet, K": ours.process_out.dry_bulb - outlet,
    }
    for (name, error), each in product(errors.items(), RATIOS):
        some = error[ratio == each]
        rms = np.sqrt(np.mean(some**2))
        print(f"{name} at {each:g}: RMS {rms:.1f}, {some.min():+.1f} to {some.max():+.1f}")


if __name__ == "__main__":
    main()
