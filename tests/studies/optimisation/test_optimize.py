"""Optima against brute-force grids and closed forms, and results that must not look clean."""

from pathlib import Path

import numpy as np
import pytest

from iec_fmu import (
    Component,
    ConvergenceWarning,
    InputError,
    Model,
    Output,
    Parameter,
    load_device,
    load_system,
    ops,
    optimize,
    run,
)
from iec_fmu.studies.optimisation import search
from iec_fmu.studies.optimisation.measures import Measures
from iec_fmu.studies.optimisation.problem import Limit, Problem
from iec_fmu.studies.optimisation.response import Response
from iec_fmu.studies.sweeping.case import Setup
from tests.studies.design_samples import some_hours

LIU = "regenerative_ntu"
SHAPE = {"gap": (0.0015, 0.006), "working_fraction": (0.1, 0.5), "channel_pairs": (60, 400)}
IN_SYSTEM = {"cooler.gap": (0.0015, 0.006), "cooler.working_fraction": (0.1, 0.5)}


def toy(formula, traced=True, residual=lambda v: 0.0):
    class Toy(Model):
        traceable = traced
        parameters = tuple(Parameter(name, "1", 0.0, (-10, 10), "") for name in "ab")
        outputs = (Output("y", "1", ""), Output("radius2", "1", ""))

        def equations(self, v):
            return {"y": formula(v), "radius2": v.a**2 + v.b**2, "residual": residual(v)}

    return Component(Toy())


def best_of_toy(component, **more):
    return optimize(component, {"a": (-3, 3), "b": (-3, 3)}, objective="y", **more)


@pytest.fixture(scope="module")
def grid():
    """Each figure on 21³ designs, worked out from the outputs."""
    axes = np.meshgrid(*(np.linspace(*ends, 21) for ends in SHAPE.values()))
    design = dict(zip(SHAPE, axes, strict=True))
    result = load_device(LIU)(design)
    return {
        "E_net": result.Q_total / 4.5 - result.P_fan - result.P_pump,
        "capacity": result.Q_total,
        "COP": result.COP,
        "Q_room": result.Q_room,
        "volume": 0.6 * 0.6 * 2 * design["gap"] * design["channel_pairs"],
        "pressure_drop": result.dp_primary + result.dp_secondary,
        "supply_temperature": result.primary_out.T,
    }


@pytest.mark.parametrize(
    ("objective", "at_most", "at_least", "active"),
    [
        ("E_net", {}, {}, []),
        ("E_net", {"volume": 0.25}, {}, ["volume"]),
        ("capacity", {"volume": 0.4, "pressure_drop": 60}, {}, ["volume", "pressure_drop"]),
        ("COP", {"volume": 0.4, "supply_temperature": 286}, {}, ["volume", "supply_temperature"]),
        ("COP", {"volume": 0.4, "pressure_drop": 500}, {"Q_room": 6000}, ["volume", "Q_room"]),
    ],
)
def test_no_design_of_a_grid_is_better(grid, objective, at_most, at_least, active):
    result = optimize(LIU, SHAPE, objective=objective, at_most=at_most, at_least=at_least)
    allowed = np.ones_like(grid["volume"], dtype=bool)
    for name, limit in at_most.items():
        allowed &= grid[name] <= limit
        assert result.figures[name] <= limit
    for name, limit in at_least.items():
        allowed &= grid[name] >= limit
        assert result.figures[name] >= limit
    best = grid[objective][allowed].max()
    # The grid's points fall up to a twentieth of each range short of a limit.
    assert best * (1 - 1e-9) <= result.figures[objective] <= 1.15 * best
    assert result.status in ("optimal", "out of range")
    assert [
        each["name"] for each in result.summary["limits"] if each["state"] == "active"
    ] == active
    assert result.component().Q_total == result.figures["capacity"]


@pytest.mark.parametrize("objective", ["E_net", "capacity"])
def test_a_resolved_cooler_against_a_line_of_gaps(objective):
    gaps = np.linspace(0.001, 0.009, 321)
    line = load_device("condensing_crossflow")(gap=gaps)[objective.replace("capacity", "Q_total")]
    result = optimize("condensing_crossflow", {"gap": "1..9mm"}, objective=objective)
    assert result.values["gap"] == pytest.approx(gaps[line.argmax()], abs=gaps[1] - gaps[0])
    at_bound = result.summary["variables"]["gap"]["at_bound"]
    assert at_bound == ("lower" if objective == "capacity" else None)
    assert ("out of range" in result.status) == (result.component().range_excess > 1e-6)


@pytest.mark.parametrize("traced", [True, False])
def test_a_linear_merit_in_a_circle(traced):
    result = best_of_toy(toy(lambda v: 3 * v.a + 4 * v.b, traced), at_most={"radius2": 1})
    assert list(result.values.values()) == pytest.approx([0.6, 0.8], abs=1e-3)
    assert result.status == "optimal"
    assert result.summary["derivatives"] == ("exact" if traced else "finite differences")


def test_the_higher_of_two_hills_is_found_from_the_top_of_the_lower():
    def hills(v):
        return ops.exp(-(v.a**2) - v.b**2) + 2 * ops.exp(-2 * ((v.a - 2) ** 2 + (v.b + 2) ** 2))

    assert list(best_of_toy(toy(hills)).values.values()) == pytest.approx([2, -2], abs=1e-2)


def test_a_top_with_a_kink_is_found():
    result = best_of_toy(toy(lambda v: 5 - ops.absolute(v.a - 1) - 2 * ops.absolute(v.b + 0.5)))
    assert list(result.values.values()) == pytest.approx([1, -0.5], abs=1e-3)
    assert result.status == "optimal"


def test_designs_that_do_not_converge_are_never_chosen():
    component = toy(lambda v: v.a - v.b**2, residual=lambda v: ops.maximum(v.a - 1, 0.0))
    with pytest.warns(ConvergenceWarning):
        result = best_of_toy(component)
    assert result.component().residual <= 1e-6
    assert result.status == "unconverged"  # the merit still rises where the model gives out
    with pytest.warns(ConvergenceWarning, match="not converge for any design"):
        assert best_of_toy(toy(lambda v: v.a, residual=lambda v: 1.0)).status == "unconverged"


def test_a_search_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(search, "_MOST_ITERATIONS", 1)
    with pytest.warns(ConvergenceWarning, match="search did not converge"):
        result = best_of_toy(toy(lambda v: -((1 - v.a) ** 2) - 100 * (v.b - v.a**2) ** 2))
    assert result.status == "unconverged"


def test_impossible_limits_give_the_nearest_design_and_no_file(tmp_path):
    with pytest.warns(ConvergenceWarning, match="limit on supply_temperature"):
        result = optimize(LIU, SHAPE, at_most={"supply_temperature": "-5C"})
    assert result.status.startswith("infeasible")
    assert result.values == {"gap": 0.0015, "working_fraction": 0.5, "channel_pairs": 400}
    with pytest.raises(InputError, match="not saved"):
        result.save_device(tmp_path / "best.toml")
    assert not list(tmp_path.iterdir())


def test_arbitrary_results_are_called_degenerate():
    assert "degenerate" in optimize(LIU, SHAPE, objective="cop").status
    result = optimize(LIU, {"gap": "1..6mm", "drift": (0, 0.1)})
    assert "does not depend on drift" in result.summary["warnings"][0]


def test_the_search_can_be_kept_inside_the_validated_range():
    more_air = "condensing_crossflow", {"primary_in.m_flow": (0.1, 5)}  # until it is turbulent
    free = optimize(*more_air, objective="capacity")
    kept = optimize(*more_air, objective="capacity", within_range=True)
    assert (free.status, kept.status) == ("out of range", "optimal")
    beyond = kept.component({name: 1.001 * flow for name, flow in kept.values.items()})
    assert kept.component().range_excess <= 1e-6 < beyond.range_excess


@pytest.fixture(scope="module")
def year():
    weather = some_hours("golden")
    return weather, optimize("precooling", IN_SYSTEM, {"cooler": LIU}, weather=weather)


def test_no_design_of_a_grid_saves_more_over_a_year(year):
    weather, result = year
    system = load_system("precooling", cooler=LIU)
    savings = [
        run(system, weather, dict(zip(IN_SYSTEM, (gap, share), strict=True))).summary["E_net_kWh"]
        for gap in np.linspace(0.0015, 0.006, 10)
        for share in np.linspace(0.1, 0.5, 9)
    ]
    assert max(savings) <= result.figures["E_net"] * (1 + 1e-9) <= 1.02 * max(savings)


def test_the_saved_cooler_gives_the_same_year_in_the_same_system(year, tmp_path):
    weather, result = year
    result.save_device(tmp_path / "best.toml")
    summary = run("precooling", weather, cooler=tmp_path / "best.toml").summary
    assert summary["E_net_kWh"] == pytest.approx(result.figures["E_net"], rel=1e-9)
    assert summary["Q_cooler_kWh"] == pytest.approx(result.figures["capacity"], rel=1e-9)


def test_a_limit_over_a_year_holds_in_the_worst_hour(year):
    weather, free = year
    limit = 0.25 * free.figures["pressure_drop"]  # at a half it costs almost no saving
    result = optimize(
        "precooling", IN_SYSTEM, {"cooler": LIU}, weather=weather, at_most={"pressure_drop": limit}
    )
    series = run(result.component, weather).series
    worst = (series["cooler.dp_primary"] + series["cooler.dp_secondary"]).max()
    assert 0.999 * limit < worst <= limit
    assert result.status in ("optimal", "out of range")


def test_exact_derivatives_agree_with_differences():
    system = load_system("precooling", cooler=LIU)
    measures = Measures(system, None)
    wanted = dict.fromkeys(n for each in measures.named.values() for n in measures.needs(each))
    limits = [Limit(name, each, 1.0, True) for name, each in measures.named.items()]
    response = Response(Setup(system), IN_SYSTEM, wanted, lambda *_: None)
    problem = Problem(response, IN_SYSTEM, measures.named["E_net"], limits)
    z = np.array([0.4, 0.7])
    # Central differences of 1e-4 are good to about 1e-7, unless a step straddles a control's kink.
    assert problem._exact(z) == pytest.approx(problem._differences(z), rel=1e-4, abs=1e-9)


def test_a_saved_device_is_the_optimum(tmp_path):
    result = optimize(LIU, SHAPE, at_most={"volume": "250 l"})
    result.save_device(tmp_path / "best.toml")
    saved = load_device(Path(tmp_path, "best.toml"))
    assert saved().Q_total == pytest.approx(result.figures["capacity"], rel=1e-9)


@pytest.mark.parametrize(
    ("subject", "vary", "more", "message"),
    [
        (LIU, {}, {}, "Name 1"),
        (LIU, {"gapp": (1, 2)}, {}, "Did you mean 'gap'"),
        (LIU, {"gap": (1, 6)}, {}, "If that is 1 mm"),
        (LIU, {"gap": "6..1mm"}, {}, "runs backwards"),
        (LIU, {"gap": 0.003}, {}, "must be a pair"),
        (LIU, {"gap": "1..6mm:5"}, {}, "LOW..HIGH"),
        (LIU, SHAPE, {"values": {"gap": 0.002}}, "given twice"),
        (LIU, SHAPE, {"objective": "capasity"}, "Did you mean 'capacity'"),
        (LIU, SHAPE, {"at_most": {"volum": 1}}, "Did you mean 'volume'"),
        (LIU, SHAPE, {"at_most": {"volume": float("nan")}}, "outside the allowed"),
        (LIU, SHAPE, {"at_most": {"supply_temperature": 20}}, "If that is 20 °C"),
        (LIU, SHAPE, {"weather": "miami"}, "Name a system"),
        ("m_cycle", {"wet_channels": (2, 20)}, {}, "Use sweep"),
        ("fixed_effectiveness", {"spray": (0, 1)}, {"at_most": {"volume": 1}}, "no plates"),
        ("heater", {"T_set": (280, 300)}, {}, "has no E_net"),
        ("precooling", {"gap": "2..9mm"}, {}, "called 'cooler.gap'"),
        ("precooling", {"exhaust.m_flow": (0.5, 1)}, {}, "only parameters"),
    ],
)
def test_mistakes_are_named(subject, vary, more, message):
    with pytest.raises(InputError, match=message):
        optimize(subject, vary, **more)


def test_a_size_is_minimised_unless_asked_otherwise():
    def best(objective, **limits):
        vary = {"plate_length": (0.2, 1.2)}
        return optimize("condensing_crossflow", vary, objective=objective, **limits)

    assert best("volume").values["plate_length"] == 0.2
    assert "degenerate" in best("volume").status
    assert best("dp_primary").values["plate_length"] == 0.2
    assert best("max:volume").values["plate_length"] == 1.2
    needed = load_device("condensing_crossflow", plate_length=0.6)().Q_total
    smallest = best("volume", at_least={"capacity": needed})
    assert smallest.values["plate_length"] == pytest.approx(0.6, rel=1e-3)
