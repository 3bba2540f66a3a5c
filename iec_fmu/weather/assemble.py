"""From any format's records to `Weather`, with the same checks and repairs for all."""

import numpy as np

from iec_fmu.errors import InputError
from iec_fmu.physics.moist_air import pressure_at_elevation
from iec_fmu.weather.humidity import read_humidity_ratio
from iec_fmu.weather.options import FLAG, Options
from iec_fmu.weather.readings import Reader
from iec_fmu.weather.records import Records, Repairs
from iec_fmu.weather.series import Weather
from iec_fmu.weather.timeline import build_timeline

_USUAL_PRESSURE_SPREAD = 0.05  # of the standard atmosphere: about 400 m of elevation


def _pressure(reader: Reader) -> tuple[np.ndarray, str]:
    options, repairs, elevation = reader.options, reader.repairs, reader.elevation
    steps, standard = len(reader.timeline.time), pressure_at_elevation(elevation or 0.0)
    is_given = "pressure" in reader.records.columns and options.pressure_column != "none"
    reading = reader.read("pressure", options.pressure_unit) if is_given else None
    if reading is None:
        if elevation is None:
            repairs.append(
                f"There is no pressure and no elevation, so sea level was assumed for all "
                f"{steps:,} steps. Give the site's height in m with {FLAG}elevation=HEIGHT."
            )
        else:
            repairs.append(
                f"Took the pressure for all {steps:,} steps from the elevation of "
                f"{elevation:g} m: {standard:,.0f} Pa."
            )
        return np.full(steps, standard), f"the standard atmosphere at {elevation or 0.0:g} m"
    repairs.extend(reading.notes)
    pressure = reader.timeline.filled(reading.values, "pressure", repairs)
    if elevation is not None and abs(pressure.mean() / standard - 1.0) > _USUAL_PRESSURE_SPREAD:
        repairs.append(
            f"The mean pressure of {pressure.mean():,.0f} Pa was kept, although {standard:,.0f} Pa "
            f"is usual at {elevation:g} m. If it is corrected to sea level, use the elevation "
            f"with {FLAG}pressure_column=none."
        )
    return pressure, reader.describe("pressure", reading)


def assemble(name: str, records: Records, options: Options, repairs: Repairs) -> Weather:
    timeline = build_timeline(records, options, repairs)
    reader = Reader(records, timeline, options, repairs)
    reading = reader.read("dry_bulb", options.temperature_unit)
    if reading is None:
        raise InputError(
            f"{records.table.where(0)}: the dry bulb is missing from here to the end. Supply the "
            "values; if they are formulas, save the workbook from a spreadsheet program."
        )
    repairs.extend(reading.notes)
    dry_bulb = timeline.filled(reading.values, "dry bulb", repairs)
    pressure, pressure_source = _pressure(reader)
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
