"""Mail is a courtesy: a failure to send is logged and never undoes anything."""

import logging
from collections.abc import Iterable

from django.conf import settings
from django.core.mail import send_mass_mail
from django.http import HttpRequest

logger = logging.getLogger(__name__)


def link(request: HttpRequest, path: str) -> str:
    return f"{settings.GHGRP_URL}{path}" if settings.GHGRP_URL else request.build_absolute_uri(path)


def send(to: Iterable[str], subject: str, body: str) -> bool:
    """Whether a mail server took it. Call this after the transaction has committed."""
    if not settings.GHGRP_SENDS_MAIL:
        return False
    subject = settings.ACCOUNT_EMAIL_SUBJECT_PREFIX + " ".join(subject.split())
    try:
        send_mass_mail([(subject, body, None, [address]) for address in dict.fromkeys(to)])
    except Exception:
        logger.exception("Mail could not be sent")
        return False
    return True
