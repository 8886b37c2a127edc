from typing import Any

from django import forms
from django.contrib import admin

from reporting.reports import editing
from reporting.web.admin import ReadOnlyAdmin

from . import people
from .forms import FacilityForm
from .models import OFFICES, Event, Facility, Membership, SignedDocument


class MembershipForm(forms.ModelForm):
    def clean_role(self) -> str:
        role = str(self.cleaned_data["role"])
        if role in OFFICES and role != self.instance.role:
            raise forms.ValidationError('An office is taken up by signing the certificate. Use "nominated as".')
        return role


class MembershipInline(admin.StackedInline):
    model = Membership
    form = MembershipForm
    raw_id_fields = ("user",)
    extra = 0


@admin.register(Facility)
class FacilityAdmin(admin.ModelAdmin):
    form = FacilityForm
    list_display = ("name", "ghgrp_id", "city", "state")
    list_filter = ("state",)
    search_fields = ("name", "ghgrp_id")
    inlines = (MembershipInline,)

    def save_model(self, request: Any, obj: Facility, form: Any, change: bool) -> None:
        if change:
            editing.change_facility(obj, request.user)
        else:
            obj.save()

    def save_formset(self, request: Any, form: Any, formset: Any, change: bool) -> None:
        super().save_formset(request, form, formset, change)
        if formset.has_changed():
            members = "; ".join(map(str, form.instance.memberships.all())) or "nobody"
            people.record(form.instance, request.user, f"An administrator changed the people to: {members}.")


@admin.register(SignedDocument)
class SignedDocumentAdmin(ReadOnlyAdmin):
    list_display = ("kind", "facility", "signer_name", "signed_at")


@admin.register(Event)
class EventAdmin(ReadOnlyAdmin):
    list_display = ("at", "facility", "user", "text")
