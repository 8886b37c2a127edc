import json
from argparse import ArgumentParser
from contextlib import ExitStack
from decimal import Decimal
from typing import Any

from ghgrp.management.base import CRITICAL, FINE, FileCommand, finding_data, opened
from reporting.errors import BadInput
from reporting.part98.rounding import plain
from reporting.part98.tables import FIRST_YEAR
from reporting.reports.jsonfile import LAST_YEAR
from reporting.sheets.calculating import calculate
from reporting.sheets.declaration import SHEETS
from reporting.sheets.hourly import HourlyReader
from reporting.sheets.models import HOURLY


class Command(FileCommand):
    help = "Computes emissions, in metric tons, from a sheet. Exit status 0 fine, 1 critical findings, 2 unreadable."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "kind", metavar="KIND", choices=[*SHEETS, HOURLY], help=", ".join([*sorted(SHEETS), HOURLY])
        )
        parser.add_argument("file", metavar="FILE", help="CSV, TSV, xlsx, xls, or a zip of one")
        parser.add_argument("more", metavar="FILE", nargs="*", help="further hourly files of the same year")
        parser.add_argument("--year", type=int, required=True, help="the reporting year, which picks every factor")
        parser.add_argument("--json", action="store_true", help="print one JSON object")

    def run(self, **options: Any) -> int:
        kind, year, paths = options["kind"], options["year"], [options["file"], *options["more"]]
        if not FIRST_YEAR <= year <= LAST_YEAR:
            raise BadInput(f"--year is {year}. Give a reporting year from {FIRST_YEAR} on.")
        if options["more"] and kind != HOURLY:
            raise BadInput("Only hourly files can be given together. Give one sheet.")
        result = self.hourly(paths, year) if kind == HOURLY else self.sheet(kind, paths[0], year)
        self.complain(paths[0], [f"note: {notice}" for notice in result.pop("notices")])
        self.stdout.write(json.dumps(result, default=plain) if options["json"] else _text(result))
        return CRITICAL if any(finding["critical"] for finding in result.get("findings", ())) else FINE

    def sheet(self, kind: str, path: str, year: int) -> dict[str, Any]:
        with opened(path) as stream:
            done = calculate(SHEETS[kind], stream, year)
        self.complain(
            path,
            [f"{place}: {'CRITICAL' if f.critical else 'warning'} {f.code}: {f.message}" for place, f in done.findings],
        )
        findings = [finding_data(finding) for _, finding in done.findings]
        return {"rows": done.rows, "totals": done.totals or {}, "findings": findings, "notices": done.notices}

    def hourly(self, paths: list[str], year: int) -> dict[str, Any]:
        reader = HourlyReader(year)
        with ExitStack() as stack:
            units = reader.read([(path if len(paths) > 1 else "", stack.enter_context(opened(path))) for path in paths])
        rows = [unit.summary() for unit in units]
        return {
            "rows": rows,
            "totals": {"CO2": sum(Decimal(row["CO2"]) for row in rows)},
            "notices": list(reader.log.notices),
        }


def _text(result: dict[str, Any]) -> str:
    def cell(value: object) -> str:
        return (
            plain(value)
            if isinstance(value, Decimal)
            else " ".join(value)
            if isinstance(value, list)
            else str(value or "")
        )

    names = list(dict.fromkeys(name for row in result["rows"] for name in row))
    rows = [*result["rows"], *([{"unit": "Total", **result["totals"]}] if result["totals"] else [])]
    table = [names, *([cell(row.get(name)) for name in names] for row in rows)]
    widths = [max(len(line[index]) for line in table) for index in range(len(names))]
    lines = ["  ".join(text.ljust(width) for text, width in zip(line, widths, strict=True)).rstrip() for line in table]
    note = " The total of CO2 leaves out biogenic CO2." if result["totals"].get("biogenic_CO2") else ""
    return "\n".join([*lines, f"Gases are in metric tons.{note}"])
