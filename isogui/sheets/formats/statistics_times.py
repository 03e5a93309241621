"""What a number means under a Stata, SPSS or SAS display format: a date or a duration.

pyreadstat's own conversion wraps a duration at 24 hours, and knows few of the formats.
"""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from isogui.array_types import Floats
from isogui.sheets.parsing.dates import DAY_MILLISECONDS

_ORIGINS = {"stata": "1960-01-01", "sas": "1960-01-01", "spss": "1582-10-14"}
# Each program's formats, less their width, with the length of the unit and whether only a time
# is shown. The first match holds.
_FORMATS = {
    "stata": (
        (r"%-?TC[HMSAP:._!]+", "ms", True),
        (r"%-?TC.*", "ms", False),
        (r"%-?T?D.*", "day", False),
        (r"%-?TW.*", "week", False),
        (r"%-?TM.*", "month", False),
        (r"%-?TQ.*", "quarter", False),
        (r"%-?TH.*", "half-year", False),
    ),
    "spss": ((r"[DM]?TIME", "s", True), (r"[AEJS]?DATE|(?:Q|MO|WK)YR|DATETIME|YMDHMS", "s", False)),
    "sas": (
        (r"TIME(?:AMPM)?|HHMM|HOUR|MMSS|TOD|NLTIM\w+|(?:[EB]|IS)8601[TL][MXZ]", "s", True),
        (r"DATETIME|(?:DATE|MDY)AMPM|DT(?:DATE|MONYY|WKDATX|YEAR|YYQC)|NLDATM\w*", "s", False),
        (r"EURDFDT|(?:[EB]|IS)8601D[NTXZ]", "s", False),
        (r"(?:DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|(?:[EB]|IS)8601DA", "day", False),
        (r"(?:WEEK|WORD)?DAT[EX]|MONYY|YYMON|JULIAN|(?:YY)?WEEK[UVW]|NLDATE\w*", "day", False),
        (r"EURDF\w+|(?:JUL|WEEK)?DAY|(?:DOW|MON)NAME|MONTH|QTRR?|YEAR", "day", False),
    ),
}
_MILLISECONDS = {"ms": 1, "s": 1000, "day": DAY_MILLISECONDS}
_MONTHS = {"month": 1, "quarter": 3, "half-year": 6}
# Ten years is no duration: it is a date of which only the time is shown.
_LONGEST_DURATION = 3650 * DAY_MILLISECONDS
_FIRST, _LAST = np.array(["0001-01-01", "9999-12-31T23:59:59.999"], "M8[ms]")


def as_times(numbers: Floats, program: str, shown_as: str) -> NDArray[Any] | None:
    """None under any other format. NaT for a number that is no date in the years 1 to 9999."""
    name = shown_as.upper().rstrip("0123456789.")
    found = [each for each in _FORMATS[program] if re.fullmatch(each[0], name)]
    if not found:
        return None
    (_, unit, only_time), origin = found[0], np.datetime64(_ORIGINS[program], "ms")
    numbers = np.where(np.abs(numbers) < 1e15 / _MILLISECONDS.get(unit, 2e10), numbers, np.nan)
    if unit in _MILLISECONDS:
        ticks = np.round(numbers * _MILLISECONDS[unit])
        if only_time and not (np.abs(ticks) > _LONGEST_DURATION).any():
            return np.asarray(ticks.astype("m8[ms]"))
        dates = origin + ticks.astype("m8[ms]")
    else:
        # Stata's year has 52 weeks, the last of which is longer.
        years, weeks = np.divmod(np.floor(numbers), 52)
        months = np.floor(numbers) * _MONTHS[unit] if unit in _MONTHS else 12 * years
        days = 7 * weeks * (unit == "week")
        dates = (origin.astype("M8[M]") + months.astype("m8[M]")).astype("M8[ms]")
        dates += days.astype("m8[D]")
    return np.where((dates < _FIRST) | (dates > _LAST), np.datetime64("NaT", "ms"), dates)
