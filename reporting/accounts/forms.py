from typing import Any

from allauth.account.adapter import get_adapter
from allauth.core import ratelimit
from django import forms
from django.conf import settings
from django.http import HttpRequest

from reporting.web.forms import Line

from .adapter import INVITED


class NameForm(forms.Form):
    """What signing up asks beyond allauth's own fields."""

    name = Line(label="Full name", help_text="As it should stand under what you sign.")

    def clean(self) -> dict[str, Any] | None:
        invited, email = get_adapter().request.session.get(INVITED), self.cleaned_data.get("email")
        if email and invited and not settings.GHGRP_OPEN_SIGNUP and email.lower() != invited:
            self.add_error("email", f"The invitation is for {invited}. Sign up with that address.")
        return super().clean()

    def signup(self, request: HttpRequest, user: Any) -> None:
        user.name = self.cleaned_data["name"]
        user.save()


class SignatureForm(forms.Form):
    """An electronic signature: agreement to the statement shown, and the password once more."""

    agree = forms.BooleanField(label="I have read the statement above, and I agree to it")
    password = forms.CharField(
        label="Your password", strip=False, widget=forms.PasswordInput({"autocomplete": "current-password"})
    )

    def __init__(self, request: HttpRequest, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.request = request
        self.order_fields([name for name in self.fields if name not in ("agree", "password")])

    def clean_password(self) -> str:
        if not ratelimit.consume(self.request, action="reauthenticate", user=self.request.user):
            raise forms.ValidationError("There have been too many attempts. Wait a minute, then try again.")
        if not self.request.user.check_password(self.cleaned_data["password"]):
            raise forms.ValidationError("That is not your password. Nothing was signed.")
        ratelimit.clear(self.request, action="reauthenticate", user=self.request.user)
        return ""
