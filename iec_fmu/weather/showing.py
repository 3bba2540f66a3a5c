"""What was read from a weather file, as tables for the console and for notebooks."""

from iec_fmu.core.showing import Table
from iec_fmu.units import Display
from iec_fmu.weather.series import Weather


def summary_tables(weather: Weather, units: str = "si") -> list[Table]:
    summary, display = weather.summary(), Display(units)
    facts = {
        "Format": weather.format,
        "Location": weather.location,
        "Period": f"{summary['start']} to {summary['end']}".replace("T", " "),
        "Steps": f"{len(weather):,} of {weather.step_s:g} s ({summary['hours']:,.6g} hours)",
    }
    facts |= {key.replace("_", " ").capitalize(): text for key, text in weather.columns.items()}
    rows = []
    for label, unit, values in (
        ("Dry bulb", "°C", weather.dry_bulb_C),
        ("Humidity ratio", "g/kg", 1000.0 * weather.humidity_ratio),
        ("Pressure", "Pa", weather.pressure_Pa),
    ):
        shown = display.of(unit, label)
        extremes = values.min(), values.mean(), values.max()
        rows.append([label, shown.label, *(shown(float(value)) for value in extremes)])
    return [
        Table(weather.name, ["Item", "Read as"], [row for row in facts.items() if row[1]]),
        Table("Outdoor air", ["Quantity", "Unit", "Lowest", "Mean", "Highest"], rows),
    ]
