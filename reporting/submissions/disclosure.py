"""Findings as a reviewer may read them, and waivers of the critical ones."""

import hashlib
from functools import cached_property
from typing import Any

from reporting.reports.copies import public_copy
from reporting.reports.findings import Assessment, Finding
from reporting.reports.models import Draft

from .models import Waiver


def fingerprint(finding: Finding) -> str:
    """A waiver holds only as long as the finding says the same."""
    return hashlib.sha256(f"{finding.id}\n{finding.message}".encode(errors="replace")).hexdigest()


def waivers_for(draft: Draft, findings: list[Finding]) -> list[tuple[Finding, Waiver | None]]:
    """Each finding with its granted waiver, or else with the latest request."""
    waivers = sorted(draft.waivers.all(), key=lambda waiver: bool(waiver.granted)) if findings else []
    latest = {waiver.fingerprint: waiver for waiver in waivers}
    return [(finding, latest.get(fingerprint(finding)) if latest else None) for finding in findings]


def blocking(draft: Draft, critical: list[Finding]) -> list[Finding]:
    return [finding for finding, waiver in waivers_for(draft, critical) if not (waiver and waiver.granted)]


class Disclosure:
    def __init__(self, assessment: Assessment) -> None:
        self.assessment = assessment
        self.public = public_copy(assessment.report)

    @cached_property
    def _derivable(self) -> set[tuple[str, str]]:
        return {(finding.id, finding.message) for finding in Assessment(self.public).findings}

    def wording(self, finding: Finding) -> tuple[str, str]:
        """Where and what. A message may quote inputs, so it is shown only if the reported data gives the same one."""
        if (finding.id, finding.message) in self._derivable:
            return finding.node.where, finding.message
        spec = finding.node.fields.get(finding.field)
        about = f" ({spec.label})" if spec else ""
        return (
            finding.node.page.where,
            f"{finding.rule.title}{about}. The figures are equation inputs, which stay with the facility.",
        )

    def findings(self, draft: Draft) -> list[dict[str, Any]]:
        return [
            dict(zip(("where", "message"), self.wording(finding), strict=True))
            | {
                "code": finding.code,
                "kind": finding.kind,
                "critical": finding.critical,
                "cite": finding.cite,
                "explanation": waiver.reason if waiver else finding.explanation,
                "waiver": f"Waived by {waiver.decided_by}: {waiver.note}" if waiver and waiver.granted else "",
            }
            for finding, waiver in waivers_for(draft, self.assessment.findings)
        ]

    def overrides(self) -> list[dict[str, str]]:
        return [
            {
                "where": node.where,
                "label": spec.label,
                "reported": node.shown(spec.name),
                "reason": node.value("override_reason") or "",
            }
            for node in self.assessment.report.walk()
            for spec in node.overridden
        ]
