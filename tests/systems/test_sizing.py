"""A user's own device is sized as the shipped one is, whatever size its file describes."""

import pytest

from iec_fmu import Component, InputError, load_device, load_system, save_device
from iec_fmu.models.coolers._cooler import RegenerativeCooler

DETAILED = {"cooler": "fixed_effectiveness", "coil": "chilled_water_coil", "chiller": "chiller_eir"}


@pytest.mark.parametrize(
    ("role", "model", "parameters"),
    [
        ("cooler", "condensing_crossflow", ""),
        ("cooler", "condensing_crossflow", "channel_pairs = 100\nwater_flow = 0.2"),
        ("cooler", "regenerative_counterflow", ""),
        (
            "cooler",
            "fixed_effectiveness",
            "m_primary_rated = 3\nm_secondary_rated = 3\nwater_flow = 0.3",
        ),
        ("chiller", "chiller_eir", "capacity = 5e5"),
        (
            "coil",
            "chilled_water_coil",
            "rated_air_flow = 5\nrated_water_flow = 10\nrated_capacity = 235e3",
        ),
    ],
)
def test_a_file_without_a_design_point_gives_the_same_plant(tmp_path, role, model, parameters):
    path = tmp_path / "ours.toml"
    path.write_text(f'model = "{model}"\n[parameters]\n{parameters}\n')
    ours, shipped = (load_system("precooling", **{role: each}).values for each in (path, model))
    assert dict(ours) == pytest.approx(dict(shipped), rel=1e-12)


def test_a_subclass_in_a_users_file_has_the_shipped_design_point(tmp_path):
    path = tmp_path / "ours.py"
    base = type(load_device("condensing_crossflow").model)
    path.write_text(f"from {base.__module__} import {base.__name__} as B\nclass Ours(B): pass\n")
    assert dict(load_device(path).values) == dict(load_device("condensing_crossflow").values)


def test_a_stated_design_point_is_kept(tmp_path):
    device = Component(load_device("condensing_crossflow").model)
    save_device(device, tmp_path / "ours.toml")
    assert dict(load_device(tmp_path / "ours.toml").values) == pytest.approx(dict(device.values))


def test_a_coil_and_a_chiller_are_sized_by_their_ratings():
    coil = load_device("chilled_water_coil", rated_air_flow=4, rated_capacity=160e3)
    chiller = load_device("chiller_eir", capacity=5e5)
    values = load_system("precooling", coil=coil, chiller=chiller, design_flow=2).values
    assert values["chiller.capacity"] == pytest.approx(2 * 55e3)
    assert values["coil.rated_capacity"] == pytest.approx(2 * 40e3)


def test_both_coils_get_the_water_that_the_chiller_makes():
    system = load_system("precooling", **DETAILED)
    assert system().unmet == pytest.approx(0, abs=1e-6)
    warm = system({"chiller.T_chilled": "14 C"})  # cannot cool the air to 13 °C
    assert min(warm.unmet, warm.unmet_baseline) > 1


def test_a_regenerative_cooler_must_say_how_much_air_it_turns():
    class Ours(RegenerativeCooler):
        """No working fraction."""

    with pytest.raises(InputError, match="parameter 'working_fraction'"):
        load_system("precooling", cooler=Component(Ours))
