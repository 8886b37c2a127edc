from typing import Any

from django.contrib import admin
from django.contrib.auth import admin as auth_admin

from .models import User


@admin.register(User)
class UserAdmin(auth_admin.UserAdmin):
    ordering = ("email",)
    list_display = ("email", "name", "is_reviewer", "is_staff", "is_active")
    list_filter = ("is_reviewer", "is_staff", "is_active")
    search_fields = ("email", "name")
    fieldsets = (
        (None, {"fields": ("email", "name", "password")}),
        ("Access", {"fields": ("is_active", "is_reviewer", "is_staff", "is_superuser", "groups")}),
    )
    add_fieldsets = ((None, {"fields": ("email", "name", "is_reviewer", "password1", "password2")}),)

    def save_model(self, request: Any, obj: Any, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        obj.emailaddress_set.exclude(email=obj.email).delete()  # or the old address would still sign in
