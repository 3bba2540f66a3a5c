import pytest

from iec_fmu import InputError, Parameter
from iec_fmu.studies.ranges import read_numbers

GAP = Parameter("gap", "m", 0.003, (0, 1), "")
SET_POINT = Parameter("T", "K", 290, (0, 400), "")


@pytest.mark.parametrize(
    ("text", "variable", "expected"),
    [
        ("2,3,9mm", GAP, [0.002, 0.003, 0.009]),
        ("2 mm, 1cm", GAP, [0.002, 0.01]),
        ("0.002,0.01", GAP, [0.002, 0.01]),
        ("2mm..9mm:8", GAP, [n / 1000 for n in range(2, 10)]),
        ("9..7 mm:3", GAP, [0.009, 0.008, 0.007]),
        ("-5..5C:3", SET_POINT, [268.15, 273.15, 278.15]),
        ("4", None, [4]),
    ],
)
def test_lists_and_ranges(text, variable, expected):
    assert read_numbers("v", text, variable) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2mm..9mm", "LOW..HIGH:COUNT"),
        ("2:1:9", "LOW..HIGH:COUNT"),
        ("2..9:1", "LOW..HIGH:COUNT"),
        ("2..9:1mm", "LOW..HIGH:COUNT"),
        ("2...9:3", "not a range"),
        ("1..2:999999999", "at most 100,000"),
        ("0,004", "decimal comma"),
        ("2mm,3", "Only some"),
        ("2,,3", "not a number"),
        ("2kg", "does not fit"),
        ("nan,1", "finite"),
    ],
)
def test_what_could_be_misread_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read_numbers("gap", text, GAP)
