import ht
import numpy as np
import pytest

from iec_fmu.physics import effectiveness
from iec_fmu.physics.ops import ca

POINTS = [(n, r) for n in (0.01, 0.5, 2.0, 6.0) for r in (0.01, 0.3, 0.99999, 1.0)]


@pytest.mark.parametrize(("ntu", "ratio"), POINTS)
def test_against_ht(ntu, ratio):
    def reference(subtype):
        return ht.effectiveness_from_NTU(ntu, ratio, subtype)

    assert effectiveness.counterflow(ntu, ratio) == pytest.approx(reference("counterflow"))
    ours = effectiveness.crossflow(ntu, ratio)
    assert ours == pytest.approx(reference("crossflow approximate"))
    assert ours == pytest.approx(reference("crossflow"), abs=0.02)


@pytest.mark.parametrize("arrangement", effectiveness.ARRANGEMENTS.values())
def test_limits_have_finite_slopes(arrangement):
    x = ca.SX.sym("x", 2)
    slope = ca.Function("slope", [x], [ca.jacobian(arrangement(x[0], x[1]), x)])
    for point in ((0, 0), (0, 1), (3, 0), (3, 1), (1e15, 0), (1e15, 1)):
        assert np.isfinite(slope(point).full()).all()
    assert arrangement(0.0, 0.5) == 0
    assert arrangement(2.0, 0.0) == pytest.approx(1 - np.exp(-2))


def test_shares_conserve_heat_whichever_stream_is_smaller():
    for rates in ((100.0, 400.0), (400.0, 100.0)):
        shares = effectiveness.shares(effectiveness.counterflow, 200.0, *rates)
        assert shares[0] * rates[0] == pytest.approx(shares[1] * rates[1])
        assert max(shares) == pytest.approx(ht.effectiveness_from_NTU(2.0, 0.25, "counterflow"))
