from django.db import DatabaseError, InterfaceError, connection
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect


def home(request: HttpRequest) -> HttpResponse:
    return redirect("review:queue" if getattr(request.user, "is_reviewer", False) else "facilities")


def healthz(request: HttpRequest) -> HttpResponse:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1 FROM django_migrations LIMIT 1")
    except (DatabaseError, InterfaceError):
        return HttpResponse("The database is not available.\n", status=503, content_type="text/plain")
    return HttpResponse("ok\n", content_type="text/plain")
