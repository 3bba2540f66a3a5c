import pytest

from tests.weather.samples import EPW_HEADER, assert_is, mentions, read, refusal, steps

MADE = steps("2021-01-01")


def mos_text(timed, separator="\t", dew=lambda s: s.dew, rh=lambda s: round(s.rh, 9)):
    rows = [separator.join(map(str, [time, s.t, dew(s), rh(s), s.p, 0])) for time, s in timed]
    return "\n".join(["#1", f"double tab1({len(rows)},6)", f"#{EPW_HEADER[0]}", *rows])


def hourly(made, first=0):
    return [(first + 3600.0 * i, step) for i, step in enumerate(made)]


@pytest.mark.parametrize("separator", ["\t", " ", " \t", ",", ";"])
@pytest.mark.parametrize(
    "timed",
    [hourly([MADE[0], *MADE]), hourly([MADE[-1], *MADE]), hourly(MADE, 3600), hourly(MADE)],
    ids=["first row repeated", "periodic", "from the first hour's end", "stamped at the start"],
)
def test_each_layout_gives_the_same_steps(tmp_path, timed, separator):
    weather = read(tmp_path, mos_text(timed, separator), "site.mos")
    assert_is(weather, MADE, dated=False)
    assert (weather.format, weather.location) == ("Modelica", "Sankt Jörgen, SWE")


def test_the_converter_repeats_the_first_row_and_cuts_the_last(tmp_path):
    weather = read(tmp_path, mos_text(hourly([MADE[0], *MADE[:-1]])), "site.mos")
    assert list(weather.dry_bulb_C) == [s.t for s in [*MADE[:-1], MADE[-2]]]
    assert mentions(weather, "Repeated the last row")


def test_a_period_across_new_year(tmp_path):
    made = steps("2021-12-31")
    text = mos_text(hourly(made, 364 * 86_400 + 3600))
    assert_is(read(tmp_path, text, "site.mos"), made, dated=False)


@pytest.mark.parametrize("rh", [lambda s: round(s.rh, 9), lambda s: 80], ids=["varied", "constant"])
def test_a_dew_point_of_all_zeros_gives_way(tmp_path, rh):
    weather = read(tmp_path, mos_text(hourly(MADE), dew=lambda s: 0, rh=rh), "site.mos")
    assert "relative_humidity" in weather.columns
    assert mentions(weather, "placeholder")


def test_only_the_first_table_is_read(tmp_path):
    text = mos_text(hourly(MADE)) + "\ndouble tab2(1,6)\n0\t1\t2\t3\t4\t5\n"
    assert_is(read(tmp_path, text, "site.mos"), MADE, dated=False)


def test_a_table_that_is_not_weather_is_refused(tmp_path):
    assert "2 columns" in refusal(tmp_path, "#1\ndouble load(2,2)\n0 1\n3600 2\n", "load.mos")
