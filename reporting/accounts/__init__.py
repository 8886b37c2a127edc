"""People, signed in by email through django-allauth."""
