"""`export_fmu` and the `export` command."""

import html
import math
import os
import re
import shutil
import subprocess
import sys
import zipfile
from xml.etree import ElementTree

import fmpy
import pytest
from fmpy.validation import validate_fmu

from iec_fmu import Component, Input, InputError, Model, Output, catalog, export_fmu
from iec_fmu.fmi.names import identifier
from tests.fmi.native_fmus import ERROR, Instance, exported

AWKWARD = 'Say "hi" & <b>bye</b> 100%s \\ */ ??/ é 冷 {{ 7*7 }}'


def model_with(*names):
    class Named(Model):
        inputs = tuple(Input(name, "1", 1.0, (0, 2), "An input") for name in names)

        def equations(self, v):
            return {}

    return Component(Named())


@pytest.mark.parametrize(
    ("names", "cause"),
    [
        (["a.b", "a_b"], "'a_b' collides with 'a.b'"),
        (["time"], "reserves"),
        (["flow"], "reserves"),
        (["_x"], "underscore"),
        (["part._x"], "underscore"),
        (["two words"], "ASCII"),
        (["Δp"], "ASCII"),
        (["residual"], "twice"),
    ],
)
def test_names_that_would_break_an_importer_are_refused(tmp_path, names, cause):
    with pytest.raises(InputError, match=cause):
        export_fmu(model_with(*names), tmp_path)
    assert not any(tmp_path.iterdir())


def test_users_text_stays_text():
    class Wordy(Model):
        inputs = (Input("x", AWKWARD, 1.0, (0, math.inf), f"{AWKWARD}\n\x00next"),)
        outputs = (Output("rise", "K", "A difference", difference=True), Output("T", "K", "Not"))

        def equations(self, v):
            return {"rise": v.x, "T": v.x}

    fmu = exported(Component(Wordy(), description=AWKWARD, source=AWKWARD))
    assert validate_fmu(str(fmu.path)) == []
    x, rise, absolute, *_ = fmu.description.modelVariables
    assert (fmu.description.description, x.description) == (AWKWARD, f"{AWKWARD} next")
    assert (rise.displayUnit, absolute.displayUnit) == (None, "degC")
    xml = ElementTree.parse(fmu.folder / "modelDescription.xml")
    assert [each.get("name") for each in xml.findall(".//*[@relativeQuantity]/..")] == ["rise"]
    page = (fmu.folder / "documentation" / "index.html").read_text("utf-8")
    assert "<b>" not in page and html.unescape(page).count(AWKWARD) == 4
    instance = Instance(fmu)
    assert instance.set({"x": -1.0}) == ERROR and AWKWARD in instance.log[0][1] % ()


@pytest.mark.parametrize("name", ["my coil", "3 row (v1.2)", "Kühler", "冷却器"])
def test_any_file_name_gives_a_working_fmu(tmp_path, name):
    shutil.copy(catalog.device_files()["cooling_coil"], tmp_path / f"{name}.toml")
    path = export_fmu(tmp_path / f"{name}.toml", tmp_path / "new folder")
    assert path == tmp_path / "new folder" / f"{name}.fmu"
    description = fmpy.read_model_description(path)
    assert description.modelName == name
    assert re.fullmatch(r"[A-Za-z]\w*", description.coSimulation.modelIdentifier, re.ASCII)
    assert fmpy.simulate_fmu(str(path), stop_time=60)["Q_total"][-1] > 0


def test_names_in_other_scripts_keep_identifiers_of_their_own():
    assert identifier("冷却器") != identifier("热交换器")


@pytest.mark.parametrize("name", ["", "..", "a/b", "a\\b", "what?", "aux", "x" * 300])
def test_a_name_that_cannot_be_a_file_is_refused(tmp_path, name):
    with pytest.raises(InputError, match="cannot name a file"):
        export_fmu("cooling_coil", tmp_path, name=name)


def test_the_guid_follows_the_input_and_nothing_else(tmp_path):
    def guid(source, **options):
        return fmpy.read_model_description(export_fmu(source, tmp_path, **options)).guid

    cooler = catalog.load("condensing_crossflow")
    first = guid(cooler)
    assert guid(cooler.with_values(gap=0.004)) != first
    assert guid("cooling_coil", platforms="win64") == guid("cooling_coil")
    afresh = os.environ | {"IEC_FMU_CACHE": str(tmp_path / "cache"), "PYTHONHASHSEED": "7"}
    command = [sys.executable, "-m", "iec_fmu", "export", cooler.name, "--out", tmp_path / "again"]
    subprocess.run(command, env=afresh, check=True, capture_output=True)
    assert fmpy.read_model_description(tmp_path / "again" / f"{cooler.name}.fmu").guid == first


def test_the_licences_travel_with_an_fmu():
    licences = exported("cooling_coil").folder / "documentation" / "licenses"
    assert "MIT License" in (licences / "license.txt").read_text()
    assert "Redistribution" in (licences / "license-fmi-headers.txt").read_text()


def test_parameters_are_tunable_unless_fixed_ones_are_asked_for(cli):
    for flags, wanted in (([], "tunable"), (["--fixed-parameters"], "fixed")):
        assert cli("export", "cooling_coil", *flags).status == 0
        variables = fmpy.read_model_description("build/cooling_coil.fmu").modelVariables
        assert {v.variability for v in variables if v.causality == "parameter"} == {wanted}


def test_limits_are_logged_but_not_listed_so_that_openmodelica_can_solve_a_loop(cli):
    assert cli("export", "condensing_crossflow").status == 0
    path, cooler = "build/condensing_crossflow.fmu", catalog.load("condensing_crossflow")
    assert validate_fmu(path) == []
    result = fmpy.simulate_fmu(path, stop_time=60)[-1]
    assert len(result.dtype.names) - 1 <= 29  # with more, it picks a sparse solver that fails
    for name in ("Q_total", "residual", "range_excess"):
        assert result[name] == pytest.approx(cooler()[name], abs=1e-9)


def test_sources_have_symbols_of_their_own():
    sources = exported("cooling_coil").folder / "sources"
    assert "#define FMI2_FUNCTION_PREFIX cooling_coil_\n" in (sources / "instance.h").read_text()
    assert not any(re.search(r"\biec_", path.read_text()) for path in sources.iterdir())


def test_plain_python_is_refused_with_the_reason_and_the_old_file_stays(tmp_path):
    class Branching(Model):
        inputs, outputs = (Input("x", "1", 1.0, (0, 2), "x"),), (Output("y", "1", "y"),)

        def equations(self, v):
            return {"y": 1.0 if v.x > 1 else 0.0}

    (tmp_path / "Branching.fmu").write_text("old")
    with pytest.raises(InputError, match=r"cannot be traced.*--backend python"):
        export_fmu(Component(Branching()), tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_the_command_sets_values_and_platforms(cli):
    outcome = cli(
        "export", "cooling_coil", "--set", "T_set=15C", "--platform", "win64, linux64", "--json"
    )
    (file,) = outcome.json["files"]
    assert (file["name"], file["path"]) == (
        "cooling_coil",
        os.path.join("build", "cooling_coil.fmu"),
    )
    with zipfile.ZipFile(file["path"]) as archive:
        assert [name for name in archive.namelist() if name.startswith("binaries")] == [
            "binaries/linux64/cooling_coil.so",
            "binaries/win64/cooling_coil.dll",
        ]
    variables = fmpy.read_model_description(file["path"]).modelVariables
    assert {each.name: each.start for each in variables}["T_set"] == "288.15"


def test_with_no_name_the_command_exports_everything(cli, tmp_path):
    outcome = cli("export", "--out", "all")
    shipped = {*catalog.device_files(), *catalog.system_files()}
    assert outcome.status == 0 and "precooling.fmu" in outcome.out
    assert {path.name for path in tmp_path.glob("all/*.fmu")} == {f"{n}.fmu" for n in shipped}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["fan", "coling_coil"], "Did you mean 'cooling_coil'"),
        (["fan", "--platform", "win46"], "Did you mean 'win64'"),
        (["fan", "--backend", "pyhton"], "Did you mean 'python'"),
        (["fan", "--backend", "python", "--platform", "all"], "Leave the platforms out"),
        (["fan", "--out", "fan.fmu"], "Give the folder"),
        (["fan", "--ssp"], "not a system"),
        (["cooling_coil", "--set", "bypass_factor=-1"], "0 to 0.5"),
        (["--set", "gap=4mm"], "need the name"),
        (["fan", catalog.device_files()["fan"]], "both called 'fan'"),
    ],
)
def test_bad_input_writes_nothing(cli, tmp_path, arguments, cause):
    outcome = cli("export", *arguments)
    assert (outcome.status, outcome.out) == (2, "") and cause in outcome.err
    assert not any(tmp_path.iterdir())
