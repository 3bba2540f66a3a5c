"""The worked examples run, and the manual shows what they print."""

import runpy
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


@pytest.mark.parametrize("name", ["min_gap_and_aspect", "liu_sizing", "jha_parameters"])
def test_the_manual_shows_what_the_example_prints(name, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(
        "iec_fmu.studies.sweeping.journal.default_path", lambda name: tmp_path / name
    )
    runpy.run_path(str(ROOT / "examples" / f"{name}.py"), run_name="__main__")
    shown = f"$ python examples/{name}.py\n{capsys.readouterr().out}```"
    assert shown in (ROOT / "docs/worked-examples.md").read_text(encoding="utf-8")
    assert list(tmp_path.glob("*.png"))
