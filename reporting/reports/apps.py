from importlib import import_module

from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules


class ReportsConfig(AppConfig):
    name = "reporting.reports"

    def ready(self) -> None:
        """Each subpart's app registers itself by having these modules."""
        import_module("reporting.reports.checks_a")
        autodiscover_modules("checks", "xml", "sheets")
