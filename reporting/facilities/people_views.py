"""A facility's people, invitations, certificates and notices."""

from allauth.account.adapter import get_adapter
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import urlencode

from reporting.accounts.models import User
from reporting.errors import listed
from reporting.web import mail
from reporting.web.recovery import posted, refusal

from . import people, statements
from .access import Access, Request
from .forms import CertificateForm, DelegationForm, InvitationForm, NotReportingForm, RoleForm
from .grounds import GROUNDS
from .models import INVITATION_DAYS, Facility, Invitation, Membership, Role


def people_page(request: Request, facility: Facility) -> HttpResponse:
    form, link = InvitationForm(facility, posted(request)), None
    if request.method == "POST" and form.is_valid():
        email, role = form.cleaned_data["email"], form.cleaned_data["role"]
        link = mail.link(request, reverse("invitation", args=[people.invite(request.member, email, role)]))
        body = (
            f"{request.user} invites you to {facility} as {Role(role).label.lower()}.\n\nAccept within"
            f" {INVITATION_DAYS} days:\n{link}\n"
        )
        if mail.send([email], f"Invitation to {facility.name}", body):
            messages.success(request, f"The invitation was sent to {email}.")
            return redirect("people", facility.pk)
        form = InvitationForm(facility)
    members = facility.memberships.select_related("user").prefetch_related("delegated_by__principal__user")
    context = {
        "facility": facility,
        "members": sorted(members, key=lambda member: (Role.values.index(member.role), member.user.email)),
        "form": form,
        "link": link,
        "days": INVITATION_DAYS,
        "events": facility.events.select_related("user")[:200],
    }
    return render(request, "facilities/people.html", context)


def _tell_agents(request: Request, cut_off: list[Membership]) -> None:
    if cut_off:
        names, facility = listed(agent.user for agent in cut_off), request.member.facility
        messages.warning(
            request, f"These agents can no longer submit until a representative delegates to them again: {names}."
        )
        body = (
            f"The representative who delegated to you at {facility} has left office. You can edit, but not submit,"
            " until a new notice of delegation names you.\n"
        )
        mail.send([agent.user.email for agent in cut_off], f"Your delegation at {facility.name} has ended", body)


def member_page(request: Request, facility: Facility, member: int) -> HttpResponse:
    person = get_object_or_404(facility.memberships, pk=member)
    form = RoleForm(posted(request), initial={"role": person.nominated_as or person.role})
    if request.method == "POST" and form.is_valid():
        role = form.cleaned_data["role"]
        _tell_agents(request, people.change_role(request.member, person, None if role == form.REMOVE else role))
        messages.success(request, f"The change for {person.user} is made.")
        return redirect("facilities") if person.user == request.user else redirect("people", facility.pk)
    context = {
        "facility": facility,
        "person": person,
        "title": f"Role of {person.user}",
        "form": form,
        "agents": people.agents_depending_on(person),
    }
    return render(request, "facilities/member.html", context)


def withdraw(request: Request, facility: Facility, invitation: int) -> HttpResponse:
    found = get_object_or_404(facility.invitations, pk=invitation)
    found.delete()
    people.record(facility, request.user, f"The invitation to {found.email} was withdrawn.")
    return redirect("people", facility.pk)


def invitation_page(request: HttpRequest, token: str) -> HttpResponse:
    found = Invitation.objects.filter(token_hash=Invitation.hashed(token)).first()
    if found is None or found.expired:
        return refusal(
            request,
            "This invitation is no longer open",
            "It was used or withdrawn, or it has expired. Ask for a new one.",
            404,
        )
    user = request.user if isinstance(request.user, User) else None
    if request.method != "POST" or (user and user.email != found.email):
        return render(
            request, "facilities/invitation.html", {"invitation": found, "mismatch": user and user.email != found.email}
        )
    if user is None:
        known = User.objects.filter(email=found.email).exists()
        if not known:
            get_adapter(request).stash_verified_email(request, found.email)
        query = urlencode({"next": request.path, "email": found.email})
        return redirect(f"{reverse('account_login' if known else 'account_signup')}?{query}")
    if user.is_reviewer:
        raise PermissionDenied(Access.REGISTER.value)
    people.accept(found, user)
    return redirect("facility", found.facility_id)


def certificate(request: Request, facility: Facility) -> HttpResponse:
    form, replaced = CertificateForm(request, posted(request)), people.outgoing(request.member)
    if request.method == "POST" and form.is_valid():
        cut_off = people.sign_certificate(request.member, form.details())
        messages.success(request, "The certificate of representation is signed.")
        _tell_agents(request, cut_off)
        if replaced:
            body = f"{request.user} has signed a certificate of representation for {facility}, and replaces you.\n"
            mail.send([replaced.user.email], f"A new representative for {facility.name}", body)
        return redirect("delegation" if cut_off else "facility", facility.pk)
    context = {
        "title": "Certificate of representation",
        "intro": f"You sign as {Role(request.member.nominated_as or request.member.role).label.lower()} (§ 98.4(i)).",
        "statement": statements.CERTIFICATE,
        "replaced": replaced,
        "agents": people.agents_depending_on(replaced) if replaced else [],
    }
    return render(request, "facilities/sign.html", {"facility": facility, "form": form, **context})


def delegation(request: Request, facility: Facility) -> HttpResponse:
    agents = facility.memberships.filter(role=Role.AGENT)
    offered = agents.filter(delegated_by__principal=request.member) | agents.filter(delegated_by=None)
    form = DelegationForm(request, posted(request), initial={"agents": list(offered.distinct())})
    if request.method == "POST" and form.is_valid():
        people.sign_delegation(request.member, form.cleaned_data["agents"], form.details())
        messages.success(request, "The notice of delegation is signed.")
        return redirect("people", facility.pk)
    intro = (
        "What an agent submits counts as certified and signed by you (§ 98.4(m)). To be listed here, a person needs the"
        " role of agent."
    )
    context = {"title": "Notice of delegation", "intro": intro, "statement": statements.DELEGATION}
    return render(request, "facilities/sign.html", {"facility": facility, "form": form, **context})


def not_reporting(request: Request, facility: Facility) -> HttpResponse:
    form = NotReportingForm(request, posted(request))
    if request.method == "POST" and form.is_valid():
        stops_from = form.cleaned_data["year"] if GROUNDS[form.cleaned_data["ground"]].whole_facility else None
        signed = people.sign_not_reporting(request.member, form.details(), stops_from)
        messages.success(request, "The notice is filed.")
        return redirect("document", facility.pk, signed.pk)
    intro = (
        "A facility reports every year until it gives notice on one of these grounds. Signing a later year's report"
        " resumes reporting."
    )
    context = {"title": "Notice of not reporting", "intro": intro, "statement": [statements.REPORT]}
    return render(request, "facilities/sign.html", {"facility": facility, "form": form, **context})


def document(request: Request, facility: Facility, number: int) -> HttpResponse:
    context = {"facility": facility, "document": get_object_or_404(facility.documents, pk=number)}
    return render(request, "facilities/document.html", context)
