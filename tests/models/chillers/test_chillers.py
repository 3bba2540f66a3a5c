import json

import numpy as np
import pytest

from iec_fmu import load_device


def test_constant_cop():
    result = load_device("chiller_constant_cop")(Q_load=[0, 9e3, 9e8], T_condenser=320)
    assert result.P_electric == pytest.approx([0, 2e3, 2e8])
    assert not result.Q_unmet.any()


def test_eir_chiller_agrees_with_energyplus(shared):
    path = shared("reference/energyplus/chiller.csv")
    power, load, condenser = np.loadtxt(path, delimiter=",", skiprows=1, usecols=(3, 4, 9)).T
    result = load_device("chiller_eir")(Q_load=load, T_condenser=condenser + 273.15)
    assert len(load) == 288
    assert result.P_electric == pytest.approx(power, rel=1e-9)
    assert not result.Q_unmet.any()


def test_other_curves_give_their_published_values_at_reference(shared):
    for chiller in json.loads(shared("reference/chiller-eir-curves.json").read_text())["sets"]:
        values = {"capacity": chiller["capacity_W"], "COP": chiller["cop"]}
        for curve in ("capft", "eirft", "eirfplr"):
            values |= {f"{curve.upper()}_{i}": c for i, c in enumerate(chiller[curve]["c"], 1)}
        result = load_device("chiller_eir", **values)(
            Q_load=1e7,
            T_chilled=chiller["ref_leaving_chw_C"] + 273.15,
            T_condenser=chiller["ref_entering_cond_C"] + 273.15,
        )
        capft, eirft, eirfplr = (
            chiller[curve]["value_at_reference"] for curve in ("capft", "eirft", "eirfplr")
        )  # each has four decimals
        assert result.Q_delivered == pytest.approx(chiller["capacity_W"] * capft, rel=1e-4)
        assert result.Q_delivered / result.P_electric == pytest.approx(
            chiller["cop"] / (eirft * eirfplr), rel=2e-4
        )


def test_load_above_capacity_is_unmet_and_capacity_falls_with_heat():
    chiller = load_device("chiller_eir").sized_for(20e3)
    result = chiller(Q_load=30e3, T_condenser=[308.15, 318.15])
    assert result.Q_delivered[0] == pytest.approx(20e3 * 1.0492, rel=1e-4)
    assert result.Q_delivered[1] < 18e3
    assert result.Q_delivered + result.Q_unmet == pytest.approx(30e3)


def test_a_cycling_chiller_uses_power_in_proportion_to_load():
    result = load_device("chiller_eir")(Q_load=[0, 1e3, 5e3, 50e3])
    assert result.P_electric[:3] == pytest.approx(result.P_electric[1] * np.array([0, 1, 5]))
    # It runs at a part load of 0.1, where the curve is held at its limit of 0.15.
    assert result.P_electric[2] / 5e3 == pytest.approx(1.5 * result.P_electric[3] / 50e3)


def test_curves_are_held_and_flagged_beyond_their_limits_while_there_is_load():
    result = load_device("chiller_eir")(Q_load=[5e4, 5e4, 0], T_condenser=[297.04, 277.04, 277.04])
    assert result.P_electric[0] == result.P_electric[1]
    assert result.range_excess == pytest.approx([0, 2, 0])
