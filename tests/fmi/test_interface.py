"""The FMI layer, as importers use it."""

import ctypes

import pytest

from tests.fmi.native_fmus import (
    COSIMULATION,
    ERROR,
    EXCHANGE,
    OK,
    Instance,
    assert_same,
    direct,
    exported,
)

WARMER = {"inlet.forward.T": 306.0}
both_interfaces = pytest.mark.parametrize("kind", [EXCHANGE, COSIMULATION])


@pytest.fixture(scope="module")
def coil():
    return exported("cooling_coil")


def serialised(instance):
    state, size = ctypes.c_void_p(), ctypes.c_size_t()
    assert instance("GetFMUstate", ctypes.byref(state)) == OK
    assert instance("SerializedFMUstateSize", state, ctypes.byref(size)) == OK
    buffer = ctypes.create_string_buffer(size.value)
    assert instance("SerializeFMUstate", state, buffer, size) == OK
    assert instance("FreeFMUstate", ctypes.byref(state)) == OK and not state
    return buffer.raw


def restore(instance, data):
    state = ctypes.c_void_p()
    status = instance("DeSerializeFMUstate", data, ctypes.c_size_t(len(data)), ctypes.byref(state))
    status = status or instance("SetFMUstate", state)
    instance("FreeFMUstate", ctypes.byref(state))
    return status


@both_interfaces
def test_a_get_after_a_set_is_fresh_with_no_step_between(coil, kind):
    instance = Instance(coil, kind).initialise()
    instance.outputs()
    assert_same(instance.outputs(WARMER), direct(coil.component, WARMER))


def test_it_evaluates_only_when_a_value_has_changed(coil):
    instance = Instance(coil, debug=True).initialise()
    for step in range(5):
        instance.outputs(WARMER)
        instance.step(60.0 * step)
    assert len(instance.log) == 1 and "evaluating" in instance.log[0][1]
    instance.outputs({"bypass_factor": 0.1})
    assert len(instance.log) == 2
    instance("SetDebugLogging", 0, ctypes.c_size_t(0), None)
    instance.outputs({"bypass_factor": 0.2})
    assert len(instance.log) == 2


def test_geometry_is_tunable_between_steps_of_any_size():
    cooler = exported("condensing_crossflow")
    instance = Instance(cooler).initialise()
    assert {each.variability for each in cooler.variables("parameter")} == {"tunable"}
    before = instance.outputs()
    assert [instance.step(0.0, 1e-3), instance.step(1e-3, 86400.0)] == [OK, OK]
    after = instance.outputs({"gap": 0.004})
    assert_same(after, direct(cooler.component.with_values(gap=0.004)))
    assert (after != before).any()


@pytest.mark.parametrize("stays_in_event_mode", [True, False], ids=["older", "newer"])
def test_the_calls_of_openmodelicas_wrapper(coil, stays_in_event_mode):
    """The order of importFMU's template in CodegenFMU.tpl, and of FMI2ModelExchange.c."""
    instance, event = Instance(coil, EXCHANGE), ctypes.create_string_buffer(32)
    none = None, ctypes.c_size_t(0)
    calls = (
        [("SetTime", 0.0)] if stays_in_event_mode else [("SetupExperiment", 0, 0.0, 0.0, 0, 0.0)]
    )
    calls += [("EnterInitializationMode",), ("ExitInitializationMode",)]
    settle = [("NewDiscreteStates", event), ("EnterContinuousTimeMode",)]
    calls += [] if stays_in_event_mode else settle
    assert [instance(*call) for call in calls] == [OK] * len(calls)
    assert instance.set({"bypass_factor": 0.2}) == OK
    calls = [("SetTime", 10.0), ("GetDerivatives", *none), ("GetEventIndicators", *none)]
    assert [instance(*call) for call in calls] == [OK] * len(calls)
    assert_same(instance.outputs(WARMER), direct(coil.component, WARMER | {"bypass_factor": 0.2}))
    calls = [("EnterEventMode",), *settle, ("Terminate",)]
    assert [instance(*call) for call in calls] == [OK] * len(calls)
    assert instance.log == []


@both_interfaces
def test_a_serialised_state_restores_another_instance(coil, kind):
    first, second = Instance(coil, kind).initialise(), Instance(coil, kind)
    expected = first.outputs(WARMER | {"bypass_factor": 0.1})
    assert restore(second, serialised(first)) == OK
    assert (second.outputs() == expected).all()


def test_a_state_rolls_back_time_and_recovers_from_an_error(coil):
    instance, time = Instance(coil).initialise(), ctypes.c_double()
    instance.step(0.0, 60.0)
    expected, state = instance.outputs(), serialised(instance)
    instance.outputs(WARMER)
    instance.step(60.0, 60.0)
    assert instance.set({"inlet.p": float("nan")}) == ERROR
    assert restore(instance, state) == OK
    assert (instance.outputs() == expected).all()
    last_successful_time = 2
    assert instance("GetRealStatus", last_successful_time, ctypes.byref(time)) == OK
    assert time.value == 60.0


def test_a_damaged_or_foreign_state_is_refused(coil):
    state = serialised(Instance(coil).initialise())
    for data, cause in [
        (state[:-1] + bytes([state[-1] ^ 1]), "damaged"),
        (state[:-8], "too short"),
        (serialised(Instance(exported("condensing_crossflow"))), "not saved by this FMU"),
        (serialised(Instance(coil, EXCHANGE)), "other interface"),
    ]:
        instance = Instance(coil)
        assert restore(instance, data) == ERROR and cause in instance.log[0][1]


@both_interfaces
def test_reset_returns_to_the_start_values(coil, kind):
    instance = Instance(coil, kind).initialise()
    instance.outputs(WARMER | {"bypass_factor": 0.3})
    assert instance("Terminate") == OK and instance("Reset") == OK
    assert_same(instance.initialise().outputs(), direct(coil.component))


def test_dependencies_leave_out_what_cannot_matter(coil):
    depends = {u.variable.name: [v.name for v in u.dependencies] for u in coil.description.outputs}
    assert depends["outlet.p"] == ["inlet.p"]
    assert "inlet.m_flow" not in depends["outlet.forward.T"]
    assert depends["residual"] == []


def test_a_direction_may_mix_several_inputs(coil):
    instance = Instance(coil).initialise()
    by_flow, by_temperature, both = (
        instance.derivative(seeds)[1]
        for seeds in (
            {"inlet.m_flow": 1.0},
            {"inlet.forward.T": 1.0},
            {"inlet.m_flow": 2.0, "inlet.forward.T": -3.0},
        )
    )
    assert_same(both, 2 * by_flow - 3 * by_temperature)
    assert by_flow.any() and by_temperature.any()
