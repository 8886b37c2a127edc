"""§ 98.223. Acid is in short tons, on a 100% acid basis."""

from collections.abc import Sequence
from decimal import Decimal
from math import prod
from typing import NamedTuple

from reporting.part98.gases import N2O
from reporting.part98.rounding import ZERO
from reporting.part98.tables import constant
from reporting.part98.working import TONS, Term, Working

NONE, SINGLE, SERIES, PARALLEL = "none", "single", "series", "parallel"
_FORMS = {
    SINGLE: ("V-3a", " × (1 − DF × AF)", 1),
    SERIES: ("V-3b", " × Π (1 − DF × AF)", 2),
    PARALLEL: ("V-3c", " × Σ ((1 − DF × AF) × FC)", 3),
    NONE: ("V-3d", "", 4),
}


class Run(NamedTuple):
    concentration: Decimal
    flow_rate: Decimal
    production_rate: Decimal


class Control(NamedTuple):
    destruction_efficiency: Decimal
    utilization: Decimal
    fraction_controlled: Decimal | None = None


def equation_v1(runs: Sequence[Run], year: int) -> Working:
    """§ 98.223(c): the mean of the runs' ratios."""
    conversion = constant("n2o_lb_per_dscf_ppm", year)
    terms = []
    for n, run in enumerate(runs, 1):
        terms += [
            Term(f"C, run {n}", run.concentration, "ppm"),
            Term(f"Q, run {n}", run.flow_rate, "dscf per hour"),
            Term(f"P, run {n}", run.production_rate, "short tons per hour"),
        ]
    ratios = (run.concentration * conversion.value * run.flow_rate / run.production_rate for run in runs)
    factor = sum(ratios, ZERO) / len(runs)
    formula = "EF = Σ (C × 1.14 × 10⁻⁷ × Q / P) / n"
    return Working(
        "V-1", "Emission factor", formula, "§ 98.223(c)", [*terms, conversion], factor, "lb N2O per short ton"
    )


def equation_v2(technology: str, while_abated: Decimal, production: Decimal) -> Working:
    """§ 98.223(e)."""
    terms = [Term("P_t,N", while_abated, "short tons"), Term("P_t", production, "short tons")]
    title = f"Abatement utilization, {technology}"
    return Working("V-2", title, "AF = P_t,N / P_t", "§ 98.223(e)", terms, while_abated / production, "fraction")


def equation_v3(
    arrangement: str, factor: Working, production: Decimal, controls: Sequence[Control], year: int
) -> Working:
    """§ 98.223(g)."""
    equation, abated, paragraph = _FORMS[arrangement]
    pounds = constant("lb_per_metric_ton", year)
    terms = [factor.term("EF"), Term("P_t", production, "short tons"), pounds]
    for n, control in enumerate(controls, 1):
        terms += [
            Term(f"DF {n}", control.destruction_efficiency, "fraction"),
            Term(f"AF {n}", control.utilization, "fraction"),
        ]
        if control.fraction_controlled is not None:
            terms.append(Term(f"FC {n}", control.fraction_controlled, "fraction"))
    passing = [1 - control.destruction_efficiency * control.utilization for control in controls]
    if arrangement == PARALLEL:
        share = sum((p * (c.fraction_controlled or ZERO) for p, c in zip(passing, controls, strict=True)), ZERO)
    else:
        share = prod(passing, start=Decimal(1))
    n2o = factor.value * production * share / pounds.value
    formula = f"E = EF × P_t / 2205{abated}"
    return Working(equation, "Annual N2O", formula, f"§ 98.223(g)({paragraph})", terms, n2o, gas=N2O)


def idle_train() -> Working:
    terms = [Term("P_t", ZERO, "short tons")]
    return Working("", "Annual N2O", "E = 0, as no acid was made", "§ 98.223(g)", terms, ZERO, gas=N2O)


def percent_reduction(emitted: Decimal, unabated: Decimal) -> Working:
    """§ 98.226(q) gives no formula. This one is our reading."""
    terms = [Term("Σ E", emitted, TONS), Term("Σ (EF × P_t / 2205)", unabated, TONS)]
    percent = 100 * (1 - emitted / unabated) if unabated else ZERO
    formula = "100 × (1 − Σ E / Σ (EF × P_t / 2205)); ghgrp's reading, unconfirmed"
    return Working("", "N2O reduction", formula, "§ 98.226(q)", terms, percent, "%")
