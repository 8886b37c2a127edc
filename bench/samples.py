"""Large invented reports and files."""

import csv
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path
from random import Random

from ghgrp.demo import plants
from reporting.facilities.models import Facility
from reporting.reports.report import Report
from reporting.reports.subpart import Subpart
from reporting.reports.tree import new_key

YEAR = 2023
_DOWNLOAD_HEAD = (
    "STATE,FACILITY_NAME,ORISPL_CODE,UNITID,OP_DATE,OP_HOUR,OP_TIME,GLOAD (MW),SLOAD (1000lb/hr),SO2_MASS (lbs),"
    "SO2_MASS_MEASURE_FLG,SO2_RATE (lbs/mmBtu),SO2_RATE_MEASURE_FLG,NOX_RATE (lbs/mmBtu),NOX_RATE_MEASURE_FLG,"
    "NOX_MASS (lbs),NOX_MASS_MEASURE_FLG,CO2_MASS (tons),CO2_MASS_MEASURE_FLG,CO2_RATE (tons/mmBtu),"
    "CO2_RATE_MEASURE_FLG,HEAT_INPUT (mmBtu),FAC_ID,UNIT_ID"
)


def report_with(facility: Facility | None = None, **counts: int) -> Report:
    """`V=3` gives three trains. Each unit is the demo's first of its subpart, with all its equation inputs."""
    facility = facility or Facility(
        ghgrp_id="9900100", name="Example Works", street="1 Road", city="Sampleton", state="KS", zip="00001"
    )
    report = plants.general(Report(reporting_year=YEAR, **facility.in_report()), "325311")  # type: ignore[arg-type]
    report.begin()
    makers = {"V": (plants.nitric_acid, "trains"), "G": (plants.ammonia, "units"), "C": (plants.combustion, "units")}
    for letter, count in counts.items():
        make, rows = makers[letter]
        subpart: Subpart = report.include(make(YEAR))
        for spec in subpart.row_fields:
            getattr(subpart, spec.name).clear()
        for number in range(count):
            unit = subpart.add(rows, getattr(make(YEAR, Decimal(500 + number % 997) / 1000), rows)[0])
            unit.name = f"{letter}-{number}"
            for node in unit.walk(everything=True):
                node.key = new_key()
    return report


def write_hourly(path: Path, units: int) -> None:
    """In the layout of EPA's download, with units that run two hours in three."""
    random = Random(units)
    with path.open("w", newline="") as stream:
        writer = csv.writer(stream, quoting=csv.QUOTE_ALL)
        writer.writerow(_DOWNLOAD_HEAD.split(","))
        for unit in range(units):
            for slot in range(8760):
                when = [
                    "ID",
                    "Fictional Valley Power Station",
                    "99999",
                    f"CT{unit}",
                    f"{date(YEAR, 1, 1) + timedelta(days=slot // 24):%m-%d-%Y}",
                    slot % 24,
                ]
                heat = random.uniform(900, 2200)
                others = [
                    "315",
                    "",
                    "1.201",
                    "Measured",
                    ".001",
                    "Calculated",
                    ".007",
                    "Measured",
                    "14.013",
                    "Calculated",
                ]
                running = ["1", *others, f"{heat * 0.0594:.1f}", "Measured", ".059", "Calculated", f"{heat:.1f}"]
                writer.writerow([*when, *(running if slot % 24 >= 8 else ["0"] + [""] * 15), "1", unit])
