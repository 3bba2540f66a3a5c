"""From whatever the user gives as weather to `Weather`."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from iec_fmu.errors import InputError, unknown_name
from iec_fmu.weather.bundled import CLIMATES, load_climate
from iec_fmu.weather.formats.regular_epw import read_regular_epw
from iec_fmu.weather.series import Weather


def load_weather(source: Any, /, **options: Any) -> Weather:
    """Read a bundled climate by name, a weather file, or a pandas table.

    Files may be EPW, an airport's records, any CSV or xlsx table with a time, a dry bulb and a
    humidity, and more. `options` say how to read an ambiguous file, as in `date_order="dmy"`,
    `humidity_unit="fraction"` or `elevation=1650`; docs/weather.md lists the formats and options.
    """
    if isinstance(source, str) and source.lower() in CLIMATES:
        source = load_climate(source.lower())
    if isinstance(source, Weather) and not options:
        return source
    is_path = isinstance(source, str | os.PathLike)
    if is_path and not options and (year := read_regular_epw(Path(os.path.expanduser(source)))):
        return replace(year, path=os.path.abspath(os.path.expanduser(source)))
    # Imported here so that a run on a bundled climate or a plain EPW does not pay for the readers.
    from iec_fmu.weather.formats import detect
    from iec_fmu.weather.options import check_options

    checked = check_options(options)
    if isinstance(source, Weather):
        unused = (
            f"The weather options ({', '.join(options)}) only apply to files, and were not used."
        )
        return replace(source, repairs=(*source.repairs, unused))
    if is_path:
        path = Path(os.path.expanduser(source))
        if os.path.exists(path) and str(source):
            return replace(detect.read_file(path, checked), path=os.path.abspath(path))
        if path.suffix or len(path.parts) > 1:
            raise InputError(
                f"There is no weather file '{source}'. "
                f"Check the path, or use a bundled climate: {', '.join(CLIMATES)}."
            )
        raise unknown_name("climate or weather file", str(source), CLIMATES)
    if hasattr(source, "columns") and hasattr(source, "index"):
        return detect.read_frame(source, checked)
    raise InputError(
        f"Weather cannot be read from an object of type {type(source).__name__}. "
        "Give the name of a bundled climate, a path, or a pandas DataFrame."
    )
