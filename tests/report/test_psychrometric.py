import numpy as np
import psychrolib
import pytest

from iec_fmu import Air, InputError, load_weather, psychrometric_chart
from iec_fmu.report.weather_plot import weather_figure


def test_an_inch_pound_chart_agrees_with_psychrolib(tmp_path, request):
    request.addfinalizer(lambda: psychrolib.SetUnitSystem(psychrolib.SI))  # it is global
    psychrolib.SetUnitSystem(psychrolib.IP)
    psi = 83e3 / 6894.757
    air = Air.from_celsius(35, wet_bulb=20, p=83e3)
    (axes,) = psychrometric_chart({"$5_to_$9": air}, tmp_path / "chart.svg", units="ip").axes
    grains = 7000 * psychrolib.GetHumRatioFromTWetBulb(95, 68, psi)
    assert axes.lines[-1].get_xydata()[0] == pytest.approx([95, grains], rel=2e-3)  # other fits
    t, w = axes.lines[5].get_data()
    assert w[20] == pytest.approx(7000 * psychrolib.GetSatHumRatio(t[20], psi), rel=1e-4)
    assert "$5_to_$9" in (tmp_path / "chart.svg").read_text(encoding="utf-8")


def test_any_air_lies_within_the_frame():
    random = np.random.default_rng(3)
    for low, high in ((-45, -30), (-10, 45), (60, 180)):
        t = random.uniform(low, high, (2, 20))
        cloud = Air.from_celsius(t, dew_point=np.minimum(t, 50) - random.uniform(0, 30, t.shape))
        process = [Air.from_celsius(each, humidity_ratio=0.0) for each in (low, high)]
        (axes,) = psychrometric_chart({"cloud": cloud, "dry": process}).axes
        (left, right), (_, top) = axes.get_xlim(), axes.get_ylim()
        assert left < low and high < right and 1000 * cloud.humidity_ratio.max() < top


@pytest.mark.parametrize("bad", [[], 20.0, {"a": [1, 2]}])
def test_what_is_not_air_is_refused(bad):
    with pytest.raises(InputError, match=r"Give a"):
        psychrometric_chart(bad)


def test_a_year_of_weather_shows_every_hour():
    weather = load_weather("golden")
    course, chart = weather_figure(weather, "ip").axes
    assert course.dataLim.y1 == pytest.approx(1.8 * weather.dry_bulb_C.max() + 32)
    assert len(chart.lines[-1].get_xdata()) == 8760
