import csv
import os
from pathlib import Path

import numpy as np
import pytest

from iec_fmu import Air, ConvergenceWarning, InputError, load_device, run, sweep
from iec_fmu.studies.sweeping import dispatch
from tests.studies.design_samples import some_hours

SIMPLE = {"cooler": "fixed_effectiveness"}
HOT = Air.from_celsius(38, relative_humidity=0.2)


def column(result, name):
    return [row[name] for row in result.rows]


def test_each_row_is_the_device_at_that_point():
    vary = {"gap": "2..4mm:3", "working_fraction": np.array([0.3, 0.4])}
    result = sweep("regenerative_ntu", vary, {"primary_in": HOT})
    assert column(result, "gap") == [0.002, 0.002, 0.003, 0.003, 0.004, 0.004]
    device = load_device("regenerative_ntu")
    for row in result.rows:
        alone = device(primary_in=HOT, gap=row["gap"], working_fraction=row["working_fraction"])
        assert row["Q_total"] == alone.Q_total
        assert row["primary_out.dry_bulb_C"] == alone.primary_out.dry_bulb
        assert ("out of range" in row["status"]) == (alone.range_excess > 1e-6)
    table = result.table()
    assert table.shape == (6, len(result.units))
    assert [table.attrs["units"][n] for n in ("gap", "Q_total", "COP")] == ["m", "W", "1"]


def test_each_row_is_the_run_of_that_system():
    climates = [some_hours("miami"), some_hours("golden")]
    vary = {"cooler": ["fixed_effectiveness", "regenerative_ntu"], "design_flow": "1,2"}
    result = sweep("precooling", vary, {"T_supply": "15C"}, weather=climates, occupancy="6-20")
    assert len(result.rows) == 8
    for row in result.rows:
        climate = climates[row["weather"] == "golden"]
        values = {name: row[name] for name in vary} | {"T_supply": 288.15}
        summary = run("precooling", climate, values, occupancy="6-20").summary
        assert row["E_net_kWh"] == summary["E_net_kWh"]
        assert row["mode_hours.trim"] == summary["mode_hours"]["trim"]
    units = [result.units[name] for name in ("E_net_kWh", "water_m3", "mode_hours.off")]
    assert units == ["kWh", "m3", "h"]


def test_names_can_vary_together_and_values_can_have_labels():
    shapes = [(0.5, "72cm"), (0.6, 0.6)]
    vary = {("plate_length", "plate_width"): shapes, "primary_in": {"hot": HOT}}
    result = sweep("regenerative_ntu", vary | {"primary_in.m_flow": [0.5]})
    assert column(result, "plate_width") == [0.72, 0.6]
    assert column(result, "primary_in") == ["hot", "hot"]
    device = load_device("regenerative_ntu", plate_length=0.5, plate_width=0.72)
    assert result.rows[0]["Q_total"] == device(primary_in=HOT.replace(m_flow=0.5)).Q_total


def test_a_system_at_its_design_point_flags_an_unmet_set_point():
    values = SIMPLE | {"chiller": "chiller_eir"}
    vary = {"outdoor.m_flow": [1, 5], "exhaust.m_flow": [1]}
    result = sweep("precooling", vary, values, design_point=True)
    assert ["unmet" in status for status in column(result, "status")] == [False, True]


def test_trouble_stays_in_the_table_and_spoils_no_other_case(square):
    with pytest.warns(ConvergenceWarning, match="2 of 6 cases failed"):
        result = sweep(square, {"x": [2, -1, -3, 5000, 200, 3]}, workers=1)
    assert column(result, "y") == [4, None, None, None, 40000, 9]
    assert column(result, "status") == [
        "ok", "failed", "unconverged", "failed", "out of range", "ok",
    ]  # fmt: skip
    assert result.rows[1]["message"] == "ZeroDivisionError: bad luck"
    assert "outside the allowed range" in result.rows[3]["message"]


def test_what_one_cooler_or_size_cannot_take_fails_only_its_cases():
    vary = {
        "cooler": ["fixed_effectiveness", "regenerative_ntu"],
        "cooler.gap": [0.003],
        "design_flow": [1, -1],
    }
    with pytest.warns(ConvergenceWarning):
        result = sweep("precooling", vary, weather=some_hours())
    assert [status == "failed" for status in column(result, "status")] == [True, True, False, True]


def test_a_case_that_kills_its_worker_is_the_only_one_lost(square):
    values = [*range(10), -2, *range(10, 30)]
    with pytest.warns(ConvergenceWarning, match="1 of 31 cases failed"):
        result = sweep(square, {"x": values}, workers=2)
    assert column(result, "y") == [None if x == -2 else x * x for x in values]


def test_worker_processes_give_what_this_process_gives(monkeypatch):
    arguments = "precooling", {"cooler.wet_effectiveness": "0.5..0.9:6"}, SIMPLE
    here = sweep(*arguments, weather=some_hours(), workers=1)
    pooled, original = [], dispatch.run_in_pool
    monkeypatch.setattr(dispatch, "WORTH_A_POOL_SECONDS", 0.0)
    monkeypatch.setattr(dispatch, "run_in_pool", lambda *a: (pooled.extend(a[0]), original(*a)))
    assert sweep(*arguments, weather=some_hours(), workers=2, resume=False).rows == here.rows
    assert len(pooled) == 4


def test_progress_counts_up_to_the_whole():
    calls = []
    sweep("heater", {"T_set": "20,25,30C"}, progress=lambda *call: calls.append(call[1:]))
    assert calls == [(0, 3), (1, 3), (2, 3), (3, 3)]


def test_csv_has_units_and_keeps_text_as_text():
    result = sweep("regenerative_ntu", {"gap": {"=1+1": 0.002, "a, é": 0.003}})
    result.to_csv("out.csv")
    with open("out.csv", encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["gap [m]"] for row in rows] == ["'=1+1", "a, é"]
    assert [float(row["Q_total [W]"]) for row in rows] == column(result, "Q_total")


def test_files_of_one_name_keep_separate_rows():
    for folder, value in (("a", 0.5), ("b", 0.9)):
        os.mkdir(folder)
        text = f'model = "fixed_effectiveness"\n[parameters]\nwet_effectiveness = {value}'
        Path(folder, "unit.toml").write_text(text)
    result = sweep(["a/unit.toml", "b/unit.toml"])
    assert column(result, "device") == ["unit", "unit (2)"]
    assert result.rows[0]["Q_total"] < result.rows[1]["Q_total"]


@pytest.mark.parametrize(
    ("subject", "vary", "more", "message"),
    [
        ("regenerative_ntu", {"gapp": [1]}, {}, "Did you mean 'gap'"),
        ("regenerative_ntu", {}, {"values": {"gapp": 1}}, "Did you mean 'gap'"),
        ("regenerative_ntu", {}, {"values": {"gap": 4}}, "outside the allowed range"),
        ("regenerative_ntu", {"gap": [1]}, {"values": {"gap": 1}}, "given twice"),
        ("regenerative_ntu", {"gap": []}, {}, "no values"),
        ("regenerative_ntu", {"gap": [None]}, {}, "must be a number"),
        ("regenerative_ntu", {("gap", "spray"): [(1,)]}, {}, "give 2 values"),
        ("regenerative_ntu", {"gap": "1..2:400", "spray": "0..1:400"}, {}, "160,000 cases"),
        ("regenerative_ntu", {}, {"weather": "miami"}, "Name a system"),
        ("regenerative_ntu", {}, {"workers": 0}, "whole number"),
        ("regenerative_ntu", {}, {"workers": 2, "scheduler": "unused"}, "either"),
        ("precooling", {"gap": [1]}, {}, "called 'cooler.gap'"),
        ("precooling", {"cooler": "m_cycle,m_cycel"}, {}, "Did you mean 'm_cycle'"),
        ("precooling", {"outdoor.forward.T": [300]}, {}, "comes from the weather"),
        ("precooling", {}, {"weather": ["miami", "goldn"]}, "Did you mean 'golden'"),
        ("precooling", {}, {"occupancy": "often"}, "Cannot read the occupancy"),
        (["precooling", "heater"], {}, {}, "one at a time"),
        ([], {}, {}, "nothing to sweep"),
    ],
)
def test_mistakes_fail_before_any_case_runs(subject, vary, more, message):
    with pytest.raises(InputError, match=message):
        sweep(subject, vary, **more, progress=lambda *_: pytest.fail("it began"))
