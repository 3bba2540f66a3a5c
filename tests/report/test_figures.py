"""The numbers behind the charts."""

from dataclasses import replace

import numpy as np
import psychrolib
import pytest
from matplotlib.figure import Figure

import iec_fmu
from iec_fmu.report import duration, monthly, wording
from iec_fmu.report.process import Process, peak_step
from tests.report import samples

SI = wording.Units()


@pytest.mark.parametrize(
    ("start", "steps", "step_s", "first", "last"),
    [
        ("2023-01-01", 8760, 3600, "Jan", "Dec"),
        ("2023-05-20", 4000, 600, "May*", "Jun*"),
        ("2019-11-01", 26280, 3600, "Nov 2019", "Oct 2022*"),
        ("2023-03-01", 1, 60, "Mar*", "Mar*"),
    ],
)
def test_months_agree_with_pandas_and_add_up_to_the_headline(
    tmp_path, start, steps, step_s, first, last
):
    run = samples.restamped(samples.shipped(), start, steps, step_s)
    months = monthly.add_up(run, SI)
    expected = run.table()["E_net"].resample("MS").sum() * step_s / 3.6e6
    assert months.figures["E_net_kWh"] == pytest.approx(expected.to_numpy(), rel=1e-12)
    assert months.figures["water_m3"].sum() == pytest.approx(run.summary["water_m3"], rel=1e-12)
    assert (months.names[0], months.names[-1]) == (first, last)
    if steps < 8760:  # a page is slow to draw
        iec_fmu.write_report(run, tmp_path / "r.html")
        assert samples.Page(tmp_path / "r.html").row(first)[1] == wording.hours(months.hours[0])


def test_the_duration_curve_keeps_the_peak_the_length_and_the_area():
    load = np.maximum(np.random.default_rng(1).normal(5e3, 8e3, 35040), 0.0)
    hours, kilowatts = duration.curve(load, 900.0)
    assert (hours[0], hours[-1], kilowatts[0]) == (0, 8760, load.max() / 1000)
    for hour, level in zip(hours[1::50], kilowatts[1::50], strict=True):
        assert np.sum(load / 1000 > level) / 4 <= hour <= np.sum(load / 1000 >= level) / 4
    area = np.sum(np.diff(hours) * (kilowatts[1:] + kilowatts[:-1]) / 2)
    assert area == pytest.approx(load.sum() / 4000, rel=1e-3)  # the curve is thinned


def test_the_peak_hour_is_the_hybrid_s_and_the_same_all_through_the_report():
    run = samples.shipped(climate="golden")
    step = peak_step(run, SI)[0]
    assert run.series["Q_coil"][step] == run.series["Q_coil"].max()
    assert run.summary["plants"]["hybrid"]["peak_load"]["time"] == wording.moment(
        run.weather.time[step]
    )
    other = {"baseline_coil.Q_total": 1e4 * np.eye(48)[30], "coil.Q_total": np.eye(48)[7] + 1.0}
    assert peak_step(replace(run, series={**run.series, **other}), SI)[0] == 7


def test_a_flat_load_peaks_in_the_hottest_hour_and_not_on_some_night():
    run = iec_fmu.run("data_centre", "tucson", cooler="fixed_effectiveness")
    for peak in ("peak", "peak_load"):
        assert run.summary["plants"]["coil"][peak]["dry_bulb_C"] == run.weather.dry_bulb_C.max()


def test_the_state_after_the_cooler_is_the_blend_that_reaches_the_coil():
    run = samples.shipped(climate="golden")
    run = iec_fmu.run(run.system, run.weather, {"control.enable": 0.5})
    process = Process(run, SI)
    after = next(state for state in process.states if "after indirect cooler" in state.places)
    blend, whole = (
        run.series[f"{port}.forward.T"][process.step] - 273.15
        for port in ("control.supply", "cooler.primary_out")
    )
    assert after.t == pytest.approx(blend) and blend > whole + 1


def test_the_chart_agrees_with_psychrolib_at_the_site_s_pressure():
    psychrolib.SetUnitSystem(psychrolib.SI)
    process = Process(samples.shipped(climate="golden"), SI)
    assert 78e3 < process.pressure < 85e3
    for state in process.states:
        humidity = psychrolib.GetRelHumFromHumRatio(state.t, state.w, state.p)
        enthalpy = psychrolib.GetMoistAirEnthalpy(state.t, state.w)
        assert state.cells(SI)[2:] == [f"{100 * humidity:.0f}", f"{enthalpy / 1000:.1f}"]
    axes = Figure().add_subplot()
    process.plot(axes)
    t, w = axes.lines[5].get_data()  # the last line of relative humidity
    shown = w < axes.get_ylim()[1]
    expected = [1000 * psychrolib.GetSatHumRatio(each, process.pressure) for each in t[shown]]
    assert shown.sum() > 10 and w[shown] == pytest.approx(expected, rel=1e-6)
    for line in axes.lines:
        for t, w in line.get_xydata():  # no line cuts through fog; 1 % is for pressure drops
            assert w < 1010 * psychrolib.GetSatHumRatio(t, process.pressure)


def test_numbers_for_readers():
    values = (12345.6, -1234.4, 99.96, 0.01234, -1e-12, None, np.nan)
    assert list(map(wording.number, values)) == [
        "12,346", "−1,234", "100", "0.0123", "0", "–", "not a number",
    ]  # fmt: skip
    assert list(map(wording.hours, (0, 100, 8760, 0.25, 1 / 3600))) == [
        "0", "100", "8,760", "0.25", "<0.01",
    ]  # fmt: skip
    assert (wording.total(7564.2), wording.saving(-7564.2)) == ("7,560", "−7,600")
    assert wording.column([9.96, 0.31, None], wording.SAVING) == ["10", "0", "–"]
    assert wording.column([1234567, 2345.6, 0.2]) == ["1,230,000", "2,350", "0"]
    assert [wording.Units("si", x).money(1234) for x in ("", "$", "EUR")] == [
        "1,230", "$1,230", "1,230 EUR",
    ]  # fmt: skip
