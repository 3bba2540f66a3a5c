import dataclasses
import pickle

import numpy as np
import pytest

from iec_fmu import Air, InputError


def test_every_measure_of_humidity_gives_the_same_air():
    air = Air.from_celsius([-10, 5, 35], relative_humidity=0.6, p=83e3)
    for measure in ("humidity_ratio", "wet_bulb", "dew_point"):
        again = Air.from_celsius(air.dry_bulb, p=83e3, **{measure: getattr(air, measure)})
        assert again.X_w == pytest.approx(air.X_w, rel=1e-9)


def test_ports_count_water_per_kg_of_moist_air():
    air = Air.from_celsius(30, humidity_ratio=0.02, m_flow=1.02)
    assert (air.T, air.X_w, air.m_dry) == pytest.approx((303.15, 0.02 / 1.02, 1.0))


def test_air_is_immutable_and_copies_its_arrays():
    kelvin = np.array([300.0, 310.0])
    air = Air(T=kelvin, X_w=0.01)
    kelvin[0] = 0
    assert air == pickle.loads(pickle.dumps(air)) == Air(T=[300, 310], X_w=0.01)
    with pytest.raises(dataclasses.FrozenInstanceError):
        air.T = 290
    with pytest.raises(ValueError, match="read-only"):
        air.T[0] = 290


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: Air(T=35, X_w=0.01), "T = 35 .* 200 to 473.15 K.* give 308.15"),
        (lambda: Air(T=300, X_w=12), "X_w = 12 .* 0 to 0.6 kg/kg.* give 0.012"),
        (lambda: Air(T=[300, np.nan], X_w=0.01), r"T\[1\] = nan"),
        (lambda: Air(T=300, X_w=0.01, p=101.3), "kPa"),
        (lambda: Air(T=300, X_w=0.01, m_flow=-1), "m_flow = -1"),
        (lambda: Air(T=280, X_w=0.02), "supersaturated"),
        (lambda: Air(T=[300, 301], X_w=[0.01] * 3), "differ in shape"),
        (lambda: Air(T="warm", X_w=0.01), "must be a number"),
        (lambda: Air.from_celsius(308.15, relative_humidity=0.5), "give 35"),
        (lambda: Air.from_celsius(30, relative_humidity=50), "give 0.5"),
        (lambda: Air.from_celsius(30), "exactly one"),
        (lambda: Air.from_celsius(30, wet_bulb=31), "ends at the dry bulb"),
        (lambda: Air.from_celsius(50, wet_bulb=5), "bone-dry"),
        (lambda: Air.from_celsius(120, relative_humidity=0.9), "steam"),
    ],
)
def test_impossible_air_is_refused_with_the_cause(make, words):
    with pytest.raises(InputError, match=words):
        make()
