from reporting.xml.mapping import SHORT_TONS, Derived, Each, Fixed, Group, Value, identification, map_subpart, measured

from .models import NitricAcid

map_subpart(
    NitricAcid,
    measured("FacilityAnnualNitricAcidProduction", "production", SHORT_TONS),
    Derived("NumberNitricAcidTrains", lambda v: len(v.trains), "the number of trains"),
    Each(
        "NitricAcidTrainUnit",
        "trains",
        identification(Fixed("UnitType", "Nitric acid train")),
        measured("AnnualN2OEmissions", "n2o"),
        Group(
            "ProductionAnnualNitricAcid",
            Value("MeasureValue", "production"),
            Value("NumberofTimesSubstituted", "months_substituted"),
        ),
        Value("NitricAcidProcessType", "process_type"),
        Derived("NumberofAbatementTechnologies", lambda t: len(t.abatements), "the number of abatement technologies"),
        Each(
            "AbatementTechnologyDetails",
            "abatements",
            Value("TechnologyName", "technology"),
            Value("OtherTechnologyName", "other_name"),
            Value("ext:InstallationDate", "installed"),
        ),
        Value("N2OCalculationMethod", "method"),
        Group(
            "AdministeredApprovedDetails",
            Group(
                "AlternativeMethodNitrousOxideDeterminationDetails",
                Value("Name", "alternative_name"),
                Value("Description", "alternative_description"),
                Value("RequestDate", "request_date"),
                Value("ApprovalDate", "approval_date"),
            ),
        ),
        Group(
            "NitricAcidSiteSpecificDetails",
            Each(
                "NitricAcidSiteSpecificPerformanceTestDetails",
                "tests",
                Value("TestID", "test_id"),
                Value("TestMethod", "method"),
            ),
            Value("NumberRepeatPerformanceTest", "repeated_tests"),
        ),
    ),
    Value("ext:PercentN2OReduction", "percent_reduction"),
)
