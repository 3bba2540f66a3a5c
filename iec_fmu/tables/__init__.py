"""The one reader of users' tables: CSV and xlsx files as people save them, and pandas tables."""

from iec_fmu.tables.finding import find_table
from iec_fmu.tables.headers import Header
from iec_fmu.tables.reading import frame_table, read_table
from iec_fmu.tables.rows import take_columns
from iec_fmu.tables.sheets import Sheet, open_sheets
from iec_fmu.tables.table import Column, Table

__all__ = [
    "Column", "Header", "Sheet", "Table",
    "find_table", "frame_table", "open_sheets", "read_table", "take_columns",
]  # fmt: skip
