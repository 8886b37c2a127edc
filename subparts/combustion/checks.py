from collections.abc import Iterator
from decimal import Decimal
from itertools import combinations

from reporting.cems.checks import MINOR_MSW, MSW_NEEDS_TESTS
from reporting.errors import listed
from reporting.fuels.models import BLEND, OTHER_FUELS
from reporting.part98.fuels import GAS, SOLID
from reporting.part98.rounding import ZERO, grouped, half_up, plain
from reporting.reports.findings import COMPLETENESS, QUALITY, Problem, check

from . import tiers
from .fuels import OFTEN, PLAIN, Fuel
from .models import GROUP, P75_CEMS, PIPE, SINGLE, SINGLE_TIER4, STACK, CombustionUnit

_PREFIXES = {GROUP: "GP", PIPE: "CP", STACK: "CS"}
WEIGHTED_FROM = 100  # mmBtu per hour
SHARE_SLACK = Decimal("0.001")


@check(CombustionUnit, "C101", QUALITY, "A group's name lacks its prefix", "§ 98.36(c)", critical=True)
def name_prefix(unit: CombustionUnit) -> Iterator[Problem]:
    prefix = _PREFIXES.get(unit.configuration or "")
    if prefix and unit.name and not unit.name.startswith(prefix):
        yield Problem(
            unit,
            "name",
            f'The name of this configuration must start with {prefix}. Rename it, say to "{prefix}-{unit.name}".',
        )


@check(Fuel, "C102", QUALITY, "An equation does not fit the fuel", "§ 98.33(a)", critical=True)
def equation_fits(fuel: Fuel) -> Iterator[Problem]:
    if fuel.equation and fuel.fuel and (fitting := fuel.fitting_equations) and fuel.equation not in fitting:
        yield Problem(
            fuel, "equation", f"Equation {fuel.equation} does not fit {fuel.title}. Use {listed(fitting, 'or')}."
        )


@check(Fuel, "C103", QUALITY, "A tier is not allowed for the fuel in this unit", "§ 98.33(b)", critical=True)
def tier_allowed(fuel: Fuel) -> Iterator[Problem]:
    if not fuel.tier or fuel.fuel in OTHER_FUELS or not fuel.is_known:
        return
    verdicts = tiers.eligibility(fuel)
    allowed, reason = verdicts[fuel.tier]
    if not allowed:
        others = listed(f"Tier {tier} ({why})" for tier, (ok, why) in verdicts.items() if ok)
        yield Problem(
            fuel, "equation", f"Tier {fuel.tier} is not allowed for {fuel.title}: {reason}. Allowed: {others}."
        )


@check(
    CombustionUnit, "C104", QUALITY, "A group breaks the conditions of its configuration", "§ 98.36(c)", critical=True
)
def configuration(unit: CombustionUnit) -> Iterator[Problem]:
    if unit.configuration == GROUP and (unit.capacity or 0) > tiers.LARGE:
        message = (
            f"Only units of at most {tiers.LARGE} mmBtu per hour may be aggregated. Report the larger one by itself."
        )
        yield Problem(unit, "capacity", message)
    for fuel in unit.fuels if unit.configuration == PIPE else ():
        if fuel.state == SOLID:
            yield Problem(
                fuel,
                "fuel",
                f"A common pipe carries liquid or gas, and {fuel.title} is solid. Use another configuration.",
            )
    for row in unit.monitored_fuels if unit.value("co2_method") not in (None, P75_CEMS) else ():
        if row.listed and row.listed.state == SOLID:
            yield Problem(
                unit, "co2_method", f"This method is for gas and oil only, and {row.title} is solid. Use a CEMS."
            )


def _repeats(unit: CombustionUnit) -> Iterator[tuple[Fuel, Fuel, bool]]:
    """Each two entries of one fuel, and whether their dates overlap."""
    for first, second in combinations(unit.rows("fuels"), 2):
        if first.fuel and first.which == second.which:
            yield first, second, first.period[0] <= second.period[1] and second.period[0] <= first.period[1]


@check(
    CombustionUnit, "C105", QUALITY, "Two entries of a fuel have overlapping dates", "§ 98.36(b)(6), (7)", critical=True
)
def overlapping_dates(unit: CombustionUnit) -> Iterator[Problem]:
    for second, first in {second: first for first, second, overlap in _repeats(unit) if overlap}.items():
        message = (
            f"{second.title} is also entered for {first.period[0]} to {first.period[1]}. Give the two dates that do not"
            " overlap."
        )
        yield Problem(second, "start_date", message)


@check(CombustionUnit, "C106", COMPLETENESS, "A change of method is not explained", "§ 98.3(c)(6), (e)", critical=True)
def method_change_explained(unit: CombustionUnit) -> Iterator[Problem]:
    changed = next((b for a, b, overlap in _repeats(unit) if not overlap and a.equation != b.equation), None)
    if changed and not unit.report.method_changes:
        message = f"The method for {changed.title} in {unit.title} changed during the year. Explain why in Subpart A."
        yield Problem(unit.report, "method_changes", message)


def _heat_and_capacity(unit: CombustionUnit) -> tuple[Decimal, Decimal] | None:
    """The year's heat input, and the most that the unit could have taken."""
    names = {SINGLE: "capacity", SINGLE_TIER4: "capacity", STACK: "combined_capacity"}
    capacity = unit.value(names.get(unit.configuration or "", "cumulative_capacity"))
    heats = [tiers.heat_input(fuel) for fuel in unit.rows("fuels")] + [
        f.heat_input for f in unit.rows("monitored_fuels")
    ]
    return (sum(filter(None, heats), ZERO), capacity * unit.hours_in_period) if capacity else None


@check(CombustionUnit, "C107", QUALITY, "More fuel was burned than the unit can take", "§ 98.36(b)(3)")
def within_capacity(unit: CombustionUnit) -> Iterator[Problem]:
    if (found := _heat_and_capacity(unit)) and found[0] > found[1]:
        heat, most = (half_up(figure, 0) for figure in found)
        message = (
            f"The fuels give {grouped(heat)} mmBtu, but at full capacity all the time the unit takes {grouped(most)}."
        )
        hint = " That may be a factor of 1,000 or more, as when Btu is given for mmBtu." if heat > 20 * most else ""
        yield Problem(
            unit,
            "fuels" if unit.rows("fuels") else "monitored_fuels",
            f"{message}{hint} Check the quantities and the capacity.",
        )


@check(CombustionUnit, "C108", QUALITY, "Gas use is so low that it may be in Mcf", "§ 98.33(a)")
def thousand_too_low(unit: CombustionUnit) -> Iterator[Problem]:
    gas = next(
        (f for f in unit.rows("fuels") if f.state == GAS and f.quantity_unit == "scf" and tiers.heat_input(f)), None
    )
    if gas and (found := _heat_and_capacity(unit)) and found[0] * 1000 <= found[1]:
        message = (
            "The fuels come to under 0.1% of the unit's capacity. If the gas was entered in Mcf, multiply it by 1,000 "
            "to get scf. Otherwise explain."
        )
        yield Problem(gas, "months" if gas.value("monthly") else "quantity", message)


@check(
    Fuel, "C109", QUALITY, "A plain mean is used where the weighted one is required", "§ 98.33(a)(2)(ii)", critical=True
)
def averaging(fuel: Fuel) -> Iterator[Problem]:
    if fuel.value("averaging") == PLAIN and fuel.frequency in OFTEN and (fuel.parent.capacity or 0) >= WEIGHTED_FROM:
        message = (
            f"With results monthly or more often and a unit of {WEIGHTED_FROM} mmBtu per hour or more, choose the"
            " weighted average."
        )
        yield Problem(fuel, "averaging", message)


@check(Fuel, "C110", QUALITY, "A fuel is sampled less often than the rule asks", "§ 98.34(a)(2), (b)(3)")
def sampling(fuel: Fuel) -> Iterator[Problem]:
    frequency, table = fuel.value("frequency"), fuel.listed
    if frequency not in ("Monthly", "Quarterly", "Semiannually") or fuel.fuel in ("natural_gas", BLEND):
        return
    biogas = bool(table and table.is_biomass)
    if fuel.state == GAS and fuel.tier == 3 and not biogas:
        least = "daily with an on-line analyzer, and otherwise weekly"
    elif fuel.state == SOLID and frequency != "Monthly":
        least = "for each lot, or weekly for a monthly composite"
    elif frequency == "Semiannually":
        least = "for each lot, or quarterly"
    else:
        return
    yield Problem(fuel, "frequency", f"{fuel.title} is to be sampled {least}. Correct the frequency, or explain.")


@check(Fuel, "C111", QUALITY, "A blend's fuels do not make a whole", "§ 98.34(a)(3)", critical=True)
def blend(fuel: Fuel) -> Iterator[Problem]:
    rows = fuel.rows("components")
    if not rows or any(row.share is None or not row.is_known for row in rows):
        return
    if abs((total := sum((row.share for row in rows), ZERO)) - 1) > SHARE_SLACK:
        yield Problem(rows[0], "share", f"The shares total {plain(total)}, not 1. Correct them.")
    if fuel.state is None:
        yield Problem(
            rows[0], "fuel", "A blend's fuels must be all solid, all liquid or all gas. Enter the others separately."
        )
    if fuel.equation == "C-2a" and any(not row.listed for row in rows):
        yield Problem(fuel, "equation", "A blend with a fuel outside Table C-1 cannot use Tier 2. Use Equation C-1.")


@check(Fuel, "C112", COMPLETENESS, "Wood has no moisture content", "Table C-1")
def wood_moisture(fuel: Fuel) -> Iterator[Problem]:
    if fuel.applies(fuel.fields["moisture"]) and fuel.moisture is None and fuel.calculation().heat_input:
        yield Problem(fuel, "moisture", "No moisture is given, so the wood is taken as dry. Enter its moisture, or 0.")


@check(
    Fuel,
    "C113",
    QUALITY,
    "MSW uses the default biogenic fraction where it must be tested",
    "§ 98.33(e)(3)",
    critical=True,
)
def msw_fraction(fuel: Fuel) -> Iterator[Problem]:
    sampled = any(working.title == "Biogenic fraction" for working in fuel.workings())
    share = tiers.share_of_heat(fuel.parent, "msw") if fuel.fuel == "msw" else None
    typed = fuel.parent.biogenic_co2 is not None
    if share and share > MINOR_MSW and not (sampled or typed or fuel.parent.value("small_batch")):
        yield Problem(fuel, "biogenic_fraction_1", MSW_NEEDS_TESTS)


@check(
    Fuel,
    "C114",
    QUALITY,
    "An input makes the equation give no CO2, or less than none",
    "§ 98.33(a), (e)(1)(iii)",
    critical=True,
)
def zero_for_missing(fuel: Fuel) -> Iterator[Problem]:
    for name in ("hhv", "carbon", "weight"):
        if rows := [row for row in fuel.rows("months") or [fuel] if row.value("quantity") and row.value(name) == 0]:
            where = f" for {listed(row.title for row in rows)}" * (rows[0] is not fuel)
            yield Problem(
                rows[0], name, f"{fuel.fields[name].label} is 0{where} although fuel was burned. Enter the real value."
            )
    for name in ("steam_ratio", "biomass_hhv", "efficiency"):
        if fuel.value(name) == 0:
            yield Problem(fuel, name, f"{fuel.fields[name].label} cannot be 0. Enter the real value.")
    if any(working.equation == "C-15" and working.value < 0 for working in fuel.workings()):
        yield Problem(
            fuel, "other_heat_input", "The other fuels give more heat than the steam holds. Check H, S and HI_nb."
        )


@check(Fuel, "C115", QUALITY, "Fuel is counted outside its method's dates", "§ 98.36(b)(6), (7)")
def months_within_dates(fuel: Fuel) -> Iterator[Problem]:
    if months := [month for month in fuel.rows("months") if month.quantity and not month.in_period]:
        message = (
            f"Fuel is counted for {listed(m.title for m in months)}, outside this method's dates. Correct one or the"
            " other."
        )
        yield Problem(months[0], "quantity", message)


@check(CombustionUnit, "C116", QUALITY, "The unit's equation inputs must be reported", "§ 98.36(a), (f)")
def utility(unit: CombustionUnit) -> Iterator[Problem]:
    if unit.value("utility_generator"):
        message = (
            "This unit must report its equation inputs, and ghgrp's XML never holds them. Submit the calculations"
            " workbook too."
        )
        yield Problem(unit, "utility_generator", message)
