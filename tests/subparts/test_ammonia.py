from decimal import Decimal as D

import pytest

from ghgrp.demo import plants
from reporting.reports.totals import Totals
from reporting.xml import document
from subparts.ammonia.models import Feedstock
from tests.support import codes, found, message, report_of


@pytest.fixture
def report():
    return report_of(plants.ammonia)


@pytest.fixture
def gas(report):
    """The example of the rule's fact sheet."""
    feedstock = report.find("gas1")
    for month in feedstock.months:
        month.quantity, month.carbon, month.weight = D(10**9), D("0.73"), D(17)
    return feedstock


def test_equation_g1(report, gas):
    assert round(gas.workings()[0].value, 3) == D("642778.105")
    assert (gas.value("annual_quantity"), gas.value("average_carbon")) == (12 * 10**9, D("0.73"))
    assert found(report) == []


def test_a_unit_adds_its_feedstocks_unrounded(gas):
    for state, carbon in (("liquid", "2.4"), ("solid", "0.8")):
        month = gas.parent.add("feedstocks", Feedstock(state=state)).months[0]
        month.quantity, month.carbon = D(10_005), D(carbon)
    # 642778.105 + 44/12 × 10005 × 2.4 × 0.001 (88.044) + 44/12 × 10005 × 0.8 × 0.001 (29.348)
    assert gas.parent.value("co2") == D("642895.5")


def test_only_a_liquid_may_have_carbon_above_one(report, gas):
    gas.months[0].carbon = D("2.4")
    assert "not a fraction" in message(report, "G005")
    gas.state = "liquid"
    assert "G005" not in codes(report)


def test_urea_is_never_subtracted(report, gas):
    assert report.subpart("G").urea_co2 == 294_000
    assert Totals(report).subparts["G"].gases["CO2"] == D("642778.1") + 215_000


def test_a_missing_carbon_content_is_substituted_only_when_flagged(report, gas):
    gas.months[0].carbon, gas.months[1].carbon, gas.months[2].carbon = D("0.70"), None, D("0.76")
    assert gas.parent.value("co2") is None
    assert any("Carbon content is missing for February" in finding.message for finding in found(report))
    gas.months[1].carbon_substituted = True
    assert gas.parent.value("co2") == D("642778.1")  # the three months still average 0.73
    assert b"<ext:CarbonContentSubstituted>Y<" in document.write(report)


def test_the_qa_sample_is_required_once_a_month_rests_on_the_supplier(report, gas):
    gas.check_sample = None
    for month in gas.months:
        month.carbon_basis = "ASTM D1945-03"
    assert found(report) == []
    gas.months[6].carbon_basis = "Supplier records"
    assert [finding.field for finding in found(report, "G001")] == ["check_sample"]


def test_an_empty_column_is_one_finding(report, gas):
    for month in gas.months:
        month.quantity_method = None
    assert "missing for every month" in message(report, "G001")


def test_changing_the_cems_answer_loses_nothing(report, gas):
    unit = gas.parent
    unit.cems = True
    assert Totals(report).co2e == 215_000
    assert "G035" in codes(report)
    unit.cems = False
    assert Totals(report).co2e == D("857778.1")


@pytest.mark.parametrize(
    ("year", "present"),
    [
        (2011, set()),
        (2015, {"AmmoniaProduced", "MethanolProduced"}),
        (2025, {"AmmoniaProduced", "MethanolProduced", "AnnualQuantity", "AverageCarbonContent", "ExcessHydrogen"}),
    ],
)
def test_later_years_add_their_fields(year, present):
    xml = document.write(report_of(plants.ammonia, year=year)).decode()
    later = {"AmmoniaProduced", "MethanolProduced", "AnnualQuantity", "AverageCarbonContent", "ExcessHydrogen"}
    assert {name for name in later if f"<ext:{name}" in xml} == present


def test_checks(report, gas):
    gas.months[0].weight, gas.check_sample, report.subpart("G").urea_co2 = D(0), D("0.5"), D(1)
    report.end_date = report.end_date.replace(month=10)
    assert {"G101", "G102", "G103", "G104"} <= set(codes(report))
