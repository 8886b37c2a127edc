from decimal import Decimal as D

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reporting.reports.fields import Count, Number
from reporting.sheets.dates import read_day, read_hour, read_month
from reporting.values import clean_text, read_date, read_number


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("1,234.5", "1234.5"),
        (" 1 234 567 ", "1234567"),
        ("1.2E+06", "1200000"),
        (".17", "0.17"),
        ("5.", "5"),
        ("-0", "0"),
        ("2374.09986818011950485", "2374.09986818011950485"),
    ],
)
def test_numbers_as_people_type_them(text, number):
    assert format(read_number(text), "f") == number


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("12,5", "point for decimals"),
        ("0,850", "point for decimals"),
        ("1,23,456", "not a number"),
        ("NaN", "not a number"),
        ("1_000", "not a number"),
        ("١٢", "not a number"),
        ("1" * 41, "40 digits"),
        ("1e9999", "40 digits"),
    ],
)
def test_what_is_no_number_is_refused_with_its_cause(text, cause):
    with pytest.raises(ValueError, match=cause):
        read_number(text)


def test_a_percentage_typed_for_a_fraction_gets_the_fix():
    fraction = Number("DF", fraction=True)
    assert fraction.read("85%") == D("0.85")
    with pytest.raises(ValueError, match=r"enter 0\.85"):
        fraction.read("85")
    with pytest.raises(ValueError, match="more than 12"):
        Count("Months", maximum=12).read("13")


def test_pasted_control_characters_are_dropped_at_entry():
    assert clean_text(" Train\x00\x02 1\x0b") == "Train 1"
    assert clean_text("one\r\ntwo\x0cthree", multiline=True) == "one\ntwo\nthree"


@pytest.mark.parametrize(
    "text",
    [
        "March",
        "mar",
        "MAR.",
        "3",
        "03",
        "3.0",
        "2023-03",
        "Mar-23",
        "March 2023",
        "3/1/2023",
        "2023-03-15 00:00:00",
        "1-Mar-23",
        "44986",
    ],
)
def test_months(text):
    assert read_month(text, 2023) == 3


def test_a_month_of_another_year_is_refused():
    with pytest.raises(ValueError, match="2022, but the reporting year is 2023"):
        read_month("2022-03-01", 2023)


@given(st.text("0123456789.,eE+-%/: Jan\u00a0", max_size=14) | st.text(max_size=8))
def test_any_text_is_read_exactly_or_refused(text):
    for read in (
        read_date,
        read_day,
        read_hour,
        lambda t: read_month(t, 2023),
        Number("", fraction=True).read,
        read_number,
    ):
        try:
            value = read(text)
        except ValueError as error:
            value = str(error)
            assert value.endswith(".")
        assert not isinstance(value, D) or read_number(format(value, "f")) == value
