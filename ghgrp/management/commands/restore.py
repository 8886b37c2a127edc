from argparse import ArgumentParser
from typing import Any

from ghgrp import backups
from ghgrp.management.base import FINE, FileCommand, opened


class Command(FileCommand):
    help = "Puts a backup into an empty SQLite or PostgreSQL database."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE")

    def run(self, **options: Any) -> int:
        with opened(options["file"]) as stream:
            backups.restore(stream)
        self.stdout.write(f"Restored {options['file']}.")
        return FINE
