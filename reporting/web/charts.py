"""The geometry of the two charts. Their templates draw it as SVG."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from reporting.part98.rounding import half_up


class Bar(NamedTuple):
    label: str
    value: Decimal
    percent: Decimal  # of the longest bar


def bars(values: Sequence[tuple[str, Decimal]]) -> list[Bar]:
    longest = max((value for _, value in values), default=0)
    return [
        Bar(label, value, half_up(100 * value / longest, 1) if value > 0 else Decimal(0)) for label, value in values
    ]
