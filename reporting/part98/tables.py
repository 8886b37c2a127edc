"""The dated tables in data/. A report's year picks the row."""

import csv
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from importlib.resources import files

from .working import Term

FIRST_YEAR = 2010
# The first year reported under the text of the rule that the tables and fields were checked against.
CHECKED_YEAR = 2024


@dataclass(frozen=True)
class Row:
    cells: dict[str, str]

    def __getitem__(self, column: str) -> str:
        return self.cells[column]

    def covers(self, year: int) -> bool:
        return int(self["first"]) <= year and (not self["last"] or year <= int(self["last"]))

    def term(self, symbol: str, unit: str = "", column: str = "value") -> Term:
        return Term(symbol, Decimal(self[column]), unit or self["unit"], self["cite"], self["status"])


@cache
def all_rows(table: str) -> list[Row]:
    text = (files(__package__) / "data" / f"{table}.csv").read_text(encoding="utf-8")
    return [Row(cells) for cells in csv.DictReader(text.splitlines())]


@cache
def rows_for(table: str, year: int) -> dict[str, Row]:
    return {row["key"]: row for row in all_rows(table) if row.covers(year)}


@cache
def constant(key: str, year: int, symbol: str = "conversion") -> Term:
    return rows_for("constants", year)[key].term(symbol)
