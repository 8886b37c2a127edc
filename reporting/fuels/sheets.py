"""The fuels sheet, which Subparts C and D share, and its rows for Equation C-10."""

from calendar import month_name
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import Any

from reporting.errors import listed, not_in_list, quoted
from reporting.part98.fuels import LIQUID, fuel_names, fuels_of
from reporting.part98.rounding import ZERO
from reporting.sheets.columns import Column
from reporting.sheets.declaration import Cells, Sheet, cells_of
from reporting.sheets.records import MEASURE, Record, by_month
from reporting.values import folded

from .models import UNLISTED, MonitoredFuel, NamedFuel

C10 = "C-10"
EQUATIONS = ("C-1", "C-1a", "C-1b", "C-2a", "C-2c", "C-3", "C-4", "C-5", C10)
_EQUATIONS = {folded(name).replace("-", ""): name for name in EQUATIONS}
MEASUREMENTS = {"Quantity": "quantity", "HHV": "hhv", "Carbon content": "carbon", "Molecular weight": "weight"}
FLAGS = {
    f"{column} substituted": f"{field}_substituted" for column, field in MEASUREMENTS.items() if field != "quantity"
}


def _labels(year: int) -> list[str]:
    return [*sorted(fuel.label for fuel in fuels_of(year).values()), *UNLISTED.values()]


@cache
def _spellings(year: int) -> dict[str, list[str]]:
    """Any year's name for a fuel of this year's table, with or without its words in brackets."""
    table, spellings = fuels_of(year), {}
    for name, keys in fuel_names().items():
        if current := [key for key in keys if key in table]:
            spellings[folded(name)] = current
            spellings.setdefault(folded(name.split(" (")[0]), current)
    del spellings["mixed"]
    spellings |= {key.replace("_", ""): [key] for key in table if key.replace("_", "") not in spellings}
    spellings |= {folded(fuel.label): [key] for key, fuel in table.items() if fuel.label != fuel.row["name"]}
    return spellings | {folded(label): [key] for key, label in UNLISTED.items()}


def equation_of(record: Record) -> str | None:
    text = folded(record.text("Equation")).removeprefix("equation").removeprefix("eq.")
    return _EQUATIONS.get(text.replace("-", "").replace("–", ""))


def _fuel_of(record: Record, year: int) -> str | None:
    name = record.text("Fuel")
    keys = _spellings(year).get(folded(name).replace("_", ""), [])
    if (
        len(keys) > 1 and len({fuels_of(year)[key].state for key in keys}) > 1
    ):  # petroleum coke, once also by the gallon
        keys = [key for key in keys if (fuels_of(year)[key].state == LIQUID) == (equation_of(record) == "C-4")]
    if len(keys) > 1:
        both = listed((f'"{fuels_of(year)[key].label}"' for key in keys), "or")
        record.refuse("Fuel", f"{quoted(name)} is ambiguous, as Table C-1 lists it twice. Write {both}.")
    elif not keys:
        record.refuse("Fuel", f"Table C-1 for {year}: {not_in_list(name, _labels(year))}")
    return keys[0] if len(keys) == 1 else None


def entries(records: list[Record], year: int) -> Iterator[tuple[str, str, list[Record]]]:
    """One unit's rows, gathered by fuel, equation and start date."""
    groups: dict[tuple[str, str, str, str], list[Record]] = defaultdict(list)
    for record in records:
        fuel, equation = _fuel_of(record, year), equation_of(record)
        if equation is None:
            record.refuse("Equation", not_in_list(record.text("Equation"), EQUATIONS))
        elif fuel:
            groups[fuel, equation, record.text("Fuel name"), record.text("Start date")].append(record)
    for (fuel, equation, *_), rows in groups.items():
        if len(rows) > 1 and (annual := next((record for record in reversed(rows) if "Month" not in record), None)):
            other = next(record for record in rows if record is not annual)
            annual.refuse(
                "Month",
                f"A blank month means the year's total, but row {other.number} has this fuel too. Give the total or the"
                " months.",
            )
        else:
            yield fuel, equation, rows


def lead_cells(unit: Any, fuel: NamedFuel) -> dict[str, object]:
    return {"Unit": unit.name, "Fuel": fuel.shown("fuel"), **cells_of(fuel, {"Fuel name": "other_name"})}


def is_same_fuel(row: NamedFuel, fuel: str, record: Record) -> bool:
    return row.fuel == fuel and (fuel not in UNLISTED or (row.other_name or "") == record.text("Fuel name"))


def export_heat_inputs(unit: Any) -> Iterator[Cells]:
    for fuel in unit.rows("monitored_fuels"):
        if fuel.is_known and fuel is next(f for f in fuel.siblings if f.which == fuel.which):
            yield {**lead_cells(unit, fuel), "Equation": C10, "Quantity": fuel.heat_input, MEASURE.name: "mmBtu"}


def apply_heat_input(unit: Any, fuel: str, rows: list[Record]) -> None:
    row = next((row for row in unit.monitored_fuels if is_same_fuel(row, fuel, rows[0])), None)
    row = row or unit.add("monitored_fuels", MonitoredFuel(fuel=fuel))
    rows[0].put(row, "other_name", "Fuel name")
    rows[0].put(row, "heat_input", "Quantity")
    if "Month" in rows[0]:
        for record in rows:
            if "Quantity" not in record:
                record.refuse("Quantity", "The heat input is blank. Enter it, or 0.")
        months = by_month(rows, unit.year).values()
        row.heat_input = sum(
            (record.read(row.fields["heat_input"], "Quantity", row) or ZERO for record in months), ZERO
        )


FUELS = Sheet(
    "fuels",
    columns=(
        Column("Unit", ("Unit ID", "Unit name"), required=True),
        Column("Fuel", ("Fuel type",), required=True),
        Column("Fuel name", reported=True),
        Column("Equation", required=True),
        Column("Month"),
        Column("Quantity", required=True, numeric=True),
        MEASURE,
        Column("HHV", ("High heat value", "Higher heating value"), numeric=True),
        *(
            Column(name, numeric=True)
            for name in ("Steam ratio", "Carbon content", "Molecular weight", "Molar volume", "Moisture")
        ),
        *(Column(name, reported=True) for name in (*FLAGS, "Start date", "End date", "Subpart")),
    ),
    units={
        "HHV": "mmBtu per scf, mmBtu per gallon or mmBtu per short ton",
        "Steam ratio": "mmBtu per lb of steam",
        "Carbon content": "fraction or kg C per gallon",
        "Molecular weight": "kg per kg-mole",
        "Molar volume": "scf per kg-mole",
        "Moisture": "%",
    },
    choices={
        "Fuel": _labels,
        "Equation": lambda year: EQUATIONS,
        "Month": lambda year: month_name[1:],
        "Molar volume": lambda year: ("849.5", "836.6"),
        **dict.fromkeys(FLAGS, lambda year: ("Y", "N")),
    },
    notes=(
        (
            "Give one row for each unit and fuel, with Month blank; or one row for each month. Monthly values are"
            " averaged by weight."
        ),
        (
            "Quantity is in short tons, gallons or scf; therms for C-1a; mmBtu for C-1b and C-10; pounds of steam for"
            " C-2c."
        ),
        (
            "Equation C-10 is for Tier 4, Part 75 and Subpart D units. Fuel name is for a blend or a fuel outside Table"
            " C-1."
        ),
        "To have a missing analysis substituted (§ 98.35), leave it blank and put Y in its substituted column.",
        "Units, fuels and months that the sheet does not name are left alone.",
    ),
)
