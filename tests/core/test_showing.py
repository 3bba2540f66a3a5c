"""What a notebook shows."""

import pickle
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from IPython.lib.pretty import pretty

from iec_fmu import Air, load_device, load_system

COOLER = load_device("fixed_effectiveness")


def test_air_shows_each_point_under_the_names_that_read_it():
    html = Air.from_celsius(np.linspace(20, 39, 20), wet_bulb=17.5)._repr_html_()
    assert "dry_bulb [°C]" in html and html.count(">17.5<") == 12 and "12 of 20 points" in html


def test_kelvin_and_wrong_guesses_point_to_dry_bulb():
    air = Air.from_celsius(35, relative_humidity=0.4)
    assert (air.T, repr(air.T)) == (308.15, "308.15")
    assert pretty(air.T) == "308.15  # in K; dry_bulb is the same in °C: 35"
    for guess, meant in (("t", "dry_bulb"), ("RH", "relative_humidity"), ("wetbulb", "wet_bulb")):
        with pytest.raises(AttributeError, match=f"Did you mean '{meant}'"):
            getattr(air, guess)


def test_air_takes_text_and_its_volume_flow_is_at_its_own_density():
    air = Air.from_celsius("95 F", wet_bulb="68°F", p="5280 ft", m_flow="1000 cfm")
    assert (air.dry_bulb, air.wet_bulb, air.p) == pytest.approx((35, 20, 83_427), rel=1e-4)
    assert air.m_flow / air.density == pytest.approx(1000 * 0.3048**3 / 60)


def test_devices_and_systems_show_their_values_and_text_stays_text():
    html = replace(COOLER, name="<b>$5")._repr_html_()
    assert "&lt;b&gt;$5" in html and "wet_effectiveness" in html and ">0.75<" in html
    assert "cooler (condensing_crossflow)" in load_system("precooling")._repr_html_()


def test_a_result_shows_its_air_and_says_what_is_outside_the_model():
    assert COOLER().warnings == []
    result = COOLER({"primary_in.m_flow": [1.0, 2.0]})
    assert "1 of 2 points" in result.warnings[0]
    assert "1 of 2 points" in result._repr_html_() and ">1 to 2<" in result._repr_html_()
    assert pickle.loads(pickle.dumps(result)).warnings == result.warnings
    assert COOLER({"primary_in.m_flow": 2.0, "m_primary_rated": 2.0}).warnings == []


def test_moist_air_is_one_module_however_it_is_imported():
    code = (
        "import iec_fmu.moist_air; from iec_fmu.moist_air import wet_bulb;"
        "from iec_fmu.physics import moist_air; assert iec_fmu.moist_air is moist_air"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
