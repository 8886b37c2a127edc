"""Reads numbers, dates and text as people type them. Raises ValueError with a message for the user."""

import re
import unicodedata
from datetime import date
from decimal import Decimal

from . import limits
from .errors import quoted
from .part98.rounding import plain

_SPACES = " \u00a0\u202f\u2009'\u2019"
_NUMBER = {
    mark: re.compile(
        rf"[+-]?(?:(?:[1-9]\d{{0,2}}(?P<by>[{other}{_SPACES}])\d{{3}}(?:(?P=by)\d{{3}})*|\d+)"
        rf"(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d{{1,4}})?",
        re.ASCII,
    )
    for mark, other in ((".", ","), (",", "."))
}
_ISO_DATE = re.compile(r"(\d{4})[-/](\d{1,2})[-/](\d{1,2})(?:Z|[+-]\d\d:\d\d)?", re.ASCII)
_US_DATE = re.compile(r"(\d{1,2})[-/](\d{1,2})[-/](\d{4})", re.ASCII)
_BREAKS = re.compile(r"\r\n?|[\v\f\x85\u2028\u2029]")
_NOT_XML = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufeff\ufffe\uffff]")


def read_number(text: str, decimal_mark: str = ".") -> Decimal:
    cleaned = text.strip().replace("\u2212", "-")
    match = _NUMBER[decimal_mark].fullmatch(cleaned)
    if not match:
        if decimal_mark == "." and _NUMBER[","].fullmatch(cleaned):
            raise ValueError(
                f"{quoted(text)} has a comma that does not separate thousands. Use a point for decimals, as in 1,234.5."
            )
        raise ValueError(f"{quoted(text)} is not a number. Use digits alone, as in 1234{decimal_mark}5.")
    if match["by"]:
        cleaned = cleaned.replace(match["by"], "")
    number = Decimal(cleaned.replace(",", "."))
    if len(cleaned) > limits.DIGITS or "e" in cleaned or "E" in cleaned:
        written = plain(number)
        if len(written.lstrip("-").removeprefix("0.").replace(".", "")) > limits.DIGITS:
            raise ValueError(f"{quoted(text)} has more than {limits.DIGITS} digits, which is the limit.")
        number = Decimal(written)
    return number if number else abs(number)


def read_date(text: str) -> date:
    if match := _ISO_DATE.fullmatch(text.strip()):
        year, month, day = match.groups()
    elif match := _US_DATE.fullmatch(text.strip()):
        month, day, year = match.groups()
    else:
        raise ValueError(f"{quoted(text)} is not a date. Write it as YYYY-MM-DD or MM/DD/YYYY.")
    try:
        found = date(int(year), int(month), int(day))
    except ValueError:
        raise ValueError(
            f"{quoted(text)} is not a day of the calendar. Write it as YYYY-MM-DD or MM/DD/YYYY."
        ) from None
    if not 1900 <= found.year <= 2200:
        raise ValueError(f"{quoted(text)} is in the year {found.year}. Check the year.")
    return found


def clean_text(text: str, multiline: bool = False) -> str:
    """Drops the control characters that come along with a paste and that XML cannot hold.

    Names that look alike are made alike: a no-break space becomes a space, and accents are composed.
    """
    if not text.isprintable():
        text = _NOT_XML.sub("", _BREAKS.sub("\n", text))
        if not multiline:
            text = re.sub(r"[\n\t]+|[\u00a0\u2007\u202f]", " ", text)
    return unicodedata.normalize("NFC", text).strip()


def folded(text: str) -> str:
    """A name or pick-list value, for matching without regard to case or spacing."""
    return "".join(text.split()).casefold()
