"""Workbook cells as the text that their author saw: 032 stays 032, and 45% stays 45%."""

import io
import re
import warnings
from collections.abc import Callable, Iterator
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import partial
from typing import Any

from reporting import files, limits
from reporting.errors import BadInput
from reporting.part98.rounding import plain

LAST_ROW, LAST_COLUMN = 1_048_576, 256
NO_VALUE = "#(a formula with no saved value: open the workbook in Excel and save it)"
_UNSAVED_FORMULA = re.compile(rb"(?:</(?:\w+:)?f>|<(?:\w+:)?f\b[^<>]{0,200}/>)\s*+(?!<(?:\w+:)?v>[^<])")
_LITERAL = re.compile(r'"[^"]*"|\\.')

Rows = Callable[[], Iterator[tuple[int, list[str]]]]


class Exact(str):
    """The text of a numeric cell. Its point is a decimal point, whatever the sheet's text cells use."""

    __slots__ = ()


def cell_text(value: Any, number_format: str | None) -> str:
    if value is None or isinstance(value, str | bool):
        return "" if value is None else str(value)
    if isinstance(value, datetime):
        return value.date().isoformat() if value.time() == time() else value.isoformat(" ")
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return f"{round(value.total_seconds() / 60) // 60}:{round(value.total_seconds() / 60) % 60:02}"
    # Excel keeps 15 digits. Any after those are noise from binary arithmetic.
    number, shown_as = Decimal(format(value, ".15g")), _LITERAL.sub("", number_format or "")
    if not number.is_finite():
        return "#NUM!"
    if "%" in shown_as:
        return Exact(f"{plain(number.scaleb(2))}%")
    if re.fullmatch("00+", shown_as) and number == number.to_integral_value():
        return Exact(plain(number).zfill(len(shown_as)))
    return Exact(plain(number))


def _damaged(error: Exception) -> BadInput:
    return BadInput(
        f"The workbook cannot be read ({type(error).__name__}). It is damaged or has a password; save it again as xlsx."
    )


def sheets(data: bytes) -> list[tuple[str, Rows]]:
    """The visible sheets."""
    try:
        return _xls(data) if data.startswith(files.OLE) else _xlsx(data)
    except BadInput:
        raise
    except Exception as error:  # the libraries raise all manner of things at a damaged file
        raise _damaged(error) from None


def _xlsx(data: bytes) -> list[tuple[str, Rows]]:
    import openpyxl  # slow to import, and most files are CSV

    with files.opened_zip(io.BytesIO(data)) as archive:
        files.check_size(sum(member.file_size for member in archive.infolist()), limits.WORKBOOK_BYTES, "a workbook")
        if "xl/workbook.xml" not in archive.namelist():
            raise BadInput("This is not an xlsx workbook. Save it as xlsx, xls or CSV.")
        unsaved = False
        for member in archive.infolist():
            with archive.open(member) as part:
                content = part.read(member.file_size)
            if b"<!DOCTYPE" in content.replace(b"\0", b""):
                raise BadInput("The workbook holds a DTD, which no spreadsheet program writes. Save it again.")
            unsaved = unsaved or bool(_UNSAVED_FORMULA.search(content))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about features that it does not read, such as data validation
        load = partial(openpyxl.load_workbook, read_only=True, keep_links=False)
        values, formulas = load(io.BytesIO(data), data_only=True), load(io.BytesIO(data)) if unsaved else None
    return [
        (s.title, partial(_xlsx_rows, s, formulas and formulas[s.title]))
        for s in values.worksheets
        if s.sheet_state == "visible"
    ]


def _xlsx_rows(sheet: Any, formulas: Any) -> Iterator[tuple[int, list[str]]]:
    def cells_of(source: Any) -> Iterator[Any]:
        source.reset_dimensions()  # many programs state them wrongly
        return iter(source.iter_rows(max_row=LAST_ROW))

    try:
        written = cells_of(formulas) if formulas else None
        for number, cells in enumerate(cells_of(sheet), 1):
            row = [cell_text(cell.value, cell.number_format) for cell in cells[:LAST_COLUMN]]
            for index, cell in enumerate(next(written)[:LAST_COLUMN] if written else ()):
                if cell.data_type == "f" and cells[index].value is None and cells[index].data_type != "str":
                    row[index] = NO_VALUE
            if row:
                yield number, row
    except Exception as error:
        raise _damaged(error) from None


def _xls(data: bytes) -> list[tuple[str, Rows]]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#ERROR"))
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return cell_text(moment.time() if cell.value < 1 else moment, None)
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            shown_as = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            return cell_text(cell.value, shown_as.format_str if shown_as else None)
        return str(cell.value)

    def rows(sheet: Any) -> Iterator[tuple[int, list[str]]]:
        try:
            for index in range(sheet.nrows):
                yield index + 1, [text(cell) for cell in sheet.row(index)]
        except Exception as error:
            raise _damaged(error) from None

    return [(sheet.name, partial(rows, sheet)) for sheet in book.sheets() if sheet.visibility == 0]
