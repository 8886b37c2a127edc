"""Adds up hourly CEMS files, as a stream. Memory grows with the number of units, not of rows."""

import re
from collections.abc import Callable, Iterable
from datetime import date
from decimal import Decimal
from operator import itemgetter
from typing import IO, Any

from reporting import limits
from reporting.errors import BadInput, listed, quoted
from reporting.part98 import monitoring
from reporting.part98.rounding import ZERO, plain
from reporting.reports.fields import Number, Tick
from reporting.values import clean_text, folded

from . import measures
from .columns import Column, Header, Log, find_headers, is_only_total, is_total, note_other_columns
from .dates import read_day, read_hour
from .tables import opened_tables
from .unit_year import UnitYear, day_index

_WHEN = (
    Column("Unit", ("UNITID", "Unit ID", "Unit name"), required=True),
    Column("Date", ("OP_DATE",), required=True),
    Column("Hour", ("OP_HOUR",), required=True),
    Column("Operating time", ("OP_TIME",), required=True, numeric=True),
    Column("Facility ID", ("ORISPL_CODE",)),
)
_HEAT = Column("Heat input", ("HEAT_INPUT",), numeric=True)
DOWNLOAD = (
    *_WHEN,
    Column("CO2 Mass", ("CO2_MASS",), required=True, numeric=True),
    _HEAT,
    Column("CO2 Mass Measure Indicator", ("CO2_MASS_MEASURE_FLG",)),
)
# The flag of a plant's own file → the count that it adds to.
FLAGS = {
    "CO2 substituted": "co2",
    "Flow substituted": "flow",
    "Moisture substituted": "moisture",
    "Substituted": "unnamed",
}


def _flag(*names: str) -> Column:
    endings = ("substituted", "substitute", "substitute flag", "substituted flag", "substitution flag")
    first, *others = (f"{name} {ending}" for name in names for ending in endings)
    return Column(first, tuple(others))


OWN = (
    *_WHEN,
    Column("CO2 concentration", required=True, numeric=True),
    Column("Flow rate", ("Stack flow", "Stack gas flow rate"), required=True, numeric=True),
    Column("Moisture", ("Moisture content", "Stack moisture", "H2O"), numeric=True),
    _HEAT,
    _flag("CO2", "CO2 concentration"),
    _flag("Flow", "Flow rate"),
    _flag("Moisture"),
    Column("Substituted", ("Substitute", "Substitute flag")),
)
_MEASURES = {
    "Operating time": Number("", unit="hours", maximum=1),
    "CO2 Mass": Number("", unit="short tons"),
    "Heat input": Number("", unit="mmBtu"),
    "CO2 concentration": Number("", unit="%", percent=True),
    "Flow rate": Number("", unit="scf per hour"),
    "Moisture": Number("", unit="%", percent=True),
}
_REMEMBERED = 20_000  # spellings, for each column
_GAPS_NAMED = 3


class _Spellings(dict[str, Any]):
    """A column's readings, remembered: most cells of an hourly file repeat an earlier one."""

    def __init__(self, column: str, read: Callable[[str], Any]) -> None:
        self.column, self.read = column, read

    def __missing__(self, text: str) -> Any:
        value = self.read(text)
        if len(self) >= _REMEMBERED:
            self.clear()
        self[text] = value
        return value


class HourlyReader:
    def __init__(self, year: int, period: tuple[date, date] | None = None) -> None:
        """`period` is the part of the year that the monitor's method covers."""
        self.year, self.log = year, Log()
        self.period = first, last = period or (date(year, 1, 1), date(year, 12, 31))
        self.window = range(day_index(first), day_index(last) + 1) if first <= last else range(0)
        self.outside = 0  # hours of the year, but not of the period
        self.units: dict[tuple[str, str], UnitYear] = {}
        self.other_years: dict[int, int] = {}
        self.measured_dry = False  # as a header says

    def read(self, sources: Iterable[tuple[str, IO[bytes]]]) -> list[UnitYear]:
        """Each source is a name for its errors to bear (or ""), and a stream."""
        for name, stream in sources:
            try:
                with opened_tables(stream) as tables:
                    for header, layout in find_headers(tables, [DOWNLOAD, OWN], self.log, f"{name}, " if name else ""):
                        self._add_up(header, layout is OWN)
            except BadInput as error:
                raise BadInput(
                    *(
                        p if not name or p in self.log.problems or p.startswith(name) else f"{name}: {p}"
                        for p in error.problems
                    )
                ) from None
        units = [unit for unit in self.units.values() if self._is_usable(unit)]
        self.log.check()
        if self.outside:
            first, last = self.period
            self.log.notice(f"Hours outside the method's dates, {first} to {last}, are left out: {self.outside:,}.")
        elsewhere = listed(f"{count:,} hours of {year}" for year, count in sorted(self.other_years.items()))
        if not units:
            reason = f" It has {elsewhere}." if elsewhere else " ".join(["", *self.log.notices])
            raise BadInput(f"The file has no hours of {self.year} with CO2 to add up.{reason}")
        if elsewhere:
            self.log.notice(f"Hours from another year are left out: {elsewhere}.")
        return units

    def _is_usable(self, unit: UnitYear) -> bool:
        for column, (count, first) in unit.blanks.items():
            if count == unit.operating_hours and column == "CO2 Mass":
                self.log.notice(f"{unit.title} ran but has no CO2 mass in any hour, so it is left out.")
                return False
            if column == "Heat input":
                if count < unit.operating_hours:
                    self.log.notice(
                        f"{first}: Heat input is blank in {count:,} operating hours of {unit.title}, so none is given"
                        " for the year."
                    )
                unit.heat_input = None
            elif column == "Moisture" and count == unit.operating_hours and not self.measured_dry:
                self.log.notice(f"{unit.title} has no moisture, so its CO2 is taken as measured wet (Equation C-6).")
            else:
                self.log.problem(
                    f"{first}: The cell is blank, but the unit ran ({count:,} such hours of {unit.title}). Enter the"
                    " value or its substitute."
                )
        for column, value in unit.highest.items():
            if _MEASURES[column].percent and value < 1:
                self.log.notice(
                    f"{column} of {unit.title} is never above {plain(value)}%. If the figures are fractions, put "
                    '"(fraction)" in the header.'
                )
        if missing := unit.missing_hours:
            gaps = [gap for gap, _ in zip(unit.gaps(), range(_GAPS_NAMED + 1), strict=False)]
            shown = "; ".join(gaps[:_GAPS_NAMED]) + ("; and more" if len(gaps) > _GAPS_NAMED else "")
            self.log.notice(
                f"{unit.title} has gaps: {missing:,} hours are missing ({shown}). The totals cover the hours given."
            )
        return True

    def _reader(self, header: Header, column: str) -> _Spellings:
        if column == "Date":
            return _Spellings(column, lambda text: ((day := read_day(text)).year, day_index(day)))
        if column == "Hour":
            return _Spellings(column, read_hour)
        if column not in _MEASURES:
            return _Spellings(
                column, _is_substitute if column in FLAGS else lambda text: "substitut" in text.casefold()
            )
        spec, factor = _MEASURES[column], Decimal(1)
        given = header.units.get(column, "")
        dry = column == "CO2 concentration" and "dry" in given.casefold()
        self.measured_dry |= dry
        if dry and "Moisture" not in header.places:
            self.log.problem(
                f"{header.at(header.number, column)}: CO2 is measured dry, so Equation C-7 needs a Moisture column."
            )
        if column == "CO2 concentration" and "wet" in given.casefold() and "Moisture" in header.places:
            self.log.problem(
                f"{header.at(header.number, column)}: CO2 is measured wet, so Moisture must not be applied. Remove that"
                " column."
            )
        basis = "wet|dry" if column == "CO2 concentration" else "wet"  # the flow is always wet
        try:
            factor = measures.factor(
                re.sub(rf"(?i),? ?\b({basis})( basis)?", "", given).strip(" ,"), str(spec.unit), "hour"
            )
        except ValueError as error:
            self.log.problem(f"{header.at(header.number, column)}: {error}")
        simple = factor == 1 and header.decimal_mark == "." and not spec.maximum and not spec.percent

        def read(text: str) -> Decimal | None:
            if simple and len(text) < 20 and text.isascii() and text.replace(".", "", 1).isdigit():
                return Decimal(text)
            if not text.strip():
                return None
            mark = header.mark_for(text)
            return (
                spec.read(text, mark)
                if factor == 1 or "%" in text
                else spec.read(plain(Number("").read(text, mark) * factor))
            )

        return _Spellings(column, read)

    def _add_up(self, header: Header, own: bool) -> None:
        measured = (
            ["CO2 concentration", "Flow rate", "Moisture", *FLAGS]
            if own
            else ["CO2 Mass", "CO2 Mass Measure Indicator"]
        )
        names = ["Date", "Hour", "Operating time", "Heat input", *measured]
        readers = [self._reader(header, name) for name in names]
        if own:
            note_other_columns(header, OWN, self.log)
        self.log.check()
        width = len(header.cells)  # a column that is absent reads the blank that is put after each row
        pick = itemgetter(*(header.places.get(name, width) for name in ("Facility ID", "Unit", *names)))
        days, hours, times, heats, first, second, *rest = readers
        units: dict[tuple[str, str], UnitYear] = {}
        for number, cells in header.body():
            if len(cells) != width:
                if header.table.delimiter and "".join(cells[width:]).strip():
                    self.log.problem(
                        f"{header.at(number)}: The row has more cells than the header. Put quotation marks around"
                        " numbers such as 1,234."
                    )
                    continue
                cells = (cells + [""] * width)[:width]
            cells.append("")
            texts = pick(cells)
            try:
                (year, day), hour, time, heat = days[texts[2]], hours[texts[3]], times[texts[4]], heats[texts[5]]
                a, b = first[texts[6]], second[texts[7]]
                more = [reader[text] for reader, text in zip(rest, texts[8:], strict=True)] if own else ()
            except ValueError:
                self._explain(header, number, cells, list(zip(readers, texts[2:], strict=True)))
                continue
            if year != self.year:
                self.other_years[year] = self.other_years.get(year, 0) + 1
                continue
            if day not in self.window:
                self.outside += 1
                continue
            if (unit := units.get(texts[:2])) is None:
                if (unit := self._unit(header, number, texts[0], texts[1], own)) is None:
                    continue
                units[texts[:2]] = unit
            if time is None:
                if a is not None:
                    self.log.problem(
                        f"{header.at(number, 'Operating time')}: The cell is blank, but the hour has CO2. Enter the"
                        " fraction of the hour."
                    )
                continue  # nothing is known of the hour, so it counts as a gap
            if unit.seen[slot := day * 24 + hour]:
                self.log.problem(
                    f"{header.at(number, 'Hour')}: {unit.title} has {texts[2].strip()} hour {hour} twice. Remove the"
                    " repeated hour."
                )
                continue
            unit.seen[slot] = 1
            if not time:
                if a and not own:
                    self.log.problem(
                        f"{header.at(number, 'Operating time')}: The unit did not run, but the hour has CO2. Correct"
                        " one or the other."
                    )
                continue
            unit.operating_hours += 1
            if heat is None:
                _blank(unit, header, number, "Heat input")
            else:
                unit.heat_input = heat if unit.heat_input is None else unit.heat_input + heat
            if own:
                _add_own_hour(unit, header, number, day, time, a, b, *more)
            elif a is None:
                _blank(unit, header, number, "CO2 Mass")
            else:  # EPA's mass already includes the operating time
                unit.daily[day] += a
                unit.substituted_hours += b

    def _unit(self, header: Header, number: int, facility: str, name: str, own: bool) -> UnitYear | None:
        facility, name = clean_text(facility).removesuffix(".0"), clean_text(name)
        if not name:
            self.log.problem(f"{header.at(number, 'Unit')}: The cell is blank. Fill it on every row.")
            return None
        if (facility, name) not in self.units and len(self.units) >= limits.UNITS:
            raise BadInput(f"The file has more than {limits.UNITS:,} units, which is the limit.")
        unit = self.units.get((facility, name)) or self.units.setdefault(
            (facility, name), UnitYear(facility, name, self.year, own, self.window)
        )
        if unit.own_layout != own:
            raise BadInput(
                f"{unit.title} is given both as EPA's download and in the plant's own layout. Use one for the whole"
                " year."
            )
        return unit

    def _explain(self, header: Header, number: int, cells: list[str], texts: list[tuple[_Spellings, str]]) -> None:
        filled = [cell for cell in cells if cell.strip()]
        if not filled or header.is_repeat(cells):
            return
        day, hour = texts[0][1].strip(), texts[1][1].strip()
        is_sum = (not day or is_total(day)) and any(map(is_only_total if hour else is_total, filled))
        if is_sum or (len(filled) == 1 and " " in filled[0].strip()):
            self.log.notice(f"{header.at(number)} is a totals row or a remark, and is passed over.")
            return
        for reader, text in texts:
            try:
                reader[text]
            except ValueError as error:
                self.log.problem(f"{header.at(number, reader.column)}: {error}")


def _is_substitute(text: str) -> bool:
    word = folded(text)
    if word in ("", "measured", "m"):
        return False
    try:
        return word == "s" or "substitut" in word or Tick("").read(text)
    except ValueError:
        raise ValueError(f"{quoted(text)} is not a substitute flag. Enter Y or N.") from None


def _blank(unit: UnitYear, header: Header, number: int, column: str) -> None:
    count, first = unit.blanks.get(column) or (0, header.at(number, column))
    unit.blanks[column] = count + 1, first


def _add_own_hour(unit: UnitYear, header: Header, number: int, day: int, time: Decimal, *values: Any) -> None:
    concentration, flow, moisture, *flags = values
    for column, value in (("CO2 concentration", concentration), ("Flow rate", flow), ("Moisture", moisture)):
        if value is None:
            _blank(unit, header, number, column)
        elif value > unit.highest.get(column, ZERO):
            unit.highest[column] = value
    if concentration is not None and flow is not None:
        unit.daily[day] += monitoring.equation_c12(concentration, flow, time, moisture or ZERO)
    unit.substituted_hours += any(flags)
    for parameter, flag in zip(FLAGS.values(), flags, strict=True):
        if flag:
            unit.by_parameter[parameter] = unit.by_parameter.get(parameter, 0) + 1
