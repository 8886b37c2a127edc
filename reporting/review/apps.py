from django.apps import AppConfig


class ReviewConfig(AppConfig):
    name = "reporting.review"

    def ready(self) -> None:
        from reporting.submissions.signing import version_signed

        from .cases import take_in

        version_signed.connect(take_in)
