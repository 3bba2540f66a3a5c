"""From a table with headers to records: which column holds what. Most formats end here."""

import re
from collections import defaultdict
from dataclasses import replace

import numpy as np

from iec_fmu.errors import InputError, unknown_name
from iec_fmu.tables import Column, Header, Table
from iec_fmu.tables.numbers import is_blank, is_number
from iec_fmu.units import unit_key
from iec_fmu.weather.dates import is_stamp, month_number
from iec_fmu.weather.names import OUTDOOR, TIME_PARTS, identify
from iec_fmu.weather.options import FLAG, HUMIDITIES, Options
from iec_fmu.weather.records import Records, Repairs, as_weather_table
from iec_fmu.weather.site import Site, site_of
from iec_fmu.weather.stamps import read_stamps
from iec_fmu.weather.units import QUANTITIES
from iec_fmu.weather.zones import Zone

_MOST_FOOTER_ROWS = 20


def _is_called(header: Header, name: str | None) -> bool:
    return name is not None and name.casefold() in (header.text.casefold(), header.name.casefold())


def is_wanted(header: Header, options: Options) -> bool:
    named = (
        options.time_column,
        options.dry_bulb_column,
        options.humidity_column,
        options.pressure_column,
    )
    return identify(header)[0] is not None or any(_is_called(header, name) for name in named)


def _named(table: Table, name: str) -> Column:
    for column in table.columns:
        if _is_called(column.header, name):
            return replace(column, header=identify(column.header)[1])
    raise unknown_name("column", name, _all_headers(table))


def _all_headers(table: Table) -> list[str]:
    return [header.text for header in table.headers if header.text]


def _humidity_kind(column: Column, options: Options) -> str:
    kind = options.humidity or identify(column.header)[0]
    if kind in HUMIDITIES:
        return kind
    if unit_key(options.humidity_unit or column.header.unit) in ("%", "fraction"):
        return "relative_humidity"
    raise InputError(
        f"Column '{column.header.text}' does not say which measure of humidity it holds. "
        f"Name it with {FLAG}humidity={HUMIDITIES[0]} (or {', '.join(HUMIDITIES[1:])})."
    )


def _by_role(table: Table, options: Options) -> dict[str, list[Column]]:
    roles: dict[str, list[Column]] = defaultdict(list)
    for column in table.columns:
        role, header = identify(column.header)
        if role:
            roles[role].append(replace(column, header=header))
    first = table.columns[0]
    if not identify(first.header)[0] and not is_number(first.cells[0]) and is_stamp(first.cells[0]):
        roles["stamp"].insert(0, first)
    # A second clock in UTC adds nothing to a local one that has its dates.
    local = [c for c in roles["stamp"] if not re.search(r"(?i)utc|gmt", c.header.text)]
    if any(re.search(r"\d[./-]\d.*\d:\d", column.cells[0]) for column in local):
        roles["stamp"] = local
    if options.time_column:
        roles["stamp"] = [_named(table, options.time_column)]
    if options.dry_bulb_column:
        roles["dry_bulb"] = [_named(table, options.dry_bulb_column)]
    if options.pressure_column:
        is_none = options.pressure_column == "none"
        roles["pressure"] = [] if is_none else [_named(table, options.pressure_column)]
    if options.humidity_column:
        column = _named(table, options.humidity_column)
        roles |= {key: [] for key in HUMIDITIES} | {_humidity_kind(column, options): [column]}
    return roles


def _chosen_column(table: Table, key: str, candidates: list[Column]) -> Column:
    outdoor = [column for column in candidates if OUTDOOR & set(column.header.words)]
    first, *others = outdoor or candidates
    for other in others:
        # The same quantity again in another unit, or a copy, leaves nothing to choose.
        units = {unit_key(first.header.unit), unit_key(other.header.unit)}
        is_converted = other.header.words == first.header.words and len(units - {""}) == 2
        if not is_converted and other.cells != first.cells:
            raise InputError(
                f"{table.source}: both '{first.header.text}' and '{other.header.text}' could be "
                f"the {QUANTITIES[key].label}. Rename one, or choose with "
                f"{FLAG}{'humidity' if key in HUMIDITIES else key}_column=NAME."
            )
    return first


def _without_blank_ends(table: Table, repairs: Repairs) -> Table:
    """Cut off first and last rows that have nothing, not even a time, but perhaps their number."""
    used = [column for column in table.columns if identify(column.header)[0]]

    def is_filled(row: int) -> bool:
        return not all(is_blank(column.cells[row]) for column in used)

    rows = range(len(table))
    first = next(filter(is_filled, rows), 0)
    last = next(filter(is_filled, reversed(rows)), rows[-1])
    blank = np.array([*rows[:first], *rows[last + 1 :]])
    repairs.count_rows("Left out {} with no values", table, blank)
    return table.only_rows(np.arange(first, last + 1)) if blank.size else table


def _without_footer(table: Table, options: Options, repairs: Repairs) -> Table:
    """Cut off totals and remarks: last rows that have words, or nothing, in place of a time."""
    roles = _by_role(table, options)
    timing = [column for key in ("stamp", *TIME_PARTS) for column in roles[key]]

    def is_timed(cell: str) -> bool:
        return is_stamp(cell) or bool(re.fullmatch(r"[\W\d]*\d[\W\d]*", cell) or month_number(cell))

    def is_footer(row: int) -> bool:
        is_total = re.match(r"(?i)\s*(total|sum|mean|average)", table.columns[0].cells[row])
        return bool(is_total) or not any(is_timed(column.cells[row]) for column in timing)

    count = len(table)
    while timing and count > 0 and is_footer(count - 1):
        count -= 1
        if count == 0 or len(table) - count > _MOST_FOOTER_ROWS:
            return table
    repairs.count_rows(
        "Ignored {} without a time below the data", table, np.arange(count, len(table))
    )
    return table.first_rows(count)


def air_columns(table: Table, options: Options, repairs: Repairs) -> dict[str, Column]:
    """The dry bulb, the humidities and any pressure at the site, by quantity."""
    roles = _by_role(table, options)
    columns = {key: _chosen_column(table, key, roles[key]) for key in QUANTITIES if roles[key]}
    for keys, what, option in (
        (("dry_bulb",), "dry bulb temperature", "dry_bulb_column"),
        (HUMIDITIES, "relative humidity, dew point, wet bulb or humidity ratio", "humidity_column"),
    ):
        if not columns.keys() & keys:
            found = ", ".join(f"'{text[:40]}'" for text in _all_headers(table)[:20])
            raise InputError(
                f"{table.source} has no column that is recognised as {what}: it has {found}. "
                f"Name the column with {FLAG}{option}=NAME."
            )
    if "pressure" not in columns and options.pressure_column is None:
        reduced = [column.header.text for column in roles["sea_level_pressure"]]
        repairs.extend(
            f"Column '{text}' is a sea-level pressure and not the site's, so it was not used. To "
            f"use it anyway, give {FLAG}pressure_column=NAME."
            for text in reduced[:1]
        )
        repairs.extend(
            f"Column '{text}' was not recognised as the pressure at the site. "
            f"If it is, name it with {FLAG}pressure_column=NAME."
            for text in _all_headers(table)
            if not reduced and re.search(r"(?i)press|baro|hpa|mbar|inhg", text)
        )
    return columns


def read_columns(
    table: Table,
    kind: str,
    options: Options,
    repairs: Repairs,
    site: Site | None = None,
    zone: Zone | None = None,
    mark: str | None = None,
) -> Records:
    """`kind` is the format's name. `mark` is the point of its step that the format stamps."""
    table = as_weather_table(table, options)
    table = _without_footer(_without_blank_ends(table, repairs), options, repairs)
    site = site or site_of(table)
    zone = replace(zone or Zone(), longitude=site.longitude)
    columns, roles = air_columns(table, options, repairs), _by_role(table, options)
    parts = {key: roles[key][0] for key in TIME_PARTS if roles[key]}
    stamps = read_stamps(table, roles["stamp"], parts, options, repairs, zone)
    if mark == "middle" and stamps.mark == "end":
        mark = None
    stamps = replace(stamps, mark=stamps.mark if options.step_s else mark or stamps.mark)
    return Records(kind, table, stamps, columns, site.place, site.elevation, site.latitude)
