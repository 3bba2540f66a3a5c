"""Weather for annual runs: the bundled climates, and users' own files and tables."""

from iec_fmu.weather.bundled import CLIMATES
from iec_fmu.weather.load import load_weather
from iec_fmu.weather.series import Weather

__all__ = ["CLIMATES", "Weather", "load_weather"]
