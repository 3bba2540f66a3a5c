"""An air stream in the models' units, with mixing and the draining of fog."""

from dataclasses import dataclass, replace

from iec_fmu.physics import moist_air, ops
from iec_fmu.physics.ops import Real
from iec_fmu.physics.saturation import rough_pressure
from iec_fmu.physics.solvers import only_if

TRICKLE = 1e-4
"""kg/s. Below a hundredth of this flow a device counts as stopped, and its warnings fade out."""
NO_FLOW = 1e-12
"""kg/s. Added to flows that divide, so that results stay continuous as a flow stops."""


@dataclass(frozen=True)
class Stream:
    """Air inside a model: kg/s of dry air, °C, kg of water per kg of dry air, and Pa."""

    m: Real
    t: Real
    w: Real
    p: Real

    @classmethod
    def from_port(cls, m_flow: Real, p: Real, kelvin: Real, x_w: Real) -> "Stream":
        w = moist_air.humidity_ratio_from_mass_fraction(x_w)
        return cls(m_flow * (1.0 - x_w), kelvin - moist_air.ZERO_CELSIUS, w, p)

    def to_port(self) -> tuple[Real, Real, Real, Real]:
        """`m_flow`, `p`, `forward.T` and `forward.X_w`."""
        kelvin = self.t + moist_air.ZERO_CELSIUS
        return self.m_flow, self.p, kelvin, moist_air.mass_fraction(self.w)

    def but(self, **changes: Real) -> "Stream":
        """A copy with some of `m`, `t`, `w` and `p` changed."""
        return replace(self, **changes)

    @property
    def m_flow(self) -> Real:
        """The mass flow of moist air in kg/s."""
        return self.m * (1.0 + self.w)

    @property
    def h(self) -> Real:
        """The enthalpy in J per kg of dry air."""
        return moist_air.enthalpy(self.t, self.w)

    @property
    def cp(self) -> Real:
        """The specific heat in J/K per kg of dry air."""
        return moist_air.specific_heat(self.w)

    @property
    def density(self) -> Real:
        return moist_air.density(self.t, self.w, self.p)

    @property
    def volume_flow(self) -> Real:
        """The volume flow in m³/s."""
        return self.m_flow / self.density


def mix(*streams: Stream) -> Stream:
    """Adiabatic mixing, at the flow-weighted pressure. The result may be supersaturated."""
    weights = [stream.m + NO_FLOW for stream in streams]

    def mean(values: list[Real]) -> Real:
        return sum(a * b for a, b in zip(weights, values, strict=True)) / sum(weights)

    w = mean([stream.w for stream in streams])
    t = moist_air.temperature_from_enthalpy(mean([stream.h for stream in streams]), w)
    return Stream(sum(stream.m for stream in streams), t, w, mean([s.p for s in streams]))


@ops.shared
def _cleared(t: Real, w: Real, p: Real) -> Real:
    """°C of air cleared of any fog: its adiabatic saturation temperature."""

    def near_saturation(t: Real, w: Real, p: Real) -> Real:
        foggy = w > moist_air.saturation_humidity_ratio(t, p)
        return only_if(foggy, moist_air.liquid_wet_bulb, t, w, p)

    is_near = moist_air.vapour_pressure(w, p) > 0.8 * rough_pressure(t)  # spares exp and log
    return only_if(is_near, near_saturation, t, w, p)


def drain_fog(air: Stream) -> tuple[Stream, Real]:
    """Condense the water beyond saturation, which warms the air, and drain it.

    Returns the air and the liquid in kg/s, which leaves at the air's new temperature.
    """
    t = _cleared(air.t, air.w, air.p)
    # Taking the water from the energy balance closes that balance exactly.
    latent = moist_air.vapour_enthalpy(t) - moist_air.water_enthalpy(t)
    fog = ops.maximum(air.cp * (t - air.t) / latent, 0.0)
    return air.but(t=t, w=air.w - fog), air.m * fog
