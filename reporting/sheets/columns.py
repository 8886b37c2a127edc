"""Finds a sheet's header, and reads its cells by column."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

from reporting import limits
from reporting.errors import BadInput, listed, nearest, quoted
from reporting.values import clean_text, folded, read_number

from . import measures
from .tables import Row, Table
from .workbooks import Exact

HEADER_WITHIN = 100  # rows
_EVIDENCE = 200  # cells
_DASHES = "-–—"
_BRACKETS = re.compile(r"(.*?)\s*[(\[](.*)[)\]]")
_TOTAL = re.compile(r"(.*\s)?(sub-?)?totals?:?|totals?[\s:(].*|sum:?", re.IGNORECASE)


@dataclass(frozen=True)
class Column:
    name: str
    also: tuple[str, ...] = ()  # other headers that mean it
    required: bool = False
    numeric: bool = False
    reported: bool = False  # for the report, and no input to an equation

    @property
    def spellings(self) -> list[str]:
        return [folded(name) for name in (self.name, *self.also)]


@dataclass
class Log:
    """Problems stop the file from being used. Notices are shown and do not."""

    problems: dict[str, None] = field(default_factory=dict)
    notices: dict[str, None] = field(default_factory=dict)

    def problem(self, text: str) -> None:
        self.problems[text] = None
        if len(self.problems) > limits.ERRORS_SHOWN:
            self.check()

    def notice(self, text: str) -> None:
        if len(self.notices) < limits.ERRORS_SHOWN:
            self.notices[text] = None

    def check(self) -> None:
        if self.problems:
            raise BadInput(*self.problems)


def letters(index: int) -> str:
    return (letters(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


def is_total(label: str) -> bool:
    return bool(_TOTAL.fullmatch(label.strip()))


def is_only_total(label: str) -> bool:
    """The bare word, which no unit or plant would be called."""
    return folded(label).rstrip(":s") in ("total", "subtotal", "grandtotal", "sum")


@dataclass
class Header:
    table: Table
    number: int
    cells: list[str]
    places: dict[str, int] = field(default_factory=dict)  # column name → index
    units: dict[str, str] = field(default_factory=dict)  # column name → the unit that the header gives
    repeated: list[tuple[str, int]] = field(default_factory=list)
    decimal_mark: str | None = "."  # None if the file leaves it open
    prefix: str = ""  # the file's name, where several are read together
    units_row: int = 0  # the row under the header that gives its units, if there is one

    def match(self, columns: Sequence[Column]) -> "Header":
        texts = {index: clean_text(cell).strip("*: ") for index, cell in enumerate(self.cells[:1000]) if cell.strip()}
        spellings = {spelling: column for column in columns for spelling in column.spellings}
        spellings |= {spelling.replace("_", ""): column for spelling, column in spellings.items()}
        # Loosely only after exactly: EPA's download has both UNITID and an unrelated UNIT_ID.
        for loose in (False, True):
            for index, text in list(texts.items()):
                name, unit = found.groups() if (found := _BRACKETS.fullmatch(text[:200])) else (text[:200], "")
                column = spellings.get(folded(name.replace("_", " ") if loose else name))
                if loose and column is None:
                    column, unit = _with_bare_unit(text[:200].replace("_", " "), spellings)
                if column and column.name not in self.places:
                    self.places[column.name], self.units[column.name] = index, unit.strip()
                    del texts[index]
                elif column and not loose:
                    self.repeated.append((column.name, index))
        return self

    def at(self, number: int, column: str = "") -> str:
        place = (
            f"{self.prefix}sheet {quoted(self.table.name)}, row {number}"
            if self.table.name
            else f"{self.prefix}row {number}"
        )
        if column in self.places:
            return (
                f"{place}, column {letters(self.places[column])} ({clean_text(self.cells[self.places[column]])[:60]})"
            )
        return f"{place}, column {column} (not in the sheet)" if column else place

    def others(self) -> list[str]:
        return [
            clean_text(cell)
            for index, cell in enumerate(self.cells)
            if cell.strip() and index not in self.places.values()
        ]

    def body(self) -> Iterator[Row]:
        rows = self.table.rows()
        for number, _ in rows:
            if number == (self.units_row or self.number):
                break
        return rows

    def take_units_row(self, columns: Sequence[Column], log: Log) -> None:
        number, cells = next(self.body(), (0, []))
        texts = {name: clean_text(cells[i]).strip("()[]") for name, i in self.places.items() if i < len(cells)}
        given = {column.name: texts[column.name] for column in columns if column.numeric and texts.get(column.name)}
        units = {name: text for name, text in given.items() if text.strip(_DASHES)}
        if not given or texts.get(columns[0].name, "").strip(_DASHES) or not all(map(measures.is_unit, units.values())):
            return
        self.units_row = number
        for name, unit in units.items():
            if self.units[name] and measures.canonical(self.units[name]) != measures.canonical(unit):
                log.problem(f'{self.at(number, name)}: The header says "{self.units[name]}", not "{unit}". Keep one.')
            self.units[name] = unit

    def is_repeat(self, cells: list[str]) -> bool:
        """The header again, as where files were joined."""
        return all(
            i < len(cells) and folded(cells[i].lstrip("\ufeff")) == folded(self.cells[i]) for i in self.places.values()
        )

    def mark_for(self, text: str) -> str:
        """The decimal mark with which to read a cell."""
        if isinstance(text, Exact):
            return "."
        if self.decimal_mark is None and len(readings := _readings(text)) == 2 and readings["."] != readings[","]:
            raise ValueError(
                f"{quoted(text.strip())} is ambiguous: it could be {readings['.']} or {readings[',']}, and no other"
                " number in the file shows which. Remove the thousands separators, or save the file as xlsx."
            )
        return self.decimal_mark or next(iter(_readings(text)), ".")

    def detect_decimal_mark(self, columns: Sequence[Column]) -> None:
        """Where commas part the cells, the mark is a point. Elsewhere, numbers that read only one way decide."""
        if self.table.delimiter in ("", ","):
            return
        indexes = [self.places[column.name] for column in columns if column.numeric and column.name in self.places]
        marked = (
            cells[i]
            for _, cells in self.body()
            for i in indexes
            if i < len(cells) and ("," in cells[i] or "." in cells[i])
        )
        votes = [next(iter(found)) for found in islice((r for r in map(_readings, marked) if len(r) == 1), _EVIDENCE)]
        if votes:
            self.decimal_mark = max(".,", key=votes.count)
        elif self.table.delimiter == ";":
            self.decimal_mark = None


def _readings(text: str) -> dict[str, str]:
    found = {}
    for mark in ".,":
        try:
            found[mark] = str(read_number(text.strip().removesuffix("%"), mark))
        except ValueError:
            continue
    return found


def _with_bare_unit(text: str, spellings: dict[str, Column]) -> tuple[Column | None, str]:
    """A header such as "Moisture %" or "Mass, metric tons" must not be passed over as some other column."""
    words = text.replace("%", " %").replace(",", " ").split()
    for count in range(min(len(words) - 1, 5), 0, -1):
        column = spellings.get(folded("".join(words[:count])))
        unit = " ".join(words[count:]).removeprefix("in ").removeprefix("- ")
        if column and column.numeric and measures.is_unit(unit):
            return column, unit
    return None, ""


def find_headers(
    tables: Sequence[Table], layouts: Sequence[Sequence[Column]], log: Log, prefix: str = ""
) -> list[tuple[Header, Sequence[Column]]]:
    """The header of each sheet that has every required column of one of the layouts."""
    found: dict[str, tuple[Header, Sequence[Column]]] = {}
    closest: tuple[int, Header | None, list[Column]] = (0, None, [c for c in layouts[0] if c.required])
    for table in tables:
        for number, cells in islice(table.rows() if table.name not in found else iter(()), HEADER_WITHIN):
            for columns in layouts:
                header = Header(table, number, cells, prefix=prefix).match(columns)
                missing = [column for column in columns if column.required and column.name not in header.places]
                if not missing and len(header.places) > 1:
                    found.setdefault(table.name, (header, columns))
                elif len(header.places) > closest[0]:
                    closest = len(header.places), header, missing or [c for c in columns if c.name not in header.places]
            if table.name in found:
                break
    if not found:
        raise BadInput(_no_header(closest[1], closest[2], prefix))
    for header, columns in found.values():
        for name, index in header.repeated:
            log.problem(f"{header.at(header.number, name)}: Column {letters(index)} is also {name}. Keep one of them.")
        header.take_units_row(columns, log)
        header.detect_decimal_mark(columns)
    return list(found.values())


def _no_header(closest: Header | None, missing: list[Column], prefix: str) -> str:
    names = listed(f'"{column.name}"' for column in missing)
    if closest is None:
        return f"{prefix}No header row was found in the first {HEADER_WITHIN} rows. It needs the columns {names}."
    guesses = [(column.name, nearest(column.name, closest.others(), cutoff=0.7)) for column in missing]
    hints = "".join(f" If {quoted(guess)} is meant for {name}, rename it." for name, guess in guesses if guess)
    return f"{closest.at(closest.number)}: The header lacks the column {names}.{hints}"


def note_other_columns(header: Header, columns: Sequence[Column], log: Log) -> None:
    absent = [column.name for column in columns if column.numeric and column.name not in header.places]
    for text in header.others()[:100]:
        if guess := nearest(text.split("(")[0].strip(), absent, cutoff=0.85):
            log.problem(
                f'{header.at(header.number)}: {quoted(text)} looks like the column "{guess}". Give it that name, or a'
                " clearly different one."
            )
    if others := header.others():
        log.notice(f"Columns that are not read: {listed(map(quoted, others[:20]))}.")
