from django.conf import settings
from django.db import models
from django.utils import timezone

from reporting.reports.models import Draft

REPORT, HOURLY = "report", "hourly"


class Upload(models.Model):
    """A file between its preview and its acceptance, and the original afterwards."""

    draft = models.ForeignKey(Draft, models.PROTECT, related_name="uploads")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=20)  # REPORT, HOURLY, or the kind of a sheet
    target = models.CharField(max_length=32, blank=True)  # the subpart's letter, or the key of the row to fill
    name = models.TextField()
    content = models.BinaryField()  # compressed; of hourly files, which can be huge, only the sums are kept
    at = models.DateTimeField(default=timezone.now)
    applied_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return self.name
