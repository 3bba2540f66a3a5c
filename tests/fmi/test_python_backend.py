"""Python FMUs, through FMPy. Those with users' code are run in a new process, without the code."""

import json
import math
import subprocess
import sys
import sysconfig
import zipfile
from contextlib import contextmanager

import fmpy
import numpy as np
import pytest
from fmpy.fmi1 import FMICallException
from fmpy.validation import validate_fmu

from iec_fmu import (
    Component,
    Graph,
    Inlet,
    InputError,
    Model,
    Outlet,
    Output,
    Parameter,
    catalog,
    export_fmu,
    load_device,
    load_system,
    run,
)
from tests.fmi.native_fmus import assert_same, direct, points, rows
from tests.weather_samples import sampled

pytestmark = pytest.mark.skipif(sys.platform == "darwin", reason="pythonfmu has no macOS library")


class Duct(Model):
    """Gains heat from its surroundings. math.exp makes it plain Python by accident."""

    inlets = (Inlet("inlet", "Air in"),)
    outlets = (Outlet("outlet", "Air out"),)
    parameters = (Parameter("ntu", "1", 0.5, (0, 10), "Transfer units"),)
    outputs = (Output("rise", "K", "Temperature rise", difference=True),)

    def equations(self, v):
        if v.ntu == 7:
            raise ValueError("100%s unlucky")
        rise = (40 - v.inlet.t) * (1 - math.exp(-v.ntu)) if v.ntu != 8 else math.nan
        return {"outlet": v.inlet.but(t=v.inlet.t + rise), "rise": rise, "range_excess": v.ntu > 9}


class Running:
    def __init__(self, path, folder, stop=None):
        self.description = fmpy.read_model_description(path)
        self.references = {v.name: v.valueReference for v in self.description.modelVariables}
        if not (folder / "binaries").exists():
            fmpy.extract(path, folder)
        self.fmu = fmpy.instantiate_fmu(str(folder), self.description, debug_logging=True)
        self.fmu.setupExperiment(stopTime=stop)
        self.fmu.enterInitializationMode()
        self.fmu.exitInitializationMode()

    def set(self, values):
        self.fmu.setReal([self.references[name] for name in values], list(values.values()))

    def outputs(self, values=None):
        self.set(values or {})
        variables = self.description.modelVariables
        return self.fmu.getReal([v.valueReference for v in variables if v.causality == "output"])


@contextmanager
def running(path, folder, stop=None):
    instance = Running(path, folder, stop)
    try:
        yield instance
    finally:
        instance.fmu.freeInstance()


@pytest.fixture(scope="module")
def duct(tmp_path_factory):
    return export_fmu(Component(Duct), tmp_path_factory.mktemp("duct"), backend="python")


def python(folder, *arguments):
    outcome = subprocess.run(
        [sys.executable, *map(str, arguments)], cwd=folder, capture_output=True, text=True
    )
    assert outcome.returncode == 0, outcome.stderr
    return outcome.stdout


def elsewhere(path, **start_values):
    """The outputs at the start, in a process that has never seen the model."""
    code = (
        "import fmpy, json, sys; row = fmpy.simulate_fmu(sys.argv[1], stop_time=60, "
        "start_values=json.loads(sys.argv[2]))[0]; "
        "print(json.dumps(dict(zip(row.dtype.names, row))))"
    )
    return json.loads(python(path.parent, "-c", code, path, json.dumps(start_values)))


@pytest.mark.parametrize("name", [*catalog.device_files(), *catalog.system_files()])
def test_everything_shipped_equals_the_direct_call(name, tmp_path):
    has_cooler = name in catalog.system_files() and name != "pennington"
    cooler = {"cooler": "fixed_effectiveness"} if has_cooler else {}
    component = catalog.load(name, **cooler)
    path = export_fmu(component, tmp_path, backend="python")
    assert validate_fmu(str(path)) == []
    with running(path, tmp_path / "unzipped") as instance:
        assert_same(instance.outputs(), direct(component))
        for row in rows(points(component, 2)):
            assert_same(instance.outputs(row), direct(component, row))


def test_it_has_the_variables_and_units_of_the_native_fmu(tmp_path):
    def declared(backend):
        with zipfile.ZipFile(
            export_fmu("cooling_coil", tmp_path, backend=backend, limit_outputs=True)
        ) as archive:
            xml = archive.read("modelDescription.xml").decode()
        assert "<InitialUnknowns>" in xml
        return [xml.split(tag)[1] for tag in ("UnitDefinitions>", "ModelVariables>")]

    assert declared("python") == declared("native")


def test_instances_of_several_fmus_keep_apart(duct, tmp_path):
    heater = export_fmu("heater", tmp_path, backend="python")
    # Many from one folder, since pythonfmu on its own frees the module after a few.
    ducts = [Running(duct, tmp_path / "duct") for _ in range(30)]
    with running(heater, tmp_path / "heater") as other:
        for index, instance in enumerate(ducts):
            instance.set({"ntu": index / 10})
        assert_same(other.outputs(), direct(load_device("heater")))
    for index, instance in enumerate(ducts):
        assert instance.outputs()[4] == pytest.approx(16 * (1 - math.exp(-index / 10)))
        instance.fmu.freeInstance()


def test_state_and_reset(duct, tmp_path):
    with running(duct, tmp_path) as instance:
        fmu, first, saved = instance.fmu, instance.outputs(), instance.outputs({"ntu": 2.0})
        state = fmu.getFMUstate()
        stored = fmu.serializeFMUstate(state)
        fmu.freeFMUstate(state)
        assert instance.outputs({"ntu": 3.0}) != saved
        fmu.setFMUstate(fmu.deSerializeFMUstate(stored))
        assert instance.outputs() == saved
        fmu.reset()
        assert instance.outputs() == first


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda i: i.set({"inlet.forward.T": 35.0}), "inlet.forward.T = 35 is outside"),
        (lambda i: i.set({"ntu": math.nan}), "ntu = nan is outside"),
        (lambda i: i.set({"rise": 1.0}), "rise is an output"),
        (lambda i: i.outputs({"inlet.forward.X_w": 0.1}), "supersaturated"),
        (lambda i: i.outputs({"ntu": 7.0}), "ValueError: 100%s unlucky"),
        (lambda i: i.outputs({"ntu": 8.0}), "outlet.forward.T is not finite"),
        (lambda i: i.fmu.getReal([99]), "value reference 99"),
        (lambda i: i.fmu.getInteger([0]), "only Real"),
        (lambda i: i.fmu.doStep(0, -1), "negative"),
        (lambda i: i.fmu.setFMUstate(i.fmu.deSerializeFMUstate(b"junk")), "damaged"),
    ],
)
def test_a_fault_gives_a_status_and_a_line(call, words, duct, tmp_path, capsys):
    with running(duct, tmp_path) as instance:
        for _ in range(3):  # an importer that carries on must not crash either
            with pytest.raises(FMICallException, match="fatal"):
                call(instance)
    logged, standard_error = capsys.readouterr()
    assert words in logged
    assert words in standard_error


def test_leaving_the_range_is_logged_once_and_noise_is_zero(duct, tmp_path, capsys):
    with running(duct, tmp_path) as instance:
        assert instance.outputs({"inlet.m_flow": -1e-9})[0] == 0
        for ntu in (9.2, 9.4):
            assert instance.outputs({"ntu": ntu})[-1] == 1
    assert capsys.readouterr().out.count("outside its validated range") == 1


def test_a_reversed_flow_is_stopped_and_flagged_as_in_the_native_fmu(tmp_path, capsys):
    def outputs(backend):
        with running(
            export_fmu("heater", tmp_path, backend=backend, limit_outputs=True), tmp_path / backend
        ) as fmu:
            return np.array([fmu.outputs({"inlet.m_flow": m}) for m in (0, -1e-6, -0.2, -0.3)])

    ours = outputs("python")
    assert capsys.readouterr().out.count("is a reversed flow") == 1
    assert ours == pytest.approx(outputs("native"))
    assert (ours[:, :-1] == ours[0, :-1]).all()
    assert list(ours[:, -1] > 0) == [False, False, True, True]


def test_a_limit_that_is_passed_is_named(tmp_path, capsys):
    cold = {"secondary_in.forward.T": 258.0, "secondary_in.forward.X_w": 5e-4}
    with running(export_fmu("fixed_effectiveness", tmp_path, backend="python"), tmp_path) as fmu:
        assert fmu.outputs(cold | {"primary_in.forward.T": 275.0, "primary_in.forward.X_w": 0})[-1]
    assert "below its limit of 0 °C" in capsys.readouterr().out


def test_a_step_past_the_stop_time_fails_but_rounding_does_not(duct, tmp_path, capsys):
    with running(duct, tmp_path, stop=0.3) as instance:
        instance.fmu.doStep(0.0, 0.1 + 0.2)
        with pytest.raises(FMICallException):
            instance.fmu.doStep(0.3, 1e-3)
    assert "past the stop time, 0.3 s" in capsys.readouterr().out


def test_it_carries_the_licences_and_lists_what_it_needs(duct):
    with zipfile.ZipFile(duct) as archive:
        assert b"MIT License" in archive.read("documentation/licenses/license.txt")
        assert b"NTNU" in archive.read("documentation/licenses/license-pythonfmu.txt")
        needs = archive.read("documentation/externalDependencies.txt").decode()
    assert all(each in needs for each in ("Visual C++", "glibc 2.32", "iec_fmu"))


def test_zeros_stand_for_unset_inputs_only_through_the_first_step(duct, tmp_path):
    with running(duct, tmp_path) as instance:
        instance.set({"inlet.p": 0.0})
        instance.fmu.doStep(0, 1)
        assert instance.outputs()[-1] >= 1
        with pytest.raises(FMICallException):
            instance.fmu.doStep(1, 1)


def with_duct():
    graph = Graph("ducted")
    graph.declare(Inlet("outdoor", "Weather"))
    graph.add("duct", Component(Duct))
    graph.add_twin("second", "duct")
    graph.add("coil", load_device("cooling_coil"))
    graph.connect("outdoor", "duct.inlet")
    graph.connect("duct.outlet", "second.inlet")
    graph.connect("second.outlet", "coil.inlet")
    graph.set("coil.T_set", "13 C")
    graph.output("Q", "coil.Q_total")
    return graph.build()


def test_plain_python_joins_a_graph_in_both_engines(tmp_path):
    weather, values = sampled("miami"), {"duct.ntu": 0.2}
    fused = run(with_duct(), weather, values).series
    cosimulated = run(with_duct(), weather, values, engine="fmu", out=tmp_path).series
    expected = 313.15 - (40 - weather.dry_bulb_C) * math.exp(-0.4)
    assert_same(fused["second.outlet.forward.T"], expected)
    assert_same(cosimulated["Q"], fused["Q"])


def test_a_fault_in_the_fmu_engine_names_the_node_the_hour_and_the_line(tmp_path, capsys):
    with pytest.raises(InputError, match=r"hour 1 .*'duct'.*line \d+: ValueError: 100%s unlucky"):
        run(with_duct(), sampled("miami"), {"duct.ntu": 7}, engine="fmu", out=tmp_path)
    assert capsys.readouterr().err == ""


def test_the_native_back_end_says_why_not(tmp_path):
    for component in (Component(Duct), with_duct()):
        with pytest.raises(InputError, match=r"plain Python .* --backend python"):
            export_fmu(component, tmp_path)
    assert list(tmp_path.iterdir()) == []


MODEL = """
import math
from iec_fmu import Component, Graph, Model, Output, Parameter, export_fmu
{top}

class Own(Model):
    traceable = False
    parameters = (Parameter("x", "1", 2.0, (0, 10), "In"),)
    outputs = (Output("y", "1", "Out"),)

    def equations(self, v):
        {inside}
        return {{"y": {y}}}
"""


def write_model(folder, y, top="", inside="pass", end=""):
    folder.mkdir(exist_ok=True)
    (folder / "own.py").write_text(MODEL.format(y=y, top=top, inside=inside) + end, "utf-8")
    return folder / "own.py"


def test_a_model_file_travels_with_the_data_it_read(tmp_path):
    top = "from pathlib import Path\nGAIN = float(Path(__file__).with_name('gain.txt').read_text())"
    file = write_model(tmp_path / "work", "GAIN * math.sqrt(v.x)  # µ\n", top)
    file.with_name("gain.txt").write_text("3")
    path = export_fmu(file, tmp_path, backend="python")
    with zipfile.ZipFile(path) as archive:
        assert archive.read("resources/code/own.py").decode() == file.read_text("utf-8")
        assert not any(str(tmp_path).encode() in archive.read(n) for n in archive.namelist())
    file.parent.rename(tmp_path / "gone")
    assert elsewhere(path, x=9)["y"] == 9


def test_a_model_in_a_system_file_travels(tmp_path):
    end = (
        "def build():\n    graph = Graph('g')\n    graph.add('own', Component(Own))\n"
        "    graph.output('y', 'own.y')\n    return graph.build()\n"
    )
    file = write_model(tmp_path / "work", "v.x ** 3", end=end)
    path = export_fmu(load_system(file, **{"own.x": 3}), tmp_path, backend="python")
    file.unlink()
    assert elsewhere(path)["y"] == 27


def test_a_script_travels_with_its_helpers_and_is_not_run_again(tmp_path):
    top = (
        "import dataclasses, enum, functools, helpers\nTABLE = {}\n"
        "class Mode(enum.Enum):\n    ON = 1\n"
        "@functools.cache\ndef factorial(n):\n    return n * factorial(n - 1) if n else 1"
    )
    end = "TABLE['k'] = 10\nprint('ran')\nexport_fmu(Component(Own), '..', backend='python')\n"
    y = "TABLE['k'] * helpers.twice(v.x) + factorial(3) * Mode.ON.value"
    script = write_model(tmp_path / "work", y, top, end=end)
    script.with_name("helpers.py").write_text("twice, thrice = lambda x: 2 * x, lambda x: 3 * x")
    assert python(script.parent, script) == "ran\n"
    first = (tmp_path / "Own.fmu").read_bytes()
    moved = script.parent.rename(tmp_path / "moved")
    python(moved, "own.py")
    assert (tmp_path / "Own.fmu").read_bytes() == first
    assert elsewhere(tmp_path / "Own.fmu")["y"] == 46


def test_code_with_no_source_is_tied_to_its_python_version(tmp_path):
    code = MODEL.format(y="v.x + 1", top="", inside="pass")
    code += "export_fmu(Component(Own), '.', backend='python')"
    # Python 3.13 keeps the source of -c itself.
    python(tmp_path, "-c", f"exec(compile({code!r}, '<typed>', 'exec'))")
    assert elsewhere(tmp_path / "Own.fmu")["y"] == 3
    with zipfile.ZipFile(tmp_path / "Own.fmu") as archive:
        page = archive.read("documentation/index.html").decode()
    assert f"needs Python {sysconfig.get_python_version()}, " in page


def test_a_file_edited_since_it_was_loaded_does_not_change_the_model(tmp_path):
    device = load_device(write_model(tmp_path, "v.x + 1"))
    write_model(tmp_path, "v.x * v.x - 1")  # the same at the design point
    with running(export_fmu(device, tmp_path, backend="python"), tmp_path / "x") as instance:
        assert instance.outputs({"x": 5.0})[0] == 6


@pytest.mark.parametrize(
    ("top", "inside", "words"),
    [
        ("", "open(__file__).close()", "It opens 'own.py'"),
        ("import threading; LOCK = threading.Lock()", "LOCK.locked()", "cannot be stored"),
        ("import os", "v.x += os.getpid()", "same outputs for the same inputs"),
        ("", "v.x /= 0", "own.py, line 12: ZeroDivisionError"),
    ],
)
def test_what_cannot_travel_is_refused(top, inside, words, tmp_path):
    with pytest.raises(InputError, match=words):
        export_fmu(write_model(tmp_path, "v.x", top, inside), tmp_path / "out", backend="python")
    assert not (tmp_path / "out").exists()


def test_the_guid_follows_the_input_alone(tmp_path):
    def guid(component):
        return fmpy.read_model_description(export_fmu(component, tmp_path, backend="python")).guid

    system = load_system("precooling", cooler="fixed_effectiveness")
    assert guid(system) == guid(system) != guid(system.with_values({"chiller.COP": 3}))
    assert guid(system) == guid(load_system("precooling", cooler="fixed_effectiveness"))
    assert guid(write_model(tmp_path, "v.x + 2")) != guid(write_model(tmp_path, "v.x * 2"))


def test_changed_equations_are_refused_at_the_start(tmp_path, monkeypatch, capsys):
    path = export_fmu("heater", tmp_path, backend="python")
    evaluate = Component.evaluate_point
    monkeypatch.setattr(
        Component, "evaluate_point", lambda *given: list(np.array(evaluate(*given)) * 1.001)
    )
    with pytest.raises(Exception, match="Failed to instantiate"):
        Running(path, tmp_path / "unzipped")
    assert "at export" in capsys.readouterr().err
