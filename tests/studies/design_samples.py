"""Users' files and short weather for the tests of sweeps and optimisation."""

from dataclasses import replace

from iec_fmu import load_weather

# Plain Python. It notes each call in the file `LOG`, if the environment names one.
SQUARE = '''
import os, time
from iec_fmu import Model, Output, Parameter

FACTOR = 1.0

def square(x):
    return FACTOR * x * x

class Square(Model):
    """Squares x, and misbehaves at some values."""
    traceable = False
    parameters = (
        Parameter("x", "1", 1.0, (-1000, 1000), "Any number"),
        Parameter("delay", "s", 0.0, (0, 10), "Time to take"),
    )
    outputs = (Output("y", "1", "Its square"),)

    def equations(self, v):
        if log := os.environ.get("SWEEP_TEST_LOG"):
            with open(log, "a") as file:
                file.write(f"{v.x} {os.getpid()}\\n")
        time.sleep(v.delay)
        if v.x == -1:
            raise ZeroDivisionError("bad luck")
        if v.x == -2:
            os._exit(1)
        return {"y": float("nan") if v.x == -3 else square(v.x), "range_excess": max(v.x - 100, 0)}
'''

COOLER = '''
from iec_fmu.models.coolers import fixed_effectiveness

class Mine(fixed_effectiveness.FixedEffectiveness):
    """A data-sheet cooler with a dearer fan."""
    def equations(self, v):
        results = super().equations(v)
        return {**results, "P_fan": 1.5 * results["P_fan"]}
'''


def some_hours(climate="miami", every=73):
    """Hours from all over the year, so that every mode of a system turns up."""
    year = load_weather(climate)
    air = {n: getattr(year, n)[::every] for n in ("dry_bulb_C", "humidity_ratio", "pressure_Pa")}
    return replace(year, time=year.time[: len(air["dry_bulb_C"])], **air)


def write_weather(path, warmest=34):
    rows = (f"2023-07-01 {hour:02}:00,{warmest - abs(hour - 14) / 2},50" for hour in range(24))
    path.write_text("\n".join(["time,dry bulb [C],relative humidity [%]", *rows]))
    return path
