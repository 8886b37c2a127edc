"""Helpers that several test files use."""

import contextlib
import io
import json
import re
from types import SimpleNamespace

import lxml.html
from django.core.management import call_command

from ghgrp.demo import plants
from reporting.reports.findings import Assessment
from reporting.reports.report import Report

PASSWORD = "a test password"


def report_of(*subparts, year=2023):
    """A report whose Subpart A is complete."""
    report = Report(
        facility_id="9900100",
        reporting_year=year,
        facility_name="Test Acid Works",
        street="1 Invented Road",
        city="Sampleton",
        state="KS",
        zip="01234",
    )
    report.begin()
    plants.general(report, "325311")
    for subpart in subparts:
        report.include(subpart(year) if callable(subpart) else subpart)
    return report


def found(report, code=None):
    return [finding for finding in Assessment(report).findings if code in (None, finding.code)]


def codes(report):
    return sorted({finding.code for finding in found(report)})


def message(report, code):
    (finding,) = found(report, code)
    return finding.message


def timeless(xml):
    return re.sub(rb"Generated>[^<]+<", b"Generated><", xml)


def run(*arguments):
    """A command, in this process."""
    out, err, status = io.StringIO(), io.StringIO(), 0
    with contextlib.redirect_stderr(err):
        try:
            call_command(*map(str, arguments), stdout=out, stderr=err)
        except SystemExit as stop:
            status = stop.code
    return SimpleNamespace(
        status=status, out=out.getvalue(), err=err.getvalue(), json=lambda: json.loads(out.getvalue())
    )


def text(response):
    """What a page says."""
    return " ".join(lxml.html.fromstring(response.content.decode()).text_content().split())


def fields(response, marker="base"):
    """What a browser would send for the form that has the field `marker`."""
    form = next(form for form in lxml.html.fromstring(response.content.decode()).forms if marker in form.inputs)
    data = {}
    for name, value in form.form_values():
        data.setdefault(name, []).append(value.removeprefix("\n"))
    return {name: values[0] if len(values) == 1 else values for name, values in data.items()}


def save(client, url, changes):
    """Opens a form, changes some of it and sends it. None unticks a box."""
    data = fields(client.get(url)) | changes
    return client.post(url, {name: value for name, value in data.items() if value is not None})
