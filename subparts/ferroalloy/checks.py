import re
from collections.abc import Iterator

from reporting.part98.rounding import ZERO, grouped, shortened
from reporting.reports.findings import COMPLETENESS, QUALITY, Problem, check

from .models import INPUT, OTHER_ALLOY, OUTPUT, PRODUCT, PRODUCTS_REPORTED_FROM, SUPPLIER, Furnace, Material

_METHODS = {
    "Ore": "ASTM E1941-04",
    PRODUCT: "ASTM E1941-04",
    "Reducing Agent": "ASTM D5373-08",
    "Electrode": "ASTM D5373-08",
    "Flux": "ASTM C25-06",
}
_SOUNDS_LISTED = re.compile(r"ferro.?silicon|silicon metal|\bfesi|\bsi metal", re.IGNORECASE)


@check(Furnace, "K101", QUALITY, "More carbon goes out than in", "§ 98.113(b)(2)(i)", critical=True)
def carbon_balance(furnace: Furnace) -> Iterator[Problem]:
    if any(working.equation == "K-1" and working.value < 0 for working in furnace.workings()):
        into, out = (
            grouped(
                shortened(
                    sum(((m.mass or ZERO) * (m.carbon or ZERO) for m in furnace.materials if m.direction == way), ZERO)
                )
            )
            for way in (INPUT, OUTPUT)
        )
        message = (
            f"More carbon goes out ({out} short tons) than in ({into}). Check the types, masses and carbon contents."
        )
        yield Problem(furnace, "materials", message)


@check(Furnace, "K102", COMPLETENESS, "A carbon balance lacks inputs or outputs", "§ 98.116(e)(3)")
def both_directions(furnace: Furnace) -> Iterator[Problem]:
    directions = {material.direction for material in furnace.rows("materials")}
    for way in (INPUT, OUTPUT):
        if directions and way not in directions:
            yield Problem(
                furnace,
                "materials",
                f"No {way.lower()} is listed. Add it, or explain that it carries under 1% of the carbon.",
            )


@check(Material, "K103", QUALITY, "A test method does not fit the material", "§ 98.114(b)")
def test_method(material: Material) -> Iterator[Problem]:
    fitting = _METHODS.get(material.type or "")
    if fitting and material.carbon_basis not in (None, SUPPLIER, fitting):
        message = (
            f"{material.carbon_basis} is not the method for {material.title} ({material.type}). The rule names"
            f" {fitting}."
        )
        yield Problem(material, "carbon_basis", message)


@check(Material, "K104", QUALITY, "A carbon content was substituted", "§ 98.115(a)")
def carbon_not_substituted(material: Material) -> Iterator[Problem]:
    if material.carbon_substituted:
        message = (
            f"The carbon content of {material.title} is a substitute, but the rule asks for a repeated test. Explain."
        )
        yield Problem(material, "carbon_substituted", message)


@check(Furnace, "K105", QUALITY, "CH4 is 0 for an alloy of Table K-1", "§ 98.113(d)", critical=True)
def methane_for_listed_alloy(furnace: Furnace) -> Iterator[Problem]:
    made = next((row for row in furnace.tonnages if row.gives_methane and row.mass != 0), None)
    if made and furnace.ch4 == 0 and furnace.computed("ch4") != 0 and not furnace.is_idle:
        yield Problem(
            furnace,
            "ch4",
            f"{made.alloy} is in Table K-1, so CH4 cannot be 0. Clear it to use Equation K-3, or type it.",
        )


@check(Furnace, "K106", QUALITY, "CH4 is 0 for a product that may be an alloy of Table K-1", "§ 98.113(d)")
def methane_for_unstated_alloy(furnace: Furnace) -> Iterator[Problem]:
    if furnace.value("ch4") != 0 or furnace.is_idle:
        return
    for row in furnace.tonnages:
        if row.is_product and row.alloy is None and (furnace.ch4 is None or _SOUNDS_LISTED.search(row.name or "")):
            message = f'CH4 is 0, but {row.title} may be an alloy of Table K-1. Choose its alloy, or "{OTHER_ALLOY}".'
            yield Problem(row, "alloy", message)


@check(Furnace, "K107", QUALITY, "Two materials of a furnace have the same name", "§ 98.116(e)(3)")
def unique_materials(furnace: Furnace) -> Iterator[Problem]:
    seen = set()
    for row in furnace.tonnages:
        if row.name and (identity := (row.name, getattr(row, "type", None))) in seen:
            yield Problem(
                row, "name", f'"{row.name}" is listed twice, and both rows are counted. Rename or remove one.'
            )
        elif row.name:
            seen.add(identity)


@check(Furnace, "K108", COMPLETENESS, "A CEMS furnace lists no product", "§ 98.116(b)")
def has_products(furnace: Furnace) -> Iterator[Problem]:
    if furnace.cems and furnace.year >= PRODUCTS_REPORTED_FROM and not furnace.products:
        yield Problem(
            furnace,
            "products",
            "A CEMS furnace reports the tonnage of each product. Add them, or explain that it was idle.",
        )
