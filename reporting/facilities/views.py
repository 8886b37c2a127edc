"""The list of facilities, and a facility's own page."""

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render

from reporting.reports import editing
from reporting.submissions.status import standings
from reporting.web.recovery import posted

from . import people
from .access import Request
from .forms import FacilityForm, RegistrationForm, reporting_years
from .models import Facility, Role


def facility_list(request: Request) -> HttpResponse:
    members = (
        []
        if request.user.is_reviewer
        else list(request.user.memberships.select_related("facility").order_by("facility"))
    )
    due_year = reporting_years()[1]
    by_facility = standings([member.facility for member in members], due_year)
    rows = [
        (
            member,
            [
                s
                for index, s in enumerate(by_facility[member.facility_id])
                if index < 2 or s.needs_action or s.year == due_year
            ],
        )
        for member in members
    ]
    return render(request, "facilities/list.html", {"rows": rows})


def register(request: Request) -> HttpResponse:
    form = RegistrationForm(posted(request))
    if request.method == "POST" and form.is_valid():
        with transaction.atomic():
            facility = form.save(commit=False)
            local = not facility.ghgrp_id
            facility.ghgrp_id = facility.ghgrp_id or f"new-{request.user.pk}"
            facility.save()
            if local:  # never digits alone, which could be some other facility's ID at EPA
                taken = Facility.objects.filter(ghgrp_id=f"L{facility.pk:06}").exists()
                facility.ghgrp_id = f"L{facility.pk:06}" + f"-{request.user.pk}" * taken
                facility.save()
            people.give_role(facility, request.user, form.cleaned_data["role"])
            people.record(facility, request.user, f"{facility} was registered at {facility.address}.")
        messages.success(request, f"{facility.name} is registered. Start its first report below.")
        return redirect("facility", facility.pk)
    return render(request, "web/form.html", {"form": form, "title": "Register a facility", "button": "Register"})


def detail(request: Request, facility: Facility) -> HttpResponse:
    years = reporting_years()
    listed = standings([facility], years[1])[facility.pk]
    started = {standing.year for standing in listed if standing.draft}
    context = {
        "facility": facility,
        "standings": listed,
        "years": [year for year in years if year not in started],
        "due_year": years[1],
        "has_reports": bool(started),
        "representative": facility.memberships.filter(role=Role.REPRESENTATIVE).first(),
    }
    return render(request, "facilities/detail.html", context)


def change(request: Request, facility: Facility) -> HttpResponse:
    form = FacilityForm(posted(request), instance=Facility.objects.get(pk=facility.pk))
    if request.method == "POST" and form.is_valid():
        editing.change_facility(form.instance, request.user)
        messages.success(request, "The facility is changed, here and in its reports that were never signed.")
        return redirect("facility", facility.pk)
    context = {"form": form, "facility": facility, "title": "Change name or address", "button": "Save"}
    return render(request, "web/form.html", context)
