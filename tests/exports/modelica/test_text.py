"""The Modelica text, through rumoca, against the few standard classes that it uses."""

import shutil
import zipfile
from hashlib import sha256

import pytest
import rumoca

from iec_fmu import Component, InputError, Model, Parameter
from iec_fmu.exports.modelica import export_modelica
from tests.exports.modelica.samples import components

STANDARD = """
package Modelica
  package Icons
    partial package Package end Package;
    partial package InterfacesPackage end InterfacesPackage;
    partial package ExamplesPackage end ExamplesPackage;
  end Icons;
  package Blocks package Interfaces
    connector RealInput = input Real;
    connector RealOutput = output Real;
  end Interfaces; end Blocks;
  package Media
    package Interfaces package PartialMedium
      constant Integer nXi = 1;
      constant Integer nC = 0;
      constant Real h_default = 4e4;
      constant Real X_default[2] = {0.01, 0.99};
      record State Real T; end State;
      function setState_phX input Real p; input Real h; input Real X[2]; output State s;
      algorithm s.T := h/1e3 + 273; end setState_phX;
      function setState_pTX input Real p; input Real T; input Real X[2]; output State s;
      algorithm s.T := T; end setState_pTX;
      function temperature input State s; output Real T; algorithm T := s.T; end temperature;
      function specificEnthalpy input State s; output Real h;
      algorithm h := 1e3*(s.T - 273); end specificEnthalpy;
    end PartialMedium; end Interfaces;
    package Air package MoistAir
      extends Modelica.Media.Interfaces.PartialMedium;
    end MoistAir; end Air;
  end Media;
  package Fluid package Interfaces
    connector FluidPort_a
      replaceable package Medium = Modelica.Media.Interfaces.PartialMedium;
      flow Real m_flow; Real p; stream Real h_outflow;
      stream Real Xi_outflow[Medium.nXi]; stream Real C_outflow[Medium.nC];
    end FluidPort_a;
    connector FluidPort_b extends FluidPort_a; end FluidPort_b;
  end Interfaces; end Fluid;
end Modelica;
"""


def check(package, tmp_path, name):
    """rumoca resolves all that it is given, so it gets one model, and no examples."""
    inner, model = name.split(".")
    root = tmp_path / "alone" / "IecFmu"
    (root / inner).mkdir(parents=True)
    for path in ("package.mo", "Interfaces.mo", f"{inner}/package.mo", f"{inner}/{model}.mo"):
        shutil.copy(package / path, root / path)
    # It has no external objects, so a number stands in for the one that holds the C's memory.
    path = root / inner / f"{model}.mo"
    text = path.read_text("utf-8").replace("Memory memory = Memory(values)", "Real memory = 0")
    head, end, rest = text.partition("end Memory;")
    path.write_text(head + end + rest.replace("input Memory", "input Real"), "utf-8")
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
    assert examples == ["DataHall", "DesiccantCycle", "Precooling"]
    for name in examples:
        assert f"end {name};" in rumoca.format((package / "Examples" / f"{name}.mo").read_text())


def test_users_text_stays_text(package):
    page = (package / "Components" / "MyDuct.mo").read_text("utf-8").split("<html>")[1]
    assert "&lt;b&gt;50 %" in page and "<b>" not in page and page.isascii()


def test_a_later_export_adds_to_the_package(cli, tmp_path):
    assert cli("export", "heater", "--format", "modelica").status == 0
    sized = "--size", "2", "--set", "wet_effectiveness=80%"
    listed = cli("export", "fixed_effectiveness", "--format", "modelica", *sized, "--json").json
    assert listed["models"] == ["IecFmu.Components.Heater", "IecFmu.Coolers.FixedEffectiveness"]
    text = (tmp_path / "build/IecFmu/Coolers/FixedEffectiveness.mo").read_text("utf-8")
    assert "min=1e-6) = 2.0\n" in text and ") = 0.8\n" in text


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
    with pytest.raises(InputError, match="not a package of ours"):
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
