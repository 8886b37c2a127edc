from collections.abc import Iterator
from decimal import Decimal

from reporting.part98.fuels import KG_PER_TON
from reporting.part98.rounding import ZERO, grouped, half_up
from reporting.reports.findings import QUALITY, Problem, check

from .models import GeneratingUnit

LEAST, MOST = Decimal("0.5"), 2


@check(GeneratingUnit, "D101", QUALITY, "CO2 is under half or over twice what the heat input implies", "§ 98.43")
def co2_fits_heat_input(unit: GeneratingUnit) -> Iterator[Problem]:
    fuels, reported = unit.monitored_fuels, unit.total_co2
    terms = [f.heat_input * f.listed.co2_factor.value for f in fuels if f.listed and f.heat_input is not None]
    if reported is not None and terms and len(terms) == len(fuels):
        implied = half_up(sum(terms, ZERO) / KG_PER_TON, 1)
        if not implied * LEAST <= reported <= implied * MOST:
            message = (
                f"CO2 is {grouped(reported)} metric tons, but the heat input and Table C-1 imply about"
                f" {grouped(implied)}. Check that heat input is in mmBtu and CO2 in short tons. The range is ghgrp's,"
                " not EPA's."
            )
            yield Problem(unit, "short_tons", message)
