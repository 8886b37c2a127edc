from typing import Any

from django.apps import AppConfig, apps
from django.core.management import call_command
from django.db.models.signals import post_migrate

from . import permanent


def _finish_schema(using: str, **kwargs: Any) -> None:
    call_command("createcachetable", database=using, verbosity=0)
    permanent.install_guards(using)


class WebConfig(AppConfig):
    name = "reporting.web"

    def ready(self) -> None:
        # The signal is sent only for apps that have models.
        post_migrate.connect(_finish_schema, sender=apps.get_app_config("accounts"))
