from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from reporting.part98 import fuels, monitoring
from reporting.part98.fuels import GAS, LIQUID, SOLID, TableFuel, fuels_of
from reporting.part98.gases import CH4, CO2E, N2O, gwp
from reporting.part98.rounding import round_gas
from reporting.part98.working import TONS, Term, Working
from reporting.reports.fields import Choice, Number, Result, Text, Tick, field
from reporting.reports.subpart import RESULTS, override_reason
from reporting.reports.tree import Node, node

BLEND = "blend"
OTHER_FUELS = {"other_solid": SOLID, "other_liquid": LIQUID, "other_gas": GAS}
UNLISTED = {key: f"Other ({state})" for key, state in OTHER_FUELS.items()} | {BLEND: "Blend"}
VOLUME = "volume"


def _offered(row: "NamedFuel") -> dict[str, str]:
    listed = sorted(((key, fuel.label) for key, fuel in fuels_of(row.year).items()), key=lambda pair: pair[1])
    return dict(listed) | {key: label for key, label in UNLISTED.items() if key != BLEND or row.may_blend}


@node
class NamedFuel(Node):
    noun = "fuel"
    may_blend = False

    fuel: str | None = field(
        Choice(
            "Fuel",
            "As that year's Table C-1 names it.",
            "§ 98.36(b)(4)",
            of=fuels.fuel_labels() | UNLISTED,
            offered=_offered,
            required=True,
            carries=True,
        )
    )
    other_name: str | None = field(
        Text(
            "Name of the fuel",
            "What the plant calls it.",
            "§ 98.36(b)(4)",
            when=lambda f: f.fuel in UNLISTED,
            required=True,
            carries=True,
        )
    )
    energy_industry: bool = field(
        Tick(
            "Energy Industry CH4 factor",
            "Coal burned in the IPCC's Energy Industry category may use 1 g of CH4 per mmBtu.",
            "Table C-2",
            when=lambda f: f.listed and f.listed.is_coal,
            carries=True,
        )
    )

    @property
    def listed(self) -> TableFuel | None:
        return fuels_of(self.year).get(self.fuel or "")

    @property
    def is_known(self) -> bool:
        """False for a blank, and for a fuel of another year's table."""
        return self.fuel in UNLISTED or self.listed is not None

    @property
    def which(self) -> tuple[str | None, str | None]:
        """Equal for two entries of the same fuel."""
        return self.fuel, self.value("other_name")

    @property
    def identity(self) -> str | None:
        if self.fuel is None:
            return None
        return (
            self.other_name if self.fuel in UNLISTED and self.other_name else self.fields["fuel"].show(self.fuel, self)
        )


@node
class HeatInput(NamedFuel):
    """A fuel whose CO2 is measured at the stack, so that only its heat input is needed."""

    heat_input: Decimal | None = field(
        Number(
            "Heat input",
            "From this fuel over the year, for Equation C-10.",
            "§ 98.33(c)(4)",
            unit="mmBtu",
            expected=(0, 200_000_000),
            private=lambda f: not f.parent.on_part75,
            required=lambda f: f.needs_heat_input,
        )
    )

    @property
    def needs_heat_input(self) -> bool:
        return self.listed is not None and (self.parent.ch4 is None or self.parent.n2o is None)


def _gas_result(gas: str, equivalent: bool) -> Any:
    return field(
        Result(
            f"{gas} as CO2e" if equivalent else gas,
            "Leave it blank to use the computed figure, or type your own. Optional for a fuel outside Table C-2.",
            "§ 98.36(b)(8)",
            section=RESULTS,
            unit="metric tons CO2e" if equivalent else TONS,
            gas=CO2E if equivalent else gas,
            when=lambda f: equivalent or f.reports_mass,
            required=lambda f: f.has_factors and not (equivalent and f.reports_mass),
        )
    )


@node
class EmittingFuel(NamedFuel):
    """A fuel whose CH4 and N2O are reported."""

    ch4: Decimal | None = _gas_result(CH4, equivalent=False)
    n2o: Decimal | None = _gas_result(N2O, equivalent=False)
    ch4_co2e: Decimal | None = _gas_result(CH4, equivalent=True)
    n2o_co2e: Decimal | None = _gas_result(N2O, equivalent=True)
    override_reason: str | None = override_reason()

    @property
    def has_factors(self) -> bool:
        """A fuel with no row in Table C-2 need report no CH4 or N2O, though some real filings type them."""
        return self.fuel not in OTHER_FUELS and (self.listed is None or self.listed.in_table_c2)

    @property
    def reports_mass(self) -> bool:
        return True

    def with_equivalents(self, masses: list[Working]) -> Iterator[Working]:
        """The workings of CH4 and N2O, then of their CO2e."""
        yield from masses
        for gas in (CH4, N2O):
            typed = getattr(self, gas.lower()) if self.reports_mass else None
            mass = typed if typed is not None else next((w.value for w in masses if w.gas == gas), None)
            if mass is not None:
                yield fuels.co2_equivalent(gas, mass, self.year, mass_is_rounded=typed is not None)

    def emissions(self) -> Iterator[tuple[str, Decimal | None]]:
        for gas in (CH4, N2O):
            yield gas, self.value(gas.lower())


def _for_c13(label: str, help: str, unit: str) -> Any:
    return field(
        Number(
            label,
            help,
            "§ 98.33(e)(2)(iii)",
            section="Biogenic CO2 by volume (Equation C-13)",
            unit=unit,
            private=True,
            when=lambda f: f.parent.biogenic_method == VOLUME and f.is_fossil,
            required=lambda f: f.parent.biogenic_co2 is None,
        )
    )


@node
class MonitoredFuel(EmittingFuel, HeatInput):
    """A fuel of a unit on Tier 4 or on a Part 75 method."""

    columns = ("heat_input", "ch4_co2e", "n2o_co2e")
    sections = ("", "Biogenic CO2 by volume (Equation C-13)", RESULTS)

    fossil_quantity: Decimal | None = _for_c13("Fuel burned", "Solids in pounds, not tons.", "lb, gallons or scf")
    f_factor: Decimal | None = _for_c13("Carbon-based F-factor", "Fc, from Part 75 Appendix F.", "scf CO2 per mmBtu")
    fossil_hhv: Decimal | None = _for_c13("High heat value", "In Btu, not mmBtu.", "Btu per lb, gallon or scf")

    @property
    def reports_mass(self) -> bool:
        """Part 75 units report CO2e alone (§ 98.36(d))."""
        return not self.parent.on_part75

    @property
    def needs_heat_input(self) -> bool:
        typed = (self.ch4, self.n2o) if self.reports_mass else (self.ch4_co2e, self.n2o_co2e)
        return self.has_factors and None in typed

    @property
    def is_fossil(self) -> bool:
        return not (self.listed and self.listed.is_biomass)

    def calculate(self) -> Iterator[Working]:
        masses = []
        if self.listed and self.has_factors and self.heat_input is not None:
            masses = list(fuels.equation_c10([(self.listed, self.heat_input, self.energy_industry)]))
        yield from self.with_equivalents(masses)
        if not self.reports_mass:
            yield from self._masses_from_equivalents(masses)

    def _masses_from_equivalents(self, computed: list[Working]) -> Iterator[Working]:
        """Subpart totals are in tons of each gas, so a typed CO2e is turned back into its gas."""
        for gas in (CH4, N2O):
            typed, factor = getattr(self, f"{gas.lower()}_co2e"), gwp(gas, self.year)
            ours = next((round_gas(w.value * factor.value, CO2E) for w in computed if w.gas == gas), None)
            if typed is not None and (typed := round_gas(typed, CO2E)) != ours:
                terms = [Term("CO2e", typed, "metric tons CO2e"), factor]
                yield Working(
                    "A-1",
                    f"{gas} from its typed CO2e",
                    f"{gas} = CO2e / GWP",
                    "§ 98.2(b)(4)",
                    terms,
                    typed / factor.value,
                    gas=gas,
                )

    def emissions(self) -> Iterator[tuple[str, Decimal | None]]:
        if self.reports_mass:
            yield from super().emissions()
        else:
            latest = {working.gas: working.rounded for working in self.workings()}
            yield from ((gas, latest.get(gas)) for gas in (CH4, N2O))

    def fossil_volume(self) -> Working | None:
        if self.fossil_quantity is None or self.f_factor is None or self.fossil_hhv is None:
            return None
        return monitoring.equation_c13(self.title, self.fossil_quantity, self.f_factor, self.fossil_hhv)
