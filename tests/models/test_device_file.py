from dataclasses import replace
from pathlib import Path

import pytest

from iec_fmu import InputError, catalog, load_device, save_device

STORED = Path(__file__).parent.parent / "stored" / "format_1"
TEXT = (STORED / "our_core.toml").read_text(encoding="utf-8")


def load(tmp_path, content):
    path = tmp_path / "mine.toml"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return load_device(path)


def test_a_stored_format_1_file_keeps_its_meaning():
    device = load_device(STORED / "our_core.toml")
    expected = {
        "gap": 0.0035, "channel_pairs": 80, "nusselt": 9.125, "wettability": 0.8, "spray": 0.9,
        "plate_length": 0.4, "primary_in.m_flow": 0.25, "primary_in.forward.T": 308.65,
        "primary_in.forward.X_w": 0.012 / 1.012, "secondary_in.p": 84e3,
        "secondary_in.forward.T": 297.15,
    }  # fmt: skip
    assert {name: device.values[name] for name in expected} == pytest.approx(expected)
    assert device.design_air("secondary_in").wet_bulb == pytest.approx(17)
    assert (device.name, device.model.chosen["cells"]) == ("our_core", 8)
    assert device.source == "Drawing 12, C:\\plans"


def test_a_stored_regression_keeps_its_meaning():
    """By hand: 2 + 0.3·35 + 0.4·25 + 0.01·35·10 − 1·1 + 0.002·25², in °C and g/kg."""
    result = load_device(STORED / "our_regression.toml")()
    assert result.primary_out.dry_bulb == pytest.approx(26.25)
    assert result.range_excess == 0


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_any_ordinary_way_of_saving_gives_the_same_device(tmp_path, encoding, line_end):
    device = load(tmp_path, TEXT.replace("\n", line_end).encode(encoding))
    assert device.values == load_device(STORED / "our_core.toml").values
    assert device.description == "Our 3.5 mm core, für 35 °C"


def test_pasted_spaces_mixed_encodings_and_foreign_comments_are_read(tmp_path):
    content = TEXT.replace(" = ", "\xa0=\xa0").encode().replace("ü".encode(), b"\xfc")
    device = load(tmp_path, content + "# пластина".encode("cp1251"))
    assert (device.values["gap"], device.description) == (0.0035, "Our 3.5 mm core, für 35 °C")


@pytest.mark.parametrize(
    ("word", "encoding"), [("пластина", "cp1251"), ("熱交換器の表", "cp932"), ("밂믓뇔", "cp949")]
)
def test_text_in_an_unknown_code_page_is_refused(tmp_path, word, encoding):
    with pytest.raises(InputError, match="Save the file as UTF-8"):
        load(tmp_path, f'model = "fan"\ndescription = "{word}"'.encode(encoding))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("nusselt", "nuselt", "Did you mean 'nusselt'"),
        ("[parameters]", "[parameter]", "Did you mean 'parameters'"),
        ("wet_bulb_C", "wetbulb", "Did you mean 'wet_bulb_C'"),
        ("design.primary_in", "design.primary", "Did you mean 'primary_in'"),
        ("condensing_crossflow", "condensing_cross", "Did you mean 'condensing_crossflow'"),
        ("condensing_crossflow", "models\\new.py", "Write a path with '/'"),
        ("format = 1", "format = 2", "Upgrade iec-fmu"),
        ("format = 1", "format = true", "Write format = 1"),
        ("9.125", "9,125", "decimal point"),
        ("9.125", '"9,125"', "decimal point"),
        ("9.125", "nan", "outside the allowed range"),
        ("9.125", "9" * 400, "too large|outside"),
        ("9.125", "9" * 5000, "not valid TOML"),
        ("9.125", "[9, 10]", "single number"),
        ("9.125", "2024-05-01", "must be a number"),
        ('"3.5 mm"', "3.5", "If that is 3.5 mm"),
        ("35.5", "true", "single number"),
        ("35.5", "308.65", "If that is 308.65 K"),
        ("wet_bulb_C = 17", "", "exactly one of"),
        ("m_flow = 0.2\n", "", "needs m_flow"),
        ("# As a user", "#" * 1_000_001, "over 1 MB"),
    ],
    ids=lambda text: text[:20],
)
def test_a_fault_is_named_with_its_file(tmp_path, old, new, message):
    with pytest.raises(InputError, match=rf"^mine\.toml: .*({message})"):
        load(tmp_path, TEXT.replace(old, new))


@pytest.mark.parametrize("name", catalog.device_files())
def test_a_saved_device_reads_back_the_same(tmp_path, name):
    text = 'Ünit "7" \\ <b>\n[parameters]\n# 冷'
    device = replace(load_device(name), description=text, source=text)
    save_device(device, tmp_path / "copy.toml")
    copy = load_device(tmp_path / "copy.toml")
    assert dict(copy.values) == pytest.approx(dict(device.values), rel=1e-12)
    assert (copy.model.structure(), copy.description) == (device.model.structure(), text)


def test_a_users_model_is_found_from_where_the_file_is_saved(tmp_path):
    (tmp_path / "half.py").write_text(
        "from iec_fmu.models.air_handling import splitter\nclass Half(splitter.Splitter): pass\n"
    )
    save_device(load_device(tmp_path / "half.py", fraction=0.25), tmp_path / "sub" / "half.toml")
    assert 'model = "../half.py"' in (tmp_path / "sub" / "half.toml").read_text(encoding="utf-8")
    assert load_device(tmp_path / "sub" / "half.toml")().outlet_a.m_flow == pytest.approx(0.25)


def test_a_design_point_takes_an_elevation_and_a_volume_flow(tmp_path):
    path = tmp_path / "high.toml"
    air = 'm_flow = "3600 m3/h"\np = "5280 ft"\ndry_bulb_C = "95 F"\nrelative_humidity = "20 %"'
    path.write_text(f'model = "cooling_coil"\n[design.inlet]\n{air}')
    inlet = catalog.load_device(path).design_air("inlet")
    assert (inlet.p, inlet.dry_bulb) == pytest.approx((83430, 35), rel=1e-3)
    assert inlet.m_flow == pytest.approx(inlet.density)
