"""One step of each cooler's native FMU, against `condensing_crossflow` on Min's 100 × 100 grid.

    python benchmarks/fmu_step.py

A loop in C sets new inlet air, steps, and gets every output. Each cooler runs at its design flows
through the same summer air, dry and condensing. Coolers take turns, and each keeps its best round.
"""

import ctypes
import tempfile
from pathlib import Path

import fmpy
import numpy as np
from fmpy.fmi2 import FMU2Slave

from iec_fmu import Air, catalog, export_fmu
from iec_fmu.cli import output
from iec_fmu.core.model import RESIDUAL_TOLERANCE
from iec_fmu.fmi import compiler, platforms
from iec_fmu.fmi.licences import fmi_headers

POINTS, ROUNDS, ROUND_SECONDS = 100, 7, 0.1
TARGETS = {
    "condensing_crossflow": 100,
    "condensing_counterflow": 50,
    "regenerative_counterflow": 50,
    "spray_crossflow": 50,
    "m_cycle": 15,
}
CLOSED_FORM_TARGET = 300
BASELINE = "condensing_crossflow, 100 × 100"


def summer_inputs(cooler):
    random = np.random.default_rng(0)
    air = {
        "primary_in": Air.from_celsius(
            random.uniform(27, 40, POINTS), humidity_ratio=random.uniform(0.006, 0.021, POINTS)
        ),
        "secondary_in": Air.from_celsius(
            random.uniform(22, 27, POINTS), relative_humidity=random.uniform(0.4, 0.65, POINTS)
        ),
    }
    return cooler.arguments({inlet.name: air[inlet.name] for inlet in cooler.model.inlets})[0]


class TimedFmu:
    def __init__(self, cooler, folder, timer, progress):
        path = export_fmu(cooler, folder, progress=progress)
        description = fmpy.read_model_description(path)
        self.fmu = FMU2Slave(
            guid=description.guid,
            unzipDirectory=fmpy.extract(path, folder / "unzipped"),
            modelIdentifier=description.coSimulation.modelIdentifier,
        )
        self.callbacks = fmpy.fmi2.fmi2CallbackFunctions()
        self.callbacks.logger = fmpy.fmi2.fmi2CallbackLoggerTYPE(lambda *_: None)
        self.fmu.instantiate(callbacks=self.callbacks)
        self.fmu.enterInitializationMode()
        self.fmu.exitInitializationMode()
        self.variables, self.timer = description.modelVariables, timer
        self.inputs = summer_inputs(cooler)
        self.outputs = np.empty((POINTS, len(cooler.model.flat_outputs)))
        self.residual = [each.name for each in cooler.model.flat_outputs].index("residual")

    def references(self, causality):
        found = [each.valueReference for each in self.variables if each.causality == causality]
        return (ctypes.c_uint * len(found))(*found), ctypes.c_size_t(len(found))

    def seconds_a_step(self):
        library = self.fmu.dll
        seconds = self.timer(
            ctypes.c_void_p(self.fmu.component),
            library.fmi2SetReal,
            library.fmi2DoStep,
            library.fmi2GetReal,
            *self.references("input"),
            *self.references("output"),
            self.inputs.ctypes,
            ctypes.c_size_t(POINTS),
            self.outputs.ctypes,
            ctypes.c_double(ROUND_SECONDS),
        )
        if seconds < 0 or self.outputs[:, self.residual].max() > RESIDUAL_TOLERANCE:
            raise SystemExit(f"{self.fmu.modelIdentifier} failed or did not converge.")
        return seconds


def load_timer():
    unit = compiler.Unit(Path(__file__).with_suffix(".c").read_text("utf-8"), fmi_headers())
    timer = ctypes.CDLL(str(compiler.library([unit], platforms.host(), "timer"))).time_steps
    timer.restype = ctypes.c_double
    return timer


def main():
    devices = {name: catalog.load_device(name) for name in catalog.device_files()}
    coolers = {BASELINE: devices["condensing_crossflow"].with_values(cells=100)}
    coolers |= {name: devices[name] for name in TARGETS}
    coolers |= {name: each for name, each in devices.items() if each.model.kind == "cooler"}
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        with output.progress() as report:
            fmus = {
                name: TimedFmu(cooler, Path(scratch, str(index)), load_timer(), report)
                for index, (name, cooler) in enumerate(coolers.items())
            }
        rounds = [[fmu.seconds_a_step() for fmu in fmus.values()] for _ in range(ROUNDS)]
    best = dict(zip(fmus, np.min(rounds, axis=0).tolist(), strict=True))
    rows = [(BASELINE, 1e6 * best[BASELINE], 1, None, None)]
    for name in list(best)[1:]:
        ratio, target = best[BASELINE] / best[name], TARGETS.get(name, CLOSED_FORM_TARGET)
        rows.append(
            (name, 1e6 * best[name], int(ratio), target, "yes" if ratio >= target else "NO")
        )
    output.print_table("One FMU step", ["Cooler", "µs", "Times faster", "Target", "Met"], rows)


if __name__ == "__main__":
    main()
