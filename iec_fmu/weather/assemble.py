"""From any format's records to `Weather`, with the same checks and repairs for all."""

from dataclasses import replace

import numpy as np

from iec_fmu.errors import InputError
from iec_fmu.weather.airport_reports import hourly
from iec_fmu.weather.calendar import HOUR
from iec_fmu.weather.fahrenheit import sign_of_fahrenheit
from iec_fmu.weather.humidity import read_humidity_ratio
from iec_fmu.weather.missing import has_air
from iec_fmu.weather.options import FLAG, Options
from iec_fmu.weather.pressure import read_pressure
from iec_fmu.weather.readings import Reader, Reading
from iec_fmu.weather.records import Records, Repairs
from iec_fmu.weather.series import Weather
from iec_fmu.weather.timeline import Timeline, build_timeline
from iec_fmu.weather.zones import time_zone_warning


def _without_empty_ends(records: Records, timeline: Timeline, repairs: Repairs) -> Timeline:
    """Leave out first and last steps that are blank, or hold only codes for too long to fill."""
    steps = len(timeline.time)
    first, stop = 0, steps
    for counting_codes, most_hours in ((True, 0.0), (False, timeline.max_gap_hours)):
        has_any = np.logical_or(*has_air(records, counting_codes=counting_codes))
        given = np.flatnonzero(timeline.spread(has_any) == 1)
        if given.size < 2:
            continue
        if given[0] * timeline.step > most_hours * HOUR:
            first = given[0]
        if (steps - 1 - given[-1]) * timeline.step > most_hours * HOUR:
            stop = given[-1] + 1
    for end, rows in (("start", timeline.rows[:first]), ("end", timeline.rows[stop:])):
        sentence = f"Left out {{}} with no temperature or humidity at the {end}"
        repairs.count_rows(sentence, records.table, rows[rows >= 0])
    return replace(timeline, time=timeline.time[first:stop], rows=timeline.rows[first:stop])


def _dry_bulb(reader: Reader) -> Reading:
    records, given = reader.records, reader.options.temperature_unit
    sign = None if given else sign_of_fahrenheit(records)
    reading = reader.read("dry_bulb", "°F" if sign else given)
    if reading is None:
        raise InputError(
            f"{records.table.where(0)}: the dry bulb is missing from here to the end. Supply the "
            "values; if they are formulas, save the workbook from a spreadsheet program."
        )
    if sign:
        reader.repairs.append(
            f"Column '{records.columns['dry_bulb'].header.text}' has no unit, and was read as °F: "
            f"{sign}. If that is wrong, give {FLAG}temperature_unit=UNIT."
        )
    reader.repairs.extend(reading.notes)
    return reading


def assemble(name: str, records: Records, options: Options, repairs: Repairs) -> Weather:
    if records.is_airport:
        records = hourly(records, repairs)
    timeline = _without_empty_ends(records, build_timeline(records, options, repairs), repairs)
    reader = Reader(records, timeline, options, repairs)
    reading = _dry_bulb(reader)
    dry_bulb = timeline.filled(reading.values, "dry bulb", repairs)
    if records.stamps.may_be_utc:
        repairs.extend(time_zone_warning(timeline.time, timeline.step, dry_bulb))
    pressure, pressure_source = read_pressure(reader)
    ratio, humidity_sources = read_humidity_ratio(reader, dry_bulb, pressure, reading.unit.symbol)
    return Weather(
        name=name,
        time=timeline.time,
        step_s=float(timeline.step),
        dry_bulb_C=dry_bulb,
        humidity_ratio=ratio,
        pressure_Pa=pressure,
        repairs=tuple(repairs),
        format=records.format,
        location=records.location,
        columns={
            "time": "the file's dates" if records.stamps.has_own_years else "a nominal year",
            "dry_bulb": reader.describe("dry_bulb", reading),
            **humidity_sources,
            "pressure": pressure_source,
        },
    )
