"""The gases, their global warming potentials, and Equation A-1."""

from collections.abc import Mapping
from decimal import Decimal
from functools import cache

from .rounding import ZERO
from .tables import rows_for
from .working import TONS, Term, Working

CO2, BIOGENIC, CH4, N2O, CO2E = "CO2", "biogenic_CO2", "CH4", "N2O", "CO2e"

LABELS = {
    CO2: "CO2",
    BIOGENIC: "Biogenic CO2",
    CH4: "CH4",
    N2O: "N2O",
    "CF4": "CF4 (PFC-14)",
    "C2F6": "C2F6 (PFC-116)",
    "HFC-23": "HFC-23",
    "SF6": "SF6",
}
COMBUSTION_GASES = (BIOGENIC, CH4, N2O, CO2)  # in the order of EPA's samples


@cache
def gwp(gas: str, year: int) -> Term:
    return rows_for("gwp", year)[gas].term(f"GWP of {gas}", "CO2e per ton")


def equation_a1(masses: Mapping[str, Decimal], year: int, title: str = "CO2 equivalent") -> Working:
    """§ 98.2(b)(4). Biogenic CO2 is totalled apart."""
    terms, total = [], ZERO
    for gas, mass in masses.items():
        if gas != BIOGENIC:
            factor = gwp(gas, year)
            terms += [Term(gas, mass, TONS), factor]
            total += mass * factor.value
    return Working("A-1", title, "CO2e = Σ (gas × GWP)", "§ 98.2(b)(4)", terms, total, "metric tons CO2e", CO2E)
