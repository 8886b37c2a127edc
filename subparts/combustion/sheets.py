from calendar import monthrange
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import Any

from reporting.fuels.sheets import (
    C10,
    FLAGS,
    FUELS,
    MEASUREMENTS,
    apply_heat_input,
    entries,
    export_heat_inputs,
    is_same_fuel,
    lead_cells,
)
from reporting.part98.gases import BIOGENIC, CO2
from reporting.part98.rounding import ZERO, shortened
from reporting.sheets.declaration import Cells, Part, ResultRow, cells_of, gases_of
from reporting.sheets.records import MEASURE, Record, by_month, grouped_by, put_once

from .fuels import Fuel
from .models import GROUP, PIPE, SINGLE, SINGLE_TIER4, STACK, Combustion, CombustionUnit

_DATES = {"Start date": "start_date", "End date": "end_date"}
_ANNUAL = {"Steam ratio": "steam_ratio", "Moisture": "moisture"}


def _export(subpart: Combustion) -> Iterator[Cells]:
    for unit in (unit for unit in subpart.units if unit.name):
        rows = list(export_heat_inputs(unit))
        seen = set()
        for fuel in unit.rows("fuels"):
            # A fuel that repeats an earlier one's method and start could not be told from it, and is left to its form.
            identity = fuel.which, fuel.equation, fuel.start_date
            if fuel.state and fuel.measures("quantity") and identity not in seen:
                seen.add(identity)
                lead = lead_cells(unit, fuel) | cells_of(
                    fuel, {"Equation": "equation", "Molar volume": "molar_volume"} | _ANNUAL | _DATES
                )
                lead[MEASURE.name] = fuel.quantity_unit
                months = [
                    {"Month": month.title, **cells_of(month, MEASUREMENTS | FLAGS)} for month in fuel.rows("months")
                ]
                rows += [lead | cells for cells in months or [cells_of(fuel, MEASUREMENTS)]]
        yield from ({**cells, "Subpart": subpart.letter} for cells in rows)


def _configuration(name: str, monitored: bool) -> str:
    """A first guess for a new unit, from the prefix that § 98.36(c) prescribes."""
    if monitored:
        return STACK if name.startswith("CS") else SINGLE_TIER4
    return {"GP": GROUP, "CP": PIPE}.get(name[:2], SINGLE)


def _weighted(rows: list[Record], fuel: Fuel, field: str, column: str) -> None:
    """For an input that the report holds once for the year, where the months differ."""
    given = [record for record in rows if column in record]
    values = [record.read(fuel.fields[field], column, fuel) for record in given]
    weights = [record.read(fuel.fields["quantity"], "Quantity", fuel) or ZERO for record in given]
    if len(set(values)) <= 1 or None in values or not any(weights) or not fuel.applies(fuel.fields[field]):
        put_once(given[:1] or rows, fuel, field, column)
        return
    for record in rows:
        if column not in record and record.read(fuel.fields["quantity"], "Quantity", fuel):
            record.refuse(column, "The other months' values differ, so this one is needed for their average.")
    setattr(fuel, field, shortened(sum((v * w for v, w in zip(values, weights, strict=True)), ZERO) / sum(weights), 20))


def _month_span(months: list[int], year: int) -> tuple[date, date]:
    return date(year, min(months), 1), date(year, max(months), monthrange(year, max(months))[1])


def _span(rows: list[Record], year: int) -> tuple[date, date]:
    """The part of the year that one entry's rows speak of: by their dates, or else by their months."""
    begins, ends = _month_span([month for row in rows if (month := row.month(year))] or [1, 12], year)
    start, end = (
        next((day for row in rows if (day := row.read(Fuel.fields[name], column))), None)
        for column, name in _DATES.items()
    )
    return start or begins, end or ends


def _apply_fuel(unit: CombustionUnit, key: str, equation: str, rows: list[Record], taken: list[Fuel]) -> None:
    first = rows[0]
    start = first.read(Fuel.fields["start_date"], "Start date")
    begins, ends = _span(rows, unit.year)

    def is_meant(fuel: Fuel) -> bool:
        """An entry for another part of the year is left alone. One that the rows cover may change its equation."""
        low, high = fuel.period
        if fuel.equation in (equation, None):
            return fuel.start_date == start or low > high or (begins <= high and low <= ends)
        return begins <= low and high <= ends

    same = [fuel for fuel in unit.fuels if is_same_fuel(fuel, key, first) and fuel not in taken and is_meant(fuel)]
    fuel = min(same, key=lambda fuel: (fuel.equation != equation, fuel.start_date != start), default=None)
    if fuel is None:
        fuel = unit.add("fuels", Fuel(fuel=key))
        fuel.begin()
    taken.append(fuel)
    first.cells["Equation"] = equation
    first.put(fuel, "equation", "Equation")
    if fuel.uses_steam_balance:
        fuel.from_steam = False
    fuel.monthly = "Month" in first
    first.put(fuel, "other_name", "Fuel name")
    for column, field in _DATES.items():
        put_once(rows, fuel, field, column, keep_if_blank=True)
    for record in rows:
        if "Molar volume" in record:
            record.cells["Molar volume"] = record.text("Molar volume").replace(",", ".").rstrip("0")
    put_once(rows, fuel, "molar_volume", "Molar volume")
    for column, field in _ANNUAL.items():
        _weighted(rows, fuel, field, column)
    for month, record in by_month(rows, unit.year).items() if fuel.monthly else [(0, first)]:
        for column, field in (MEASUREMENTS | FLAGS if month else MEASUREMENTS).items():
            record.put(fuel.months[month - 1] if month else fuel, field, column)


def _date_by_months(fuels: list[Fuel]) -> None:
    """A fuel that comes twice, by the month and with no dates, gets those of its months."""
    for fuel in fuels:
        twins = [other for other in fuel.siblings if other.which == fuel.which]
        months = [month.month for month in fuel.rows("months") if month.quantity is not None]
        if len(twins) > 1 and months and fuel.period == fuel.report.period:
            fuel.start_date, fuel.end_date = _month_span(months, fuel.year)


def _refuse_counted_twice(found: list[tuple[str, str, list[Record]]], year: int) -> None:
    """Equation C-10 gives CH4 and N2O, which the other equations give too."""
    months: dict[tuple[str, str, bool], set[int]] = defaultdict(set)
    for fuel, equation, rows in found:
        which = fuel, rows[0].text("Fuel name")
        own = {month for row in rows if (month := row.month(year))} or set(range(1, 13))
        if own & months[*which, equation != C10]:
            rows[0].refuse("Equation", "The unit has this fuel under both C-10 and another equation. Keep one.")
        months[*which, equation == C10] |= own


def _apply(subpart: Combustion, records: list[Record]) -> None:
    existing = set(subpart.units)
    for rows in grouped_by(records, "Unit"):
        filling, name, taken = rows[0].filling, rows[0].text("Unit"), list[Fuel]()
        units: dict[bool, Any] = {}
        found = list(entries(rows, subpart.year))
        _refuse_counted_twice(found, subpart.year)
        for fuel, equation, entry in found:
            monitored, new = equation == C10, {"configuration": _configuration(name, equation == C10)}
            unit = units.get(monitored) or filling.unit(subpart, "units", entry[0], "Unit", **new)
            if monitored != (unit.on_tier4 or unit.on_part75):
                if unit in existing:
                    entry[0].refuse(
                        "Equation",
                        f'Equation {equation} does not fit the configuration "{unit.shown("configuration")}". Change'
                        " one or the other.",
                    )
                    continue
                unit = filling.add(subpart, "units", entry[0], "Unit", **new)  # a check will ask for two names
            units[monitored] = unit
            if monitored:
                apply_heat_input(unit, fuel, entry)
            else:
                _apply_fuel(unit, fuel, equation, entry, taken)
        if not any("Start date" in record or "End date" in record for record in rows):
            _date_by_months(taken)


def _results(subpart: Combustion) -> Iterator[ResultRow]:
    rows: dict[tuple[str | None, str], ResultRow] = {}
    for unit in subpart.units:
        for fuel in unit.rows("fuels") + unit.rows("monitored_fuels"):
            gases = {CO2: fuel.value("co2"), BIOGENIC: fuel.calculation().biogenic} if isinstance(fuel, Fuel) else {}
            if fuel.has_factors:
                gases |= gases_of(fuel, CH4="ch4", N2O="n2o", CH4_CO2e="ch4_co2e", N2O_CO2e="n2o_co2e")
            row = rows.setdefault((unit.name, fuel.title), {"unit": unit.name, "fuel": fuel.title})
            for gas, mass in gases.items():  # a fuel whose method changed has two entries and one row
                row[gas] = None if mass is None or row.get(gas, ZERO) is None else row.get(gas, ZERO) + mass
    return iter(rows.values())


FUELS.parts[Combustion.kind] = Part(_export, _apply, _results)
