import os
import secrets
from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from ghgrp import demo, paths, server


class Command(BaseCommand):
    help = "Sets up a database of invented facilities and serves it on 127.0.0.1. A second run keeps what was entered."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000, help="(default: %(default)s)")

    def handle(self, *args: Any, **options: Any) -> None:
        if demo.holds_other_data():
            message = (
                "This database holds data that is not the demo's. Unset DATABASE_URL, and point GHGRP_DATA_DIR at an"
                " empty folder."
            )
            raise CommandError(message, returncode=2)
        server.check_port("127.0.0.1", options["port"])
        server.migrate()
        password = os.environ.get("GHGRP_DEMO_PASSWORD") or secrets.token_urlsafe(9)
        demo.set_up(password)
        lines = [f"The demo is at http://127.0.0.1:{options['port']}/", "", f"Sign in with the password {password} as:"]
        lines += [f"  {name + '@example.com':28}{what}" for name, what in demo.ACCOUNTS.items()]
        self.stdout.write("\n".join([*lines, "", f"Its data is in {paths.data_dir()}. Stop with Ctrl+C."]))
        server.run("127.0.0.1", options["port"], workers=2)
