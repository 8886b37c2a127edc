"""Measures that put the doubtful reports first. They are ghgrp's, not EPA's, and use reported values alone."""

from collections.abc import Iterable
from decimal import Decimal
from statistics import median

from django.db.models import F, Value
from django.db.models.functions import Least

from reporting.part98.rounding import half_up
from reporting.reports.report import Report
from reporting.reports.subpart import MODELLED

from .models import Case, CaseSubpart

FEWEST_PEERS = 2
MOST = 999  # percent
SCORE = (
    Least("change", Value(100)) + Least("intensity", Value(100)) + F("substituted") + 25 * Least("overrides", Value(4))
)


def deviation(value: Decimal, reference: Decimal) -> int:
    if not reference:
        return MOST if value else 0
    return min(int(half_up(abs(100 * (value - reference) / reference), 0)), MOST)


def substituted_share(report: Report) -> int:
    """That of the measured series with the most substitutes."""
    shares = (100 * Decimal(part) / whole for s in report.subparts for part, whole in s.substitution() if whole)
    return min(int(half_up(max(shares, default=Decimal(0)), 0)), 100)


def peer_medians(parts: Iterable[CaseSubpart]) -> dict[int, Decimal]:
    """For each of one subpart and year's plants, the median of the others."""
    values = {part.pk: Decimal(part.per_ton) for part in parts}
    if len(values) <= FEWEST_PEERS:
        return {}
    return {pk: median(value for other, value in values.items() if other != pk) for pk in values}


def peers(letter: str, year: int) -> list[CaseSubpart]:
    return list(CaseSubpart.objects.filter(letter=letter, year=year).exclude(per_ton=""))


def rescreen(case: Case) -> None:
    """Updates what this signature bears on: this case, next year's, and those of plants like it.

    Each update is a statement of its own, outside any transaction, so that signers never wait on each other.
    """
    totals = dict(
        Case.objects.filter(facility=case.facility_id, year__range=(case.year - 1, case.year + 1)).values_list(
            "year", "co2e"
        )
    )
    for year in (case.year, case.year + 1):
        if year in totals and year - 1 in totals:
            _set(
                Case.objects.filter(facility=case.facility_id, year=year).get().pk,
                change=deviation(Decimal(totals[year]), Decimal(totals[year - 1])),
            )
    worst = {case.pk: 0}
    if case.parts.exclude(per_ton="").exists() or case.intensity:
        measured = CaseSubpart.objects.filter(year=case.year, letter__in=MODELLED).exclude(per_ton="")
        for letter in {part.letter for part in measured}:
            group = [part for part in measured if part.letter == letter]
            medians = peer_medians(group)
            for part in group:
                off = deviation(Decimal(part.per_ton), medians[part.pk]) if medians else 0
                worst[part.case_id] = max(worst.get(part.case_id, 0), off)
    for pk, was in Case.objects.filter(pk__in=worst).values_list("pk", "intensity"):
        if worst[pk] != was or pk == case.pk:
            _set(pk, intensity=worst[pk])


def _set(pk: int, **screens: int) -> None:
    Case.objects.filter(pk=pk).update(**screens)
    Case.objects.filter(pk=pk).update(score=SCORE)
