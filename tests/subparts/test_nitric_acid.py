from datetime import date
from decimal import Decimal as D

import pytest

from ghgrp.demo import plants
from reporting.reports.totals import Totals
from reporting.xml import document
from subparts.nitric_acid.equipment import ALTERNATIVE, NSCR, OTHER, Abatement
from tests.support import codes, found, message, report_of


@pytest.fixture
def report():
    return report_of(plants.nitric_acid)


@pytest.fixture
def train(report):
    """The example of the rule's fact sheet: EF 10.260951, 300,000 tons, DF 0.90 and AF 0.95."""
    return report.subpart("V").trains[0]


def second(train, **values):
    row = Abatement(
        technology=OTHER,
        other_name="Catalyst",
        installed=date(2015, 1, 1),
        destruction_efficiency=D("0.8"),
        production_while_abated=D(150_000),
        **values,
    )
    return train.add("abatements", row)


def test_a_finished_report_has_no_findings(report):
    assert found(report) == []


def test_one_technology(train):
    assert [working.equation for working in train.workings()] == ["V-1", "V-2", "V-3a"]
    assert round(train.workings()[0].value, 6) == D("10.260951")
    assert train.value("n2o") == D("202.427")


def test_no_abatement(train):
    train.abatements.clear()
    assert (train.workings()[-1].equation, train.value("n2o")) == ("V-3d", D("1396.048"))


def test_series(train):
    second(train)
    train.arrangement = "series"
    assert train.value("n2o") == D("121.456")  # 1396.0477 × 0.145 × 0.6


def test_parallel(report, train):
    other = second(train, fraction_controlled=D("0.3"))
    train.arrangement, train.abatements[0].fraction_controlled = "parallel", D("0.7")
    assert train.value("n2o") == D("392.987")  # 1396.0477 × (0.145 × 0.7 + 0.6 × 0.3)
    assert found(report) == []
    other.fraction_controlled = D("0.2")
    assert "total 0.9, not 1" in message(report, "V104")


def test_two_technologies_need_an_arrangement(report, train):
    second(train)
    assert train.value("n2o") is None
    assert {"arrangement", "n2o"} <= {finding.field for finding in found(report, "V001")}
    train.arrangement = "single"
    assert "V103" in codes(report)


def test_the_subpart_adds_rounded_trains(report):
    for train in report.subpart("V").trains:
        train.n2o = D("1.0005")
    assert Totals(report).subparts["V"].gases == {"N2O": D("2.002")}
    assert Totals(report).co2e == D("596.6")  # 2.002 × 298


def test_production_and_reduction_are_computed(report):
    subpart = report.subpart("V")
    del subpart.trains[1]
    assert (subpart.value("production"), subpart.value("percent_reduction")) == (300_000, D("85.5"))


def test_an_idle_train_is_a_valid_report(report, train):
    train.production, train.runs, train.tests, train.repeated_tests = D(0), [], [], None
    train.abatements[0].production_while_abated = D(0)
    assert train.value("n2o") == 0
    assert found(report) == []
    assert found(document.read(document.write(report).decode())) == []


def test_a_blank_input_is_not_zero(report, train):
    train.abatements[0].destruction_efficiency = None
    assert train.value("n2o") is None
    assert "destruction_efficiency" in {finding.field for finding in found(report, "V001")}


def test_typing_over_needs_a_reason_and_keeps_both(report, train):
    train.n2o = D(200)
    assert "typed as 200.000 but computes to 202.427" in message(report, "V007")
    train.override_reason = "Recalibrated"
    assert (found(report), train.value("n2o"), train.computed("n2o")) == ([], 200, D("202.427"))


def test_changing_method_keeps_the_tests_out_of_the_xml(report, train):
    train.method, train.n2o = ALTERNATIVE, D(5)
    assert {f.field for f in found(report, "V001")} == {
        "alternative_name",
        "alternative_description",
        "request_date",
        "approval_date",
    }
    train.alternative_name = train.alternative_description = "FTIR"
    train.request_date, train.approval_date = date(2023, 1, 30), date(2023, 7, 15)
    assert document.write(report).count(b"<ghg:TestID>") == 1
    assert len(train.tests) == 1
    assert not {"V107", "V108"} & set(codes(report))
    train.request_date = date(2023, 8, 1)
    assert {"V107", "V108"} <= set(codes(report))


@pytest.mark.parametrize(
    ("spoil", "code"),
    [
        (lambda t: t.runs.pop(), "V101"),
        (lambda t: setattr(t.runs[0], "production_rate", D(0)), "V102"),
        (lambda t: setattr(t.abatements[0], "production_while_abated", D(300_001)), "V105"),
        (lambda t: setattr(t, "arrangement", "none"), "V106"),
        (lambda t: setattr(t.abatements[0], "installed", date(2024, 1, 1)), "V109"),
        (lambda t: setattr(t.parent, "production", D(419_000)), "V110"),
        (lambda t: setattr(t.parent, "production", D(0)), "V111"),
        (lambda t: setattr(t, "name", "Train 2"), "V010"),
        (lambda t: setattr(t, "name", "train2"), "V011"),
        (lambda t: setattr(t.abatements[0], "technology", "extended absorption"), "V006"),
        (lambda t: setattr(t.abatements[0], "technology", OTHER), "V001"),
        (lambda t: setattr(t.runs[0], "concentration", D(120_000)), "V004"),
        (lambda t: setattr(t.abatements[0], "installed", None), "V003"),
    ],
)
def test_checks(report, train, spoil, code):
    assert train.abatements[0].technology == NSCR
    spoil(train)
    assert code in codes(report)


def test_later_years_fields_stay_out_of_2011():
    assert b"urn:ghgrp" not in document.write(report_of(plants.nitric_acid, plants.ferroalloy, year=2011))
    assert b"<ext:InstallationDate>2009-06-01<" in document.write(report_of(plants.nitric_acid))
