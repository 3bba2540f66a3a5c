"""A rig's log: at rest, warming up, and stepping from test to test."""

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from iec_fmu import Air, InputError, fit, load_device
from iec_fmu.studies.fitting.reading import read_points

TRUTH = load_device("fixed_effectiveness", wet_effectiveness=0.68)
T_IN = np.array([32, 36, 40, 40, 34, 38])
FLOW = np.array([1, 1, 1, 0.85, 1.15, 1.15])
SUPPLY = "primary_out dry_bulb [°C]"


def rig_log(rows, lag, noise=0.05, seed=0):
    """Each test lasts `rows`. The inlet follows its setting, and the outlet lags by `lag` rows."""
    rng = np.random.default_rng(seed)

    def lagging(values, by, start):
        share = 1 / by
        return start + lfilter([share], [1, share - 1], values - start)

    flow = np.concatenate([np.zeros(rows // 2), np.repeat(FLOW, rows)])
    t = lagging(np.concatenate([np.full(rows // 2, 22), np.repeat(T_IN, rows)]), lag / 3 + 1, 22)
    bulb = Air.from_celsius(24, relative_humidity=0.5).wet_bulb
    supply = lagging(np.where(flow > 0, t - 0.68 * (t - bulb), 22), lag, 22)
    columns = {
        "primary_in dry_bulb [°C]": t, "primary_in dew point [°C]": 8, "secondary_in T [°C]": 24,
        "secondary_in wet_bulb [°C]": bulb, SUPPLY: supply,
    }  # fmt: skip
    log = {name: values + rng.normal(0, noise, len(t)) for name, values in columns.items()}
    for side in ("primary", "secondary"):
        log[f"{side} flow [kg/s]"] = flow * rng.normal(1, noise / 10, len(t))
    return pd.DataFrame({"Elapsed time [s]": np.arange(len(t)), **log})


@pytest.mark.parametrize(
    ("rows", "lag", "noise"), [(60, 6, 0.05), (600, 60, 0), (600, 60, 0.3), (3600, 400, 0.1)]
)
def test_each_test_becomes_one_settled_point(rows, lag, noise):
    log = rig_log(rows, lag, noise)
    log.loc[len(log) - rows // 5, SUPPLY] = -999  # a logger's code, a spike and a gap
    log.loc[len(log) - rows // 4, SUPPLY] = 80
    log.loc[len(log) - rows // 3, "primary flow [kg/s]"] = np.nan
    points = read_points(log, TRUTH)
    assert points.conditions["primary_in.forward.T"] - 273.15 == pytest.approx(T_IN, abs=0.1)
    assert points.conditions["primary_in.m_flow"] == pytest.approx(FLOW, rel=0.01)
    settled = TRUTH(points.conditions).primary_out.dry_bulb
    assert points.measured["primary_out.dry_bulb_C"] == pytest.approx(settled, abs=0.1)
    assert "6 steady periods" in points.notes[0]


def test_a_fit_to_a_log_finds_the_truth_and_plots_what_was_kept():
    result = fit("fixed_effectiveness", rig_log(600, 60))
    assert result.device().eps_wb == pytest.approx(0.68, abs=0.003)
    shaded = result.plot(units="ip").axes[-1].patches
    assert len(shaded) == len(result.summary["steady_periods"]) == 6


def test_a_log_that_never_settles_is_refused():
    log = rig_log(600, 60).iloc[400:]
    log[SUPPLY] += np.linspace(0, 25, len(log))
    with pytest.raises(InputError, match=r"no steady period.*log=False"):
        read_points(log, TRUTH)
    assert read_points(log.iloc[:500], TRUTH, log=False).notes == []
    assert "Every row is taken" in read_points(log.iloc[1000:2900], TRUTH).notes[0]


def test_a_drift_that_the_clock_shows_to_be_slow_is_steady():
    log = rig_log(600, 10).drop(columns="Elapsed time [s]")
    log["secondary_in T [°C]"] += np.linspace(0, 8, len(log))  # 0.75 K an hour
    log.insert(0, "Time", pd.date_range("2024-07-01 20:00", periods=len(log), freq="10s"))
    flows = read_points(log, TRUTH).conditions["primary_in.m_flow"]
    assert set(flows.round(2)) == set(FLOW)


def test_a_long_table_of_points_is_not_taken_for_a_log():
    table = rig_log(60, 6).iloc[30:].sample(frac=1, random_state=0)
    assert len(read_points(table, TRUTH)) == 360
