import gzip
import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

from iec_fmu.errors import InputError
from iec_fmu.tables import Header, limits, read_table
from iec_fmu.units import unit_key

ROWS = [
    ["Test", "primary_in T [°C]", "primary_in W (g/kg)", "p_Pa"],
    ["A", "35.5", "10.125", "101325"],
    ["B", "-2.25", "1.5", "99000.5"],
    ["C", "30", "", "100000"],
]
VALUES = [[35.5, -2.25, 30], [10.125, 1.5, np.nan], [101325, 99000.5, 100000]]


def joined(separator=",", cell=str, rows=ROWS):
    return "\n".join(separator.join(map(cell, row)) for row in rows) + "\n"


def workbook(*sheets):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for number, rows in enumerate(sheets, 1):
        sheet = book.create_sheet(f"Run {number}")
        for row in rows:
            sheet.append(row)
    book.save(saved)
    return saved.getvalue()


def read(tmp_path, content, *arguments, **options):
    path = tmp_path / "points.csv"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read_table(path, *arguments, **options)


def assert_clean(table):
    assert [(c.header.name, unit_key(c.header.unit)) for c in table.columns] == [
        ("Test", ""), ("primary_in T", "c"), ("primary_in W", "g/kg"), ("p", "pa"),
    ]  # fmt: skip
    np.testing.assert_array_equal([table.numbers(c) for c in table.columns[1:]], VALUES)


CLEAN = joined()
TYPED = [ROWS[0], *([row[0], *(float(c) if c else None for c in row[1:])] for row in ROWS[1:])]
ENCODINGS = "utf-8 utf-8-sig utf-16 utf-16-be utf-32 latin-1 cp850 mac-roman gbk cp932"
SAVED_AS = {encoding: CLEAN.encode(encoding) for encoding in ENCODINGS.split()} | {
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": joined("\t"),
    "bars": joined("|"),
    "spaces after commas": joined(", "),
    "decimal commas": joined(";").replace(".", ","),
    "quoted decimal commas": joined(",", lambda cell: f'"{cell.replace(".", ",")}"'),
    "sep line": "sep=;\n" + joined(";"),
    "whole lines quoted": "".join(f'"{line}"\n' for line in CLEAN.splitlines()),
    "thousands": CLEAN.replace("101325", '"101,325"').replace("99000.5", '"99,000.5"'),
    "thousands with dots": joined(";").replace(".", ",").replace("101325", "101.325"),
    "thousands with spaces": CLEAN.replace("101325", "101\u202f325"),
    "minus sign": CLEAN.replace("-", "−"),
    "titles": 'Rig 2; 5" duct\nDate:,2021-07-12\n\n' + CLEAN,
    "empty rows and columns": "".join(f",{line},,\n,,,,,,\n" for line in CLEAN.splitlines()),
    "comment and footnote": CLEAN.replace("B,", "# pump off, 3\nB,") + "Measured by the lab\n",
    "header repeated": joined(rows=[*ROWS[:2], ROWS[0], *ROWS[2:]]),
    "header on two lines": CLEAN.replace("primary_in T [°C]", '"primary_in T\n[°C]"'),
    "units row": joined(
        rows=[["Test", "primary_in T", "primary_in W", "p"], ["", "°C", "[g/kg]", "Pa"], *ROWS[1:]]
    ),
    "units in cells": CLEAN.replace("35.5", "35.5 °C"),
    "gzip": gzip.compress(CLEAN.encode()),
    "200 titles": "Remark\n\n" * 200 + CLEAN,
    "xlsx": workbook(TYPED),
    "xlsx of text": workbook([["Rig 2"], [], *ROWS]),
    "xlsx in column A": workbook([[line] for line in CLEAN.splitlines()]),
    "xlsx with notes": workbook([["Notes", "none"]], TYPED),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_every_way_of_saving_gives_the_same_table(tmp_path, form):
    assert_clean(read(tmp_path, SAVED_AS[form]))


def test_a_pandas_table():
    assert_clean(read_table(pd.DataFrame(TYPED[1:], columns=TYPED[0]).set_index("Test")))


def test_recognised_headers_outrank_a_wider_title(tmp_path):
    table = read(tmp_path, "a,b,c,d,e,f\n" + CLEAN, lambda header: "primary" in header.words)
    assert_clean(table)
    assert table.titles == [(1, list("abcdef"))]


def test_lines_are_counted_as_an_editor_counts_them(tmp_path):
    text = 'Rig\x85 2\x0c\n\nname,"x\n[m]"\n\n"a\nb",1\nc,two\nd,3\n'
    table = read(tmp_path, text)
    assert list(table.lines) == [6, 8, 9]
    with pytest.raises(InputError, match=r"'points\.csv', line 8: 'two' in column 'x \[m\]'"):
        table.numbers(table.columns[1])


@pytest.mark.parametrize(
    ("text", "name", "unit"),
    [
        ("primary_in W", "primary_in W", ""), ("primary_in T", "primary_in T", ""),
        ("primary_in_T_degC", "primary_in_T", "degC"), ("primary_in °C", "primary_in", "°C"),
        ("Flow (design) [m³/h]", "Flow (design)", "m³/h"), ("Q_total (W)", "Q_total", "W"),
        ("gap/mm", "gap", "mm"), ("# eps_wb [-]", "eps_wb", "-"), ("T, Â°F", "T", "°F"),
    ],
)  # fmt: skip
def test_units_in_headers(text, name, unit):
    assert Header.parse(text) == Header(text, name, unit)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("a;b\n1,234;0,5", 1.234), ("a;b\n1.234;0,5", 1234), ("a;b\n1,234;0.5", 1234),
        ("a,b\n1.234,5", 1.234), ("a;b\n0,234;5", 0.234), ("a;b\n1.234.567;5", 1_234_567),
        ("a;b\n1'234.5;5", 1234.5), ("a;b\n1,5E-3;5", 0.0015),
    ],
)  # fmt: skip
def test_the_rest_of_the_table_explains_a_doubtful_mark(tmp_path, text, value):
    table = read(tmp_path, text)
    assert table.numbers(table.columns[0])[0] == value


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("a;b\n998;1\n1.050;2", [998, 1050]), ("a,b\n998,1\n1.050,2", [998, 1050]),
        ('a,b\n998,1\n"1,050",2', [998, 1050]), ("a;b\n3.000;998\n4.000;1.050", [3000, 4000]),
        ("a,b\n0,1\n1.050,2", [0, 1.05]), ("a,b\n250,1\n250.125,2", [250, 250.125]),
        ("a;T [°C]\n3.125;25.125\n4.000;26.000", [3.125, 4]),
        ("a [kW],b\n3.000,1\n4.000,2", [3, 4]),
        ("a;b\n$0.12;1\n($0.02);2\n-$1,200.5;3", [0.12, -0.02, -1200.5]),
        ("a;b\n0,12 €;1\n1.050 €;2", [0.12, 1050]),
    ],
)  # fmt: skip
def test_the_whole_column_decides_what_groups_thousands(tmp_path, text, values):
    table = read(tmp_path, text)
    assert table.numbers(table.columns[0]).tolist() == values


@pytest.mark.parametrize(
    "text",
    [
        "a;b\n3.000;35\n4.000;35", "a\tb\n1.102\t35\n1.304\t35",
        "a [m3/h],b\n3.000,35\n4.000,35", "a,b\n998,1\n1.102,2",
    ],
)  # fmt: skip
def test_a_doubtful_point_needs_the_option(tmp_path, text):
    table = read(tmp_path, text)
    with pytest.raises(InputError, match="thousands"):
        table.numbers(table.columns[0])
    table = read(tmp_path, text, decimal="comma")
    assert table.numbers(table.columns[0])[1] > 1000


def test_a_doubtful_comma_needs_the_option(tmp_path):
    table = read(tmp_path, "a;b\n1,234;5")
    with pytest.raises(InputError, match=r"line 2.*--decimal=comma"):
        table.numbers(table.columns[0])
    for decimal, value in (("comma", 1.234), ("point", 1234)):
        table = read(tmp_path, "a;b\n1,234;5", decimal=decimal)
        assert table.numbers(table.columns[0])[0] == value


def test_a_number_cell_is_never_regrouped(tmp_path):
    table = read(tmp_path, workbook([["a", "b"], [1.234, "0,5"]]))
    assert [table.numbers(column)[0] for column in table.columns] == [1.234, 0.5]


def test_a_fraction_among_per_cent_cells_is_not_taken_for_one(tmp_path):
    table = read(tmp_path, "a,RH\n1,55%\n2,0.6\n")
    with pytest.raises(InputError, match="'55%'"):
        table.numbers(table.columns[1])


def test_two_sheets_of_data_need_the_option(tmp_path):
    content = workbook(TYPED[:2], TYPED)
    with pytest.raises(InputError, match="--sheet=NAME"):
        read(tmp_path, content)
    with pytest.raises(InputError, match="Did you mean 'Run 2'"):
        read(tmp_path, content, sheet="run2")
    assert_clean(read(tmp_path, content, sheet="Run 2"))


def zipped(text):
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("points.csv", text)
    return saved.getvalue()


UNREADABLE = {
    "is empty": b" \n,,\n",
    "no rows of data": joined(rows=ROWS[:1]),
    "no header": "1,2\n3,4\n",
    "old xls": b"\xd0\xcf\x11\xe0" + bytes(100),
    "gzip file that is damaged": gzip.compress(CLEAN.encode())[:-12],
    "Unzip it": zipped(CLEAN),
    "damaged workbook": workbook(TYPED)[:-200],
    "not text": bytes(range(256)),
    "line 3: there are 5 values but only 4 headers": CLEAN.replace("-2.25", "-2,25"),
    "line 5: a second header": CLEAN + CLEAN.replace("p_Pa", "p_kPa"),
}


@pytest.mark.parametrize("cause", UNREADABLE)
def test_unreadable_files_name_the_cause(tmp_path, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, UNREADABLE[cause])


@pytest.mark.parametrize("content", [CLEAN, SAVED_AS["xlsx"]], ids=["csv", "xlsx"])
@pytest.mark.parametrize("limit", ["MOST_BYTES", "MOST_ROWS", "MOST_COLUMNS"])
def test_limits(tmp_path, monkeypatch, content, limit):
    monkeypatch.setattr(limits, limit, 3)
    with pytest.raises(InputError, match="the limit is"):
        read(tmp_path, content)


def test_the_size_limit_applies_to_an_archive_once_unpacked(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MOST_BYTES", 10_000)
    with pytest.raises(InputError, match="unpacked"):
        read(tmp_path, zipped("0" * 20_000))
