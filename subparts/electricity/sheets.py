from collections.abc import Iterator

from reporting.fuels.sheets import C10, FUELS, apply_heat_input, entries, equation_of, export_heat_inputs
from reporting.sheets.declaration import Cells, Part
from reporting.sheets.records import Record, grouped_by

from .models import Electricity


def _export(subpart: Electricity) -> Iterator[Cells]:
    for unit in subpart.units:
        if unit.name:
            yield from ({**cells, "Subpart": subpart.letter} for cells in export_heat_inputs(unit))


def _claims(record: Record, uploaded_here: bool) -> bool:
    """A C-10 row of a unit that is here, or of one that is new to the report if the sheet was uploaded here."""
    if "Subpart" in record:
        return record.text("Subpart").upper() == Electricity.kind
    homes = record.filling.homes.get(record.text("Unit"), ())
    return equation_of(record) == C10 and (Electricity.kind in homes or (uploaded_here and not homes))


def _apply(subpart: Electricity, records: list[Record]) -> None:
    for rows in grouped_by(records, "Unit"):
        unit = rows[0].filling.unit(subpart, "units", rows[0], "Unit")
        for fuel, equation, entry in entries(rows, subpart.year):
            if equation == C10:
                apply_heat_input(unit, fuel, entry)
            else:
                entry[0].refuse("Equation", "A Subpart D unit's fuels use Equation C-10.")


FUELS.parts[Electricity.kind] = Part(_export, _apply, claims=_claims)
