"""Limits on users' tables. Thirty years of hourly weather is 263,000 rows, and 50 MB as EPW."""

from iec_fmu.errors import InputError

MOST_BYTES = 250_000_000
MOST_ROWS = 2_000_000
MOST_COLUMNS = 1_000


def check_bytes(source: str, size: int, *, is_all: bool = True) -> None:
    """`is_all` is false if reading stopped at the limit."""
    if size > MOST_BYTES:
        held = f"holds {size / 1e6:,.0f} MB" if is_all else "is too large"
        raise InputError(
            f"{source} {held}, and the limit is {MOST_BYTES / 1e6:,.0f} MB. "
            "Keep only the rows and columns you need."
        )


def check_rows(source: str, rows: int) -> None:
    if rows > MOST_ROWS:
        raise InputError(
            f"{source} has {rows:,} rows, and the limit is {MOST_ROWS:,}. Split it into parts."
        )


def check_columns(source: str, columns: int) -> None:
    if columns > MOST_COLUMNS:
        raise InputError(
            f"{source} has {columns:,} columns, and the limit is {MOST_COLUMNS:,}. "
            "Put each quantity in one column, and keep only those you need."
        )
