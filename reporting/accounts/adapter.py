import logging
from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from django.conf import settings
from django.http import HttpRequest

logger = logging.getLogger(__name__)
INVITED = "account_verified_email"  # where allauth keeps the address that an invitation went to


class AccountAdapter(DefaultAccountAdapter):
    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return settings.GHGRP_OPEN_SIGNUP or bool(request.session.get(INVITED))

    def get_client_ip(self, request: HttpRequest) -> str:
        """Each trusted proxy adds one address to X-Forwarded-For. Any before those are the client's own claim."""
        hops = [hop.strip() for hop in request.headers.get("X-Forwarded-For", "").split(",") if hop.strip()]
        if 0 < settings.GHGRP_PROXY_COUNT <= len(hops):
            return hops[-settings.GHGRP_PROXY_COUNT]
        return str(request.META["REMOTE_ADDR"])

    def send_mail(self, template_prefix: str, email: str, context: dict[str, Any]) -> None:
        try:
            super().send_mail(template_prefix, email, context)
        except OSError:
            logger.exception("Mail could not be sent")
