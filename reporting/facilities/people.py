"""Changes to who acts for a facility. Each is one transaction, and leaves a line in the audit trail."""

from collections.abc import Iterable

from django.core.exceptions import PermissionDenied
from django.db import transaction

from reporting.accounts.models import User

from . import statements
from .access import Access, may
from .models import OFFICES, Delegation, Event, Facility, Invitation, Membership, Role, SignedDocument

Details = Iterable[tuple[str, str]]


def record(facility: Facility, user: User, text: str) -> None:
    Event.objects.create(facility=facility, user=user, text=text)


def confirmed(member: Membership, access: Access) -> Membership:
    """Within a transaction: the membership as it stands once other changes to the facility's people are done."""
    member.facility.lock()
    current = Membership.objects.filter(pk=member.pk).first()
    if current is None or not may(current, access):
        raise PermissionDenied(access.value)
    return current


def give_role(facility: Facility, user: User, role: str) -> Membership:
    """An office is only offered here. It is taken up by signing the certificate."""
    member = facility.memberships.filter(user=user).first() or Membership(facility=facility, user=user)
    if role == member.role:
        member.nominated_as = ""
    elif role in OFFICES:
        facility.memberships.filter(nominated_as=role).update(nominated_as="")
        facility.invitations.filter(role=role).delete()
        member.role, member.nominated_as = member.role or Role.PREPARER, role
    else:
        member.role, member.nominated_as = role, ""
    member.save()
    if not member.holds_office:
        member.delegated_to.all().delete()
    if member.role != Role.AGENT:
        member.delegated_by.all().delete()
    return member


def agents_depending_on(member: Membership) -> list[Membership]:
    """Those who can no longer submit if this person leaves office."""
    agents = (delegation.agent for delegation in member.delegated_to.select_related("agent__user"))
    return [agent for agent in agents if agent.delegated_by.count() == 1]


@transaction.atomic
def change_role(by: Membership, member: Membership, role: str | None) -> list[Membership]:
    """`role` None removes the person. Returns the agents who are cut off."""
    confirmed(by, Access.MANAGE)
    member.refresh_from_db()
    if member.role == Role.REPRESENTATIVE:
        raise PermissionDenied(
            "The designated representative leaves office only when a successor signs the certificate."
        )
    cut_off = [] if role in OFFICES else agents_depending_on(member)
    if role is None:
        member.delete()
        by.facility.invitations.filter(invited_by=member.user).delete()
    else:
        give_role(by.facility, member.user, role)
    record(by.facility, by.user, f"{member.user} was {f'named {Role(role).label.lower()}' if role else 'removed'}.")
    return cut_off


@transaction.atomic
def invite(by: Membership, email: str, role: str) -> str:
    """Returns the token of the link."""
    confirmed(by, Access.MANAGE)
    by.facility.invitations.filter(email=email.lower()).delete()
    invitation = Invitation(facility=by.facility, email=email.lower(), role=role, invited_by=by.user)
    token = invitation.new_token()
    invitation.save()
    record(by.facility, by.user, f"{invitation.email} was invited as {Role(role).label.lower()}.")
    return token


@transaction.atomic
def accept(invitation: Invitation, user: User) -> None:
    facility = invitation.facility
    facility.lock()
    used, _ = Invitation.objects.filter(pk=invitation.pk).delete()
    if used and not facility.memberships.filter(user=user).exists():
        give_role(facility, user, invitation.role)
        record(facility, user, f"{user} accepted the invitation to be {Role(invitation.role).label.lower()}.")


def _sign(
    member: Membership, kind: str, details: Details, statement: Iterable[str], stops_from: int | None = None
) -> SignedDocument:
    facility = member.facility
    lines = [
        ("Facility", f"{facility}, {facility.address}"),
        ("Signer", str(member.user)),
        ("Role", member.get_role_display()),
        *details,
    ]
    text = "\n\n".join(["\n".join(f"{label}: {value}" for label, value in lines if value), *statement])
    document = SignedDocument.objects.create(
        facility=facility, kind=kind, text=text, signer=member.user, signer_name=str(member.user), stops_from=stops_from
    )
    record(facility, member.user, f"{member.user} signed a {document.get_kind_display().lower()}.")
    return document


def outgoing(member: Membership) -> Membership | None:
    """Whom this person replaces by signing the certificate."""
    return member.facility.memberships.filter(role=member.nominated_as).exclude(pk=member.pk).first()


@transaction.atomic
def sign_certificate(member: Membership, details: Details) -> list[Membership]:
    """Returns the agents who are cut off."""
    member, cut_off = confirmed(member, Access.CERTIFY), []
    if member.nominated_as:
        if previous := outgoing(member):
            cut_off = [agent for agent in agents_depending_on(previous) if agent != member]
            give_role(member.facility, previous.user, Role.PREPARER)
            record(member.facility, member.user, f"{previous.user} was replaced, and is now a preparer.")
        member.role, member.nominated_as = member.nominated_as, ""
        member.save()
        member.delegated_by.all().delete()
        # Invitations sent on another's authority do not outlast it.
        member.facility.invitations.exclude(
            invited_by__in=member.facility.memberships.filter(role__in=OFFICES).values("user")
        ).filter(role__in=OFFICES).delete()
    _sign(member, SignedDocument.Kind.CERTIFICATE, details, statements.CERTIFICATE)
    return cut_off


@transaction.atomic
def sign_delegation(member: Membership, agents: Iterable[Membership], details: Details) -> None:
    """The notice replaces the same person's earlier one (§ 98.4(m)(3))."""
    member = confirmed(member, Access.DELEGATE)
    named = list(member.facility.memberships.filter(role=Role.AGENT, pk__in=[agent.pk for agent in agents]))
    member.delegated_to.all().delete()
    Delegation.objects.bulk_create(Delegation(principal=member, agent=agent) for agent in named)
    lines = [
        ("Agents", "; ".join(str(agent.user) for agent in named) or "none: all delegation is ended"),
        ("Submissions delegated", "annual reports, their revisions, and notices of not reporting"),
    ]
    _sign(member, SignedDocument.Kind.DELEGATION, [*lines, *details], statements.DELEGATION)


@transaction.atomic
def sign_not_reporting(member: Membership, details: Details, stops_from: int | None) -> SignedDocument:
    member = confirmed(member, Access.SUBMIT)
    principal = member.principal()
    behalf = [("On behalf of", str(principal.user))] if principal and principal != member else []
    return _sign(member, SignedDocument.Kind.NOT_REPORTING, [*behalf, *details], [statements.REPORT], stops_from)
