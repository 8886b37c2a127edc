"""Logs hold no report data."""

import logging
import re
import traceback
from typing import Any

_SECRET_PATH = re.compile(r"(/invitations/|/reset/key/|/confirm-email/)\S+")


class WithoutData(logging.Formatter):
    """An exception's message may quote what was entered, so only its type and its place are logged."""

    def formatException(self, ei: Any) -> str:
        kind, _, trace = ei
        return (
            "Traceback (most recent call"
            f" last):\n{''.join(traceback.format_tb(trace))}{kind.__module__}.{kind.__name__}"
        )

    def format(self, record: logging.LogRecord) -> str:
        record.exc_text = None  # another handler may have cached the full text
        return _SECRET_PATH.sub(r"\1…", super().format(record))
