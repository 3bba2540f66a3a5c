"""A user's model is never run from a stale trace, and its slips are named."""

import sys

import numpy as np
import pytest

from iec_fmu import (
    Component,
    ConvergenceWarning,
    Graph,
    Inlet,
    Input,
    InputError,
    Model,
    Output,
    Parameter,
    load_device,
    ops,
)
from iec_fmu.core import tracing
from iec_fmu.core.variables import Option
from iec_fmu.fmi.batch import compiled

X, Y = Input("x", "1", 1.0, (-9, 9), "In"), Output("y", "1", "Out")
GAIN = 2.0
TABLE = np.array([0.0])


def offset():
    return TABLE[0]


class Scaled(Model):
    inputs, outputs = (X,), (Y,)
    options = (Option("power", 1, range(1, 3), "Of x"),)
    factor = 1.0

    def equations(self, v):
        return {"y": self.factor * GAIN * v.x**v.power + offset()}


def test_each_instance_is_traced_with_its_own_attributes():
    model = Scaled()
    model.factor = 5.0
    assert (Component(Scaled)().y, Component(model)().y) == (2, 10)
    assert Component(model).with_values(power=2)(x=2).y == 40


def test_a_changed_global_or_class_attribute_is_seen(monkeypatch):
    device = Component(Scaled)
    assert device().y == 2
    monkeypatch.setattr(sys.modules[__name__], "GAIN", 3.0)
    assert device().y == 3
    monkeypatch.setattr(Scaled, "factor", 2.0)
    assert device().y == 6
    monkeypatch.setitem(globals(), "TABLE", np.array([1.0]))
    assert device().y == 7
    TABLE[0] = 2.0
    assert compiled(device.model)(*device.arguments({})[:2])[0, 0] == 8


def test_an_unchanged_model_is_traced_once():
    assert tracing.trace(Scaled()) is tracing.trace(Component(Scaled).model)


def test_a_subclass_of_one_name_is_not_taken_for_the_shipped_model():
    shipped = load_device("heater")

    class Heater(type(shipped.model)):
        def equations(self, v):
            return {**super().equations(v), "Q_heat": 7.0}

    assert shipped().Q_heat != Component(Heater)().Q_heat == 7
    assert tracing.fingerprint(Heater()) is None


@pytest.mark.parametrize(
    ("declared", "words"),
    [
        ({"inputs": X}, r"inputs must be a tuple. A single item needs a comma"),
        ({"options": Scaled.options[0]}, "options must be a tuple"),
        ({"parameters": (X,)}, "parameters takes only Parameter"),
        ({"parameters": (Parameter("x", "1", 1, (0, 9), "Too"),)}, "'x' is declared twice"),
        ({"outputs": (Y, Output("x", "1", "Too"))}, "'x' is declared twice"),
        ({"inlets": (Inlet("x", "Too"),)}, "'x' is declared twice"),
        ({"outputs": (Output("residual", "1", "Own"),)}, "every model has it"),
        ({"inputs": (Input("x", "1", 12, (0, 9), "In"),)}, "default of 'x' is 12.*0 to 9"),
        ({"inputs": (Input("x", "1", 1, (9, 0), "In"),)}, r"must be \(lowest, highest\)"),
        ({"inputs": (Input("x", "1", 1, 9, "In"),)}, r"must be \(lowest, highest\)"),
        ({"inputs": (Input("x", 1, 1, (0, 9), "In"),)}, "unit of 'x' must be text"),
        ({"options": (Option("n", "a", ("ab"), "Which"),)}, "choices of 'n'"),
        ({"options": (Option("n", 5, range(3), "Which"),)}, "default of 'n'"),
    ],
)
def test_a_slip_in_a_declaration_is_named(declared, words):
    with pytest.raises(InputError, match=f"Mine: .*{words}"):
        Component(type("Mine", (Scaled,), declared))


@pytest.mark.parametrize("broken", ["y", "residual", "range_excess"])
def test_a_nan_is_flagged_though_a_later_node_turns_it_into_a_number(broken):
    class Root(Model):
        inlets, inputs, outputs = (Inlet("air", "Unused"),), (X,), (Y,)

        def equations(self, v):
            return {"y": 1.0, broken: 1e-9 * ops.sqrt(v.x)}

    class Floor(Model):
        inputs, outputs = (X,), (Y,)

        def equations(self, v):
            return {"y": ops.maximum(v.x, 0.0)}

    graph = Graph("chain")
    graph.declare(X, Inlet("air", "Unused"))
    graph.add("root", Component(Root))
    graph.add("floor", Component(Floor))
    graph.connect("air", "root.air")
    graph.connect("x", "root.x")
    graph.connect("root.y", "floor.x")
    graph.output("y", "floor.y")
    with pytest.warns(ConvergenceWarning, match="1 of 2 points"):
        result = graph.build()(x=[1, -1])
    assert (result.residual > 1e-6).tolist() == [False, True]
