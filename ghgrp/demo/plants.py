"""The demo's reports. Every name and figure is invented. `scale` varies the figures between years and plants."""

from datetime import date
from decimal import Decimal
from typing import Any, TypeVar

from reporting.cems.models import DEDICATED, MonitoringLocation
from reporting.cems.monitored import QUARTERS
from reporting.fuels.models import MonitoredFuel
from reporting.part98.rounding import half_up
from reporting.reports.report import NO_PART_75, PART_75_EXCLUDED, ParentCompany, Report
from reporting.reports.subpart import Dated
from subparts.ammonia import models as g
from subparts.combustion import models as c
from subparts.combustion.fuels import Fuel
from subparts.electricity import models as d
from subparts.ferroalloy import models as k
from subparts.nitric_acid import equipment
from subparts.nitric_acid import models as v

D = Decimal
ONE = D(1)
N = TypeVar("N", bound=Dated)


def _times(figure: int, scale: Decimal) -> Decimal:
    return half_up(figure * scale, 0)


def _all_year(node: N, year: int) -> N:
    node.start_date, node.end_date = date(year, 1, 1), date(year, 12, 31)
    return node


def general(report: Report, naics: str) -> Report:
    report.primary_naics, report.cogeneration, report.part75_biogenic = naics, "N", NO_PART_75
    report.has_plant_code = False
    report.parents = []
    owner = ParentCompany(
        key="owner",
        legal_name="Example Holdings, Inc.",
        street="1 Invented Plaza",
        city="Sampleton",
        state="DE",
        zip="19800",
        share=D(100),
    )
    report.add("parents", owner)
    return report


def nitric_acid(year: int, scale: Decimal = ONE) -> v.NitricAcid:
    def train(key: str, name: str, production: int, ppm: int, **more: Any) -> v.Train:
        runs = [
            equipment.Run(key=f"{key}run{n}", concentration=D(ppm + shift), flow_rate=D(flow), production_rate=D(rate))
            for n, (shift, flow, rate) in enumerate([(0, 3_000_000, 40), (50, 3_100_000, 41), (-50, 2_900_000, 39)])
        ]
        test = equipment.PerformanceTest(key=f"{key}test", test_id=f"Stack test, May {year}", method="EPA Method 320")
        return v.Train(
            key=key,
            name=name,
            process_type=v.PROCESS_TYPES[2],
            months_substituted=0,
            method=equipment.SITE_SPECIFIC,
            tests=[test],
            repeated_tests=0,
            production=_times(production, scale),
            runs=runs,
            **more,
        )

    nscr = equipment.Abatement(
        key="nscr",
        technology=equipment.NSCR,
        installed=date(2009, 6, 1),
        destruction_efficiency=D("0.90"),
        production_while_abated=_times(285_000, scale),
    )
    return v.NitricAcid(
        trains=[train("train1", "Train 1", 300_000, 1200, abatements=[nscr]), train("train2", "Train 2", 120_000, 1050)]
    )


def _location(year: int, unit: str, quarters: list[Decimal], **more: Any) -> MonitoringLocation:
    values: dict[str, Any] = dict(zip(QUARTERS, quarters, strict=True)) | more
    location = MonitoringLocation(
        key=f"{unit}stack",
        name="Stack 2",
        configuration=DEDICATED,
        units=[unit],
        annual_co2=sum(quarters, D(0)),
        biogenic_co2=D(0),
        slipstream=False,
        operating_hours=D(8400),
        co2_substituted_hours=D(36),
        flow_substituted_hours=D(12),
        **values,
    )
    return _all_year(location, year)


def ammonia(year: int, scale: Decimal = ONE) -> g.Ammonia:
    gas = g.Feedstock(key="gas1", state="gaseous", check_sample=D("0.731"))
    for month in gas.months:
        month.key = f"gas1month{month.month}"
        month.quantity = _times(900_000_000 + 11_000_000 * (month.month % 5), scale)
        month.carbon, month.weight = D("0.728") + D("0.001") * (month.month % 4), D("16.9")
        month.quantity_method, month.carbon_basis = g.METER, g.SUPPLIER
    monitored = g.Feedstock(
        key="gas2", state="gaseous", cems_quantity=_times(4_100_000_000, scale), quantity_method=g.METER
    )
    quarters = [_times(tons, scale) for tons in (55_200, 53_900, 49_800, 56_100)]
    return g.Ammonia(
        urea=_times(400_000, scale),
        urea_method=g.RECORDS,
        urea_co2=_times(294_000, scale),
        urea_co2_method=g.RECORDS,
        ammonia=_times(650_000, scale),
        excess_hydrogen=D(0),
        units=[
            g.AmmoniaUnit(key="reformer1", name="Reformer 1", cems=False, feedstocks=[gas], methanol=D(0)),
            g.AmmoniaUnit(key="reformer2", name="Reformer 2", cems=True, feedstocks=[monitored]),
        ],
        locations=[_location(year, "reformer2", quarters, fuels="none", combustion_co2=D(0), ch4=D(0), n2o=D(0))],
    )


def ferroalloy(year: int, scale: Decimal = ONE) -> k.Ferroalloy:
    silicon: dict[str, Any] = {"alloy": "Silicon metal", "charging": "Sprinkle-charging"}
    streams: list[tuple[str, str, int, str, dict[str, Any]]] = [
        ("Coal", "Reducing Agent", 20_000, "0.80", {}),
        ("Electrodes", "Electrode", 1_000, "0.95", {}),
        ("Quartz", "Ore", 50_000, "0.001", {}),
        ("Limestone", "Flux", 500, "0.12", {}),
        ("Silicon", "Product", 15_000, "0.001", silicon),
        ("Slag", "Non-Product Outgoing", 2_000, "0.02", {}),
    ]
    materials = [
        k.Material(
            key=name,
            name=name,
            type=kind,
            mass=_times(mass, scale),
            carbon=D(carbon),
            carbon_basis=k.SUPPLIER,
            months_substituted=0,
            **more,
        )
        for name, kind, mass, carbon, more in streams
    ]
    product = k.Product(key="product", name="Silicon", mass=_times(11_000, scale), **silicon)
    return k.Ferroalloy(
        capacity=D(32_000),
        furnaces=[
            k.Furnace(key="furnace1", name="Furnace 1", cems=False, materials=materials),
            k.Furnace(key="furnace2", name="Furnace 2", cems=True, products=[product]),
        ],
        locations=[
            _location(
                year,
                "furnace2",
                [_times(tons, scale) for tons in (10_400, 10_100, 9_700, 10_900)],
                fuels="coal, wood chips",
            )
        ],
    )


def combustion(year: int, scale: Decimal = ONE) -> c.Combustion:
    gas = _all_year(Fuel(key="boilergas", fuel="natural_gas", equation="C-2a", monthly=True, frequency="Monthly"), year)
    for month in gas.months:
        month.key = f"boilermonth{month.month}"
        month.quantity = _times(95_000_000 + 2_000_000 * abs(month.month - 7), scale)
        month.hhv = D("0.001024") + D("0.000002") * (month.month % 3)
    oil = _all_year(Fuel(key="boileroil", fuel="distillate_2", equation="C-1", quantity=_times(42_000, scale)), year)
    billed = _all_year(
        Fuel(key="heatergas", fuel="natural_gas", equation="C-1a", quantity=_times(1_800_000, scale)), year
    )
    return c.Combustion(
        units=[
            c.CombustionUnit(
                key="boiler",
                name="Boiler 1",
                configuration=c.SINGLE,
                unit_type="Boiler",
                capacity=D(240),
                utility_generator=False,
                fuels=[gas, oil],
            ),
            c.CombustionUnit(
                key="heaters",
                name="GP-Heaters",
                configuration=c.GROUP,
                capacity=D(25),
                cumulative_capacity=D(60),
                utility_generator=False,
                fuels=[billed],
            ),
        ]
    )


def electricity(report: Report, scale: Decimal = ONE) -> None:
    report.has_plant_code, report.part75_biogenic = True, PART_75_EXCLUDED
    turbine = d.GeneratingUnit(
        key="turbine",
        name="CT1",
        method=d.G4,
        acid_rain=True,
        plant_code="99999",
        short_tons=_times(535_000, scale),
        fuel_flow_substituted_hours=D(14),
        hhv_substituted_hours=D(0),
        monitored_fuels=[MonitoredFuel(key="turbinegas", fuel="natural_gas", heat_input=_times(9_000_000, scale))],
    )
    report.include(d.Electricity(units=[_all_year(turbine, report.year)]))
