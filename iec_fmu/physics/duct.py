"""Air in narrow rectangular ducts, and the ribs between them, which act as fins."""

from typing import NamedTuple

from iec_fmu.physics import channel, moist_air, ops
from iec_fmu.physics.channel import LAMINAR_LIMIT, PRANDTL
from iec_fmu.physics.ops import Real
from iec_fmu.physics.stream import Stream

FULLY_TURBULENT = 4000.0
"""From `LAMINAR_LIMIT` to this Reynolds number, the two kinds of flow are blended linearly."""

# Shah and London's fits for developed laminar flow: the value between parallel plates, and the
# factors of the first five powers of the aspect ratio.
_FRICTION = (24.0, -1.3553, 1.9467, -1.7012, 0.9564, -0.2537)
_UNIFORM_TEMPERATURE = (7.541, -2.610, 4.970, -5.119, 2.702, -0.548)
_UNIFORM_FLUX = (8.235, -2.0421, 3.0853, -2.4765, 1.0578, -0.1861)


def _developed(fit: tuple[float, ...], aspect: Real) -> Real:
    series = 0.0
    for factor in reversed(fit[1:]):
        series = aspect * (factor + series)
    return fit[0] * (1.0 + series)


def fin_efficiency(coefficient: Real, conductivity: Real, thickness: Real, height: Real) -> Real:
    """The efficiency of a long straight fin of even thickness, with an adiabatic tip."""
    ml = height * ops.sqrt(2.0 * coefficient / (conductivity * thickness))
    return ops.tanh(ml) / ml


def lewis_number(air: Stream) -> Real:
    """The Lewis number of water vapour in air, with Jha's diffusivity."""
    kelvin = air.t + moist_air.ZERO_CELSIUS
    diffusivity = 1.97e-5 * moist_air.STANDARD_PRESSURE / air.p * (kelvin / 256.0) ** 1.685
    heat_capacity = air.density * air.cp / (1.0 + air.w)
    return channel.conductivity(air.t) / (heat_capacity * diffusivity)


class Ducts(NamedTuple):
    """`count` equal ducts that share one stream. Sizes are in m; `roughness` is per diameter."""

    length: Real
    width: Real
    height: Real
    count: Real
    roughness: Real = 0.0

    @property
    def diameter(self) -> Real:
        return 2.0 * self.width * self.height / (self.width + self.height)

    @property
    def aspect(self) -> Real:
        return ops.minimum(self.width / self.height, self.height / self.width)

    def mass_flux(self, air: Stream) -> Real:
        """kg/(s·m²)."""
        return air.m_flow / (self.count * self.width * self.height)

    def velocity(self, air: Stream) -> Real:
        return air.volume_flow / (self.count * self.width * self.height)

    def reynolds(self, air: Stream) -> Real:
        return air.density * self.velocity(air) * self.diameter / channel.viscosity(air.t)

    def _turbulent(self, reynolds: Real) -> tuple[Real, Real, Real]:
        """The share of turbulent flow, and a Reynolds number and Haaland's Darcy factor for it."""
        share = ops.ramp(reynolds, LAMINAR_LIMIT, FULLY_TURBULENT)
        reynolds = ops.maximum(reynolds, LAMINAR_LIMIT)
        decades = ops.log((self.roughness / 3.7) ** 1.11 + 6.9 / reynolds) / 2.302585092994046
        return share, reynolds, 1.0 / (1.8 * decades) ** 2

    def nusselt(self, air: Stream) -> Real:
        """The mean Nusselt number over the length.

        Laminar flow takes the mean of a wall at uniform temperature and one at uniform heat flux,
        plus Hausen's term for the entry length. Turbulent flow follows Gnielinski.
        """
        reynolds = self.reynolds(air)
        graetz = reynolds * PRANDTL * self.diameter / self.length
        entry = 0.0668 * graetz / (1.0 + 0.04 * (graetz + 1e-9) ** (2 / 3))
        walls = (
            _developed(_UNIFORM_TEMPERATURE, self.aspect),
            _developed(_UNIFORM_FLUX, self.aspect),
        )
        laminar = 0.5 * sum(walls) + entry
        share, reynolds, darcy = self._turbulent(reynolds)
        damping = 1.0 + 12.7 * ops.sqrt(darcy / 8.0) * (PRANDTL ** (2 / 3) - 1.0)
        turbulent = darcy / 8.0 * (reynolds - 1000.0) * PRANDTL / damping
        return laminar + share * ops.maximum(turbulent - laminar, 0.0)

    def coefficient(self, air: Stream) -> Real:
        """W/(m²·K) between the air and the walls."""
        return self.nusselt(air) * channel.conductivity(air.t) / self.diameter

    def pressure_drop(self, air: Stream, minor_losses: Real = 0.0) -> Real:
        """Pa: friction, plus `minor_losses` velocity heads. The entry length is as for plates."""
        velocity, slenderness = self.velocity(air), self.length / self.diameter
        reynolds = self.reynolds(air)
        entry = channel.friction_product(ops.minimum(reynolds, 2000.0), slenderness) - _FRICTION[0]
        laminar = _developed(_FRICTION, self.aspect) + entry
        share, reynolds, darcy = self._turbulent(reynolds)
        product = laminar + share * ops.maximum(darcy * reynolds / 4.0 - laminar, 0.0)
        friction = 2.0 * product * slenderness * channel.viscosity(air.t) * velocity / self.diameter
        return friction + minor_losses * air.density * velocity * velocity / 2.0
