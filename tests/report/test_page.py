import html
import os
import re
import subprocess
import sys
import xml.etree.ElementTree as ET
from dataclasses import replace

import matplotlib
import numpy as np
import pytest

import iec_fmu
from iec_fmu import InputError, load_device, load_system, write_report
from iec_fmu.report import overview, uncertainty
from iec_fmu.report.wording import Units
from iec_fmu.studies.comparison import Comparison
from tests.report import samples
from tests.studies.uncertainty import coarse_year

SECTIONS = (
    "What causes the peak", "Monthly energy and water", "Psychrometric chart at the peak hour",
    "Load duration curve", "Hours by mode", "Hours by condensation", "Assumptions",
)  # fmt: skip
HOSTILE = '</title><script>alert(1)</script><img src=x> "$\\frac{$ {{ 7*7 }} 東京 \x00\udc80'


@pytest.fixture
def page(tmp_path):
    def write(result):
        write_report(result, tmp_path / "report.html")
        return samples.Page(tmp_path / "report.html")

    return write


def with_series(run, **constants):
    changed = {name: np.full(len(run.weather), value) for name, value in constants.items()}
    return replace(run, series={**run.series, **changed})


def test_a_report_has_every_section_and_needs_nothing_else(page):
    run = samples.shipped()
    report = page(run)
    assert [section for section in SECTIONS if section not in report.text] == []
    assert "the best conventional plant, enthalpy wheel" in report.text
    assert report.rows[2][:2] == [
        "Coil (baseline)",
        samples.written(run.summary["P_electric_coil_kWh"]),
    ]
    assert report.row("E_net")[1] == f"{run.series['E_net'].sum() / 1000:.2g}"
    assert all(text in report.text for text in run.summary["warnings"] + run.summary["notes"])
    assert not {tag for tag, _ in report.tags} & {"script", "link", "iframe", "object"}
    links = [value for _, of in report.tags for key, value in of.items() if key in ("src", "href")]
    assert len(links) == 5 and all(link.startswith("data:image/svg+xml") for link in links)
    assert "url(" not in report.source and "@import" not in report.source
    assert all(ET.fromstring(chart).tag.endswith("svg") for chart in report.charts)


def test_the_assumptions_are_those_of_the_run(page):
    weather = replace(samples.weather(), repairs=("Two gaps were filled.",))
    values = {"T_supply": "15 C", "savings.water_price": 3.25, "chiller.COP": 5.5}
    run = iec_fmu.run(
        "precooling", weather, values, cooler="fixed_effectiveness", design_flow=2.0,
        occupancy="8-18",
    )  # fmt: skip
    report = page(run)
    devices = {row[0]: row for row in report.rows}
    assert report.row("Supply set point")[1] == "15 °C"
    assert report.row("Price of water")[1] == "3.25 per m³"
    assert report.row("Room air")[1].startswith("2 kg/s, 24 °C, 9.29")
    assert "COP 5.5" in devices["Chiller"][1]
    assert " ".join(load_device("fixed_effectiveness").source.split()) in devices["Cooler"][1]
    assert report.row("Schedule")[1].startswith("8-18: on for 20 hours")
    assert report.row("Repairs")[1] == "Two gaps were filled."
    assert report.row("Period")[1].startswith("2023-07-20 00:00 to 2023-07-22 00:00")
    assert iec_fmu.__version__ in report.row("Software")[1]


@pytest.mark.parametrize(
    ("watts", "words"),
    [
        ({"chiller.P_electric": 1e5, "E_net": -1e4}, ["hybrid loses to", "loses energy: 480 kWh"]),
        ({"primary_saving": -2e4}, ["loses primary energy: 960 kWh"]),
        ({"residual": 1.0, "coil.residual": 1.0}, ["Not reliable", "not converge in 48 steps"]),
        ({"range_excess": 1.0, "unmet": 2.0}, ["In 48 hours a model is", "the limits in 48 hours"]),
    ],
)
def test_bad_news_is_in_the_headline(page, watts, words):
    headline = page(with_series(samples.wired(), **watts)).text.partition("Schematics")[0]
    assert [each for each in words if each not in headline] == []


@pytest.mark.parametrize(("bad", "sample"), [(np.nan, samples.shipped), (np.inf, samples.wired)])
def test_values_that_are_not_numbers_are_not_shown_as_numbers(page, bad, sample):
    run = sample()
    series = {name: values.copy() for name, values in run.series.items()}
    for name in series.keys() - {each.name for each in run.system.model.flat_inputs}:
        series[name][33] = bad
    report = page(replace(run, series=series))
    assert "No saving can be stated" in report.text
    assert report.row("Total")[2] == "not a number"
    assert not re.search(r"\b(nan|inf)\b", " ".join(map(str, report.rows)) + "".join(report.charts))


def test_a_system_that_never_runs(page):
    run = iec_fmu.run("precooling", samples.weather(), cooler="fixed_effectiveness", occupancy=0.0)
    report = page(run)
    assert "costs as much to run" in report.text and "no air flows" in report.text
    assert report.row("Off")[-1] == "48 h"


def test_a_system_without_accounts_claims_nothing(page):
    report = page(iec_fmu.run(samples.bare(), samples.weather()))
    assert "No plants are compared" in report.text and "Unmet" not in report.text
    assert "Load duration curve" in report.text and report.row("2 after cooling coil")[1] == "13.0"


def test_idealised_equipment_is_named_inside_a_system_within_a_system(page):
    graph = samples.start("outer")
    graph.add("unit", samples.bare())
    graph.connect("outdoor", "unit.outdoor")
    assert (
        "no air bypasses the coil" in page(iec_fmu.run(graph.build(), samples.weather(0, 2))).text
    )


def test_e_saving_alone_is_not_passed_off_as_net(page):
    report = page(iec_fmu.run(samples.bare(saving=True), samples.weather()))
    assert report.row("E_saving: chiller electricity saved") and "E_net" not in report.text


def test_a_system_without_air_equipment(page):
    report = page(iec_fmu.run(samples.start("empty").build(), samples.weather(0, 1)))
    assert "No air passes through" in report.text and report.charts == []


def test_users_text_stays_text(page):
    cooler = replace(
        load_device("fixed_effectiveness"), name=HOSTILE, description=HOSTILE, source=HOSTILE
    )
    system = replace(load_system("precooling", cooler=cooler), name=HOSTILE, description=HOSTILE)
    weather = replace(samples.weather(), name=HOSTILE, location=HOSTILE, repairs=(HOSTILE,))
    run = iec_fmu.run(system, weather)
    for report in (page(run), page(Comparison((run, samples.shipped()), (HOSTILE,)))):
        assert HOSTILE[:-2] + "\ufffd\ufffd" in report.text
        assert "script" not in (tag for tag, _ in report.tags)
        assert all(of["src"].startswith("data:") for tag, of in report.tags if tag == "img")


def test_the_same_run_gives_the_same_page_whatever_the_plot_style(page):
    plain = page(samples.shipped()).source
    with matplotlib.rc_context({"text.usetex": True, "axes.facecolor": "black"}):
        assert page(samples.shipped()).source == plain
        assert matplotlib.rcParams["text.usetex"]


def test_a_comparison_names_the_losers_and_reports_every_case(page):
    free = {"meter_hybrid.cost": 0.0}
    losing = with_series(
        samples.shipped(climate="golden"), E_net=-1e4, **{"meter_hybrid.cost": 1.0}
    )
    report = page(Comparison((with_series(samples.shipped(), **free), losing)))
    assert "best conventional plant in 1 of 2: case 1." in report.text
    assert "primary energy than the baseline: case 2." in report.text
    assert "loses electricity" in report.row("2. golden")[0]
    assert report.row("2. golden")[2] == "−480"
    assert [report.text.count(section) for section in SECTIONS] == [2] * len(SECTIONS)


def test_an_inch_pound_report_has_no_si_unit_left(tmp_path):
    run = iec_fmu.run(
        "desiccant_cooling", samples.weather(), {"chiller.capacity": "1 kW"},
        cooler="fixed_effectiveness", chiller="chiller_eir",
    )  # fmt: skip
    write_report(run, tmp_path / "ip.html", units="ip")
    report = samples.Page(tmp_path / "ip.html")
    assert report.row("Supply set point")[1] == "68 °F"
    figures = report.text.partition("Assumptions")[0] + " ".join(
        row[-1] for row in report.rows[:-9]
    )
    assert not re.findall(r".{40}(?:°C|m³|g/kg|kg/s|kJ/kg|\bk?Pa\b).{9}", figures)
    assert not re.search(r">[^<]*(°C|m³|g/kg)", "".join(report.charts))


def test_one_of_a_thing_is_not_plural(page):
    values = {"coil": "none", "savings.payback_years": 1}
    weather = samples.weather(4812, 4813)
    report = page(iec_fmu.run("precooling", weather, values, cooler="fixed_effectiveness"))
    assert "limit in 1 hour," in report.text and "Totals over 1 hour" in report.text
    assert not re.findall(r"(?<![\d.,])1 (?:hour|step|year)s", report.text)


def test_settings_that_are_left_open_or_retired_are_no_assumptions(page):
    hall = iec_fmu.run("data_centre", samples.weather(), cooler="fixed_effectiveness")
    for run in (hall, samples.sized()):
        report = page(run)
        names = set(re.findall("<code>(.*?)</code>", report.source))
        assert "T_supply" in names and not names & run.system.model.retired.keys()
        assert not re.findall(r"[\w.]+ [-−]1(?![\d.,])", report.text.partition("Appendix")[2])
    assert hall.system.model.retired


def test_condensation_and_the_papers_are_in_the_appendix(page):
    body, _, appendix = page(samples.sized()).text.partition("Appendix")
    for words in ("Hours by condensation", "studied in"):
        assert words in appendix and words not in body


def test_a_band_is_on_the_first_page_in_its_section_and_in_the_console(page):
    run = coarse_year.banded()
    band = uncertainty.sentence(run.summary, Units())
    first, _, rest = page(run).text.partition("Schematics and air states")
    assert band in first and "What the band leaves out" in rest
    assert band in overview.of_run(run, Units())


def test_only_results_are_reported_and_an_old_page_is_kept(tmp_path):
    (tmp_path / "old.html").write_text("old")
    with pytest.raises(InputError, match=r"run\(\) or compare\(\)"):
        write_report({}, tmp_path / "old.html")
    assert (tmp_path / "old.html").read_text() == "old"


def test_the_package_is_cheap_to_import():
    heavy = "{'matplotlib', 'jinja2', 'pandas', 'casadi'}"
    code = f"import sys, iec_fmu.report, iec_fmu.cli.compare; assert not {heavy} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_in_a_narrow_browser_every_chart_loads_and_nothing_overflows(page, tmp_path, tool):
    browser = tool("chromium")
    long_name = replace(samples.weather(), name="w" * 90, location="")
    runs = samples.shipped("desiccant_cooling"), replace(samples.shipped(), weather=long_name)
    report = page(Comparison(runs))
    (tmp_path / "frame.html").write_text(
        f'<meta charset="utf-8"><iframe width="360" srcdoc="{html.escape(report.source)}"></iframe>'
        "<script>onload = () => { const page = frames[0].document, root = page.documentElement;"
        "document.body.textContent = `overflow ${root.scrollWidth - root.clientWidth}, charts "
        "${[...page.images].filter(image => image.naturalWidth).length}.` }</script>",
        encoding="utf-8",
    )
    command = [
        browser, "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
        "--disable-background-networking", "--disable-component-update", "--disable-sync",
        f"--user-data-dir={tmp_path / 'profile'}", "--dump-dom",
    ]  # fmt: skip
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--no-sandbox")
    shown = subprocess.run(
        [*command, (tmp_path / "frame.html").as_uri()], capture_output=True, timeout=120, check=True
    )
    assert f"overflow 0, charts {len(report.charts)}." in shown.stdout.decode()
