"""Missing codes, gaps and supersaturation; and that damage never passes in silence."""

import random
from dataclasses import replace

import numpy as np
import psychrolib
import pytest

from iec_fmu.errors import InputError
from iec_fmu.physics.moist_air import saturation_humidity_ratio
from tests.weather.samples import (
    assert_is,
    csv_text,
    damaged,
    epw_rows,
    epw_text,
    mentions,
    read,
    refusal,
    steps,
)

MADE = steps()


def changed(rows, made=MADE, **values):
    return [replace(step, **values) if i in rows else step for i, step in enumerate(made)]


@pytest.mark.parametrize("code", [99.9, 999, 999.9, 999999, -999, -9900, "", "NaN", "#N/A"])
@pytest.mark.parametrize(
    ("field", "result", "label"),
    [
        ("t", "dry_bulb_C", "dry bulb"),
        ("dew", "humidity_ratio", "dew point"),
        ("p", "pressure_Pa", "pressure"),
    ],
)
def test_a_short_gap_is_bridged_and_counted(tmp_path, code, field, result, label):
    weather = read(tmp_path, csv_text(changed({10, 11}, **{field: code})))
    values = getattr(weather, result)
    np.testing.assert_allclose(values[9:13], np.linspace(values[9], values[12], 4))
    assert weather.repairs == (
        f"Filled the missing {label} in 2 rows from the neighbouring rows (first at line 12).",
    )


def test_a_gap_at_either_end_holds_the_nearest_value(tmp_path):
    weather = read(tmp_path, csv_text(changed({0, 47}, t=99.9)))
    assert (weather.dry_bulb_C[0], weather.dry_bulb_C[-1]) == (MADE[1].t, MADE[46].t)


def test_absent_rows_are_filled_so_that_totals_cover_the_period(tmp_path):
    weather = read(tmp_path, csv_text(MADE[:10] + MADE[13:]))
    assert len(weather) == 48 and mentions(weather, "3 steps without a row")
    assert weather.dry_bulb_C[11] == pytest.approx((MADE[9].t + MADE[13].t) / 2)


@pytest.mark.parametrize(
    "made",
    [MADE[:10] + MADE[17:], *(changed(range(10, 17), **{f: 999999}) for f in ("t", "dew", "p"))],
    ids=["rows", "dry bulb", "dew point", "pressure"],
)
def test_a_long_gap_is_refused_with_its_line_unless_allowed(tmp_path, made):
    message = refusal(tmp_path, csv_text(made))
    assert "line 12" in message and "7 hours" in message and "max_gap_hours=" in message
    assert len(read(tmp_path, csv_text(made), max_gap_hours=7)) == 48


def test_a_file_that_is_mostly_gaps_is_refused(tmp_path):
    assert "at most 25%" in refusal(tmp_path, csv_text(changed(range(0, 48, 2), t="")))


@pytest.mark.parametrize(
    ("header", "row", "code", "near", "far"),
    [
        ("T [°F],RH [%],p [hPa]", "{},40,970", 99.9, 98.0, 70.0),
        ("T [°C],RH [%],p [hPa]", "20,{},970", 99.9, 97.0, 50.0),
        ("T [°C],RH [%],p [hPa]", "20,40,{}", 999, 1000.0, 840.0),
        ("T [°C],RH [%],p [kPa]", "20,40,{}", 99.9, 100.1, 84.0),
    ],
)
def test_a_code_that_is_also_weather_counts_only_beside_similar_values(
    tmp_path, header, row, code, near, far
):
    def weather(around):
        def line(s):
            return f"{s.start}," + row.format(code if s is MADE[5] else around)

        return read(tmp_path, csv_text(MADE, f"Time,{header}", line))

    kept, filled = weather(near), weather(far)
    assert kept.repairs == () and kept.humidity_ratio[5] != kept.humidity_ratio[4]
    assert mentions(filled, "1 row") and filled.humidity_ratio[5] == filled.humidity_ratio[4]


def with_rh(value):
    def row(s):
        return f"{s.start},{s.t},{value if s in MADE[3:5] else s.rh},{s.p}"

    return csv_text(MADE, "Time,T [°C],RH [%],p [Pa]", row)


@pytest.mark.parametrize(
    "text", [with_rh(103), csv_text(changed({3, 4}, dew=32.0))], ids=["RH", "dew"]
)
def test_supersaturation_is_capped_and_counted(tmp_path, text):
    weather = read(tmp_path, text)
    assert_is(weather, [replace(s, dew=s.t) if s in MADE[3:5] else s for s in MADE])
    assert weather.humidity_ratio[3] == pytest.approx(
        psychrolib.GetSatHumRatio(MADE[3].t, MADE[3].p)
    )
    assert mentions(weather, "Capped 2 rows")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (with_rh(140), "line 5: the relative humidity is 140 %, outside 0 to 110 %"),
        (with_rh(-4), "line 5"),
        (csv_text(changed({3}, t=85.0)), "line 5: the dry bulb is 85 °C, outside -70 to 70 °C"),
        (csv_text(changed({3}, t="warm")), "line 5: 'warm'"),
        (csv_text(changed({3}, t="inf")), "line 5: 'inf'"),
        (csv_text(changed({3}, t="24,5")), "line 5: there are 5 values but only 4 headers"),
        (csv_text(changed({3}, p=970)), "line 5: the pressure is 970 Pa"),
        (csv_text(changed(range(48), t=99.9)), "line 2: the dry bulb is missing"),
        (csv_text(changed(range(48), dew=99.9)), "line 2: the humidity is missing"),
    ],
    ids=lambda value: value[:30],
)
def test_impossible_values_are_refused_with_their_line(tmp_path, text, cause):
    assert cause in refusal(tmp_path, text)


def as_mos(made):
    rows = [f"{3600 * i}\t{s.t}\t{s.dew}\t{s.rh:.0f}\t{s.p}" for i, s in enumerate(made)]
    return "\n".join(["#1", f"double tab1({len(rows)},5)", *rows])


DAMAGEABLE = {
    "a.csv": csv_text(MADE[20:28]),
    "b.csv": csv_text(
        MADE[20:28], "Elevation 3 m\nDate;Time;T;RH", lambda s: f"{s.start:%d.%m.%y;%H:%M};21,5;50%"
    ),
    "c.csv": csv_text(
        MADE[20:28], "Year,Month,Day,Hour,Minute,T,Twb", lambda s: f"{s.start:%Y,%m,%d,%H,%M},21,15"
    ),
    "d.csv": csv_text(MADE[:8], "time,T,w", lambda s: f"{3600 * s.start.hour},{s.t},0.008"),
    "site.epw": epw_text(row[:11] for row in epw_rows(MADE[20:28])),
    "site.mos": as_mos(MADE[:8]),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", DAMAGEABLE)
def test_random_damage_gives_sound_weather_or_a_message(tmp_path, name, trials=60):
    rng, accepted = random.Random(name), 0
    for _ in range(trials):
        try:
            weather = read(tmp_path, damaged(DAMAGEABLE[name], rng), name)
        except InputError:
            continue
        accepted += 1
        saturated = saturation_humidity_ratio(weather.dry_bulb_C, weather.pressure_Pa)
        assert ((weather.humidity_ratio >= 0) & (weather.humidity_ratio <= saturated)).all()
        assert (np.diff(weather.time).astype(int) == weather.step_s).all()
    assert 0 < accepted < trials
