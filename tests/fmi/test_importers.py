"""Importers that share nothing with the exporter: our own C program, and libcosim."""

import os
import re
import shutil
import struct
import subprocess
import sys
from pathlib import Path

import fmpy
import numpy as np
import pytest

from iec_fmu.fmi.compiler import zig_program
from tests.fmi.native_fmus import SHIPPED, assert_same, direct, exported, points

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's tools")
IMPORTER = Path(__file__).with_name("importer.c")
GUIDE = Path(__file__).parents[2] / "docs" / "fmu.md"
INCLUDE = f"-I{Path(fmpy.__file__).with_name('c-code')}"
SOME = ["cooling_coil", "condensing_crossflow", "regenerative_counterflow", "precooling"]


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, timeout=600, **options)
    assert done.returncode == 0, done.stdout + done.stderr


def check(command, folder, libraries, count, **options):
    """Run the C importer, compare it with the direct call, and return all that it got."""
    job, expected = struct.pack("I", len(libraries)), []
    for index, (fmu, library) in enumerate(libraries):
        path = f"./{index}{library.suffix}"
        shutil.copy(library, folder / path)
        columns = points(fmu.component, count)
        listed = [[v.valueReference for v in fmu.variables(kind)] for kind in ("input", "output")]
        job += struct.pack("256s64s", path.encode(), fmu.description.guid.encode())
        job += struct.pack("3I", *map(len, listed), count)
        job += b"".join(struct.pack(f"{len(each)}I", *each).ljust(2048, b"\0") for each in listed)
        job += np.column_stack([columns[name] for name in fmu.names("input")]).tobytes()
        expected += [direct(fmu.component, columns).ravel()] * 2
    (folder / "job.bin").write_bytes(job)
    run(*command, cwd=folder, **options)
    results = np.fromfile(folder / "results.bin")
    assert_same(results, np.concatenate(expected))
    return results


def binaries(names):
    return [(exported(name), exported(name).binary()) for name in names]


@pytest.fixture(scope="module")
def importer(tool, tmp_path_factory):
    path = tmp_path_factory.mktemp("importer") / "importer"
    run(tool("gcc"), "-O1", INCLUDE, IMPORTER, "-o", path, "-ldl", "-lpthread")
    return path


def test_every_fmu_runs_in_one_c_process(importer, tmp_path):
    check([importer], tmp_path, binaries(SHIPPED), 10)


@pytest.mark.parametrize(
    "checker", [["--leak-check=full"], ["--tool=helgrind"]], ids=["memory", "races"]
)
def test_valgrind_finds_nothing(importer, tool, tmp_path, checker):
    command = [tool("valgrind"), *checker, "-q", "--error-exitcode=9", importer]
    check(command, tmp_path, binaries(SOME[:3]), 2)


def test_the_sources_build_with_gcc_and_are_clean_under_its_sanitizers(tool, tmp_path):
    gcc = [tool("gcc"), "-std=c99", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
    fmu, library = exported("cooling_coil"), tmp_path / "rebuilt.so"
    sources = [fmu.folder / "sources" / name for name in source_files(fmu)]
    documented = re.search(r"^cc (.*) -I HEADERS ", GUIDE.read_text("utf-8"), re.M)[1].split()
    run(*gcc, "-pedantic-errors", *documented, INCLUDE, *sources, "-lm", "-o", library)
    listed = subprocess.check_output([tool("nm"), "-D", "--defined-only", library], text=True)
    assert "fmi2DoStep" in listed.split()
    run(*gcc, INCLUDE, IMPORTER, "-o", tmp_path / "importer", "-ldl", "-lpthread")
    check([tmp_path / "importer"], tmp_path, [(fmu, library)], 5)


def source_files(fmu):
    return fmu.description.buildConfigurations[0].sourceFileSets[0].sourceFiles


def test_windows_binaries_under_wine_match_linux(importer, tool, tmp_path):
    if os.uname().machine != "x86_64":
        pytest.skip("Wine runs x86-64 code only on an x86-64 machine")
    wine, server = tool("wine"), tool("wineserver")
    zig = [zig_program(), "cc", "-target", "x86_64-windows-gnu"]
    flags = ["-O2", "-fno-stack-protector", "-mno-stack-arg-probe", INCLUDE]
    run(*zig, *flags, "-c", IMPORTER, "-o", "importer.obj", cwd=tmp_path)
    link = ["-nostdlib", "-lucrtbase", "-lkernel32", "-Wl,--subsystem,console"]
    run(*zig, "importer.obj", *link, "-Wl,-e,mainCRTStartup", "-o", "importer.exe", cwd=tmp_path)

    environment = os.environ | {
        "WINEPREFIX": str(tmp_path / "wine"),
        "WINEDEBUG": "-all",
        "WINEDLLOVERRIDES": "mscoree,mshtml=",  # or Wine offers to download .NET and a browser
    }
    libraries = [(fmu, fmu.binary("win64")) for fmu in (exported(name, "win64") for name in SOME)]
    try:
        on_windows = check([wine, "importer.exe"], tmp_path, libraries, 20, env=environment)
    finally:
        subprocess.run([server, "-k"], env=environment, check=False)  # this prefix's server only
        shutil.rmtree(tmp_path / "wine", ignore_errors=True)
    assert_same(on_windows, check([importer], tmp_path, binaries(SOME), 20))


def test_libcosim_steps_two_connected_fmus():
    pytest.importorskip("libcosimpy")
    from libcosimpy.CosimExecution import CosimExecution
    from libcosimpy.CosimObserver import CosimObserver
    from libcosimpy.CosimSlave import CosimLocalSlave

    cooler, coil = exported("condensing_crossflow"), exported("cooling_coil")
    execution = CosimExecution.from_step_size(60e9)
    observer = CosimObserver.create_last_value()
    execution.add_observer(observer)
    slaves = [CosimLocalSlave(str(fmu.path), fmu.component.name) for fmu in (cooler, coil)]
    first, second = map(execution.add_local_slave, slaves)
    references = [
        {each.name: each.valueReference for each in fmu.description.modelVariables}
        for fmu in (cooler, coil)
    ]
    cooled, entering = cooler.component.with_values(gap=0.004)(), {}
    execution.real_initial_value(first, references[0]["gap"], 0.004)
    for field in ("m_flow", "p", "forward.T", "forward.X_w"):
        source, sink = f"primary_out.{field}", f"inlet.{field}"
        execution.connect_real_variables(first, references[0][source], second, references[1][sink])
        entering[sink] = cooled[source]
    assert execution.step(3)
    outputs = [references[1][name] for name in coil.names("output")]
    assert_same(observer.last_real_values(second, outputs), direct(coil.component, entering))
