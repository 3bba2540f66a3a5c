"""Each fault gets its FMI status, and a log line that names the cause."""

import ctypes
import math

import numpy as np
import pytest

from iec_fmu import Air, Component, Input, Model, Output, ops
from tests.fmi.native_fmus import (
    COSIMULATION,
    DISCARD,
    ERROR,
    EXCHANGE,
    OK,
    WARNING,
    Instance,
    assert_same,
    direct,
    exported,
)


class Troubled(Model):
    """Its input decides what goes wrong."""

    inputs = (Input("x", "%", 1.0, (-1, 10), "Unconverged above 5, extrapolated above 2"),)
    outputs = (Output("root", "1", "NaN below 0"),)

    def equations(self, v):
        flags = {"residual": ops.maximum(v.x - 5, 0), "range_excess": ops.excess(v.x, 0, 2)}
        return {"root": ops.sqrt(v.x), **flags}


@pytest.fixture(scope="module")
def troubled():
    return exported(Component(Troubled()))


@pytest.fixture
def coil():
    return Instance(exported("cooling_coil")).initialise()


def only_line(instance, status):
    ((logged, message),) = instance.log
    assert logged == status
    return message


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("inlet.forward.T", math.nan, "inlet.forward.T is NaN"),
        ("inlet.p", math.inf, "inlet.p = inf"),
        ("inlet.forward.T", 35.0, "inlet.forward.T = 35 is outside the allowed range, 200 to"),
        ("inlet.forward.X_w", 12.0, "0 to 0.6 kg/kg"),
        ("inlet.m_flow", -0.01, "inlet.m_flow = -0.01"),
        ("bypass_factor", -1e-9, "bypass_factor = -1e-09"),
    ],
)
def test_an_impossible_value_is_an_error_and_leaves_no_plausible_output(coil, name, value, cause):
    coil.outputs()
    assert coil.set({name: value}) == ERROR
    assert cause in only_line(coil, ERROR)
    status, outputs = coil.get()
    assert status == ERROR and np.isnan(outputs).all()
    assert coil.step() == ERROR
    assert coil("Reset") == OK
    assert_same(coil.initialise().outputs(), direct(coil.fmu.component))


def test_an_integrator_may_step_back_from_an_impossible_trial_point():
    coil = Instance(exported("cooling_coil"), EXCHANGE).initialise()
    assert coil.set({"inlet.m_flow": -0.5}) == DISCARD
    assert "inlet.m_flow" in only_line(coil, DISCARD)
    assert coil.get()[0] == DISCARD
    values = {"inlet.m_flow": 0.5}
    assert_same(coil.outputs(values), direct(coil.fmu.component, values))


def test_a_solvers_noise_counts_as_the_limit(coil):
    noisy = coil.outputs({"inlet.m_flow": -1e-7, "inlet.forward.X_w": -1e-12})
    assert (noisy == coil.outputs({"inlet.m_flow": 0.0, "inlet.forward.X_w": 0.0})).all()
    assert coil.log == []


def air_at(celsius, saturation):
    air = Air.from_celsius(celsius, relative_humidity=1.0)
    return {"inlet.forward.T": air.T, "inlet.forward.X_w": saturation * air.X_w}


@pytest.mark.parametrize(("celsius", "saturation"), [(25.0, 1.05), (-30.0, 1.35)])
def test_air_a_little_past_saturation_only_warns(coil, celsius, saturation):
    assert coil.set(air_at(celsius, saturation)) == OK
    assert coil.step() == WARNING
    assert "range_excess" in only_line(coil, WARNING)


def test_clearly_supersaturated_air_is_refused_once_it_matters(coil):
    assert coil.set(air_at(20.0, 1.5)) == OK
    # An importer may read this between setting the temperature and the humidity.
    assert coil.get("outlet.p")[0] <= WARNING
    assert coil.get("Q_total")[0] == ERROR
    assert "inlet.forward.X_w" in coil.log[-1][1] and "supersaturated" in coil.log[-1][1]


@pytest.mark.parametrize("kind", [EXCHANGE, COSIMULATION])
def test_inputs_may_be_zero_until_time_advances(kind):
    fmu = exported("cooling_coil")
    coil, zeros = Instance(fmu, kind), dict.fromkeys(fmu.names("input"), 0.0)
    assert coil.set(zeros) == OK
    coil.initialise()
    for _ in range(2):
        status, outputs = coil.get()
        assert status == WARNING and np.isfinite(outputs).all()
    assert coil.get("range_excess")[1] >= 1
    assert "is still 0" in only_line(coil, WARNING)
    design = {name: fmu.component.values[name] for name in zeros}
    assert_same(coil.outputs(design), direct(fmu.component))

    coil.set({"inlet.p": 0.0})
    if kind == COSIMULATION:
        assert coil.step() <= WARNING and coil.get("range_excess")[1] >= 1
        assert coil.step(60.0) == ERROR
    else:
        assert coil("SetTime", 1.0) == OK and coil.get()[0] == DISCARD
    assert "inlet.p = 0" in coil.log[-1][1] and "connected" in coil.log[-1][1]


def test_leaving_the_validated_range_is_logged_once(troubled):
    instance, statuses = Instance(troubled).initialise(), []
    for step, x in enumerate([1.0, 3.0, 3.5, 1.0, 4.0]):
        instance.set({"x": x})
        statuses.append(instance.step(60.0 * step))
    assert statuses == [OK, WARNING, OK, OK, OK]
    assert "validated range at t = 60 s" in only_line(instance, WARNING)


def test_every_unconverged_point_is_a_warning_and_the_log_stays_short(troubled):
    instance = Instance(troubled).initialise()
    for x in np.linspace(6, 7, 30):
        instance.set({"x": x})
        assert instance.get()[0] == WARNING
    assert sum("did not converge" in message for _, message in instance.log) == 10


def test_an_output_or_derivative_that_is_not_finite_is_an_error(troubled):
    instance = Instance(troubled).initialise()
    instance.set({"x": -0.5})
    assert instance.step() == ERROR and "root is not finite" in only_line(instance, ERROR)
    instance = Instance(troubled).initialise()
    instance.set({"x": 0.0})
    assert instance.derivative({"x": 1.0}, "root")[0] == ERROR
    assert "root has no finite derivative" in only_line(instance, ERROR)


@pytest.mark.parametrize(
    ("mistake", "cause"),
    [
        (lambda m: m.set({999: 1.0}), "value reference 999"),
        (lambda m: m.get(999)[0], "value reference 999"),
        (lambda m: m.set({"Q_total": 1.0}), "Q_total (value reference"),
        (lambda m: m.derivative({"Q_total": 1.0})[0], "not an input"),
        (lambda m: m.derivative({"inlet.p": 1.0}, "T_set")[0], "not an output"),
        (lambda m: m.derivative({"inlet.p": math.nan})[0], "seed for inlet.p"),
        (lambda m: m("GetReal", None, ctypes.c_size_t(1), None), "vr is NULL"),
        (lambda m: m.step(0.0, -1.0), "step size"),
        (lambda m: m.step(math.nan, 1.0), "step size"),
        (lambda m: m("EnterInitializationMode"), "fmi2EnterInitializationMode: wrong state"),
        (lambda m: m("Terminate") or m.step(), "after fmi2Terminate"),
        (lambda m: m("Reset") or m.step(), "before fmi2EnterInitializationMode"),
        (lambda m: m("Reset") or m.get()[0], "before fmi2EnterInitializationMode"),
        (lambda m: m("EnterEventMode"), "made for Co-Simulation"),
        (lambda m: m("CancelStep"), "fmi2CancelStep"),
    ],
)
def test_a_mistaken_call_is_an_error(coil, mistake, cause):
    assert mistake(coil) == ERROR
    assert cause in only_line(coil, ERROR)


def test_a_wrong_guid_gives_no_instance(troubled):
    instance = Instance(troubled, guid="{%s#r1#}" + "x" * 5000)
    assert instance.pointer is None
    assert "wrong GUID {%%s##r1##}" in only_line(instance, ERROR)
    assert troubled.description.guid in instance.log[0][1]


def test_percent_signs_stay_text(troubled):
    instance = Instance(troubled, name="100%s %n").initialise()
    instance.set({"x": 11.0})
    assert instance.logged_names == {"100%s %n"}
    # The importer formats the message as printf does, with no arguments.
    assert (only_line(instance, ERROR) % ()).endswith("-1 to 10 %.")
