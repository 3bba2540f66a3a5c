"""The package's C, compiled as a Modelica tool does: every model in one unit."""

import ctypes
import re
import subprocess
import sys

import numpy as np
import pytest

from tests.exports.modelica.samples import components
from tests.fmi.native_fmus import assert_same, direct, points, rows

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's compilers")
UTILITIES = """
#include <stdio.h>
#include <stdlib.h>
#define ModelicaFormatError(...) (fprintf(stderr, __VA_ARGS__), exit(3))
#define ModelicaError(text) ModelicaFormatError("%s", text)
"""


@pytest.fixture(scope="module")
def unit(package, tmp_path_factory):
    folder, lines = tmp_path_factory.mktemp("c"), []
    (folder / "ModelicaUtilities.h").write_text(UTILITIES)
    for path in sorted(package.glob("Resources/Include/*.c")):
        lines += [f'#include "{path}"'] * 2
        entries = re.findall(r"\b(IecFmu_\w+_(?:new|free|evaluate|law_\d+))\(", path.read_text())
        lines += [f"void (*const call_{name})(void) = (void (*)(void)){name};" for name in entries]
    lines += ["#if defined casadi_real || defined CASADI_PREFIX", "#error", "#endif"]
    (folder / "unit.c").write_text("\n".join(lines) + "\n")
    return folder / "unit.c"


@pytest.fixture(scope="module")
def library(unit, tool):
    path = unit.with_suffix(".so")
    command = [tool("gcc"), "-shared", "-fPIC", "-I", unit.parent, unit, "-lm", "-o", path]
    subprocess.run(command, check=True)
    return path


class Instance:
    def __init__(self, library, name, **values):
        self.component = components()[name].with_values(values)
        self.library, self.prefix = ctypes.CDLL(str(library)), f"IecFmu_{name.replace('.', '_')}"
        numbers = [self.component.values[each.name] for each in self.component.model.parameters]
        array = (ctypes.c_double * (len(numbers) + 1))(*numbers)
        self.memory = ctypes.c_void_p(self.function("new", ctypes.c_void_p)(array))

    def function(self, name, result=None):
        address = ctypes.c_void_p.in_dll(self.library, f"call_{self.prefix}_{name}").value
        function = ctypes.cast(address, ctypes.CFUNCTYPE(result))
        function.argtypes = None
        return function

    def __call__(self, values):
        model, given = self.component.model, {**self.component.values, **values}
        inputs = [ctypes.c_double(given[each.name]) for each in model.flat_inputs]
        outputs = [ctypes.c_double() for _ in model.flat_outputs]
        self.function("evaluate")(self.memory, *inputs, *map(ctypes.byref, outputs))
        return np.array([each.value for each in outputs])

    def law(self, index, m_flow, scale=1.0, p=101325.0):
        arguments = map(ctypes.c_double, (m_flow, scale, p))
        return self.function(f"law_{index}", ctypes.c_double)(self.memory, *arguments)


@pytest.mark.parametrize("compiler", ["gcc", "clang", "x86_64-w64-mingw32-gcc"])
def test_it_is_strict_c_without_what_visual_studio_lacks(unit, tool, compiler):
    strict = ["-std=c99", "-pedantic-errors", "-Werror=vla", "-Werror=implicit", "-c"]
    command = [tool(compiler), *strict, "-I", unit.parent, unit, "-o", unit.with_suffix(".o")]
    subprocess.run(command, check=True)


def test_no_name_leaks(library, package, tool):
    symbols = subprocess.check_output([tool("nm"), "-D", "--defined-only", library], text=True)
    assert all(name.startswith("call_") for name in symbols.split()[2::3])
    for path in package.glob("Resources/Include/*.c"):
        assert not re.search(r"\b(casadi|CASADI)_|__attribute__", path.read_text())


@pytest.mark.parametrize("name", components())
def test_outputs_are_those_of_the_python_call(library, name):
    instance = Instance(library, name)
    for point in [{}, {}, *rows(points(instance.component, 3))]:
        assert_same(instance(point), direct(instance.component, point))


def test_instances_keep_their_own_parameters(library):
    name = "Coolers.CondensingCrossflow"
    wide, narrow = Instance(library, name), Instance(library, name, gap=0.003)
    for instance in (wide, narrow, wide):
        assert_same(instance({}), direct(instance.component))


@pytest.mark.parametrize("name", ["Coolers.CondensingCrossflow", "Wheels.DesiccantWheel"])
def test_any_trial_gives_finite_outputs(library, name):
    instance, random = Instance(library, name), np.random.default_rng(1)
    for _ in range(200):
        tried = {
            each.name: random.choice([-1, 1]) * 10 ** random.uniform(-9, 9)
            for each in instance.component.model.flat_inputs
            if random.random() < 0.4
        }
        outputs = instance(tried)
        assert np.isfinite(outputs).all() and outputs[-2] < 1e59


@pytest.mark.parametrize("name", ["Coolers.CondensingCrossflow", "Coolers.FixedEffectiveness"])
def test_a_pressure_drop_is_the_models_and_is_odd_and_rising(library, name):
    cooler = Instance(library, name)
    design = cooler.component.values["primary_in.m_flow"]
    for load in (0.1, 1.0, 2.0):
        rated = cooler.component({"primary_in.m_flow": load * design})
        assert cooler.law(0, load * design) == pytest.approx(rated.dp_primary, rel=1e-9)
    flows = design * np.concatenate([[0], np.geomspace(1e-6, 1e3, 60)])
    drops = np.array([cooler.law(0, flow) for flow in flows])
    assert drops[0] == 0 and (np.diff(drops) > 0).all()
    assert drops[1] / flows[1] > 0.01 * cooler.law(0, design) / design
    assert [cooler.law(0, -flow) for flow in flows] == list(-drops)


def test_a_fan_keeps_its_rise_and_a_regenerative_cooler_divides_its_air(library):
    fan = Instance(library, "Components.Fan")
    assert [fan.law(0, flow) for flow in (-1.0, 0.0, 1.0)] == pytest.approx([-500.0] * 3)
    cooler = Instance(library, "Coolers.RegenerativeCounterflow", working_fraction=0.4)
    assert [cooler.law(index, 1.0) for index in (1, 2)] == pytest.approx([0.6, 0.4])
