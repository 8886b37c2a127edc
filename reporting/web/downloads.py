"""Files that leave the server. Users' text stays text in their names and cells."""

import re

from django.http import HttpResponse
from django.utils.http import content_disposition_header

from reporting.values import clean_text

XML, JSON, HTML, BYTES = "application/xml", "application/json", "text/html; charset=utf-8", "application/octet-stream"
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def safe_name(name: str) -> str:
    cleaned = re.sub(r'[\\/:*?"<>|\u200e\u200f\u202a-\u202e\u2066-\u2069]', "_", clean_text(name)).strip(". ")
    return cleaned[-150:] or "file"


def as_attachment(name: str) -> dict[str, str]:
    return {"Content-Disposition": content_disposition_header(True, safe_name(name)) or "attachment"}


def download(content: bytes | memoryview | str, name: str, content_type: str = BYTES) -> HttpResponse:
    return HttpResponse(content, content_type=content_type, headers=as_attachment(name))


def inert(text: str) -> str:
    """A CSV cell that no spreadsheet will run as a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r")) else text
