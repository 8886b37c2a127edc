"""The monitoring locations of a process subpart, and the units that exhaust there."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any, ClassVar

from reporting.fuels.models import HeatInput
from reporting.part98.fuels import equation_c10
from reporting.part98.gases import CH4, CO2, N2O
from reporting.part98.working import TONS, Working
from reporting.reports.fields import Choice, Links, Number, Result, Rows, Text, YesNo, field
from reporting.reports.subpart import DATES, RESULTS, Subpart, Table, Unit, units
from reporting.reports.tree import node, remembered

from .monitored import HOURS, MEASURED, Tier4

DEDICATED = "Single process/process unit exhausts to dedicated stack"
SHARED = "Multiple processes/process units share common stack"
WITH_COMBUSTION = "Process/stationary combustion units share common stack"
COMBUSTION = "Combustion at this stack"
LOCATIONS = Table("CEMS monitoring locations", "locations", ("units", "annual_co2"), "Add a monitoring location")


@node
class ProcessUnit(Unit):
    cems: bool | None = field(
        YesNo(
            "Is its CO2 measured by a Tier 4 CEMS?",
            "A monitor for NOx, SO2 or opacity does not count. Changing the answer loses nothing.",
            "§ 98.33(a)(4)",
            required=True,
            carries=True,
        )
    )

    @property
    def at_location(self) -> bool:
        return self.key in self.parent.monitored_keys()

    def process_co2(self) -> Iterator[tuple[str, Decimal | None]]:
        """Its own CO2, unless a monitoring location counts the whole stack."""
        if not self.cems and not self.at_location:
            yield CO2, self.value("co2")


def _units_on_offer(location: "MonitoringLocation") -> dict[str, str]:
    return {
        unit.key: unit.title if unit.cems else f"{unit.title} (no CEMS)"
        for unit in location.parent.process_units
        if unit.cems or unit.key in location.units
    }


def _combustion(cls: Any, label: str, help: str, cite: str, **options: Any) -> Any:
    return field(cls(label, help, cite, when=lambda location: location.parent.reports_combustion, **options))


def _c10(gas: str) -> Any:
    help = "Leave it blank to use Equation C-10, or type it; 0 with no combustion."
    return _combustion(
        Result, f"{gas} from combustion", help, "§ 98.36(c)(2)(ix)", section=RESULTS, unit=TONS, gas=gas, required=True
    )


@node
class MonitoringLocation(Tier4, Unit):
    noun = "monitoring location"
    sections = ("", DATES, MEASURED, HOURS, COMBUSTION, RESULTS)

    configuration: str | None = field(
        Choice(
            "Configuration",
            "What exhausts through this stack.",
            "§ 98.36(c)(2)",
            of=(DEDICATED, SHARED, WITH_COMBUSTION),
            required=True,
            carries=True,
        )
    )
    fuels: str | None = field(
        Text(
            "Fuels",
            'Each type of fuel burned in these units, or "none".',
            "§ 98.36(c)(2)(iv)",
            required=True,
            carries=True,
        )
    )
    units: list[str] = field(
        Links(
            "Units that exhaust here",
            "A unit is offered once it is marked as having a CEMS.",
            "§ 98.36(c)(2)",
            to=_units_on_offer,
            carries=True,
        )
    )
    combustion_co2: Decimal | None = _combustion(
        Number,
        "CO2 from combustion",
        "The part of the annual CO2 that came from burning fuel; 0 if none.",
        "§ 98.76(a)",
        section=COMBUSTION,
        unit=TONS,
        gas=CO2,
        required=True,
    )
    heat_inputs: list[HeatInput] = _combustion(
        Rows,
        "Heat input by fuel",
        "Only needed to compute CH4 and N2O.",
        "§ 98.33(c)(4)",
        section=COMBUSTION,
        of=HeatInput,
        layout="grid",
        private=True,
    )
    ch4: Decimal | None = _c10(CH4)
    n2o: Decimal | None = _c10(N2O)

    @property
    def on_tier4(self) -> bool:
        return True

    @property
    def total_co2(self) -> Decimal | None:
        return self.value("annual_co2")

    @property
    def linked(self) -> list[ProcessUnit]:
        by_key = self.parent.units_by_key()
        return [by_key[key] for key in self.units if key in by_key]

    @property
    def active(self) -> bool:
        """A location falls dormant when every unit that exhausts there has given up its CEMS."""
        linked = self.linked
        return not linked or any(unit.cems for unit in linked)

    def calculate(self) -> Iterator[Working]:
        yield from self.non_biogenic(self.biogenic_co2)
        rows = self.rows("heat_inputs")
        if rows and all(row.is_known and (row.heat_input is not None or not row.listed) for row in rows):
            yield from equation_c10([(row.listed, row.heat_input, row.energy_industry) for row in rows if row.listed])

    def emissions(self) -> Iterator[tuple[str, Decimal | None]]:
        yield from self.co2_emissions()
        if self.parent.reports_combustion:
            yield CH4, self.value("ch4")
            yield N2O, self.value("n2o")


@node
class ProcessSubpart(Subpart):
    """A subpart whose units each use either a mass balance or a CEMS."""

    reports_combustion: ClassVar[bool] = False

    locations: list[MonitoringLocation] = units("Monitoring locations", MonitoringLocation)

    @property
    def process_units(self) -> list[Any]:
        raise NotImplementedError

    @remembered
    def units_by_key(self) -> dict[str, ProcessUnit]:
        return {unit.key: unit for unit in self.process_units}

    @remembered
    def keys_by_name(self) -> dict[str, str]:
        return {unit.name: unit.key for unit in self.process_units}

    @remembered
    def monitored_keys(self) -> set[str]:
        return {key for location in self.rows("locations") for key in location.units}

    def substitution(self) -> Iterator[tuple[int | Decimal, int | Decimal]]:
        for location in self.rows("locations"):
            yield from location.substitution()
