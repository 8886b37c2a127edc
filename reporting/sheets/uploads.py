"""An upload's two steps: it is read and held, then applied to the draft in one transaction."""

import gzip
import io
import json
import shutil
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import timedelta
from typing import IO, Any

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils import timezone

from reporting.accounts.models import User
from reporting.cems.monitored import Monitored
from reporting.errors import BadInput, listed, quoted
from reporting.part98.fuels import fuels_of
from reporting.reports.copies import holds_inputs, take_keys
from reporting.reports.editing import Refused, editing
from reporting.reports.models import Draft
from reporting.reports.report import Report
from reporting.reports.reportfile import is_xml, parse_report, report_text
from reporting.values import folded
from reporting.web.downloads import safe_name
from reporting.xml.document import UnknownElements

from . import hourly_fill
from .declaration import SHEETS
from .hourly import HourlyReader
from .models import HOURLY, REPORT, Upload

HELD_DAYS = 7  # for an upload that was never accepted
MOST_CHARTS = 500  # units of one hourly upload


@dataclass
class Proposal:
    """The report as it would be."""

    report: Report
    notices: list[str] = field(default_factory=list)
    unknown: list[str] = field(default_factory=list)  # elements that would be left out
    units: list[dict[str, Any]] = field(default_factory=list)  # of an hourly file
    chosen: int | None = None


def hold(draft: Draft, user: User, kind: str, target: str, files: Sequence[UploadedFile]) -> Upload:
    """Raises BadInput, and holds nothing, unless the file can be used."""
    upload = Upload(
        draft=draft, user=user, kind=kind, target=target, name=listed(safe_name(f.name or "") for f in files)
    )
    source: Any = files[0]
    report = draft.load()
    if kind == HOURLY:
        reader = HourlyReader(draft.year, _monitored(report, target).period)
        streams: list[Any] = [(safe_name(f.name or "") if len(files) > 1 else "", f) for f in files]
        units = reader.read(streams)
        sums = [hourly_fill.stored_summary(unit, len(units) <= MOST_CHARTS) for unit in units]
        source = io.BytesIO(json.dumps({"units": sums, "notices": list(reader.log.notices)}).encode())
    _propose(upload, source, report, {})
    source.seek(0)
    with gzip.GzipFile(fileobj=(packed := io.BytesIO()), mode="wb", compresslevel=3) as out:
        shutil.copyfileobj(source, out)
    upload.content = packed.getvalue()
    draft.uploads.filter(applied_at=None, at__lt=timezone.now() - timedelta(days=HELD_DAYS)).delete()
    upload.save()
    return upload


def original(upload: Upload) -> IO[bytes]:
    """The file as it was uploaded. The caller closes it."""
    unpacked = tempfile.TemporaryFile()  # noqa: SIM115
    shutil.copyfileobj(gzip.GzipFile(fileobj=io.BytesIO(upload.content)), unpacked)
    unpacked.seek(0)
    return unpacked


def propose(upload: Upload, report: Report, options: Mapping[str, Any]) -> Proposal:
    """Changes `report` in memory, or gives another in its place."""
    with original(upload) as stream:
        return _propose(upload, stream, report, options)


def _propose(upload: Upload, stream: IO[bytes], report: Report, options: Mapping[str, Any]) -> Proposal:
    if upload.kind == REPORT:
        return _whole_report(upload.draft, stream, report)
    if upload.kind == HOURLY:
        return _hourly(upload, json.load(stream), report, options)
    return Proposal(report, list(SHEETS[upload.kind].fill(report, stream, upload.target).notices))


def _whole_report(draft: Draft, stream: IO[bytes], current: Report) -> Proposal:
    text = report_text(stream)
    try:
        proposal = Proposal(parse_report(text))
    except UnknownElements as error:
        proposal = Proposal(parse_report(text, skip_unknown=True), unknown=error.problems)
    report, facility, mismatches = proposal.report, draft.facility, []
    if report.facility_id != facility.ghgrp_id:
        mismatches.append(
            f"The file is for the GHGRP ID {quoted(report.facility_id)}, but this facility's is {facility.ghgrp_id}."
        )
    if folded(report.facility_name or "") not in {
        folded(name or "") for name in (facility.name, current.facility_name)
    }:
        mismatches.append(
            f"The file is for the facility {quoted(report.facility_name or '')}, but this one is"
            f" {quoted(facility.name)}."
        )
    if report.year != draft.year:
        mismatches.append(f"The file is for the year {report.year}, but this report is for {draft.year}.")
    if mismatches:
        raise BadInput(
            *(f"{mismatch} Upload it where it belongs, or correct one of the two." for mismatch in mismatches)
        )
    if is_xml(text):
        take_keys(report, current)
        report.explanations, report.last_year = current.explanations, current.last_year
        if holds_inputs(current):
            proposal.notices.append(
                "XML holds no equation inputs, so the present draft's will go, and its computed results become typed "
                "ones. To keep inputs, upload a JSON report file or a sheet instead."
            )
    return proposal


def _monitored(report: Report, key: str) -> Monitored:
    node = report.find(key)
    if not isinstance(node, Monitored) or not (node.on_tier4 or node.on_part75):
        raise BadInput("The unit or location that this file was for has been deleted, or no longer uses a monitor.")
    return node


def _hourly(upload: Upload, sums: dict[str, Any], report: Report, options: Mapping[str, Any]) -> Proposal:
    node, units = _monitored(report, upload.target), sums["units"]
    choices = {str(index): index for index in range(len(units))}
    chosen = 0 if len(units) == 1 else choices.get(options.get("unit", ""))
    if chosen is None:
        return Proposal(report, units=units)
    fuel = options.get("fuel") if options.get("fuel") in fuels_of(report.year) else None
    notes = hourly_fill.fill(node, units[chosen], upload.name, fuel)
    others = tuple(f"{unit['title']} has gaps" for index, unit in enumerate(units) if index != chosen)
    return Proposal(
        report, [*(n for n in sums["notices"] if not n.startswith(others)), *notes], units=units, chosen=chosen
    )


@transaction.atomic
def accept(upload: Upload, user: User, revision: str, options: Mapping[str, Any]) -> None:
    """`revision` is that of the draft against which the preview was drawn. A second acceptance changes nothing."""
    summary = f"{'Replaced the draft with' if upload.kind == REPORT else 'Applied'} {upload.name}"
    with editing(upload.draft, user, summary) as edit:
        if not Upload.objects.filter(pk=upload.pk, applied_at=None).update(applied_at=timezone.now()):
            return
        if str(edit.draft.revision) != revision:
            raise Refused(
                "The report changed after this preview was drawn, so nothing was applied. Check the preview again."
            )
        proposal = propose(upload, edit.report, options)
        if upload.kind == HOURLY and proposal.chosen is None:
            raise Refused("Choose which unit of the file to use.")
        if proposal.unknown and not options.get("without_unknown"):
            raise Refused("Tick the box to go on without the elements that we do not know, or correct the file.")
        edit.report, edit.restorable = proposal.report, True
