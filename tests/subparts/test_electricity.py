from decimal import Decimal as D

import pytest

from ghgrp.demo import plants
from reporting.fuels.models import MonitoredFuel
from reporting.reports.totals import Totals
from reporting.xml import document
from subparts.electricity.models import CEMS, G1, G4, LME
from tests.support import codes, found, report_of


@pytest.fixture
def unit():
    """The example of the rule's fact sheet."""
    report = report_of()
    plants.electricity(report)
    unit = report.find("turbine")
    unit.short_tons, unit.monitored_fuels[0].fuel, unit.monitored_fuels[0].heat_input = (
        D(10**6),
        "bituminous",
        D(9_700_000),
    )
    return unit


def gases(unit):
    return Totals(unit.report).subparts["D"].gases


def test_conversion_and_equation_c10(unit):
    assert gases(unit) == {"CO2": D("907194.0"), "biogenic_CO2": 0, "CH4": D("106.7"), "N2O": D("15.52")}
    assert unit.monitored_fuels[0].value("ch4_co2e") == D("2667.5")
    assert found(unit.report) == []


def test_biogenic_co2_is_subtracted(unit):
    unit.add("monitored_fuels", MonitoredFuel(fuel="wood", heat_input=D(100_000)))
    assert (gases(unit)["biogenic_CO2"], gases(unit)["CO2"]) == (9380, D("897814.0"))


def test_the_volume_method_converts_with_0_91(unit):
    coal = unit.monitored_fuels[0]
    unit.biogenic_method, unit.total_volume = "volume", D(10**9)
    coal.fossil_quantity, coal.f_factor, coal.fossil_hhv = D(5 * 10**7), D(1800), D(10_000)
    assert gases(unit)["biogenic_CO2"] == 91_000  # a tenth of 1,000,000 short tons


def test_a_typed_co2e_decides_the_gas(unit):
    unit.monitored_fuels[0].ch4_co2e = D(250)
    assert gases(unit)["CH4"] == 10
    assert codes(unit.report) == ["D007"]


@pytest.mark.parametrize(
    ("method", "asked"), [(CEMS, {"co2", "flow"}), (G4, {"fuel_flow", "hhv"}), (G1, {"carbon"}), (LME, set())]
)
def test_each_method_asks_for_its_own_hours(unit, method, asked):
    unit.method, unit.fuel_flow_substituted_hours, unit.hhv_substituted_hours = method, None, None
    assert {finding.field.removesuffix("_substituted_hours") for finding in found(unit.report)} == asked


def test_an_uploaded_unit_still_follows_its_inputs(unit):
    read = document.read(document.write(unit.report).decode()).subpart("D").units[0]
    read.short_tons = D("110.23")
    assert read.value("part75_co2") == 100
    assert "D101" in codes(read.report)
