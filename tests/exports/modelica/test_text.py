"""The Modelica text, through rumoca, against the few standard classes that it uses."""

import re
import shutil
import zipfile
from hashlib import sha256
from pathlib import Path

import pytest
import rumoca

from iec_fmu import Component, Inlet, InputError, Model, Outlet, Parameter, catalog, load_device
from iec_fmu.exports.modelica import export_modelica, manual
from tests.exports.modelica.samples import INCLUDE, components

STANDARD = Path(__file__).with_name("Standard.mo").read_text()


def check(package, tmp_path, name):
    """rumoca resolves all that it is given, so it gets one model, and no examples."""
    inner, model = name.split(".")
    root = tmp_path / "alone" / "IecFmu"
    own = f"{inner}/{model}.mo", f"Internal/{inner}_{model}.mo"
    for path in ("package.mo", "Interfaces.mo", f"{inner}/package.mo", "Internal/package.mo", *own):
        (root / path).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(package / path, root / path)
    # It has no external objects, so a number stands in for the one that holds the C's memory.
    for path in (root / each for each in own):
        text = re.sub(
            r"parameter \S+Memory memory = \S+",
            "parameter Integer memory = 0;",
            path.read_text("utf-8"),
        )
        text = re.sub(r"  class Memory.*?end Memory;", "", text, flags=re.S)
        path.write_text(
            INCLUDE.sub('Include="C"', text).replace("input Memory", "input Integer"), "utf-8"
        )
    trial = f"{STANDARD}model Trial extends IecFmu.{name}; end Trial;"
    return rumoca.Session(roots=[str(root)]).loads(trial, model="Trial")


@pytest.mark.parametrize("name", components())
def test_each_model_compiles_with_its_parameters(package, tmp_path, name):
    declared = {each.name.replace(".", "_") for each in components()[name].model.parameters}
    assert declared <= {each.name for each in check(package, tmp_path, name).parameters}


@pytest.mark.parametrize(
    ("right", "wrong"), [("= port_a.p;", "= port_c.p;"), ("zeros(1)", "zeros(1")]
)
def test_the_check_notices_a_slip(tmp_path, right, wrong):
    package = export_modelica("heater", tmp_path)
    path = package / "Components" / "Heater.mo"
    path.write_text(path.read_text().replace(right, wrong))
    with pytest.raises(rumoca.RumocaError):
        check(package, tmp_path, "Components.Heater")


def test_the_examples_parse(package):
    examples = (package / "Examples" / "package.order").read_text().split()
    assert examples == ["DataHall", "DesiccantCycle", "OwnControls", "Precooling"]
    for name in examples:
        assert f"end {name};" in rumoca.format((package / "Examples" / f"{name}.mo").read_text())


def test_users_text_stays_text(package):
    page = (package / "Components" / "MyDuct.mo").read_text("utf-8").split("<html>")[1]
    assert "&lt;b&gt;50 %" in page and "<b>" not in page and page.isascii()


def text_of(package, name):
    return (package / f"{name.replace('.', '/')}.mo").read_text("utf-8")


@pytest.mark.parametrize("name", components())
def test_warnings_name_only_what_the_model_has(package, name):
    code = text_of(package, name).partition("  annotation (\n    defaultComponentName")[0]
    declarations, _, asserts = code.partition("  assert(")
    messages = " ".join(re.findall(r'"((?:[^"\\]|\\.)*)"', asserts))
    messages = re.sub(r"\S+ when you export", "", messages)
    names = set(re.findall(r"\b[A-Za-z]\w*(?:[._][A-Za-z]\w*)+", messages))
    declared = set(re.findall(r"[\w.]+", re.sub(r'"(?:[^"\\]|\\.)*"', "", declarations)))
    assert "range_excess" in names and names - declared - {"m_flow"} == set()


@pytest.mark.parametrize("name", components())
def test_every_connector_has_a_place_of_its_own_on_the_icon(package, name):
    text = text_of(package, name)
    places = re.findall(r"Placement\(transformation\(origin=(\S+)", text)
    assert len(set(places)) == len(
        re.findall(r"Interfaces\.(FluidPort|RealInput|RealOutput)", text)
    )


def test_the_dialog_has_si_types_and_sets_aside_what_has_no_effect(tmp_path):
    class Idle(Model):
        parameters = (
            Parameter("rise", "K", 1.0, (0, 9), "Used", difference=True),
            Parameter("dp_nominal", "Pa", 1.0, (0, 9), "Unused, and named as one of ours"),
        )
        inlets, outlets = (Inlet("inlet", "In"),), (Outlet("outlet", "Out"),)

        def equations(self, v):
            return {"outlet": v.inlet.but(t=v.inlet.t + v.rise)}

    package = export_modelica(Component(Idle()), tmp_path)
    entries = re.findall(
        r"  parameter (\S+) (\w+).*\n.*\n.*Dialog(.*)", text_of(package, "Components.Idle")
    )
    assert {name for _, name, place in entries if "enable=false" in place} == {
        "dp_nominal",
        "p_nominal",
    }
    assert ("Modelica.Units.SI.TemperatureDifference", "rise") in [each[:2] for each in entries]
    check(package, tmp_path, "Components.Idle")


@pytest.mark.parametrize(
    ("name", "words"),
    [
        (
            "Coolers.CondensingCrossflow",
            ["h_c = Nu", "The wet-wall cell", "Min", "coldest wet wall"],
        ),
        ("Coolers.CondensingCounterflow", ["h_c = Nu", "running against"]),
        ("Coils.CoolingCoil", ["T_out = T_s + BF"]),
        ("Coils.ChilledWaterCoilFourPort", ["without its valve", "Capacity ratio"]),
        ("Components.Heater", ["T_out = max("]),
        ("Plants.PrecoolingHybrid", ["h_c = Nu", "the cheapest", "constant COP", "References"]),
    ],
)
def test_the_info_page_has_the_manuals_equations(package, name, words):
    page = text_of(package, name).split("<html>")[1]
    assert [each for each in words if each not in page] == []
    assert "iec-fmu rate" not in page and ".md" not in page and page.isascii()


def test_every_shipped_device_has_a_passage_in_the_manual():
    devices = (
        each for each in map(load_device, catalog.device_files()) if each.model.kind != "control"
    )
    assert [each.name for each in devices if "<h4>" not in manual.explanation(each)] == []


def test_a_later_export_adds_to_the_package(cli, tmp_path):
    assert cli("export", "heater", "--format", "modelica").status == 0
    sized = "--size", "2", "--set", "wet_effectiveness=80%"
    listed = cli("export", "fixed_effectiveness", "--format", "modelica", *sized, "--json").json
    assert listed["models"] == ["IecFmu.Components.Heater", "IecFmu.Coolers.FixedEffectiveness"]
    text = (tmp_path / "build/IecFmu/Coolers/FixedEffectiveness.mo").read_text("utf-8")
    assert "min=1e-6) = 2.0\n" in text and ") = 0.8\n" in text


def test_a_plant_without_its_dispatcher_has_its_actuators_as_inputs(cli, tmp_path):
    flags = "--plant", "coil", "--control", "external", "--format", "modelica", "--json"
    assert cli("export", "precooling", *flags).json["models"] == [
        "IecFmu.Plants.PrecoolingCoilExternal"
    ]
    assert "RealInput y_coil(" in text_of(
        tmp_path / "build/IecFmu", "Plants.PrecoolingCoilExternal"
    )


def test_what_cannot_be_exported_is_refused_before_anything_is_written(tmp_path):
    class Lagging(Model):
        parameters = (Parameter("tau", "s", 1.0, (0, 9), "Taken"),)

        def equations(self, v):
            return {}

    class Plain(Lagging):
        traceable = False

    for model, cause in ((Lagging, "needs the name 'tau'"), (Plain, "plain Python")):
        with pytest.raises(InputError, match=cause):
            export_modelica(["heater", Component(model())], tmp_path)
    assert not any(tmp_path.iterdir())
    (tmp_path / "IecFmu").mkdir()
    (tmp_path / "IecFmu" / "package.mo").write_text("package IecFmu end IecFmu;")
    with pytest.raises(InputError, match="not written by iec-fmu"):
        export_modelica("heater", tmp_path)


def test_the_import_script_gives_each_fmu_a_folder(cli, tmp_path):
    for name in ("heater", "fan"):
        assert cli("export", name).status == 0
    script = (tmp_path / "build" / "import_fmus.mos").read_text()
    assert '"/imported/heater"' in script and '"/imported/fan"' in script


def test_a_release_holds_every_platform_the_package_and_true_checksums(cli):
    with zipfile.ZipFile(cli("release", "heater", "--json").json["file"]) as archive:
        sums = dict(line.split()[::-1] for line in archive.read("SHA256SUMS").decode().splitlines())
        assert sums == {name: sha256(archive.read(name)).hexdigest() for name in sums}
        assert {*sums, "SHA256SUMS"} == set(archive.namelist())
        assert "IecFmu/Components/Heater.mo" in sums
        members = zipfile.ZipFile(archive.open("fmus/heater.fmu")).namelist()
    assert sum(name.startswith("binaries/") for name in members) == 4
