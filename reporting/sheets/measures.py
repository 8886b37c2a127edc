"""Units of measure named in a header. One that is not the rule's is converted exactly, or refused by name."""

import re
from decimal import Decimal

_SPELLINGS = {
    "short ton": "shortton|shorttons|ton|tons|uston|ustons|st",
    "metric ton": "metricton|metrictons|tonne|tonnes|mt|t",
    "lb": "lb|lbs|pound|pounds|lbofsteam|lbsteam|poundssteam|poundsofsteam",
    "klb": "klb|klbs|1000lb",
    "kg": "kg|kgs|kilogram|kilograms",
    "gallon": "gallon|gallons|gal|usgallons",
    "barrel": "barrel|barrels|bbl",
    "scf": "scf|standardcubicfeet",
    "ccf": "ccf",
    "mcf": "mcf|mscf|kscf",
    "mmscf": "mmscf|mmcf",
    "dscf": "dscf",
    "therm": "therm|therms",
    "mmbtu": "mmbtu|dth|dekatherms",
    "btu": "btu",
    "hour": "hour|hours|hr|hrs|h",
    "minute": "minute|minutes|min",
    "fraction": "fraction|decimal|decimalfraction|massfraction|weightfraction|0-1|0to1|kgc/kg|kg/kg|kgc/kgfeedstock",
    "%": "%|percent|pct|wt%|%wt|%byweight|%bymass|mass%|vol%|%vol|%byvolume|%co2|%h2o",
    "ppm": "ppm|ppmv|ppmvd|ppmn2o",
    "kg/kg-mole": "kg/kg-mole|kg/kgmole|kg/kg-mol|kg/kmol|kg/kmole|g/mol|g/mole|lb/lb-mole|lb/lbmol|lb/lb-mol",
    "kg/gallon": "kgc/gallon|kgc/gal",
    "scf/kg-mole": "scf/kg-mole|scf/kgmole|scf/kmol",
    "scf/hour": "scfh",
    "scf/minute": "scfm",
    "dscf/hour": "dscfh",
    "dscf/minute": "dscfm",
    "short ton/hour": "tph",
}
_CANONICAL = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split("|")}
_FACTORS = {
    ("%", "fraction"): "0.01",
    ("fraction", "%"): "100",
    ("%", "ppm"): "10000",
    ("lb", "short ton"): "0.0005",
    ("short ton", "lb"): "2000",
    ("klb", "lb"): "1000",
    ("metric ton", "kg"): "1000",
    ("barrel", "gallon"): "42",
    ("ccf", "scf"): "100",
    ("mcf", "scf"): "1000",
    ("mmscf", "scf"): "1000000",
    ("btu", "mmbtu"): "0.000001",
    ("therm", "mmbtu"): "0.1",
    ("mmbtu", "therm"): "10",
    ("fraction", "hour"): "1",
    ("scf/minute", "scf/hour"): "60",
    ("dscf/minute", "dscf/hour"): "60",
    ("btu/lb", "mmbtu/short ton"): "0.002",
    ("mmbtu/mcf", "mmbtu/scf"): "0.001",
    ("mmbtu/mmscf", "mmbtu/scf"): "0.000001",
    **{(f"btu/{unit}", f"mmbtu/{unit}"): "0.000001" for unit in ("scf", "gallon", "short ton", "lb")},
}
_BASIS = re.compile(r",? ?(100 ?% ?(acid|hno3)?( basis)?|of acid|acid)\b")
_PERIOD = re.compile(r"/(month|mo|year|yr)$")
_PERIODS = {"mo": "month", "yr": "year"}


def _compact(unit: str) -> str:
    return re.sub(r"[\s.]", "", _BASIS.sub("", unit.casefold()).replace(" per ", "/")).rstrip(",")


def canonical(unit: str) -> str:
    text = _PERIOD.sub("", _compact(unit)).rstrip(",")
    return _CANONICAL.get(text) or "/".join(_CANONICAL.get(part, part) for part in text.split("/"))


def factor(given: str, wanted: str, period: str) -> Decimal:
    """What a figure in the header's unit is multiplied by. A header may list several units, as ours do."""
    source, target = canonical(given), canonical(wanted)
    if (per := _PERIOD.search(_compact(given))) and _PERIODS.get(per[1], per[1]) != period:
        raise ValueError(
            f'The unit is "{given}", but a row here holds one {period}. Correct the figures or the header.'
        )
    several = [unit for unit in re.split(r"[,;]| or ", given) if unit.strip()]
    if not given or source == target or (target in map(canonical, several) and all(map(is_unit, several))):
        return Decimal(1)
    if (source, target) not in _FACTORS:
        raise ValueError(
            f'The unit is "{given}", but the rule needs {wanted or "no unit"} here. Convert the figures, and correct'
            " the header."
        )
    return Decimal(_FACTORS[source, target])


def is_unit(text: str) -> bool:
    return canonical(text).split("/")[0] in _SPELLINGS
