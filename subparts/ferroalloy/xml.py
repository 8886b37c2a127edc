from reporting.cems.xml import LOCATIONS
from reporting.xml.mapping import (
    SHORT_TONS,
    Derived,
    Each,
    Fixed,
    Group,
    Value,
    calculated,
    identification,
    map_subpart,
    measured,
)

from .models import Ferroalloy

_FURNACE = identification(Fixed("UnitType", "Electric Arc Furnace (EAF)"))

map_subpart(
    Ferroalloy,
    measured("AnnualFerroAlloyProductionCapacity", "capacity", SHORT_TONS),
    Derived("TotalNumberofElectricArcFurnace", lambda k: len(k.furnaces), "the number of furnaces"),
    Each(
        "CemsUnitFerroAlloyDetails",
        "furnaces",
        _FURNACE,
        measured("ProcessCH4Emissions", "ch4"),
        Each(
            "ext:FurnaceProduct", "products", Value("ext:ProductName", "name"), Value("ext:ProductionShortTons", "mass")
        ),
        implies={"cems": True},
    ),
    LOCATIONS,
    Each(
        "NoCemsFerroAlloyDetails",
        "furnaces",
        _FURNACE,
        Each(
            "EAFInputOutput",
            "materials",
            Value("MaterialName", "name"),
            Value("MaterialType", "type"),
            Derived("MaterialDescription", lambda m: m.direction, "the material's direction"),
            Group(
                "MassOfQuantityOfCarbonMaterial",
                Value("MeasureValue", "mass"),
                Value("NumberofTimesSubstituted", "months_substituted"),
            ),
            Group(
                "AverageCarbonContent",
                Value("MeasureValue", "carbon"),
                Value("IsSubstitutedIndicator", "carbon_substituted"),
            ),
            Value("CarbonContentMissingDataProcedure", "procedure"),
            Value("OtherCarbonContentMissingDataProcedure", "other_procedure"),
            Value("BasisforCarbonContent", "carbon_basis"),
        ),
        calculated("CH4Emissions", "ch4"),
        calculated("CO2Emissions", "co2"),
        implies={"cems": False},
    ),
)
