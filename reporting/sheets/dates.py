"""Months, days and hours as sheets spell them. Raises ValueError with a message for the user."""

import re
from calendar import month_name
from datetime import date, timedelta

from reporting.errors import quoted
from reporting.values import read_date

_NAME = r"(?P<name>[a-z]{3,9})\.?"
_TIME = re.compile(r"[ T]\d{1,2}:\d\d(:\d\d(\.\d+)?)?( ?[AP]M)?(Z|[+-]\d\d:?\d\d)?$", re.ASCII | re.IGNORECASE)
_DAYS = [
    re.compile(pattern, re.ASCII | re.IGNORECASE)
    for pattern in (
        r"(?P<month>\d{1,2})[-/](?P<day>\d{1,2})[-/](?P<year>\d\d)",
        rf"(?P<day>\d{{1,2}})[- ]{_NAME}[- ,]+(?P<year>\d\d|\d{{4}})",
        rf"{_NAME} (?P<day>\d{{1,2}}),? (?P<year>\d{{4}})",
        r"(?P<year>20\d\d)(?P<month>\d\d)(?P<day>\d\d)",
        r"(?P<day>\d{1,2})\.(?P<month>\d{1,2})\.(?P<year>\d{4})",  # with points, the day always comes first
    )
]
_MONTHS = [
    re.compile(pattern, re.ASCII | re.IGNORECASE)
    for pattern in (
        r"(?P<month>\d{1,2})([.,]0+)?",
        rf"{_NAME}([-/ ,']*(?P<year>\d{{4}}|\d\d))?",
        r"(?P<year>\d{4})[-/](?P<month>\d{1,2})",
        r"(?P<month>\d{1,2})[-/](?P<year>\d{4})",
        rf"(?P<year>\d{{4}})[-/ ]{_NAME}",
    )
]
_HOUR = re.compile(r"(\d{1,2})(?:[.,]0+|:00(?::00)?)? ?([ap]m)?", re.ASCII | re.IGNORECASE)


def _parts(patterns: list[re.Pattern[str]], text: str) -> tuple[int | None, int, int] | None:
    """Year, month and day, by the first pattern that fits."""
    for pattern in patterns:
        if match := pattern.fullmatch(text):
            parts = match.groupdict()
            named = (n for n in range(1, 13) if month_name[n].lower().startswith(parts["name"].lower()))
            month = next(named, 0) if "name" in parts else int(parts["month"])
            year = int(parts["year"]) if parts.get("year") else None
            return year if year is None or year > 99 else 2000 + year, month, int(parts.get("day") or 1)
    return None


def read_day(text: str) -> date:
    bare = _TIME.sub("", " ".join(text.split()))
    if re.fullmatch(r"[4-6]\d{4}(\.0+)?", bare, re.ASCII):  # an Excel date that has lost its format
        return date(1899, 12, 30) + timedelta(days=int(bare[:5]))
    if parts := _parts(_DAYS, bare):
        bare = "{}-{}-{}".format(*parts)
    try:
        return read_date(bare)
    except ValueError:
        raise ValueError(
            f"{quoted(text.strip())} is not a date. Write it as YYYY-MM-DD, or month first as MM/DD/YYYY."
        ) from None


def read_month(text: str, year: int) -> int:
    bare = " ".join(text.split())
    try:
        given_year, month, _ = _parts(_MONTHS, bare) or read_day(bare).timetuple()[:3]
    except ValueError:
        given_year, month = None, 0
    if not 1 <= month <= 12:
        raise ValueError(f"{quoted(bare)} is not a month. Use its name, a number from 1 to 12, or a date.")
    if given_year not in (None, year):
        raise ValueError(f"{quoted(bare)} is in {given_year}, but the reporting year is {year}.")
    return month


def read_hour(text: str) -> int:
    if match := _HOUR.fullmatch(text.strip()):
        hour = int(match[1])
        if match[2] and 1 <= hour <= 12:
            return hour % 12 + 12 * (match[2].lower() == "pm")
        if not match[2] and hour < 24:
            return hour
    raise ValueError(f"{quoted(text.strip())} is not an hour. Give the hour's start, from 0 to 23.")
