"""What monitored units record, as bases that a unit combines: Tier 4, Part 75, and fuels with biogenic CO2."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import Any

from reporting.fuels.models import VOLUME, MonitoredFuel
from reporting.part98 import monitoring
from reporting.part98.gases import BIOGENIC, CO2
from reporting.part98.rounding import ZERO, round_gas
from reporting.part98.tables import constant
from reporting.part98.working import TONS, Term, Working
from reporting.reports.fields import Choice, Depends, Number, Result, Rows, Text, YesNo, field
from reporting.reports.subpart import RESULTS, Dated, override_reason
from reporting.reports.tree import node

MEASURED, HOURS, BIOMASS = "Measured CO2", "Hours", "Biogenic CO2"
QUARTERS = ("quarter_1", "quarter_2", "quarter_3", "quarter_4")
QUARTER_NAMES = ("First Quarter", "Second Quarter", "Third Quarter", "Fourth Quarter")
SAMPLES = ("biogenic_fraction_1", "biogenic_fraction_2", "biogenic_fraction_3", "biogenic_fraction_4")
BY_FUEL, SAMPLED = "by_fuel", "sampled"
MOST_CO2 = 25_000_000


def substituted_hours(what: str, when: Callable[[Any], object], required: bool = True, note: str = "0 if none.") -> Any:
    help = f"Operating hours in which {what} was a substitute value; {note}"
    label = f"Hours of substituted {what}"
    return field(Number(label, help, "§ 98.3(c)(8)", section=HOURS, unit="hours", when=when, required=required))


def biogenic_sample(quarter: int, when: Callable[[Any], object]) -> Any:
    label, help = f"Biogenic fraction, quarter {quarter}", "By ASTM D7459 and D6866; blank if not sampled."
    return field(Number(label, help, "§ 98.34(d)", section=BIOMASS, unit="fraction", fraction=True, when=when))


def _measured(unit: "Monitored") -> bool:
    return unit.on_tier4 or unit.on_part75


def _of_hourly_files(cls: Any, label: str, **options: Any) -> Any:
    return field(cls(label, section=MEASURED, when=_measured, private=True, editable=False, **options))


@node
class Monitored(Dated):
    hourly_source: str | None = _of_hourly_files(Text, "Filled from", multiline=True)
    hourly_co2: Decimal | None = _of_hourly_files(Number, "CO2 in the hourly files", unit=TONS)
    hourly_missing: Decimal | None = _of_hourly_files(Number, "Missing from the hourly files", unit="hours")
    operating_hours: Decimal | None = field(
        Number(
            "Operating hours",
            "Clock hours in which the source ran.",
            "§ 98.36(e)(2)(vi)(A)",
            section=HOURS,
            unit="hours",
            when=lambda n: n.on_tier4,
            required=True,
        )
    )
    co2_substituted_hours: Decimal | None = substituted_hours("CO2 concentration", lambda n: n.has_cems)
    flow_substituted_hours: Decimal | None = substituted_hours("stack gas flow", lambda n: n.has_cems)
    moisture_substituted_hours: Decimal | None = substituted_hours(
        "stack gas moisture", lambda n: n.has_cems, False, "blank with no continuous moisture monitor."
    )
    biogenic_co2: Decimal | None = field(
        Result(
            "Biogenic CO2",
            "From all biomass fuels together. If it is not computed and there are none, enter 0.",
            "§ 98.33(e)",
            section=RESULTS,
            unit=TONS,
            gas=BIOGENIC,
            required=lambda n: n.needs_biogenic,
        )
    )
    override_reason: str | None = override_reason()

    @property
    def on_tier4(self) -> bool:
        return False

    @property
    def on_part75(self) -> bool:
        return False

    @property
    def has_cems(self) -> bool:
        return self.on_tier4

    @property
    def needs_biogenic(self) -> bool:
        return True

    @property
    def total_co2(self) -> Decimal | None:
        """As reported, with biogenic CO2 in it."""
        raise NotImplementedError

    @property
    def substituted(self) -> dict[str, Decimal]:
        """Each count of substituted hours that applies and is entered."""
        names = (name for name in self.fields if name.endswith("_substituted_hours"))
        return {name: hours for name in names if (hours := self.value(name)) is not None}

    def co2_emissions(self) -> Iterator[tuple[str, Decimal | None]]:
        total, biogenic = self.total_co2, self.value("biogenic_co2")
        yield CO2, None if total is None else total - (biogenic or ZERO)
        yield BIOGENIC, biogenic

    def substitution(self) -> Iterator[tuple[Decimal, Decimal | int]]:
        hours = self.value("operating_hours")
        return ((count, self.hours_in_period if hours is None else hours) for count in self.substituted.values())


def _on_tier4(cls: Any, label: str, help: str, cite: str, section: str = MEASURED, **options: Any) -> Any:
    return field(cls(label, help, cite, section=section, when=lambda n: n.on_tier4, required=True, **options))


def _quarter(number: int) -> Any:
    help = "This quarter alone, not a running total."
    return _on_tier4(
        Number, f"CO2, quarter {number}", help, "§ 98.36(e)(2)(vi)(B)", unit=TONS, gas=CO2, expected=(0, MOST_CO2 // 4)
    )


@node
class Tier4(Monitored):
    quarter_1: Decimal | None = _quarter(1)
    quarter_2: Decimal | None = _quarter(2)
    quarter_3: Decimal | None = _quarter(3)
    quarter_4: Decimal | None = _quarter(4)
    annual_co2: Decimal | None = _on_tier4(
        Number,
        "Annual CO2 measured by the CEMS",
        "Biogenic CO2 and any slipstream included.",
        "§ 98.36(b)(9)(i)",
        unit=TONS,
        gas=CO2,
        expected=(0, MOST_CO2),
    )
    slipstream: bool | None = _on_tier4(
        YesNo,
        "Slipstream included",
        "Does the annual figure include a slipstream that bypassed the CEMS?",
        "§ 98.33(a)(4)(viii)",
        carries=True,
    )
    non_biogenic_co2: Decimal | None = _on_tier4(
        Result,
        "Non-biogenic CO2",
        "Fossil, sorbent and process CO2. Leave it blank to use the annual figure less biogenic CO2.",
        "§ 98.36(b)(9)(ii)",
        RESULTS,
        unit=TONS,
        gas=CO2,
        needs_reason=False,
    )

    def non_biogenic(self, biogenic: Decimal | None) -> Iterator[Working]:
        annual = self.value("annual_co2")
        if annual is not None and biogenic is not None and (biogenic := round_gas(biogenic, BIOGENIC)) <= annual:
            terms = [Term("annual CO2", annual, TONS), Term("biogenic CO2", biogenic, TONS)]
            formula = "annual CO2 − biogenic CO2"
            yield Working(
                "",
                "Non-biogenic CO2",
                formula,
                "§ 98.36(b)(9)(ii)",
                terms,
                annual - biogenic,
                gas=CO2,
                field="non_biogenic_co2",
            )


def plant_code() -> Any:
    help = "From the EIA or EPA's Clean Air Markets Division, if there is one."
    return field(Text("Plant code", help, "§ 98.36(b)(11), (d)", since=2013, carries=True))


@node
class Part75(Monitored):
    short_tons: Decimal | None = field(
        Number(
            "Annual CO2 under Part 75",
            "From the fourth-quarter Part 75 report, biogenic CO2 included.",
            "§§ 98.33(a)(5), 98.43(a)",
            section=MEASURED,
            unit="short tons",
            expected=(0, MOST_CO2),
            when=lambda n: n.on_part75,
            required=lambda n: n.needs_short_tons,
        )
    )
    part75_co2: Decimal | None = field(
        Result(
            "Annual CO2",
            "Leave it blank to convert the short tons, or type your own.",
            "§ 98.36(d)",
            section=RESULTS,
            unit=TONS,
            gas=CO2,
            when=lambda n: n.on_part75,
            required=True,
        )
    )
    fuel_flow_substituted_hours: Decimal | None = substituted_hours("fuel flow rate", lambda n: n.meters_fuel)
    hhv_substituted_hours: Decimal | None = substituted_hours("high heat value", lambda n: n.meters_fuel)

    @property
    def needs_short_tons(self) -> bool:
        return self.part75_co2 is None

    @property
    def meters_fuel(self) -> bool:
        """Whether it uses Part 75's Appendix D with Equation G-4."""
        raise NotImplementedError

    def conversion(self) -> Working | None:
        return (
            None if self.short_tons is None else monitoring.metric_tons(self.short_tons, self.year).into("part75_co2")
        )


def _by(method: str) -> Depends[Any]:
    return lambda unit: _measured(unit) and unit.biogenic_method == method


@node
class BurnsFuel(Part75):
    """A combustion or generating unit whose CO2 is measured, not computed from its fuels."""

    monitored_fuels: list[MonitoredFuel] = field(
        Rows(
            "Fuels",
            "Each fuel burned, with its heat input.",
            "§ 98.36(b)(9), (d)",
            of=MonitoredFuel,
            when=_measured,
            required=lambda n: n.total_co2 != 0,
        )
    )
    biogenic_method: str | None = field(
        Choice(
            "How biogenic CO2 is computed",
            "Left blank, it comes from the heat input of any biomass fuels.",
            "§ 98.33(e)",
            section=BIOMASS,
            of={
                BY_FUEL: "From each fuel's heat input (Equation C-15a)",
                VOLUME: "From CO2 volumes (Equations C-12 to C-14)",
                SAMPLED: "From quarterly stack samples (ASTM D6866)",
            },
            when=_measured,
            carries=True,
        )
    )
    total_volume: Decimal | None = field(
        Number(
            "Total CO2 volume",
            "V_total, the sum of Equation C-12 over the year. A plant's own hourly file fills it.",
            "§ 98.33(e)(2)(ii)",
            section=BIOMASS,
            unit="scf",
            when=_by(VOLUME),
            required=True,
        )
    )
    biogenic_fraction_1: Decimal | None = biogenic_sample(1, _by(SAMPLED))
    biogenic_fraction_2: Decimal | None = biogenic_sample(2, _by(SAMPLED))
    biogenic_fraction_3: Decimal | None = biogenic_sample(3, _by(SAMPLED))
    biogenic_fraction_4: Decimal | None = biogenic_sample(4, _by(SAMPLED))

    def calculate_measured(self, annual: Decimal | None = None) -> Iterator[Working]:
        """`annual` is Tier 4's CO2. A Part 75 unit's comes from its short tons."""
        if self.on_part75:
            converted = self.conversion()
            yield from filter(None, [converted])
            annual = converted.value if converted and self.part75_co2 is None else self.part75_co2
        if annual is not None:
            annual = round_gas(annual, CO2)
        if annual == 0 and not self.monitored_fuels:
            yield monitoring.equation_c15a([]).into("biogenic_co2")
        elif self.biogenic_method in (None, BY_FUEL):
            yield from self._biogenic_by_fuel()
        elif annual is not None:
            yield from self._biogenic_by_fraction(annual)

    def _biogenic_by_fuel(self) -> Iterator[Working]:
        rows = self.monitored_fuels
        biomass: list[Any] = [(f.listed, f.heat_input) for f in rows if f.listed and f.listed.biogenic_fraction.value]
        # An unlisted fuel may be biomass, so then the figure must be typed.
        if not biomass and self.biogenic_co2 and self.biogenic_method is None:
            return  # nothing was computed to type over; a check asks where the figure comes from
        if rows and all(f.listed for f in rows) and all(heat_input is not None for _, heat_input in biomass):
            yield monitoring.equation_c15a(biomass).into("biogenic_co2")

    def _biogenic_by_fraction(self, annual: Decimal) -> Iterator[Working]:
        conversion = None
        if self.biogenic_method == SAMPLED:
            if not (samples := [value for name in SAMPLES if (value := getattr(self, name)) is not None]):
                return
            fraction = monitoring.mean_fraction(samples)
        else:
            volumes: list[Any] = [fuel.fossil_volume() for fuel in self.monitored_fuels if fuel.is_fossil]
            if not self.total_volume or not self.monitored_fuels or None in volumes:
                return
            yield from volumes
            fraction = monitoring.equation_c14(self.total_volume, sum((v.value for v in volumes), ZERO))
            if self.on_part75 and self.short_tons is not None:  # § 98.33(e)(2)(vi)(C) has 0.91, not 1.1023
                annual, conversion = self.short_tons, constant("metric_tons_per_short_ton", self.year)
        yield fraction
        if fraction.value >= 0:
            yield monitoring.biogenic_share(annual, fraction.term("biogenic fraction"), conversion).into("biogenic_co2")
