"""Consoles, pipes and file names that get in a command's way."""

import errno
import io
import os
import sys

import pytest

from iec_fmu.cli import main


def test_a_code_page_spells_out_what_it_lacks(monkeypatch):
    console = io.TextIOWrapper(io.BytesIO(), encoding="cp1252")
    monkeypatch.setattr(sys, "stdout", console)
    with pytest.raises(SystemExit, match="0"):
        main(["show", "wet_coil_ntu"])
    shown = console.buffer.getvalue().decode("cp1252")
    assert "eps-NTU" in shown
    assert "°C" in shown


@pytest.mark.parametrize(("cause", "status", "lines"), [(errno.EPIPE, 1, 0), (errno.ENOSPC, 2, 1)])
def test_output_that_cannot_be_written(capsys, monkeypatch, cause, status, lines):
    class Broken(io.StringIO):
        def write(self, text):
            raise OSError(cause, os.strerror(cause))

    monkeypatch.setattr(sys, "stdout", Broken())
    with pytest.raises(SystemExit) as stop:
        main(["--version"])
    assert stop.value.code == status
    assert len(capsys.readouterr().err.splitlines()) == lines


def test_new_refuses_a_windows_device_name(cli, tmp_path):
    outcome = cli("new", "fan", "--out", "CON.toml")
    assert outcome.status == 2
    assert "Windows" in outcome.err
    assert not list(tmp_path.iterdir())


def test_new_quotes_a_path_with_a_space(cli):
    assert 'rate "my fan.toml"' in cli("new", "fan", "--out", "my fan.toml").out


def test_run_never_writes_over_its_weather(cli, tmp_path):
    weather = tmp_path / "site.csv"
    weather.write_text("kept")
    outcome = cli("run", "precooling", "--weather", weather, "--csv", weather)
    assert outcome.status == 2
    assert "is an input" in outcome.err
    assert weather.read_text() == "kept"


def test_a_folder_that_may_not_be_entered(cli, monkeypatch):
    def refuse(name):
        raise PermissionError(errno.EACCES, "Permission denied", "private/fan.toml")

    monkeypatch.setattr("iec_fmu.catalog.is_system", refuse)
    outcome = cli("new", "private/fan.toml")
    assert outcome.status == 2
    assert "private/fan.toml" in outcome.err
