"""A real scheduler and two worker processes on loopback, each with its own folder and cache."""

import json
import os
import socket
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import pytest

from iec_fmu import InputError, catalog, export_fmu, import_fmu, sweep
from iec_fmu.studies.sweeping import identity, pools
from tests.studies.design_samples import COOLER, write_weather

distributed = pytest.importorskip("distributed")
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster:
    def __init__(self, folder, cleanup):
        self.folder, self.cleanup, self.workers = folder, cleanup, []
        card = folder / "scheduler.json"
        self.scheduler = self.start("scheduler", "--port", "0", "--scheduler-file", card)
        deadline = time.monotonic() + 120
        while not (card.exists() and card.read_text().endswith("}")):
            assert self.scheduler.poll() is None and time.monotonic() < deadline
            time.sleep(0.05)
        self.address = json.loads(card.read_text())["address"]

    def start(self, role, *arguments, name=""):
        home = self.folder / (name or role)
        home.mkdir()
        own = {
            "IEC_FMU_CACHE": str(home / "cache"),
            "SWEEP_TEST_LOG": str(home / "calls.log"),
            "DASK_TEMPORARY_DIRECTORY": str(home),
        }
        process = subprocess.Popen(
            [sys.executable, "-m", f"distributed.cli.dask_{role}", *arguments, *LOOPBACK],
            cwd=home,
            env=os.environ | own,
            stderr=self.cleanup.enter_context((home / "stderr.log").open("w")),
        )
        self.cleanup.callback(process.wait)
        self.cleanup.callback(process.kill)
        return process

    def add_workers(self):
        for threads in ("1", "2"):
            arguments = self.address, "--no-nanny", "--nthreads", threads
            self.workers.append(self.start("worker", *arguments, name=f"worker{threads}"))
        with distributed.Client(self.address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)

    def calls(self, worker):
        log = self.folder / worker / "calls.log"
        return log.read_text().splitlines() if log.exists() else []


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with ExitStack() as cleanup:
        started = Cluster(tmp_path_factory.mktemp("cluster"), cleanup)
        started.add_workers()
        yield started


@pytest.fixture
def own_cluster(tmp_path_factory):
    """A scheduler without workers, for a test that breaks things."""
    with ExitStack() as cleanup:
        yield Cluster(tmp_path_factory.mktemp("cluster"), cleanup)


def test_users_files_travel_and_the_results_match(cluster, tmp_path, monkeypatch):
    Path("fan_data.py").write_text("def dearer(power):\n    return 1.5 * power\n")
    monkeypatch.syspath_prepend(tmp_path)
    model = COOLER.replace('1.5 * results["P_fan"]', 'fan_data.dearer(results["P_fan"])')
    Path("mine.py").write_text(f"import fan_data\n{model}")
    Path("unit.toml").write_text('model = "mine.py"\n[parameters]\ndry_effectiveness = 0.5')
    Path("plant.py").write_bytes(catalog.system_files()["precooling"].read_bytes())
    weather = write_weather(tmp_path / "site.csv")
    arguments = "plant.py", {"cooler.wet_effectiveness": "0.5..0.9:6"}, {"cooler": "unit.toml"}
    local = sweep(*arguments, weather=weather, workers=1)

    def remove_files(*_):
        for name in ("fan_data.py", "mine.py", "unit.toml", "plant.py", "site.csv"):
            Path(name).unlink(missing_ok=True)

    remote = sweep(
        *arguments, weather=weather, scheduler=cluster.address, resume=False, progress=remove_files
    )
    assert remote.rows == local.rows
    assert len({row["E_net_kWh"] for row in remote.rows}) == 6


def test_an_imported_fmu_travels(cluster):
    export_fmu("heater", "fmus")
    heater, vary = import_fmu("fmus/heater.fmu"), {"T_set": "30..40C:4"}
    local = sweep(heater, vary, workers=1)
    assert sweep(heater, vary, workers=1).reused == 4
    remote = sweep(heater, vary, scheduler=cluster.address, resume=False)
    assert remote.rows == local.rows
    assert [row["status"] for row in remote.rows] == ["ok"] * 4
    copies = cluster.folder.glob("worker*/cache/*/entries/*.fmu")
    assert {copy.read_bytes() for copy in copies} == {Path("fmus/heater.fmu").read_bytes()}


def test_the_command_takes_a_scheduler(cluster, cli):
    command = ["sweep", "regenerative_ntu", "--vary", "gap=0..5mm:51", "--json", "--fresh"]
    remote = cli(*command, "--scheduler", cluster.address).json
    assert remote == cli(*command).json
    assert remote["cases"][0]["status"] == "failed"


def test_workers_with_other_code_are_refused(cluster, monkeypatch):
    monkeypatch.setattr(identity, "library_digest", lambda: "another release")
    with pytest.raises(InputError, match="another version"):
        sweep("heater", scheduler=cluster.address)


def test_losing_a_worker_loses_no_case(own_cluster, square):
    own_cluster.add_workers()
    victim = own_cluster.workers[0]

    def kill_in_mid_task(task, done, total):
        if victim.poll() is None and (before := len(own_cluster.calls("worker1"))) > 2:
            deadline = time.monotonic() + 1
            while len(own_cluster.calls("worker1")) == before and time.monotonic() < deadline:
                time.sleep(0.002)
            victim.kill()

    result = sweep(
        square,
        {"x": range(96)},
        {"delay": 0.03},
        scheduler=own_cluster.address,
        progress=kill_in_mid_task,
    )
    assert victim.poll() is not None
    assert [row["y"] for row in result.rows] == [x * x for x in range(96)]


def test_no_workers_and_a_lost_scheduler_are_reported(own_cluster, monkeypatch, cli):
    monkeypatch.setattr(pools, "NO_WORKER_SECONDS", 0.2)
    monkeypatch.setattr(pools, "CONNECT_SECONDS", 2.0)
    with pytest.raises(InputError, match="no worker"):
        sweep("heater", scheduler=own_cluster.address)

    monkeypatch.setattr(pools, "NO_WORKER_SECONDS", 60)
    submit = pools.Cluster.submit

    def submit_and_lose(*arguments):
        future = submit(*arguments)
        own_cluster.scheduler.kill()
        return future

    monkeypatch.setattr(pools.Cluster, "submit", submit_and_lose)
    with pytest.raises(InputError, match="stopped answering"):
        sweep("heater", scheduler=own_cluster.address)


def test_a_silent_scheduler_gets_one_message(cli, monkeypatch):
    monkeypatch.setattr(pools, "CONNECT_SECONDS", 0.5)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        outcome = cli("sweep", "heater", "--scheduler", f"127.0.0.1:{silent.getsockname()[1]}")
    assert outcome.status == 2
    assert "No Dask scheduler answers" in outcome.err.splitlines()[-1]


def test_without_dask_the_message_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"\[cluster\]"):
        sweep("heater", scheduler="never used")
