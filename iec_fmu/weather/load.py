"""From whatever the user gives as weather to `Weather`."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from iec_fmu.errors import InputError, unknown_name
from iec_fmu.weather.bundled import CLIMATES, load_climate
from iec_fmu.weather.series import Weather


def load_weather(source: Any, /, **options: Any) -> Weather:
    """Read a bundled climate by name, a weather file, or a pandas table.

    Files may be EPW, TMY3, NSRDB, Modelica .mos, or any CSV or xlsx table with a time, a dry bulb
    and a humidity. `options` settle what a file leaves open, such as `date_order="dmy"`,
    `humidity_unit="fraction"` or `elevation=1650`; docs/weather.md lists them.
    """
    if isinstance(source, str) and source.lower() in CLIMATES:
        source = load_climate(source.lower())
    if isinstance(source, Weather) and not options:
        return source
    # Imported here so that a run on a bundled climate does not pay for the readers.
    from iec_fmu.weather import formats
    from iec_fmu.weather.options import check_options

    checked = check_options(options)
    if isinstance(source, Weather):
        unused = (
            f"The weather options ({', '.join(options)}) only apply to files, and were not used."
        )
        return replace(source, repairs=(*source.repairs, unused))
    if isinstance(source, str | os.PathLike):
        path = Path(os.path.expanduser(source))
        if os.path.exists(path) and str(source):
            return formats.read_file(path, checked)
        if path.suffix or len(path.parts) > 1:
            raise InputError(
                f"There is no weather file '{source}'. "
                f"Check the path, or use a bundled climate: {', '.join(CLIMATES)}."
            )
        raise unknown_name("climate or weather file", str(source), CLIMATES)
    if hasattr(source, "columns") and hasattr(source, "index"):
        return formats.read_frame(source, checked)
    raise InputError(
        f"Weather cannot be read from a {type(source).__name__}. "
        "Give the name of a bundled climate, a path, or a pandas DataFrame."
    )
