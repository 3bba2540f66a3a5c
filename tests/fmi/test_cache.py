import os
import subprocess
import sys
import time

import numpy as np
import pytest

from iec_fmu import Component, Input, InputError, Model, Output, export_fmu, load_device
from iec_fmu.fmi import batch, cache
from tests.fmi.native_fmus import assert_same, direct, points

EVALUATE = """
import sys
from iec_fmu import load_device
from iec_fmu.fmi import batch
coil = load_device("cooling_coil")
print(batch.compiled(coil.model)(*coil.arguments({})[:2])[0, 4])
print(*{"casadi", "fmpy", "jinja2", "ziglang", "filelock"} & sys.modules.keys())
"""


@pytest.fixture
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("IEC_FMU_CACHE", str(tmp_path / "a cache, é"))
    return cache.folder() / "entries"


def start_evaluating():
    return subprocess.Popen([sys.executable, "-c", EVALUATE], stdout=subprocess.PIPE, text=True)


def test_parallel_runs_share_an_empty_cache_and_a_warm_run_imports_nothing_heavy(empty_cache):
    expected = load_device("cooling_coil")()["Q_total"]
    for process in [start_evaluating() for _ in range(3)]:
        assert_same(float(process.communicate()[0].split()[0]), expected)
    value, *heavy = start_evaluating().communicate()[0].split()
    assert_same(float(value), expected)
    assert heavy == []
    assert not any(path.is_dir() for path in empty_cache.iterdir())


def test_a_damaged_entry_is_made_again(empty_cache):
    path = cache.entry("a.txt", lambda new: new.write_text("right"))
    assert cache.entry("a.txt", pytest.fail) == path
    path.write_text("wrong")
    assert cache.entry("a.txt", lambda new: new.write_text("right")).read_text() == "right"


def test_an_interrupted_build_leaves_no_entry(empty_cache):
    def interrupted(path):
        path.write_text("half")
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        cache.entry("a.txt", interrupted)
    assert {path.name for path in empty_cache.iterdir()} <= {"a.txt.lock"}


def test_the_least_recently_used_entries_make_room(empty_cache, monkeypatch):
    monkeypatch.setattr(cache, "MOST_BYTES", 3500)
    monkeypatch.setattr(cache, "_PRUNING_SECONDS", 0)

    def add(name):
        return cache.entry(name, lambda new: new.write_bytes(bytes(1000)))

    paths = [add(f"{letter}.o") for letter in "abcd"]
    assert all(path.exists() for path in paths)  # all may belong to a running build
    for days, path in enumerate(reversed(paths), 1):
        os.utime(path, (time.time() - 86400 * days,) * 2)
    add("a.o")
    add("e.o")
    assert sorted(path.stem for path in empty_cache.glob("*.o")) == ["a", "d", "e"]


def test_a_cache_that_cannot_be_written_names_the_remedy(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("IEC_FMU_CACHE", str(tmp_path / "file"))
    with pytest.raises(InputError, match="IEC_FMU_CACHE"):
        export_fmu("cooling_coil", tmp_path)


def test_new_values_compile_only_their_table(empty_cache, tmp_path):
    coil, steps = load_device("cooling_coil"), []
    export_fmu(coil, tmp_path, progress=lambda *step: steps.append(step))
    assert steps[0][1] == 0 and steps[-1][1] == steps[-1][2] and "cooling_coil" in steps[0][0]
    export_fmu(coil, tmp_path, progress=pytest.fail)
    objects = len([*empty_cache.glob("*.o"), *empty_cache.glob("*.obj")])
    export_fmu(coil.sized_for(3.0), tmp_path)
    added = len([*empty_cache.glob("*.o"), *empty_cache.glob("*.obj")]) - objects
    assert added == (2 if sys.platform == "darwin" else 1)


def test_a_users_changed_equations_are_never_served_from_the_cache():
    for factor in (2.0, 3.0):

        class Gain(Model):
            inputs, outputs = (Input("x", "1", 1.0, (0, 9), "x"),), (Output("y", "1", "y"),)

            def equations(self, v, factor=factor):
                return {"y": factor * v.x}

        gain = Component(Gain())
        assert batch.compiled(gain.model)(*gain.arguments({})[:2])[0, 0] == factor


@pytest.mark.parametrize("count", [0, 1, 9, 60_000])
def test_a_batch_gives_the_same_bits_on_any_number_of_threads(count):
    coil = load_device("cooling_coil")
    columns = points(coil, count) | {"bypass_factor": np.linspace(0, 0.4, count)}
    u, p, _ = coil.arguments(columns)
    function = batch.compiled(coil.model)
    y = function(u, p, threads=1)
    assert (function(np.asfortranarray(u), p, threads=3) == y).all()
    assert_same(y[::97], direct(coil, {name: each[::97] for name, each in columns.items()}))


def test_a_batch_refuses_tables_of_the_wrong_shape():
    coil = load_device("cooling_coil")
    u, p, _ = coil.arguments(points(coil, 5))
    for arguments in ((u[:, 1:], p), (u, np.vstack([p, p])), (u[0], p)):
        with pytest.raises(ValueError, match="shape"):
            batch.compiled(coil.model)(*arguments)
