"""Other tools' FMUs as nodes: a room written in C, and FMUs made with plain pythonfmu."""

import pickle
import subprocess
import sys
import tempfile
import zipfile
from dataclasses import replace
from pathlib import Path

import fmpy
import numpy as np
import pytest

from iec_fmu import (
    Air,
    Component,
    Graph,
    Inlet,
    InputError,
    export_fmu,
    export_ssp,
    import_fmu,
    load_device,
    load_system,
    run,
)
from tests.engines.fmus import build
from tests.weather_samples import sampled

INLETS = {"inlet": {"dry_m_flow": "mSup", "T": "TSup", "humidity_ratio": "wSup"}}
OUTLETS = {"outlet": {"T": "TRoom"}}
NO_ROLLBACK = ('canGetAndSetFMUstate="true"', "")
# The room's start values, in SI units, and the air that the tests give it.
C, UA, GAIN, T_START = 20e6, 200.0, 5e3, 24.0
T_OUT, W = 10.0, 0.005
AIR = 1 / (1 + W) * (1006 + 1860 * W)
"""W/K, of 1 kg/s of moist air."""


@pytest.fixture(scope="module")
def room(tmp_path_factory):
    folder = tmp_path_factory.mktemp("room")
    xml = (build.HERE / "room.xml").read_text()
    return build.pack(folder / "thermal_room.fmu", xml, build.compile_library("room", folder))


@pytest.fixture
def edited(room, tmp_path):
    """The room with some text of its description replaced."""

    def edit(*changes):
        path = tmp_path / "edited.fmu"
        with zipfile.ZipFile(room) as old, zipfile.ZipFile(path, "w") as new:
            for name in old.namelist():
                data = old.read(name)
                for before, after in changes if name.endswith(".xml") else ():
                    assert before.encode() in data
                    data = data.replace(before.encode(), after.encode())
                new.writestr(name, data)
        return path

    return edit


def constant_weather(step_s=3600, hours=24):
    year, count = sampled("golden", every=1), hours * 3600 // step_s
    return replace(
        year,
        time=year.time[0] + np.arange(count) * np.timedelta64(step_s, "s"),
        step_s=step_s,
        dry_bulb_C=np.full(count, T_OUT),
        humidity_ratio=np.full(count, W),
        pressure_Pa=np.full(count, 101325.0),
    )


def ventilated(path, fresh=None, outlets=OUTLETS, inlets=INLETS):
    """The room on 1 kg/s of outdoor air, or on a share of it and the rest returned."""
    graph = Graph("ventilated")
    graph.declare(Inlet("outdoor", "Weather"))
    if fresh is not None:
        graph.add("damper", load_device("splitter"))
        graph.add("mixer", load_device("mixer"))
    graph.add("room", import_fmu(path, inlets=inlets, outlets=outlets))
    graph.connect("outdoor.forward.T", "room.TOut")
    if fresh is None:
        graph.connect("outdoor", "room.inlet")
    else:
        graph.set("damper.fraction", fresh)
        graph.connect("outdoor", "damper.inlet")
        graph.connect("damper.outlet_a", "mixer.inlet_a")
        graph.connect("mixer.outlet", "room.inlet")
        graph.sense("room.outlet", "mixer.inlet_b", m_flow="damper.outlet_b.m_flow", p="outdoor.p")
    return graph.build()


def room_celsius(*case, **options):
    result = run(*case, **options)
    assert result.summary["unconverged_hours"] == 0
    return result.series["room.outlet.forward.T"] - 273.15


def step_response(weather, fresh=1.0, capacity=C):
    """At the end of each step. Returned air carries no heat in or out."""
    conductance, time = fresh * AIR + UA, weather.step_s * np.arange(1, len(weather) + 1)
    settled = T_OUT + GAIN / conductance
    return settled + (T_START - settled) * np.exp(-time * conductance / capacity)


@pytest.mark.parametrize("engine", ["fused", "fmu"])
def test_a_room_with_mass_follows_its_step_response(engine, room, tmp_path):
    weather, values = constant_weather(900), {"room.C": 8e6}
    actual = room_celsius(ventilated(room), weather, values, engine=engine, out=tmp_path)
    assert actual == pytest.approx(step_response(weather, capacity=8e6), abs=1e-9)


@pytest.mark.parametrize("engine", ["fused", "fmu"])
def test_it_is_rolled_back_in_a_return_air_loop(engine, room, tmp_path):
    weather, fresh = constant_weather(), 0.3
    actual = room_celsius(ventilated(room, fresh), weather, engine=engine, out=tmp_path)
    # With the supply held through each step, at the mix that the step's end gives.
    kept, expected = np.exp(-3600 * (AIR + UA) / C), [T_START]
    for _ in range(len(weather)):
        given = ((fresh * AIR + UA) * T_OUT + GAIN) / (AIR + UA)
        returned = (1 - fresh) * AIR / (AIR + UA)
        expected.append((kept * expected[-1] + (1 - kept) * given) / (1 - (1 - kept) * returned))
    assert actual == pytest.approx(expected[1:], abs=1e-7)


@pytest.mark.parametrize(("outlet", "order"), [("TRoom", 1), ("TMean", 2)])
def test_the_loop_converges_to_the_analytic_response(outlet, order, room):
    system = ventilated(room, 0.3, {"outlet": {"T": outlet}})
    name = "room.TRoom" if outlet == "TMean" else "room.outlet.forward.T"
    errors = []
    for weather in (constant_weather(3600), constant_weather(900)):
        actual = run(system, weather).series[name] - 273.15
        errors.append(np.abs(actual - step_response(weather, 0.3)).max())
    assert errors[0] < (0.1 if order == 1 else 0.002)  # K, of a 4 K response
    assert errors[0] / errors[1] == pytest.approx(4**order, rel=0.1)


def test_without_rollback_the_outputs_lag_and_the_user_is_told(edited):
    weather, fresh = constant_weather(), 0.3
    with pytest.warns(UserWarning, match="edited.fmu' is in a loop and cannot be rolled back"):
        actual = room_celsius(ventilated(edited(NO_ROLLBACK), fresh), weather)
    # The first step is exact, since a new instance serves as a rollback. The room itself
    # refuses a step that is taken twice or left out.
    kept = np.exp(-3600 * (AIR + UA) / C)
    supply = fresh * T_OUT + (1 - fresh) * actual[1:-1]
    settled = (AIR * supply + UA * T_OUT + GAIN) / (AIR + UA)
    assert actual[1] == pytest.approx(actual[0], abs=1e-9)
    assert actual[2:] == pytest.approx(settled + kept * (actual[1:-1] - settled), abs=1e-7)


@pytest.mark.filterwarnings("error")
def test_outside_a_loop_no_rollback_is_needed(edited):
    weather = constant_weather()
    actual = room_celsius(ventilated(edited(NO_ROLLBACK)), weather)
    assert actual == pytest.approx(step_response(weather), abs=1e-9)


def test_a_plant_around_it_closes_its_energy_balance_in_both_engines(room, tmp_path):
    system, weather = (
        load_system(build.HERE / "return_air.py", fmu=str(room)),
        sampled("golden", 365),
    )
    fused, cosimulated = run(system, weather), run(system, weather, engine="fmu", out=tmp_path)
    assert fused.summary["E_saving_kWh"] > 0
    assert cosimulated.summary["E_saving_kWh"] == pytest.approx(fused.summary["E_saving_kWh"])
    series = fused.series
    mean, water = series["room.outlet.forward.T"], series["heater.outlet.forward.X_w"]
    air = series["heater.outlet.m_flow"] * (1006 * (1 - water) + 1860 * water)
    gained = air * (series["heater.outlet.forward.T"] - mean) + GAIN
    gained += UA * (series["outdoor.forward.T"] - mean)
    stored = C * np.diff(series["T_room"], prepend=T_START + 273.15) / 3600
    assert stored == pytest.approx(gained, abs=1e-5)


def test_variables_come_in_si_units(room):
    device = import_fmu(room, inlets=INLETS, outlets=OUTLETS, parameters={"gain": "QGain"})
    assert [(p.name, p.unit, p.default) for p in device.model.parameters] == [("gain", "W", 5e3)]
    assert [(i.name, i.unit, i.default) for i in device.model.inputs] == [("TOut", "K", 303.15)]
    assert [(o.name, o.unit) for o in device.model.outputs] == [("TMean", "K")]
    assert pickle.loads(pickle.dumps(device)).values == device.values


TOUT = '<Real unit="degC" start="30"/>'


@pytest.mark.parametrize(
    ("declaration", "definition", "stated", "expected"),
    [
        ('<Real unit="degF" start="86"/>', "", "", ("K", 303.15)),
        ('<Real unit="degC" relativeQuantity="true" start="30"/>', "", "", ("K", 30)),
        ('<Real start="30"/>', "", "degC", ("K", 303.15)),
        ('<Real start="30"/>', "", "", ("1", 30)),
        ('<Real unit="%" start="30"/>', "", "", ("1", 0.3)),
        ('<Real unit="m3/h" start="36"/>', "", "", ("m3/s", 0.01)),
        ('<Real unit="ton" start="2"/>', "", "", ("ton", 2)),
        ('<Real unit="R" start="540"/>', f'<BaseUnit K="1" factor="{5 / 9}"/>', "", ("K", 300)),
        ('<Real declaredType="Celsius" start="30"/>', "", "", ("K", 303.15)),
        ('<Boolean start="true"/>', "", "", ("1", 1)),
    ],
)
def test_units_are_converted_or_kept_by_name(declaration, definition, stated, expected, edited):
    types = '<SimpleType name="Celsius"><Real unit="degC"/></SimpleType>'
    more = f'<Unit name="R">{definition}</Unit></UnitDefinitions><TypeDefinitions>{types}'
    path = edited((TOUT, declaration), ("</UnitDefinitions>", f"{more}</TypeDefinitions>"))
    (signal,) = import_fmu(path, inlets=INLETS, inputs={"x": ("TOut", stated)}).model.inputs
    assert (signal.unit, signal.default) == (expected[0], pytest.approx(expected[1]))


@pytest.mark.parametrize(
    ("changes", "mapping", "words"),
    [
        ([(' unit="degC" start="18"', ' start="18"')], {}, "'TSup' declares no unit"),
        ([(' unit="degC" start="18"', ' unit="C" start="18"')], {}, "not a known unit"),
        ([], {"inlets": {"inlet": {"T": ("TSup", "K")}}}, "declares 'TSup' in degC, not K"),
        ([], {"inlets": {"inlet": {"T": "mSup"}}}, "'mSup' is in kg/s"),
        ([], {"inlets": {"inlet": {"T": "Tsupp"}}}, "Did you mean 'TSup'"),
        ([], {"inlets": {"inlet": {"humidity": "wSup"}}}, "Did you mean 'humidity_ratio'"),
        ([], {"inlets": {"inlet": {"T": "TRoom"}}}, "causality output"),
        ([], {"inlets": {"inlet": "supply"}}, "supply.forward.T"),
        ([], {"inlets": ["inlet"]}, "must be a dict"),
        ([], {"inlets": {}}, "no flow or pressure or humidity"),
        ([], {"inputs": {"x": "TSup"}}, "mapped twice"),
        ([], {"parameters": {"TOut": "C"}}, "Two variables would be called 'TOut'"),
        ([], {"parameters": {"C": 5e6}}, "with_values"),
        ([("<CoSimulation", "<Other")], {}, "Export it as FMI 2.0"),
        ([("<ModelVariables>", "<")], {}, "cannot be read as an FMU"),
    ],
)
def test_a_bad_mapping_or_file_is_refused(changes, mapping, words, edited):
    with pytest.raises(InputError, match=f"{words}"):
        import_fmu(edited(*changes), **{"inlets": INLETS, "outlets": OUTLETS, **mapping})


def test_celsius_passed_off_as_kelvin_is_caught(edited):
    path = edited(('<Real unit="degC"/>', '<Real unit="K"/>'))
    with pytest.raises(InputError, match=r"hour 1 .* impossible.* °C.* TRoom"):
        run(ventilated(path), constant_weather())


@pytest.mark.parametrize("changes", [[], [NO_ROLLBACK]])
@pytest.mark.filterwarnings("ignore:.*cannot be rolled back")
def test_a_failing_step_is_told_in_the_fmus_words(changes, edited):
    with pytest.raises(InputError, match=r"At hour \d+\D.* The room has reached 1\d\d degC"):
        run(ventilated(edited(*changes), 0.3), constant_weather(), {"room.QGain": 1e5})


def test_an_fmu_for_another_machine_or_a_changed_one_is_refused(edited):
    folder, system = Path.cwd(), ventilated(edited())
    edited(("thermal-room-1", "thermal-room-2"))
    with pytest.raises(InputError, match="has changed"):
        run(system, constant_weather())
    with pytest.raises(InputError, match="exported for this machine"):
        run(ventilated(edited(('Identifier="room"', 'Identifier="x"'))), constant_weather())
    assert Path.cwd() == folder


def test_one_with_a_state_is_not_called_nested_or_exported(room, tmp_path):
    outer = Graph("outer")
    outer.declare(Inlet("outdoor", "Weather"))
    outer.add("inner", ventilated(room))
    outer.connect("outdoor", "inner.outdoor")
    for attempt in (ventilated(room), lambda: run(outer.build(), constant_weather())):
        with pytest.raises(InputError, match="change with time"):
            attempt()
    for export in (export_fmu, export_ssp, lambda *given: export_fmu(*given, backend="python")):
        with pytest.raises(InputError, match="another tool's FMU"):
            export(ventilated(room), tmp_path)


@pytest.mark.parametrize("backend", ["native", "python"])
def test_ports_named_as_ours_map_themselves(backend, tmp_path):
    device = load_device("fixed_effectiveness")
    imported = import_fmu(export_fmu(device, tmp_path, backend=backend))
    point = {"primary_in.forward.T": 312.0, "spray": 0.5, "pump_head": 4.0}
    assert isinstance(imported, Component)
    names, theirs, ours = (
        (x.name for x in device.model.plain_outputs),
        imported(point),
        device(point),
    )
    for name in names:
        assert theirs[name] == pytest.approx(ours[name], rel=1e-12), name


SLAVE = """
from pythonfmu import Boolean, Fmi2Causality as As, Fmi2Slave, Fmi2Variability, Integer, Real

class Humidifier(Fmi2Slave):
    def __init__(self, **arguments):
        super().__init__(**arguments)
        self.rh_in, self.rh_out, self.on, self.stages = 0.0, 0.0, False, 1
        self.register_variable(Real("rh_in", causality=As.input))
        self.register_variable(Real("rh_out", causality=As.output))
        discrete = dict(causality=As.input, variability=Fmi2Variability.discrete)
        self.register_variable(Boolean("on", **discrete))
        self.register_variable(Integer("stages", **discrete))

    def do_step(self, time, step):
        self.rh_out = self.rh_in + self.on * self.stages * {rise}
        return True
"""


def humidifier(folder, rise):
    folder.mkdir()
    (folder / "model.py").write_text(SLAVE.format(rise=rise))
    subprocess.run([sys.executable, "-m", "pythonfmu", "build", "-f", "model.py"], cwd=folder)
    return import_fmu(
        folder / "Humidifier.fmu",
        inlets={"inlet": {"relative_humidity": ("rh_in", "%")}},
        outlets={"outlet": {"relative_humidity": ("rh_out", "%")}},
    )


@pytest.mark.skipif(sys.platform == "darwin", reason="pythonfmu has no macOS library")
def test_plain_pythonfmu_fmus_of_one_name_keep_apart(tmp_path, monkeypatch):
    first, second = humidifier(tmp_path / "a", 10), humidifier(tmp_path / "b", 1)
    # pythonfmu cannot read the address of such a folder.
    (tmp_path / "Müller").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "Müller"))
    air = Air.from_celsius(20, relative_humidity=0.3, m_flow=1.0)
    for device, expected in [(first, 0.5), (second, 0.32)] * 8:
        outlet = device(inlet=air, on=1, stages=2).outlet
        assert outlet.relative_humidity == pytest.approx(expected)
        assert outlet.m_flow * (1 - outlet.X_w) == pytest.approx(1 - air.X_w)
    assert "model" not in sys.modules
    assert export_fmu("heater", tmp_path, backend="python").exists()  # with our own pythonfmu
    with pytest.raises(InputError, match=r"Integer, and cannot take 1\.5"):
        first(stages=1.5)


def test_fmpys_own_logger_still_works_after_a_run(room, tmp_path, capsys):
    run(ventilated(room), constant_weather())
    with pytest.raises(Exception, match="fmi2SetReal"):
        fmpy.simulate_fmu(str(export_fmu("heater", tmp_path)), start_values={"T_set": 1.0})
    assert "T_set = 1 is outside" in capsys.readouterr().out
