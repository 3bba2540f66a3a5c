"""Every system with every cooler, for a year in every bundled climate."""

import numpy as np
import pytest

from iec_fmu import load_device, run
from iec_fmu.catalog import device_files, system_files
from iec_fmu.weather import CLIMATES
from tests.systems.balances import imbalances

COOLERS = [name for name in device_files() if load_device(name).model.kind == "cooler"]


def check_year(result, balanced=True):
    summary, series = result.summary, result.series
    assert (summary["hours"], summary["unconverged_hours"]) == (8760, 0)
    assert sum(summary["mode_hours"].values()) == 8760
    assert summary["unmet_hours"] == summary["unmet_hours_baseline"] == 0
    energy, water = imbalances(result)
    # One part in a million of 50 kJ and 10 g, which a kg of supply air carries.
    assert water < 1e-8
    assert energy < 0.05 or not balanced
    entering = series[result.system.model.sources["control.air.forward.T"]]
    leaving, set_point = series["control.supply.forward.T"], result.system.values["T_supply"]
    assert np.all(leaving <= entering + 1e-9)
    assert np.all(leaving >= np.minimum(entering, set_point) - 1e-9)
    idle = series["Q_cooler"] <= 0
    assert series["water_used"][idle].max(initial=0) < 1e-12
    assert series["P_pump"][idle].max(initial=0) < 1e-6


@pytest.mark.parametrize("system", system_files())
@pytest.mark.parametrize("cooler", COOLERS)
def test_a_year_converges_balances_and_obeys_the_controls(system, cooler):
    for climate in CLIMATES:
        # Comino's published regression reports its own energy imbalance.
        check_year(run(system, climate, cooler=cooler), balanced=cooler != "spray_regression")


@pytest.mark.parametrize("system", system_files())
def test_the_detailed_coil_and_chiller_swap_in(system):
    parts = {
        "cooler": "fixed_effectiveness",
        "coil": "chilled_water_coil",
        "chiller": "chiller_eir",
    }
    for climate in CLIMATES:
        check_year(run(system, climate, **parts))


@pytest.mark.parametrize(
    "file", ["USA_AZ_Tucson-Davis-Monthan.AFB.722745_TMY3", "USA_CO_Denver.Intl.AP.725650_TMY3"]
)
def test_real_weather_files_run_at_their_own_pressure(shared, file):
    result = run("precooling", shared(f"weather/{file}.epw"))
    check_year(result)
    assert result.series["supply.p"].max() < 95e3
