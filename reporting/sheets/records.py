"""The rows of a sheet of equation inputs, and how their cells go into the report's fields."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import IO, Any

from reporting import limits
from reporting.errors import BadInput, listed, quoted
from reporting.part98.rounding import plain
from reporting.reports.fields import Day, Field, Number, Tick, resolve
from reporting.reports.report import Report
from reporting.reports.subpart import Subpart, Unit
from reporting.reports.tree import Node
from reporting.values import clean_text, folded, read_number

from . import measures
from .columns import Column, Header, Log, find_headers, is_only_total, is_total, note_other_columns
from .dates import read_day, read_month
from .tables import opened_tables

MEASURE = Column("Unit of measure", ("UOM", "Units"))  # a row's own unit for its Quantity


class Filling(Log):
    """One sheet on its way into a report. Remembers which row filled what, for naming cells later."""

    def __init__(self, report: Report) -> None:
        super().__init__()
        self.homes: dict[str | None, set[str]] = {}  # unit name → the subparts that had it before the sheet
        for subpart in report.subparts:
            for unit in subpart.all_units:
                self.homes.setdefault(unit.name, set()).add(subpart.letter)
        self.origins: dict[Node, Record] = {}
        self.columns: dict[tuple[type[Node], str], str] = {}
        self._units: dict[Subpart, dict[str | None, list[Any]]] = {}

    def unit(self, subpart: Subpart, rows: str, record: "Record", column: str, **new: Any) -> Any:
        """The unit that a row names, added with the values `new` if the report lacks it."""
        if subpart not in self._units:
            self._units[subpart] = defaultdict(list)
            for unit in getattr(subpart, rows):
                self._units[subpart][unit.name].append(unit)
        named = self._units[subpart][record.text(column)]
        if not named:
            named.append(self.add(subpart, rows, record, column, **new))
        elif len(named) > 1:
            record.refuse(column, f"The report has {len(named)} units of this name. Rename one there first.")
        self.origins.setdefault(named[0], record)
        return named[0]

    def add(self, subpart: Subpart, rows: str, record: "Record", column: str, **values: Any) -> Any:
        if len(getattr(subpart, rows)) >= limits.UNITS:
            raise BadInput(
                f"{record.at(column)}: The report would have more than {limits.UNITS:,} units, which is the limit."
            )
        unit: Unit = subpart.add(rows, subpart.fields[rows].of(**values))  # type: ignore[attr-defined]
        unit.begin()
        record.put(unit, "name", column)
        return unit


class Record:
    def __init__(self, header: Header, number: int, cells: list[str], filling: Filling) -> None:
        self.header, self.number, self.filling = header, number, filling
        self.cells = {name: cells[i] for name, i in header.places.items() if i < len(cells) and cells[i].strip()}

    def __contains__(self, column: str) -> bool:
        """Whether the cell has anything in it."""
        return column in self.cells

    def has_column(self, column: str) -> bool:
        return column in self.header.places

    def text(self, column: str) -> str:
        return clean_text(self.cells.get(column, ""))

    def at(self, column: str = "") -> str:
        return self.header.at(self.number, column)

    def refuse(self, column: str, message: str) -> None:
        self.filling.problem(f"{self.at(column)}: {message}")

    def month(self, year: int) -> int | None:
        try:
            return read_month(self.cells["Month"], year) if "Month" in self else None
        except ValueError as error:
            self.refuse("Month", str(error))
            return None

    def read(self, spec: Field, column: str, node: Node | None = None) -> Any:
        """The cell as a value of the field. A number needs its node, which decides its unit."""
        if column not in self:
            return spec.blank()
        value: Any
        try:
            if isinstance(spec, Number) and node:
                value = self._number(spec, column, node)
            else:
                value = read_day(self.cells[column]) if isinstance(spec, Day) else spec.read(self.text(column))
            if node and value is not None and (objection := spec.objection(value, node)):
                raise ValueError(objection)
        except ValueError as error:
            self.refuse(column, str(error))
            return spec.blank()
        return value

    def _number(self, spec: Number, column: str, node: Node) -> Decimal | None:
        text, wanted, given = self.cells[column], resolve(spec.unit, node), self.header.units[column]
        if column == "Quantity" and MEASURE.name in self:
            if (
                given
                and measures.is_unit(given)
                and measures.canonical(given) != measures.canonical(self.text(MEASURE.name))
            ):
                raise ValueError(f'The header says "{given}", but this row says "{self.text(MEASURE.name)}". Keep one.')
            given = self.text(MEASURE.name)
        mark = self.header.mark_for(text)
        if text.strip().endswith("%"):  # the sign says it all, whatever the header does
            if not (spec.percent or resolve(spec.fraction, node)):
                raise ValueError(f"{quoted(text)} is a percentage, but the rule needs {wanted} here.")
            return spec.read(text, mark)
        period = "month" if "Month" in self else "year"
        try:
            factor = measures.factor(given, wanted, period) if node.applies(spec) else Decimal(1)
        except ValueError as error:
            self.filling.problem(f"{self.header.at(self.header.number, column)}: {error}")
            return None
        return (
            spec.read(text, mark) if factor == 1 else spec.read(plain((read_number(text, mark) * factor).normalize()))
        )

    def put(self, node: Node, name: str, column: str, keep_if_blank: bool = False) -> None:
        """A column that the sheet lacks leaves the field alone. A blank cell clears it, unless told otherwise."""
        put_once([self], node, name, column, keep_if_blank)


def put_once(records: Sequence[Record], node: Node, name: str, column: str, keep_if_blank: bool = False) -> None:
    """For a value that need be on only one of several rows, and must agree wherever it is repeated."""
    spec, filling = node.fields[name], records[0].filling
    filling.origins.setdefault(node, records[0])
    filling.columns[type(node), name] = column
    if not records[0].has_column(column) or (keep_if_blank and not any(column in record for record in records)):
        return
    values = [
        (record, value)
        for record in records
        if column in record and (value := record.read(spec, column, node)) is not None
    ]
    for record, value in values[1:]:
        if value != values[0][1]:
            record.refuse(
                column,
                f"Row {values[0][0].number} gives {spec.write(values[0][1])} for this. Make them agree, or clear one.",
            )
    value = values[0][1] if values else spec.blank()
    if not node.applies(spec):
        if value and not isinstance(spec, Tick):
            filling.notice(
                f"{records[0].header.at(records[0].header.number, column)}: Some rows' method does not use this, so it"
                " is passed over there."
            )
    elif value != getattr(node, name):  # 0.9 leaves a typed 0.90 as it is
        setattr(node, name, value)


def grouped_by(records: Iterable[Record], *columns: str) -> list[list[Record]]:
    groups: dict[tuple[str, ...], list[Record]] = defaultdict(list)
    for record in records:
        groups[tuple(record.text(column) for column in columns)].append(record)
    return list(groups.values())


def by_month(records: Iterable[Record], year: int) -> dict[int, Record]:
    months: dict[int, Record] = {}
    for record in records:
        if (month := record.month(year)) and (first := months.setdefault(month, record)) is not record:
            why = " Dates are read month first." * (record.text("Month").count("/") == 2)
            record.refuse("Month", f"Row {first.number} gives this month already.{why} Keep one row for each month.")
    return months


def read_records(stream: IO[bytes], kind: str, columns: Sequence[Column], filling: Filling) -> list[Record]:
    with opened_tables(stream) as tables:
        headers = [header for header, _ in find_headers(tables, [columns], filling)]
        named = [header for header in headers if folded(header.table.name) == kind]
        if len(headers) > 1 and not named:
            sheets = listed(quoted(header.table.name) for header in headers)
            raise BadInput(
                f'The sheets {sheets} all have these columns. Name the one to read "{kind}", or remove the others.'
            )
        header = (named or headers)[0]
        note_other_columns(header, columns, filling)
        records = _records(header, columns, filling)
    if not records:
        filling.check()
        raise BadInput(f"{header.at(header.number)}: There are no rows of data under the header.")
    return records


def _records(header: Header, columns: Sequence[Column], filling: Filling) -> list[Record]:
    name, records, characters = columns[0].name, list[Record](), 0
    labels = [column.name for column in columns if column.required and not column.numeric]
    spellings: dict[str, str] = {}
    sums: list[Record] = []
    for number, cells in header.body():
        record = Record(header, number, cells, filling)
        if not record.cells or header.is_repeat(cells):
            continue
        texts = [record.text(column.name) for column in columns if not column.numeric and column.name in record]
        if any(cell.strip() for cell in cells[len(header.cells) :]) and header.table.delimiter:
            record.refuse(
                "",
                "The row has more cells than the header. Put quotation marks around any value with a separator in it,"
                " such as 1,234.",
            )
        elif len(labels) == 1 and record.text(name) in filling.homes:
            records.append(record)  # a unit of the report, whatever its name suggests
        elif _is_totals_row(record, labels, texts, cells):
            sums.append(record)
            filling.notice(f"{record.at()} is a totals row, and is passed over.")
        elif sum(bool(cell.strip()) for cell in cells) == 1 and len(texts) == 1 and _is_remark(record, name, labels):
            filling.notice(f"{record.at()} has no figures, and is passed over.")
        elif blank := [label for label in labels if label not in record]:
            if not texts and len(filling.problems) < 3 and len(filling.notices) < 100 and _adds_up(record, records):
                filling.notice(f"{record.at()} is a totals row, and is passed over.")
            else:
                for label in blank:
                    record.refuse(label, "The cell is blank. Fill it on every row.")
        else:
            unit = record.text(name)
            if (other := spellings.setdefault(folded(unit), unit)) != unit:
                filling.notice(f"{record.at(name)}: {quoted(unit)} and {quoted(other)} are taken as two units.")
            records.append(record)
        if len(records) > limits.SHEET_ROWS:
            raise BadInput(f"The sheet has more than {limits.SHEET_ROWS:,} rows, which is the limit.")
        if (characters := characters + sum(map(len, record.cells.values()))) > limits.SHEET_CHARACTERS:
            raise BadInput(
                f"The sheet's cells hold more than {limits.SHEET_CHARACTERS:,} characters, which is the limit."
            )
    _refuse_totals_of_nothing(sums, records, [label for label in labels if label != "Month"])
    return records


def _refuse_totals_of_nothing(sums: list[Record], records: list[Record], labels: list[str]) -> None:
    """A whole row whose month is "Total" may be the only figure for its fuel, or a sum of other rows."""
    given = {tuple(folded(record.text(label)) for label in labels) for record in records} if sums else set()
    for record in sums:
        names = tuple(folded(record.text(label)) for label in labels)
        if all(names) and names not in given and not any(is_total(record.text(label)) for label in labels):
            record.refuse(
                "Month",
                "This says it is a total, but it has no months to add up. If it is the year's only figure, clear this "
                "cell or give the months. Otherwise remove the row.",
            )


def _is_totals_row(record: Record, labels: list[str], texts: list[str], cells: list[str]) -> bool:
    """A unit may well be called "Plant total", but then its row is a whole one."""
    if record.text("Month") and is_total(record.text("Month")):
        return True
    if not texts:
        return any(is_total(cell) for cell in cells)
    if len(labels) == 1:
        return len(texts) == 1 and is_only_total(texts[0])
    return any(map(is_total, texts)) and any(label not in record for label in labels)


def _is_remark(record: Record, name: str, labels: list[str]) -> bool:
    return len(labels) > 1 or name not in record or len(record.text(name).split()) > 3 or ":" in record.text(name)


def _adds_up(record: Record, above: list[Record]) -> bool:
    """Whether an unlabelled row holds the sum of a column."""

    def figure(row: Record, column: str) -> Decimal:
        return read_number(row.cells[column], row.header.mark_for(row.cells[column])) if column in row else Decimal(0)

    try:
        return len(above) > 1 and any(
            figure(record, c) and abs(figure(record, c) - sum(figure(row, c) for row in above)) < 1
            for c in record.cells
        )
    except ValueError:
        return False
