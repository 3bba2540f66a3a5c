"""What must hold for every cooler. The test suite and benchmarks/property_sweep.py share it."""

import numpy as np

from iec_fmu.catalog import device_files, load_device
from iec_fmu.core.air import Air
from iec_fmu.core.model import RESIDUAL_TOLERANCE
from iec_fmu.physics import moist_air

COOLERS = [name for name in device_files() if load_device(name).model.kind == "cooler"]
CLOSED_FORM = (
    "fixed_effectiveness", "wet_coil_ntu", "wet_coil_regression", "regenerative_ntu",
    "spray_regression",
)  # fmt: skip
# Columns of a point: °C, relative humidity, Pa and share of design flow, for each inlet; spray.
LOW = np.array([-30.0, 0.0, 60e3, 0.0] * 2 + [0.0])
HIGH = np.array([70.0, 1.0, 105e3, 3.0] * 2 + [1.0])
FLOWS, SPRAY = [3, 7], 8
PIECES = 32
SLACK = 1e-3
"""K by which an outlet may pass a limit: far above rounding, far below any use."""
GRID_ERROR = 0.05
"""K. The pinch is a limit of the exact equations, and a default grid is this near to them."""
JUMP = 1e-4
"""The largest step that counts as continuous: in K, g/kg or kJ/kg, or of a dimensionless output."""


def model_name(device):
    return type(device.model).__module__.rpartition(".")[2]


def sample(count, seed):
    """Points spread over the box, with many on its faces and where models tend to break."""
    random = np.random.default_rng(seed)

    def some(share, *shape):
        return random.random((count, *shape)) < share

    unit = random.random((count, len(LOW)))
    unit = np.where(some(0.12, len(LOW)), unit.round(), unit)
    unit[:, SPRAY] = np.where(some(0.4), unit[:, SPRAY].round(), unit[:, SPRAY])
    for column in (*FLOWS, SPRAY):
        unit[:, column] *= np.where(some(0.08), 10 ** random.uniform(-8, 0, count), 1.0)
    points = LOW + unit * (HIGH - LOW)
    summer = some(0.15)  # uniform points would seldom land where coolers are used
    usual = [26, 0.2, 97e3, 0.98, 24, 0.3, 97e3, 0.9], [48, 0.6, 105e3, 1.02, 38, 0.6, 105e3, 1.2]
    points[summer, :SPRAY] = random.uniform(*usual, (summer.sum(), SPRAY))
    for columns, share in (([2], 0.8), ([0], 0.04), ([0, 1, 2], 0.06)):
        alike = some(share)
        for column in columns:
            points[alike, column + 4] = points[alike, column]
    return points


def arguments(device, points):
    """What to call the device with."""
    given = {"spray": points[:, SPRAY]}
    for index, inlet in enumerate(device.model.inlets):
        t, humidity, p, load = points[:, 4 * index : 4 * index + 4].T
        flow = load * device.design_air(inlet.name).m_flow
        given[inlet.name] = Air.from_celsius(t, relative_humidity=humidity, p=p, m_flow=flow)
    return given


def pinch_limit(air, fraction):
    """The balance from each level of a regenerative exchanger to its cold end, by brute force."""
    w, limit = air.humidity_ratio, np.minimum(air.dew_point, air.dry_bulb)
    for level in np.linspace(0.0, 1.0, 200):
        t = air.dew_point + level * (air.dry_bulb - air.dew_point)
        water = fraction / (1.0 - fraction) * (moist_air.saturation_humidity_ratio(t, air.p) - w)
        cp = moist_air.specific_heat(w)
        # Crediting the water with no heat of its own keeps this below the true limit above 0 °C.
        latent = moist_air.vapour_enthalpy(t) - moist_air.water_enthalpy(np.minimum(limit, 0.0))
        limit = np.maximum(limit, t - water * latent / cp)
    return limit


def coldest_possible(device, given):
    primary = given["primary_in"]
    working = given.get("secondary_in", primary)
    if "secondary_in" not in given:
        wet = pinch_limit(primary, device.values["working_fraction"]) - GRID_ERROR
    elif model_name(device) == "m_cycle":  # it cools its working air before it wets it
        wet = working.dew_point
    else:
        # On a partly wet wall, colder primary air can chill the working air before that is wetted.
        chilled = np.minimum(working.dry_bulb, primary.dry_bulb)
        wet = moist_air.liquid_wet_bulb(chilled, working.humidity_ratio, working.p)
        unchilled = moist_air.liquid_wet_bulb(working.dry_bulb, working.humidity_ratio, working.p)
        wet = unchilled if model_name(device) in CLOSED_FORM else np.minimum(wet, unchilled)
    sink = np.where(given["spray"] > 0.0, wet, working.dry_bulb)
    return np.minimum(primary.dry_bulb, sink) - SLACK


def faults(device, given, result):
    """For each property, the points at which it fails."""
    inlets = [given[inlet.name] for inlet in device.model.inlets]
    outlets = [result.primary_out, result.secondary_out]
    stopped = np.max([air.m_flow for air in inlets], axis=0) == 0.0  # and so never flagged
    flagged, design = (result.range_excess > 0.0) | stopped, device.design_air("primary_in").m_flow

    def net(carried):
        entering, leaving = (sum(a.m_dry * carried(a) for a in side) for side in (inlets, outlets))
        return (entering - leaving) / design

    def either(test):
        return test(outlets[0]) | test(outlets[1])

    heat = net(lambda air: air.enthalpy) + result.H_liquid / design
    if "energy_imbalance" in result:
        heat = heat - result.energy_imbalance / design
    water = net(lambda air: air.humidity_ratio)
    water = water + (result.water_evaporated - result.condensate) / design
    coldest, warmest = coldest_possible(device, given), np.max([a.dry_bulb for a in inlets], axis=0)
    too_cold = either(lambda air: air.dry_bulb < coldest)
    wet_wall = (result.water_evaporated > 1e-9) | (result.condensate > 1e-9)
    frozen = (warmest < 0.0) | (result.primary_out.dry_bulb < -0.1) & (result.Q_latent > 1e-3)
    drained = result.primary_out.X_w < given["primary_in"].X_w - 1e-8
    spent = ("water_evaporated", "condensate", "dp_primary", "dp_secondary", "P_fan", "P_pump")
    return {
        "finite": ~np.isfinite(list(result.values())).all(axis=0),
        "converged": ~(result.residual <= RESIDUAL_TOLERANCE),
        # J and kg for each kg of design flow. Rounding gives 1e-9 J; a solver's tolerance more.
        "energy balance": np.abs(heat) > 0.01,
        "water balance": np.abs(water) > 1e-9,
        "air balance": np.abs(net(lambda air: 1.0)) > 1e-12,
        "not supersaturated": either(lambda air: air.relative_humidity > 1.0 + 1e-6),
        "no negative humidity": either(lambda air: air.X_w < -1e-12),
        "primary air not wetted": result.primary_out.X_w > given["primary_in"].X_w + 1e-9,
        "nothing negative": np.min([result[name] for name in (*spent, "range_excess")], axis=0) < 0,
        "water used covers evaporation": result.water_used < result.water_evaporated,
        "no more evaporates than is sprayed": (
            result.water_evaporated > given["spray"] * device.values["water_flow"] + 1e-9 * design
        ),
        "condensation ratio is a share": np.abs(result.condensation_ratio - 0.5) > 0.5,
        "not too cold": too_cold & ~flagged
        if model_name(device) == "regenerative_ntu"
        else too_cold,
        "not too warm": either(lambda air: air.dry_bulb > warmest + SLACK),
        "stopped is not flagged": stopped & (result.range_excess > 0.0),
        "frost is flagged": wet_wall & frozen & ~flagged,
        "drained fog is flagged": drained & ~flagged & (model_name(device) in CLOSED_FORM),
    }


def _levels(device, result):
    """The outputs, a column each, in the units of `JUMP`, and their declarations."""
    design = device.design_air("primary_in").m_flow
    by_unit = {"K": 1.0, "kg/kg": 1e3, "Pa": 1e-2, "kg/s": 1e3 / design, "W": 1e-3 / design}
    outputs = [each for each in device.model.plain_outputs if each.name != "residual"]
    columns = [
        result[each.name] * by_unit[each.unit]
        if each.unit in by_unit
        else np.arcsinh(result[each.name])  # these span many decades
        for each in outputs
    ]
    return np.column_stack(columns), outputs


def jumps(device, evaluate, starts, ends, halvings=40):
    """The largest step in any output along each line, that output's name, and where it is.

    The roughest part of a line is halved again and again, keeping the half that is less straight.
    A curve straightens out, but a step stays, so the search ends astride it.
    """

    def at(share):
        return _levels(device, evaluate(arguments(device, along(share))))[0]

    def along(share):
        return np.clip(starts + share[:, None] * (ends - starts), LOW, HIGH)

    outputs = _levels(device, evaluate(arguments(device, starts[:1])))[1]
    # As both flows stop, an outlet's state depends on their ratio, so it has no one limit.
    amounts = np.array([each.unit in ("kg/s", "W", "Pa") for each in outputs])
    stopped = np.minimum(starts[:, FLOWS].max(axis=1), ends[:, FLOWS].max(axis=1)) < 1e-3
    counts = amounts | ~(stopped & (len(device.model.inlets) > 1))[:, None]
    scan = np.array([at(np.full(len(starts), piece / PIECES)) for piece in range(PIECES + 1)])
    # Third differences see through curvature. They peak at the middle of the three pieces.
    roughest = (np.abs(np.diff(scan, 3, axis=0)) * counts).max(axis=2).argmax(axis=0)
    low, width = roughest / PIECES, 3.0 / PIECES
    left, middle, right = at(low), at(low + width / 2), at(low + width)
    for _ in range(halvings):
        first, second = at(low + width / 4), at(low + 3 * width / 4)
        bends = np.abs([left - 2 * first + middle, middle - 2 * second + right]) * counts
        later = bends[1].max(axis=1) > bends[0].max(axis=1)
        left, middle, right = np.where(
            later[:, None], [middle, second, right], [left, first, middle]
        )
        width /= 2
        low = low + later * width
    steps = np.abs(right - left) * counts
    return steps.max(axis=1), [outputs[i].name for i in steps.argmax(axis=1)], along(low)


def lines(count, seed):
    """Starts and ends. Half are short, since a small step hides behind a long line's curvature."""
    starts, ends = sample(count, seed), sample(count, seed + 1)
    ends[::2] = starts[::2] + 0.02 * (ends[::2] - starts[::2])
    return starts, ends
