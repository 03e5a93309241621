"""Dates and times as people write them, read once with the day first and once with the month."""

import datetime as dt
import math
import re
from typing import NamedTuple

from isogui.sheets.table import EPOCH

# The calendar module would give these in the language of the computer.
MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
DAY_MILLISECONDS = 86_400_000
_MONTH_NUMBER = {
    spelling: number for number, name in enumerate(MONTHS, 1) for spelling in (name, name[:3])
} | {"sept": 9}
_CLOCK = (
    r"(?P<hour>\d{1,2}):(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d(?:[.,]\d+)?))?"
    r"(?: ?(?P<half>[ap])\.?m\.?)?"
)
# After a date, 7:3 can only be a time.
_UNPADDED_CLOCK = _CLOCK.replace("[0-5]", "[0-5]?")
_TIME = rf"(?:(?:t|,? +){_UNPADDED_CLOCK} ?(?P<zone>z|utc|gmt|[-+]\d\d(?::?\d\d)?)?)?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_DAY = r"(?P<day>\d{1,2})(?:st|nd|rd|th)?"
_NAME = r"(?P<month>[a-z]{3,9})\.?"
_EITHER_ORDER = re.compile(rf"(?P<day>\d\d?)([-/.]) ?(?P<month>\d\d?)\2 ?{_YEAR}{_TIME}", re.ASCII)
_PATTERNS = (
    re.compile(rf"(?P<year>\d{{4}})([-/.])(?P<month>\d\d?)\2(?P<day>\d\d?){_TIME}", re.ASCII),
    _EITHER_ORDER,
    re.compile(rf"{_WEEKDAY}{_DAY}\.?[-/ ]?{_NAME},?[-/ ]?{_YEAR}{_TIME}", re.ASCII),
    re.compile(rf"{_WEEKDAY}{_NAME}[-/ ]{_DAY}(?:, ?|[-/ ]){_YEAR}{_TIME}", re.ASCII),
    re.compile(rf"(?P<year>\d{{4}})年(?P<month>\d\d?)月(?P<day>\d\d?)日{_TIME}", re.ASCII),
)
_MONTH_PATTERNS = (
    re.compile(r"(?P<year>[12]\d{3})[-/](?P<month>\d\d)", re.ASCII),
    re.compile(r"(?P<month>\d\d|[a-z]{3,9})[-/ ](?P<year>(?:1[89]|2[01])\d\d)", re.ASCII),
)
_DAYS = r"(?:(?P<days>\d{1,4})(?:\.(?=\d\d:\d\d:)| ?d(?:ays?)?,? ?))?"
_DURATION = re.compile(_DAYS + _CLOCK.replace("{1,2}", "{1,5}"), re.ASCII)
_ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d)?)?", re.ASCII)
_DAY_LENGTH = dt.timedelta(days=1)


class Dated(NamedTuple):
    """Days since 1970-01-01. NaN where the text is no date in that order."""

    day_first: float
    month_first: float
    short_year: bool = False
    shifted_to_utc: bool = False


def read_date(text: str) -> Dated | None:
    if _ISO.fullmatch(text):
        try:
            days = (dt.datetime.fromisoformat(text) - EPOCH) / _DAY_LENGTH
        except ValueError:
            return None
        return Dated(days, days)
    lowered = text.lower()
    for pattern in _PATTERNS:
        if match := pattern.fullmatch(lowered):
            year, month, day = match["year"], match["month"], match["day"]
            offset = _zone_milliseconds(match["zone"])
            time = _milliseconds(match) - offset if match["hour"] else 0.0
            if match["hour"] and int(match["hour"]) > 24:
                return None
            first = _days(year, month, day, time)
            second = _days(year, day, month, time) if pattern is _EITHER_ORDER else first
            if math.isnan(first) and math.isnan(second):
                return None
            return Dated(first, second, len(year) == 2, offset != 0)
    return None


def read_month(text: str) -> float | None:
    """The first day of a month such as 2024-03 or Mar 2024."""
    for pattern in _MONTH_PATTERNS:
        if match := pattern.fullmatch(text.lower()):
            days = _days(match["year"], match["month"], "1", 0)
            return None if math.isnan(days) else days
    return None


def read_hours(text: str) -> float | None:
    """A time of day or a duration, such as 10:30, 254:10:10, 1.02:00:00 or 1 day, 2:00:00."""
    match = _DURATION.fullmatch(text.lower())
    return 24 * int(match["days"] or 0) + _milliseconds(match) / 3_600_000 if match else None


def full_year(year: str) -> int:
    """By Excel's rule, two digits are 1930 to 2029."""
    return int(year) + (0 if len(year) == 4 else 2000 if int(year) < 30 else 1900)


def _days(year: str, month: str, day: str, milliseconds: float) -> float:
    number = int(month) if month.isdigit() else _MONTH_NUMBER.get(month, 0)
    try:
        midnight = dt.datetime(full_year(year), number, int(day))
        return (midnight + dt.timedelta(milliseconds=milliseconds) - EPOCH) / _DAY_LENGTH
    except (ValueError, OverflowError):
        return math.nan


def _milliseconds(clock: re.Match[str]) -> float:
    hour = int(clock["hour"])
    if clock["half"]:
        hour = hour % 12 + 12 * (clock["half"] == "p")
    seconds = float((clock["second"] or "0").replace(",", "."))
    return round((hour * 3600 + int(clock["minute"]) * 60 + seconds) * 1000)


def _zone_milliseconds(zone: str | None) -> int:
    if not zone or zone[0] not in "+-":
        return 0
    minutes = int(zone[1:3]) * 60 + (int(zone[-2:]) if len(zone) > 3 else 0)
    return (-1 if zone[0] == "-" else 1) * minutes * 60_000
