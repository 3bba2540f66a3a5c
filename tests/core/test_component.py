import math
import pickle

import numpy as np
import pytest

from iec_fmu import (
    Air,
    Component,
    ConvergenceWarning,
    Input,
    InputError,
    Model,
    Output,
    load_device,
)
from iec_fmu.core import tracing

COOLER = load_device("fixed_effectiveness")
ROOM = Air.from_celsius(24, relative_humidity=0.5)


def signal_model(equation):
    class Signal(Model):
        inputs = (Input("x", "1", 1.0, (-9, 9), "In"),)
        outputs = (Output("y", "1", "Out"),)

        def equations(self, v):
            return equation(v)

    return Component(Signal)


def test_arrays_broadcast_and_match_scalar_calls():
    hot = Air.from_celsius(np.array([[30.0], [40.0]]), humidity_ratio=0.008)
    result = COOLER(primary_in=hot, secondary_in=ROOM, spray=[0, 0.5, 1], fan_efficiency=[0.5] * 3)
    one = COOLER(
        primary_in=Air.from_celsius(40, humidity_ratio=0.008),
        secondary_in=ROOM,
        spray=0.5,
        fan_efficiency=0.5,
    )
    assert result.Q_total.shape == (2, 3)
    assert {name: values[1, 1] for name, values in result.items()} == dict(one)
    assert one["primary_out.forward.T"] == one.primary_out.T


def test_changes_make_copies_and_text_may_carry_units():
    device = load_device("condensing_crossflow")
    changed = pickle.loads(pickle.dumps(device.with_values({"primary_in.forward.T": "95 °F"})))
    assert changed.values["primary_in.forward.T"] == pytest.approx(308.15)
    assert device.with_values(gap="4 mm").values["gap"] == 0.004
    assert device.values["gap"] == 0.005


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda d: d.with_values(gap=-0.004), "gap = -0.004 .* allowed range, 0.0005 to 0.05 m"),
        (lambda d: d.with_values(gap=4), "If that is 4 mm, give 0.004"),
        (lambda d: d.with_values(gap="4 kg"), "unit"),
        (lambda d: d.with_values(gap="0,004"), "decimal point"),
        (lambda d: d.with_values(gap=[0.004, 0.005]), "single number"),
        (lambda d: d.with_values(gapp=0.004), "Did you mean 'gap'"),
        (lambda d: d(spray=math.nan), "spray = nan"),
        (lambda d: d({"primary_in.forward.T": 35}), "primary_in.forward.T = 35"),
        (lambda d: d(primary_in=ROOM), "also needs air at 'secondary_in'"),
        (lambda d: d(primary_in=ROOM, secundary_in=ROOM), "Did you mean 'secondary_in'"),
        (lambda d: d(primary_in=35, secondary_in=ROOM), "Pass it an Air"),
        (lambda d: d.sized_for(0), "design primary_in.m_flow = 0"),
    ],
)
def test_bad_values_name_the_variable_and_the_range(call, words):
    with pytest.raises(InputError, match=words):
        call(load_device("condensing_crossflow"))


def test_a_solvers_tiny_negative_flow_counts_as_zero():
    assert COOLER({"primary_in.m_flow": -1e-9})["primary_out.m_flow"] == 0


def test_supersaturated_air_at_a_port_is_flagged():
    assert load_device("heater")({"inlet.forward.X_w": 0.1}).range_excess > 1


def test_a_result_that_is_not_a_number_is_flagged():
    with pytest.warns(ConvergenceWarning, match="1 of 2"):
        result = signal_model(lambda v: {"y": v.x**0.5})(x=[4, -4])
    assert result.residual.tolist() == [0, math.inf]


@pytest.mark.parametrize(
    "equation",
    [lambda v: {"y": max(0, math.sqrt(v.x))}, lambda v: {"y": v.x / 2 if v.x > 0 else 0}],
)
def test_plain_python_is_noticed_and_called_with_numbers(equation):
    component = signal_model(equation)
    assert not tracing.can_trace(component.model)
    assert component(x=4).y == 2


@pytest.mark.parametrize(
    ("results", "words"), [({}, "must return a value for 'y'"), ({"Y": 1}, "Did you mean 'y'")]
)
def test_equations_must_return_what_is_declared(results, words):
    with pytest.raises(InputError, match=words):
        signal_model(lambda v: results)()
