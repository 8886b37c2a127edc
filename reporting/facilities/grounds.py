"""The grounds for ceasing to report (§ 98.2(i))."""

from typing import NamedTuple


class Ground(NamedTuple):
    label: str
    whole_facility: bool = True
    years: int = 0  # in which the total stayed below `limit`
    limit: int = 0


MERGED = "6"
GROUNDS = {
    "1": Ground("§ 98.2(i)(1): under 25,000 metric tons CO2e for five years running", years=5, limit=25_000),
    "2": Ground("§ 98.2(i)(2): under 15,000 metric tons CO2e for three years running", years=3, limit=15_000),
    "3": Ground("§ 98.2(i)(3): all covered operations have closed"),
    "3-process": Ground("§ 98.2(i)(3): one process has closed; the rest is still reported", whole_facility=False),
    "5": Ground(
        "§ 98.2(i)(5): a process no longer fits its category; the rest is still reported", whole_facility=False
    ),
    MERGED: Ground("§ 98.2(i)(6): merged into another reporting facility"),
}
