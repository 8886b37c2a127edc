from collections.abc import Iterator
from decimal import Decimal

from reporting.errors import listed
from reporting.part98.rounding import plain
from reporting.reports.findings import QUALITY, Problem, check

from .models import SUPPLIER, Ammonia, Feedstock

SAMPLE_TOLERANCE = Decimal("0.1")
CO2_PER_UREA = Decimal(44) / 60  # one mole of each


@check(
    Feedstock,
    "G101",
    QUALITY,
    "Feedstock was used with a carbon content or molecular weight of 0",
    "§ 98.74(c)",
    critical=True,
)
def zero_for_missing(feedstock: Feedstock) -> Iterator[Problem]:
    for name in ("carbon", "weight"):
        if months := [month for month in feedstock.rows("months") if month.quantity and month.value(name) == 0]:
            message = (
                f"{months[0].fields[name].label} is 0 for {listed(m.title for m in months)}, which gives no CO2. Enter"
                " the real value."
            )
            yield Problem(months[0], name, message)


@check(Feedstock, "G102", QUALITY, "The QA sample is far from the supplier's carbon content", "§ 98.74(e)")
def sample_agrees(feedstock: Feedstock) -> Iterator[Problem]:
    sample = feedstock.value("check_sample")
    supplied = [month.carbon for month in feedstock.months if month.carbon and month.carbon_basis == SUPPLIER]
    if sample is not None and supplied and all(abs(sample - value) > value * SAMPLE_TOLERANCE for value in supplied):
        message = (
            f"The QA sample, {plain(sample)}, is more than 10% from each of the supplier's values. Check it, or"
            " explain."
        )
        yield Problem(feedstock, "check_sample", message)


@check(Ammonia, "G103", QUALITY, "Urea and the CO2 used for it are out of proportion", "§ 98.76(b)(12), (13)")
def urea_proportion(subpart: Ammonia) -> Iterator[Problem]:
    urea, used = subpart.urea, subpart.value("urea_co2")
    if urea is not None and used is not None and not urea * CO2_PER_UREA / 2 <= used <= urea * CO2_PER_UREA * 2:
        message = (
            f"A ton of urea takes about 0.73 tons of CO2, but {plain(urea)} tons go with {plain(used)} here. Check"
            " both."
        )
        yield Problem(subpart, "urea_co2", message)


@check(Feedstock, "G104", QUALITY, "Feedstock was used outside the reporting period", "§ 98.3(c)(2)")
def within_period(feedstock: Feedstock) -> Iterator[Problem]:
    if months := [month for month in feedstock.rows("months") if month.quantity and not month.in_period]:
        message = (
            f"Feedstock is counted for {listed(m.title for m in months)}, outside the reporting period. Correct one or"
            " the other."
        )
        yield Problem(months[0], "quantity", message)
