"""One unit's year of hourly data, added up."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from reporting.part98 import monitoring
from reporting.part98.gases import CO2
from reporting.part98.rounding import ZERO, half_up, plain, round_gas


def day_index(day: date) -> int:
    return day.timetuple().tm_yday - 1


@dataclass
class UnitYear:
    facility: str
    unit: str
    year: int
    own_layout: bool  # then `daily` is in scf of CO2, and otherwise in short tons
    window: range  # the days of the year that count, from 0
    seen: bytearray = field(default_factory=lambda: bytearray(366 * 24))
    daily: list[Decimal] = field(default_factory=lambda: [ZERO] * 366)
    operating_hours: int = 0
    substituted_hours: int = 0
    by_parameter: dict[str, int] = field(default_factory=dict)
    heat_input: Decimal | None = None
    highest: dict[str, Decimal] = field(default_factory=dict)  # by column
    # Column → the operating hours without it, and the first of them.
    blanks: dict[str, tuple[int, str]] = field(default_factory=dict)

    @property
    def title(self) -> str:
        return f"Unit {self.unit}" + (f" of plant {self.facility}" if self.facility else "")

    @property
    def days(self) -> int:
        return (date(self.year + 1, 1, 1) - date(self.year, 1, 1)).days

    def tons(self, first: int = 0, last: int = 366) -> Decimal:
        """Metric tons, unrounded, over a range of days."""
        total = sum(self.daily[first:last], ZERO)
        return (
            monitoring.equation_c6(total, self.year)
            if self.own_layout
            else monitoring.metric_tons(total, self.year).value
        )

    @property
    def missing_hours(self) -> int:
        return len(self.window) * 24 - self.seen.count(1)

    @property
    def quarters(self) -> list[range]:
        starts = [day_index(date(self.year, month, 1)) for month in (1, 4, 7, 10)]
        return list(map(range, starts, [*starts[1:], self.days]))

    def lacks(self, days: range) -> bool:
        """Whether some of the days count, and the file has no hour of any."""
        return any(day in self.window for day in days) and 1 not in self.seen[days.start * 24 : days.stop * 24]

    def gaps(self) -> Iterator[str]:
        hours, start = self.seen[: self.window.stop * 24], self.window.start * 24
        while (start := hours.find(0, start)) >= 0:
            end = hours.find(1, start) if 1 in hours[start:] else len(hours)
            moments = (
                f"{date(self.year, 1, 1) + timedelta(days=h // 24)} hour {h % 24}" for h in sorted({start, end - 1})
            )
            yield " to ".join(moments)
            start = end

    def summary(self) -> dict[str, Any]:
        """All as text, so that it can be printed or stored as JSON."""
        row: dict[str, Any] = {"facility": self.facility} if self.facility else {}
        row |= {
            "unit": self.unit,
            "CO2": plain(round_gas(self.tons(), CO2)),
            "quarters": [plain(round_gas(self.tons(days.start, days.stop), CO2)) for days in self.quarters],
            "operating_hours": str(self.operating_hours),
            "substituted_hours": str(self.substituted_hours),
            "missing_hours": str(self.missing_hours),
            "co2_volume_scf" if self.own_layout else "short_tons": plain(half_up(sum(self.daily, ZERO), 6).normalize()),
        }
        return row if self.heat_input is None else row | {"heat_input": plain(self.heat_input)}
