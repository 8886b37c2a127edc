from decimal import Decimal as D

import pytest

from ghgrp.demo import plants
from reporting.xml import document
from tests.support import codes, found, message, report_of


@pytest.fixture
def report():
    return report_of(plants.ferroalloy)


@pytest.fixture
def furnace(report):
    """The example of the rule's fact sheet."""
    return report.find("furnace1")


def test_equations_k1_and_k3(report, furnace):
    k1, k3 = furnace.workings()
    assert (round(k1.value, 3), round(k3.value, 4)) == (D("56554.800"), D("16.3265"))
    assert (furnace.value("co2"), furnace.value("ch4")) == (D("56554.8"), D("16.33"))
    assert found(report) == []


@pytest.mark.parametrize(
    ("alloy", "charging", "ch4"),
    [
        ("Silicon metal", "Batch-charging", "3.00"),
        ("Ferrosilicon 90%", "Sprinkle-charging", "2.20"),
        ("Ferrosilicon 65%", "Sprinkle-charging and >750 C", "1.00"),
        ("Not in Table K-1", None, "0.00"),
    ],
)
def test_table_k1_on_a_cems_furnace(report, alloy, charging, ch4):
    product = report.find("product")
    product.mass, product.alloy, product.charging = D(2205), alloy, charging  # 2,000 metric tons
    assert product.parent.value("ch4") == D(ch4)


def test_more_carbon_out_than_in_gives_no_result(report, furnace):
    report.find("Slag").mass = D(1_000_000)
    assert "out (20,015 short tons) than in (17,060)" in message(report, "K101")
    assert furnace.value("co2") is None


def test_a_test_method_must_fit_its_material(report):
    report.find("Limestone").carbon_basis = "ASTM D5373-08"
    assert "names ASTM C25-06" in message(report, "K103")


def test_methane_cannot_be_missing_for_a_listed_alloy(report, furnace):
    furnace.ch4 = D(0)
    assert found(report, "K105")[0].critical
    furnace.ch4, report.find("Silicon").alloy = None, None
    assert "K106" in codes(report)


def test_substituted_months_ask_for_the_procedure(report):
    coal = report.find("Coal")
    coal.months_substituted = 2
    assert [finding.field for finding in found(report)] == ["procedure"]
    coal.procedure = "Other (specify)"
    assert [finding.field for finding in found(report)] == ["other_procedure"]


def test_the_xml_has_a_derived_count_and_no_inputs_or_combustion(report):
    report.find("furnace2stack").ch4 = D(5)
    xml = document.write(report).decode()
    assert "<ghg:TotalNumberofElectricArcFurnace>2<" in xml
    assert "<ext:ProductionShortTons>11000<" in xml
    assert "20000" not in xml
    assert "TotalCH4CombustionEmissions" not in xml
