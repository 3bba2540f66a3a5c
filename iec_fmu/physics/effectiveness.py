"""The effectiveness–NTU relations of two-stream heat exchangers.

`ntu` is UA over the smaller capacity rate, and `ratio` the smaller rate over the larger. Every
function is finite, with finite slopes, from 0 to 1 in `ratio` and from 0 upward in `ntu`.
"""

from collections.abc import Callable

from iec_fmu.physics import ops
from iec_fmu.physics.ops import Real

Arrangement = Callable[[Real, Real], Real]
_SERIES_BELOW = 1e-4


def _mean_decay(z: Real) -> Real:
    """(1 − e⁻ᶻ) / z, which is 1 at 0."""
    safe = ops.maximum(z, 0.5 * _SERIES_BELOW)
    return ops.where(z < _SERIES_BELOW, 1.0 - z * (0.5 - z / 6.0), -ops.expm1(-safe) / safe)


def counterflow(ntu: Real, ratio: Real) -> Real:
    """The exact effectiveness in counter-flow."""
    gain = ntu * _mean_decay(ntu * (1.0 - ratio))
    return gain / (1.0 + ratio * gain)


def crossflow(ntu: Real, ratio: Real) -> Real:
    """Both streams unmixed, by the usual approximation. Up to 6 NTU it is within 0.02 of exact."""
    return -ops.expm1(-ntu * _mean_decay(ratio * (ntu + 1e-30) ** 0.78))


ARRANGEMENTS: dict[str, Arrangement] = {"crossflow": crossflow, "counterflow": counterflow}


def shares(
    arrangement: Arrangement, conductance: Real, first: Real, second: Real
) -> tuple[Real, Real]:
    """Each stream's change of temperature, as a share of the difference between the inlets.

    `conductance` and the capacity rates `first` and `second` are in W/K. The rates must be above
    0: add `NO_FLOW` to a flow that may stop.
    """
    smaller, larger = ops.minimum(first, second), ops.maximum(first, second)
    transfer = smaller * arrangement(conductance / smaller, smaller / larger)
    return transfer / first, transfer / second
