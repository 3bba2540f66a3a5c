"""Made-up weather with PsychroLib's humidities, and the text of the files that could hold it."""

from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np
import psychrolib
import pytest

from iec_fmu.errors import InputError
from iec_fmu.weather import load_weather

psychrolib.SetUnitSystem(psychrolib.SI)

EPW_HEADER = [
    "LOCATION,Sankt Jörgen,-,SWE,Made up,000000,57.7,11.9,1.0,350.0",
    "DESIGN CONDITIONS,0",
    "TYPICAL/EXTREME PERIODS,0",
    "GROUND TEMPERATURES,1,.5,1,2,3,4,5,6,7,8,9,10,11,12,13",
    "HOLIDAYS/DAYLIGHT SAVINGS,No,0,0,0",
    "COMMENTS 1,none",
    "COMMENTS 2,none",
    "DATA PERIODS,1,1,Data,Sunday, 1/ 1,12/31",
]
HEADER = "Time,Dry bulb [°C],Dew point [°C],Pressure [Pa]"


@dataclass
class Step:
    start: datetime
    end: datetime
    t: float
    dew: float
    p: float

    @property
    def w(self):
        return psychrolib.GetHumRatioFromTDewPoint(self.dew, self.p)

    @property
    def rh(self):
        return 100 * psychrolib.GetRelHumFromTDewPoint(self.t, self.dew)

    @property
    def wet(self):
        return psychrolib.GetTWetBulbFromTDewPoint(self.t, self.dew, self.p)


def steps(start="2021-07-12", hours=48, minutes=60, mean=24.0):
    first, step = datetime.fromisoformat(start), timedelta(minutes=minutes)
    made = []
    for i in range(hours * 60 // minutes):
        phase = 2 * np.pi * i * minutes / 1440
        t = round(float(mean + 7 * np.sin(phase) + i % 5 / 10), 1)
        dew = round(float(mean - 11 + 2 * np.cos(phase / 3)), 1)
        made.append(Step(first + i * step, first + (i + 1) * step, t, dew, 97_000 + 10 * (i % 37)))
    return made


def epw_rows(made):
    """Each row's 35 fields, with the minute at the step's end."""
    rows = []
    for s in made:
        minute = s.end.minute or 60
        fields = [*s.start.timetuple()[:3], s.start.hour + 1, minute, "?9?9", s.t, s.dew]
        rows.append([str(field) for field in [*fields, round(s.rh), s.p, *[9999] * 25]])
    return rows


def epw_text(rows, header=EPW_HEADER):
    return "\n".join([*header, *(",".join(row) for row in rows)]) + "\n"


def csv_text(made, header=HEADER, row=None, stamp=lambda s: s.start):
    row = row or (lambda s: f"{stamp(s)},{s.t},{s.dew},{s.p}")
    return "\n".join([header, *map(row, made)]) + "\n"


def read(folder, content, name="site.csv", **options):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return load_weather(path, **options)


def refusal(folder, content, name="site.csv", **options):
    with pytest.raises(InputError) as error:
        read(folder, content, name, **options)
    return str(error.value)


def assert_is(weather, made, dated=True, rtol=1e-9):
    """By default only rounding error is allowed: the equations are PsychroLib's too."""
    assert weather.step_s == (made[0].end - made[0].start).total_seconds()
    np.testing.assert_allclose(weather.dry_bulb_C, [s.t for s in made], atol=1e-9)
    np.testing.assert_allclose(weather.pressure_Pa, [s.p for s in made], rtol=1e-9)
    np.testing.assert_allclose(weather.humidity_ratio, [s.w for s in made], rtol=rtol)
    assert (np.diff(weather.time).astype(int) > 0).all()
    skip = 0 if dated else len("2021-")
    found = [str(time)[skip:] for time in weather.time]
    assert found == [s.start.isoformat()[skip:] for s in made]


def damaged(text, rng):
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(text))
        insert = rng.choice([*'",;\t\n:-#e%/ ', "", "", "9" * 25, "24:00", "0", "é", "1e999"])
        text = text[:at] + insert + text[at + rng.choice([0, 1, 1, 5, 80]) :] or "x"
    return text


def mentions(weather, text):
    return any(text in repair for repair in weather.repairs)
