import casadi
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
    load_device,
    ops,
)
from iec_fmu.core import tracing


@pytest.fixture
def graph():
    graph = Graph("plant")
    graph.declare(Inlet("outdoor", "Fresh air"))
    graph.add("coil", load_device("cooling_coil"))
    graph.add("chiller", load_device("chiller_constant_cop"))
    graph.add("heater", load_device("heater"))
    graph.connect("outdoor", "coil.inlet")
    return graph


def complete(graph):
    graph.connect("coil.outlet", "heater.inlet")
    graph.connect("coil.Q_total", "chiller.Q_load")
    graph.set("coil.T_set", "12 C")
    graph.set("heater.T_set", "20 C")
    graph.output("power", "chiller.P_electric")


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        (lambda g: g.build(), "Nothing is connected to 'heater.inlet', 'coil.T_set', 'chiller.Q_l"),
        (lambda g: g.connect("outdoor", "heater.inlet"), "'outdoor' is used twice"),
        (lambda g: g.output("spare", "outdoor"), "'outdoor' is used twice"),
        (lambda g: g.connect("coil.Q_total", "heater.T_set"), "is in W, but .* takes K"),
        (lambda g: g.connect("coil.outlett", "heater.inlet"), "Did you mean 'coil.outlet'"),
        (lambda g: g.connect("coil.Q_total", "chiler.Q_load"), "Did you mean 'chiller.Q_load'"),
        (lambda g: g.connect("coil.outlet", "chiller.Q_load"), "takes a signal"),
        (lambda g: g.connect("coil.Q_total", "heater.inlet"), "takes air"),
        (lambda g: g.connect("heater.outlet", "coil.inlet"), "fed twice"),
        (lambda g: g.set("coil.T_set", 12), "coil.T_set = 12 .* give 285.15"),
        (lambda g: g.add("coil", load_device("heater")), "used twice"),
        (lambda g: g.add("my coil", load_device("heater")), "cannot be a name"),
        (lambda g: g.add("fan", "fan"), "load_device"),
        (lambda g: g.add_twin("second", "coill"), "Did you mean 'coil'"),
    ],
)
def test_a_mistake_in_a_graph_is_named(graph, mistake, words):
    with pytest.raises(InputError, match=words):
        mistake(graph)


def test_a_refused_connection_leaves_the_graph_as_it_was(graph):
    with pytest.raises(InputError):
        graph.connect("outdoor", "heater.inlet")
    complete(graph)
    assert graph.build()().power > 0


def test_a_system_equals_its_parts_called_in_turn(graph):
    complete(graph)
    system = graph.build()
    coil = load_device("cooling_coil")(inlet=system.design_air("outdoor"), T_set=285.15)
    assert system({"chiller.COP": 3.0}).power == pytest.approx(coil.Q_total / 3, rel=1e-14)


def test_a_twin_shares_parameters_and_a_system_nests(graph):
    complete(graph)
    graph.add_twin("spare", "chiller")
    graph.connect("heater.Q_heat", "spare.Q_load")
    graph.output("spare_power", "spare.P_electric")
    graph.output("heat", "heater.Q_heat")
    outer = Graph("site")
    outer.declare(Inlet("outdoor", "Fresh air"))
    outer.add("plant", graph.build())
    outer.connect("outdoor", "plant.outdoor")
    outer.outputs_of("plant")
    result = outer.build()({"plant.chiller.COP": 2.0})
    assert result.spare_power == pytest.approx(result.heat / 2)


def test_a_signal_beyond_an_inputs_limits_is_flagged(graph):
    graph.declare(Input("load", "W", 1.0, (-9, 9), "Load"))
    graph.add_twin("spare", "chiller")
    graph.connect("load", "spare.Q_load")
    complete(graph)
    assert (graph.build()(load=[1, -1]).range_excess > 0).tolist() == [False, True]


def feedback(equation, traceable=True):
    class Link(Model):
        inputs = (Input("x", "1", 0.0, (-1e3, 1e3), "Fed back"), Input("a", "1", 1, (0, 9), "Set"))
        outputs = (Output("y", "1", "Out"),)

        def equations(self, v):
            return {"y": equation(v.x, v.a)}

    Link.traceable = traceable
    graph = Graph("loop")
    graph.declare(Input("a", "1", 1.0, (0, 9), "Set"))
    graph.add("link", Component(Link))
    graph.connect("a", "link.a")
    graph.connect("link.y", "link.x")
    graph.output("x", "link.y")
    return graph.build()


@pytest.mark.parametrize("traceable", [True, False])
@pytest.mark.parametrize(
    ("equation", "root"),
    [
        (lambda x, a: 0.98 * x + a, lambda a: 50 * a),  # too slow for plain substitution
        (lambda x, a: a - 3 * x, lambda a: a / 4),  # plain substitution diverges
        (lambda x, a: ops.minimum(0.95 * x + a, 12.0), lambda a: np.minimum(20 * a, 12)),
        (lambda x, a: a / (1 + x), lambda a: (np.sqrt(1 + 4 * a) - 1) / 2),
    ],
)
def test_loops_reach_their_analytic_fixed_points(equation, root, traceable):
    a = np.linspace(0, 3, 13)
    result = feedback(equation, traceable)(a=a)
    assert result.x == pytest.approx(root(a), abs=1e-7)
    assert result.residual.max() < 1e-9


@pytest.mark.parametrize("traceable", [True, False])
def test_a_loop_settles_inside_a_controls_narrow_band(traceable):
    def equation(x, a):
        return 0.95 * x + 0.1 * a - ops.ramp(x, 0.5, 0.5001)

    a = np.linspace(0.3, 9, 30)
    result = feedback(equation, traceable)(a=a)
    assert result.x == pytest.approx((0.1 * a + 5000) / 10000.05, abs=1e-9)


def test_a_loops_derivative_is_that_of_its_root():
    function = tracing.trace(feedback(lambda x, a: a / (1 + x)).model)
    a = casadi.SX.sym("a")
    slope = casadi.Function("slope", [a], [casadi.jacobian(function(a, [])[0], a)])
    assert float(slope(2.0)) == pytest.approx(1 / 3, rel=1e-9)


@pytest.mark.parametrize("traceable", [True, False])
def test_a_loop_without_a_solution_is_flagged(traceable):
    with pytest.warns(ConvergenceWarning):
        result = feedback(lambda x, a: ops.where(x > 0, -a, a), traceable)()
    assert result.residual > 0.5


def test_a_shared_parameter_is_one_setting():
    graph = Graph("chillers")
    for name in ("first", "second"):
        graph.add(name, load_device("chiller_constant_cop"))
        graph.set(f"{name}.Q_load", 6000)
    graph.share("first.COP", "second.COP")
    graph.output("P", "second.P_electric")
    system = graph.build()
    assert "second.COP" not in system.values
    assert system({"first.COP": 3}).P == 2000
    with pytest.raises(InputError, match="must be parameters"):
        graph.share("first.P_electric", "first.COP")
