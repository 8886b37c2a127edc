"""Available in every template."""

from decimal import Decimal
from typing import Any

from django import template
from django.conf import settings
from django.urls import reverse

from reporting.part98.rounding import grouped, shortened

register = template.Library()


@register.filter
def figure(value: Decimal | str | None) -> str:
    """A reported number, with its own decimals."""
    return "" if value is None or value == "" else grouped(Decimal(value))


@register.filter
def long_figure(value: Decimal) -> str:
    """An unrounded number. A quotient that does not end is cut, and marked as cut."""
    if len(value.as_tuple().digits) <= 40 and -int(value.as_tuple().exponent) <= 24:
        return grouped(value)
    short = shortened(value)
    return grouped(short) + ("" if short == shortened(value, 60) else "…")


@register.filter
def at(owner: Any, name: str) -> str:
    """The address of a page of a draft or facility: `draft|at:"overview"`."""
    return reverse(name, args=owner.url_args)


@register.simple_tag
def open_signup() -> bool:
    return bool(settings.GHGRP_OPEN_SIGNUP)


@register.simple_tag
def sends_mail() -> bool:
    return bool(settings.GHGRP_SENDS_MAIL)
