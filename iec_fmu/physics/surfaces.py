"""The surfaces that plates may have. Each gives heat transfer and friction together.

`smooth` has a constant Nusselt number. `turbulent` is the same plate with a coefficient that
follows the flow. `dimpled` is the commercial plate of Comino et al. (2018).
"""

from iec_fmu.physics import moist_air, ops
from iec_fmu.physics.channel import LAMINAR_LIMIT, PRANDTL, Channels, blasius_product
from iec_fmu.physics.duct import Ducts
from iec_fmu.physics.ops import Real
from iec_fmu.physics.stream import Stream

SURFACES = ("smooth", "turbulent", "dimpled")
DIMPLED_CORE = Channels(length=0.47, width=0.47, gap=0.00321, count=59)
"""Either side of the unit that Comino et al. tested."""
MEASURED_DROP, MEASURED_VELOCITY, MEASURED_CELSIUS = 100.0, 3.2, 35.0
MEASURED_DENSITY = moist_air.density(MEASURED_CELSIUS, 0.01, moist_air.STANDARD_PRESSURE)
MEASURED_MINOR_LOSSES = 1.5
"""Velocity heads of entry and exit that the measured drop is taken to include."""


def developing_gain(reynolds: Real, slenderness: Real) -> Real:
    """What the entry length adds to the mean laminar Nusselt number of plates, after Stephan."""
    graetz = reynolds * PRANDTL / slenderness + 1e-9
    return 0.024 * graetz**1.14 / (1.0 + 0.0358 * PRANDTL**0.17 * graetz**0.64)


def turbulent_nusselt(reynolds: Real, slenderness: Real) -> Real:
    """Gnielinski's mean over the length, on the Blasius friction that gives the pressure drop."""
    reynolds = ops.maximum(reynolds, 1000.0)
    half_friction = 0.5 * blasius_product(reynolds) / reynolds
    damping = 1.0 + 12.7 * ops.sqrt(half_friction) * (PRANDTL ** (2 / 3) - 1.0)
    return half_friction * (reynolds - 1000.0) * PRANDTL / damping * (1.0 + slenderness ** (-2 / 3))


def dimpled_nusselt(reynolds: Real) -> Real:
    """The Nusselt number of dimpled plates, by Comino's Eq. 19."""
    return 0.0185 * ops.maximum(reynolds, 1.0) ** 0.928 * PRANDTL ** (1 / 3)


def nusselt(surface: str, channels: Channels, air: Stream, laminar: Real) -> Real:
    """The Nusselt number on twice the gap. It tends to `laminar` as the flow stops."""
    if surface == "smooth":
        return laminar
    reynolds, slenderness = channels.reynolds(air), channels.length / channels.diameter
    if surface == "dimpled":
        return ops.maximum(dimpled_nusselt(reynolds), laminar)
    developing = laminar + developing_gain(ops.clip(reynolds, 0.0, LAMINAR_LIMIT), slenderness)
    return ops.maximum(turbulent_nusselt(reynolds, slenderness), developing)


def dimpled_drop(channels: Channels | Ducts, air: Stream, measured: Real = MEASURED_DROP) -> Real:
    """Pa. The paper gives one point. Blasius's exponents carry it to other flows and sizes."""
    shape = channels.length / DIMPLED_CORE.length
    shape *= (DIMPLED_CORE.diameter / channels.diameter) ** 1.25
    velocity = ops.maximum(channels.velocity(air), 0.0) / MEASURED_VELOCITY
    return measured * shape * (air.density / MEASURED_DENSITY) ** 0.75 * velocity**1.75


def pressure_drop(
    surface: str, channels: Channels | Ducts, air: Stream, minor_losses: Real = 0.0
) -> Real:
    """Pa: friction, plus `minor_losses` velocity heads. Dimples never lower it."""
    smooth = channels.pressure_drop(air, minor_losses)
    if surface != "dimpled":
        return smooth
    head = air.density * channels.velocity(air) ** 2 / 2.0
    further = ops.maximum(minor_losses - MEASURED_MINOR_LOSSES, 0.0) * head
    return ops.maximum(dimpled_drop(channels, air) + further, smooth)
