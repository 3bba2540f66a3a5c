"""Made-up weather, written as each format's source writes it."""

import json
from datetime import timedelta

from tests.weather.samples import csv_text

HOUR, MINUTE = timedelta(hours=1), timedelta(minutes=1)


def fahrenheit(t):
    return round(1.8 * t + 32, 6)


def tenths(value):
    return round(10 * value)


def asos(made, ahead=lambda s: 0, minute=53):
    """`made` is in UTC, and the stamps are `ahead` of it."""

    def row(s):
        utc = s.start + minute * MINUTE
        air = f"{fahrenheit(s.t)},{fahrenheit(s.dew)},{s.t},29.92"
        return f"QQQ,{utc + ahead(s) * HOUR:%Y-%m-%d %H:%M},-105,350,{air},KQQQ {utc:%d%H%M}Z CLR"

    return csv_text(made, "station,valid,lon,elevation,tmpf,dwpf,tmpc,alti,metar", row)


def lcd(made, version=1):
    degrees, pascals = (fahrenheit, 3386.38864034) if version == 1 else (float, 100)

    def row(s):
        time = f"{s.start + 54 * MINUTE:%Y-%m-%dT%H:%M:%S}"
        summary = f"\n1,{s.start:%Y-%m-%d}T23:59:00,SOD  ,,,,55" * (s.start.hour == 23)
        return f"1,{time},FM-15,{degrees(s.dew)},{degrees(s.t)},{s.p / pascals},{summary}"

    header = (
        "STATION,DATE,REPORT_TYPE,HourlyDewPointTemperature,HourlyDryBulbTemperature,"
        "HourlyStationPressure,DailyAverageDryBulbTemperature"
    )
    return csv_text(made, header, row)


def qclcd(made):
    def row(s):
        air = f"{fahrenheit(s.t)},{s.t:.0f},{fahrenheit(s.dew)},{s.p / 3386.38864034}"
        return f"1,{s.start + 54 * MINUTE:%Y%m%d,%H%M},{air}"

    names = "WBAN,Date,Time,DryBulbFarenheit,DryBulbCelsius,DewPointFarenheit,StationPressure"
    return csv_text(made, names, row)


def isd_lite(made):
    def row(s):
        fields = tenths(s.t), tenths(s.dew), 10130, 200, 31, -9999, 0, -9999
        return f"{s.start:%Y %m %d %H}" + "".join(f"{field:6}" for field in fields)

    return "\n".join(map(row, made)) + "\n"


def wunderground(made, summer=lambda s: True):
    """`made` is in Central Standard Time. Each day has its own header."""
    lines = []
    for index, s in enumerate(made):
        time, zone = s.start + 51 * MINUTE, "CDT" if summer(s) else "CST"
        if index % 24 == 0:
            lines += ["", f"Time{zone},TemperatureC,Dew PointC,Sea Level PressurehPa,DateUTC<br />"]
        clock = f"{time + summer(s) * HOUR:%I:%M %p}"
        lines.append(f"{clock},{s.t},{s.dew},1013,{time + 6 * HOUR}<br />")
    return "\n".join([*lines, "<!-- 0.1:0 -->"])


def tmy2(made):
    def row(s):
        time = f" 77{s.start:%m%d}{s.start.hour + 1:02}"
        air = f"{tenths(s.t):04}A7{tenths(s.dew):04}A7{round(s.rh):03}A7{round(s.p / 100):04}A7"
        wind = "180A7020A70161A777777A70999999999010F8060F8000A788E7"
        return f"{time}00000000{'0000?0' * 7}05A702A7{air}{wind}"

    return csv_text(made, " 99999 MADE_UP                CO  -7 N 39 45 W 104 52   350", row)


def dwd_try(made, year=2015):
    first, names = {
        2010: (
            "Lage: 50°01'N <- B.  8°35'O <- L.   350 Meter über NN",
            "RG IS MM DD HH t p x RF W",
        ),
        2015: ("Hoehenlage        : 350 Meter ueber NN", "  RW   HW MM DD HH  t  p  x  RF  B"),
    }[year]

    def row(s):
        time = f"{s.start.month:3}{s.start.day:3}{s.start.hour + 1:3}"
        return f" 1  2{time}{s.t:6} {s.p / 100} {1000 * s.w} {s.rh:.0f} -1"

    return csv_text(made, f"{first}\nt  Lufttemperatur [°C]\n\n{names}\n***", row)


def knmi(made):
    """`made` is in Dutch standard time."""

    def row(s):
        utc = s.start - HOUR
        return f"  999,{utc:%Y%m%d},{utc.hour + 1:5},{tenths(s.t):5},{tenths(s.dew):5},   -1,10130"

    header = (
        "# STN      LON(east)   LAT(north)     ALT(m)  NAME\n"
        "# 999:         5.000       52.000     350.00  VERZONNEN\n"
        "# STN,YYYYMMDD,   HH,    T,   TD,   RH,    P\n# "
    )
    return csv_text(made, header, row)


def surfrad(made):
    def row(s):
        air = f"{s.t} 0 {s.rh} 0 2.0 0 180.0 0 {s.p / 100} 0"
        return f" {s.start:%Y %j %m %d %H %M} 0.000 90.00 {'-9999.9 1 ' * 15}{air}"

    return csv_text(made, " Made Up\n   40.12 -105.24  350 m version 1", row)


def midc(made, raw=True):
    def row(s):
        time = f"{s.start:%Y,%j},{100 * s.start.hour + s.start.minute}"
        air = f"{s.t + 3},{s.t},{s.rh},{s.p / 100}"
        return f"{time},{air},-7999" if raw else f"{s.start:%m/%d/%Y,%H:%M},{air}"

    air = "Deck Dry Bulb Temp [deg C],Tower Dry Bulb Temp [deg C],Tower RH [%],Pressure [mBar]"
    return csv_text(made, f"{'Year,DOY' if raw else 'DATE (MM/DD/YYYY)'},MST,{air}", row)


def pvgis_json(made):
    rows = [
        {"time(UTC)": f"{s.start:%Y%m%d:%H%M}", "T2m": s.t, "RH": s.rh, "SP": s.p} for s in made
    ]
    site = {"latitude": 45.0, "longitude": 8.0, "elevation": 350.0}
    return json.dumps({"inputs": {"location": site}, "outputs": {"tmy_hourly": rows}}, indent=1)


def r_table(made, separator=","):
    def row(s):
        cells = f'"{made.index(s) + 1}"', s.start, s.t, s.dew, s.p
        return separator.join(map(str, cells))

    return csv_text(made, separator.join(['"date"', '"temp"', '"dew"', '"pressure"']), row)


def modelica(made, comment="# time p_amb T_amb RH_amb", seconds=3600):
    rows = [f"{seconds * (i + 1)}\t{s.p}\t{s.t + 273.15}\t{s.rh / 100}" for i, s in enumerate(made)]
    return "\n".join(["#1", comment, f"double weather({len(rows)},4)", *rows])
