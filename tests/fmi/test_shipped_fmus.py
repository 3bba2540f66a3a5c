"""Every shipped device and system, as a native FMU."""

import fmpy
import numpy as np
import pytest
from fmpy.validation import validate_fmu

from iec_fmu.fmi import batch, units
from tests.fmi.native_fmus import (
    EXCHANGE,
    SHIPPED,
    WARNING,
    Instance,
    assert_same,
    direct,
    exported,
    points,
    rows,
)


@pytest.fixture(params=SHIPPED, scope="module")
def fmu(request):
    return exported(request.param)


def test_fmpy_finds_nothing_wrong(fmu):
    assert validate_fmu(str(fmu.path)) == []


def test_every_variable_is_fully_described(fmu):
    for variable in fmu.description.modelVariables:
        assert variable.description and float(variable.nominal) > 0, variable.name
        assert units.base_units(variable.unit) is not None, variable.unit
    for variable in fmu.variables("input", "parameter"):
        assert float(variable.min) <= float(variable.start) <= float(variable.max)
        assert float(variable.start) == fmu.component.values[variable.name]


def test_outputs_are_right_during_and_straight_after_initialisation(fmu):
    instance = Instance(fmu)
    instance("EnterInitializationMode")
    assert_same(instance.outputs(), direct(fmu.component))
    assert_same(Instance(fmu).initialise().outputs(), direct(fmu.component))


@pytest.mark.parametrize("interface", ["CoSimulation", "ModelExchange"])
def test_fmpy_simulates_it_with_new_inputs(fmu, interface):
    values = rows(points(fmu.component, 1))[0]
    # No logger of our own: FMPy would leave a dangling pointer to it for later tests.
    result = fmpy.simulate_fmu(
        str(fmu.folder), fmi_type=interface, stop_time=120, start_values=values
    )
    assert_same([result[name][-1] for name in fmu.names("output")], direct(fmu.component, values))


def test_the_fmu_and_the_batch_match_the_direct_call(fmu):
    columns = points(fmu.component, 20)
    expected, instance = direct(fmu.component, columns), Instance(fmu).initialise()
    assert_same([instance.outputs(point) for point in rows(columns)], expected)
    u, p, _ = fmu.component.arguments(columns)
    assert_same(batch.compiled(fmu.component.model)(u, p), expected)


def _nudged(fmu, point, name, share):
    """The point with one value moved by a share of its nominal, away from the nearer limit."""
    variable = next(each for each in fmu.description.modelVariables if each.name == name)
    low, high = float(variable.min), float(variable.max)
    step = share * min(float(variable.nominal), high - low)
    return point | {name: point[name] + (step if point[name] < (low + high) / 2 else -step)}


def test_directional_derivatives_match_finite_differences(fmu):
    instance = Instance(fmu, EXCHANGE).initialise()
    names = np.array(fmu.names("output"))
    smooth = ~np.isin(names, ["residual", "range_excess"])
    # Each cell of a plate stops iterating at `plate.TOLERANCE`, so a plant's fan speed moves in
    # steps of about 1e-10 of itself. Where one grid hands over to the next, the cooler's `grid`
    # reading changes nine times as fast as that speed, and its steps are as much larger.
    solver_noise = np.where(np.char.endswith(names, ".validity.grid"), 1e-9, 1e-10)
    for point in rows(points(fmu.component, 2, seed=1)):
        # Parameters often start on a kink, such as a limit, so they are moved off it first.
        point = dict(fmu.component.values) | point
        for name in fmu.names("parameter"):
            point = _nudged(fmu, point, name, 1e-3)
        for name in fmu.names("input", "parameter"):
            step = _nudged(fmu, point, name, 1e-5)[name] - point[name]
            after, before = (
                instance.outputs(point | {name: point[name] + each}) for each in (step, -step)
            )
            here = instance.outputs(point)
            status, change = instance.derivative({name: step})
            assert status <= WARNING, instance.log
            # A central difference carries the solvers' error, and the curvature or a kink that
            # shows as a gap between the two one-sided differences.
            allowed = 1e-4 * abs(change) + abs(after - 2 * here + before)
            allowed += solver_noise * (abs(here) + 1)
            wrong = smooth & (abs((after - before) / 2 - change) > allowed)
            assert not wrong.any(), (name, names[wrong], change[wrong], (after - here)[wrong])


def test_derivatives_are_finite_at_the_design_point_and_at_zero_flow(fmu):
    instance = Instance(fmu).initialise()
    stopped = {f"{inlet.name}.m_flow": 0.0 for inlet in fmu.component.model.inlets}
    for values in ({}, stopped):
        instance.outputs(values)
        status, slopes = instance.derivative(dict.fromkeys(fmu.names("input"), 1.0))
        assert status <= WARNING and np.isfinite(slopes).all(), instance.log


def test_no_output_moves_with_a_value_it_is_not_declared_to_depend_on(fmu):
    instance = Instance(fmu).initialise()
    description = fmu.description
    for point in rows(points(fmu.component, 3, seed=2)):
        point = dict(fmu.component.values) | point
        here = instance.outputs(point)
        for known in fmu.variables("input", "parameter"):
            moved = instance.outputs(_nudged(fmu, point, known.name, 2e-3)) != here
            lists = [description.initialUnknowns]
            lists += [description.outputs] if known.causality == "input" else []
            for unknowns in lists:
                declared = np.array([known in each.dependencies for each in unknowns])
                assert not (moved & ~declared).any(), known.name
