"""A simulated test rig: seeded points on a known cooler."""

import numpy as np

from iec_fmu import Air


def run_tests(device, count=20, noise=0.1, seed=0, exhaust=False, **conditions):
    """Columns by header. `noise` is the thermometers' standard deviation in K."""
    rng, inlets, table = np.random.default_rng(seed), {}, {}
    for inlet in device.model.inlets:
        t = rng.uniform(*((30, 42) if inlet.name == "primary_in" else (23, 30)), count)
        grams = rng.uniform(6, 11, count)
        flow = device.design_air(inlet.name).m_flow * rng.uniform(0.8, 1.2, count)
        inlets[inlet.name] = Air.from_celsius(t, humidity_ratio=grams / 1e3, m_flow=flow)
        table[f"{inlet.name} dry_bulb [°C]"] = t
        table[f"{inlet.name} humidity_ratio [g/kg]"] = grams
        table[f"{inlet.name} flow [kg/s]"] = flow
    result = device(**inlets, **conditions)
    table["primary_out dry_bulb [°C]"] = result.primary_out.dry_bulb + rng.normal(0, noise, count)
    if exhaust:
        spent = result.secondary_out
        table["secondary_out dry_bulb [°C]"] = spent.dry_bulb + rng.normal(0, noise, count)
        table["secondary_out w [g/kg]"] = 1e3 * spent.humidity_ratio + rng.normal(0, noise, count)
        table["dp_primary [Pa]"] = result.dp_primary * rng.normal(1, noise / 10, count)
    return table | conditions
