"""Which tiers § 98.33(b) allows for a fuel in a unit, and why. What is not known counts in the reporter's favor."""

from decimal import Decimal

from reporting.part98.fuels import KG_PER_TON, SOLID
from reporting.part98.rounding import ZERO

from .fuels import Fuel
from .models import GROUP, CombustionUnit

LARGE = 250  # mmBtu per hour
SMALL_SHARE = Decimal("0.1")
# Distillate fuel oil as § 98.6 defines it.
_DISTILLATES = ("distillate_1", "distillate_2", "distillate_4", "kerosene", "jet_fuel")


def heat_input(fuel: Fuel) -> Decimal | None:
    """mmBtu: from the inputs, else estimated from the typed CO2."""
    if (known := fuel.calculation().heat_input) is not None:
        return known
    co2 = fuel.value("co2")
    return co2 * KG_PER_TON / fuel.listed.co2_factor.value if co2 is not None and fuel.listed else None


def share_of_heat(unit: CombustionUnit, *keys: str | None) -> Decimal | None:
    heats = [(fuel.fuel, heat) for fuel in unit.fuels if (heat := heat_input(fuel)) is not None]
    total = sum((heat for _, heat in heats), ZERO)
    if len(heats) < len(unit.fuels) or not total:
        return None
    return sum((heat for key, heat in heats if key in keys), ZERO) / total


def tier4_reason(unit: CombustionUnit) -> str | None:
    """Why the unit must use Tier 4, if it must (§ 98.33(b)(4))."""
    monitors = unit.value("required_cems")
    large = (unit.capacity or 0) > LARGE or unit.value("large_msw")
    if not unit.fuels or monitors not in (("one", "both") if large else ("both",)):
        return None
    primary = max(unit.fuels, key=lambda fuel: share_of_heat(unit, fuel.fuel) or ZERO)
    if primary.listed and primary.state == SOLID and not primary.listed.is_biomass and primary.fuel != "tires":
        return f"its primary fuel is {primary.title} and it has the required monitors"
    return None


def _tier_1(unit: CombustionUnit, fuel: Fuel, large: bool) -> tuple[bool, str]:
    waste_share = share_of_heat(unit, "msw", "tires")
    if fuel.equation in ("C-1a", "C-1b"):
        return True, "natural gas is billed in therms or mmBtu"
    if fuel.fuel == "msw" and (not unit.value("makes_steam") or unit.value("small_batch")):
        return True, "MSW is burned without making steam, or in a small batch incinerator"
    if fuel.fuel in ("msw", "tires") and (waste_share is None or waste_share <= SMALL_SHARE):
        return True, "MSW and tires give at most 10% of the heat input"
    if fuel.value("routinely_sampled"):
        return False, "its heat value is routinely measured"
    if not large:
        return True, f"the unit is at most {LARGE} mmBtu per hour"
    if fuel.listed and fuel.listed.is_biomass:
        return True, "the fuel is biomass"
    if (share := share_of_heat(unit, fuel.fuel)) is None or share < SMALL_SHARE:
        return True, "the fuel gives under 10% of the heat input"
    return False, f"the unit is over {LARGE} mmBtu per hour and the fuel gives 10% or more of its heat input"


def _tier_2(fuel: Fuel, large: bool) -> tuple[bool, str]:
    if not large:
        return True, f"the unit is at most {LARGE} mmBtu per hour"
    named = [row.fuel for row in fuel.rows("components")] or [fuel.fuel]
    if all(key in ("natural_gas", *_DISTILLATES) for key in named):
        return True, "the fuel is natural gas or distillate oil"
    if fuel.fuel == "msw":
        return True, "MSW may use the steam made"
    return False, f"the unit is over {LARGE} mmBtu per hour and the fuel is neither natural gas nor distillate oil"


def eligibility(fuel: Fuel) -> dict[int, tuple[bool, str]]:
    """Tier → whether it is allowed, and why."""
    unit: CombustionUnit = fuel.parent
    if reason := tier4_reason(unit):
        return {tier: (tier == 4, f"Tier 4 is required, as {reason}") for tier in (1, 2, 3, 4)}
    large = (unit.capacity or 0) > LARGE
    return {
        1: _tier_1(unit, fuel, large),
        2: _tier_2(fuel, large),
        3: (False, "it is closed to MSW") if fuel.fuel == "msw" else (True, "it is open at any size"),
        4: (False, "an aggregation cannot use it") if unit.configuration == GROUP else (True, "it is always open"),
    }
