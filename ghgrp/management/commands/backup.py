from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from ghgrp import backups
from ghgrp.management.base import FINE, FileCommand
from reporting.errors import BadInput


class Command(FileCommand):
    help = "Copies the whole installation into one file. The server may be running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE")

    def run(self, **options: Any) -> int:
        path = Path(options["file"])
        if path.exists() and path.stat().st_size and not backups.is_backup(path):
            raise BadInput("That exists and is not a ghgrp backup, so it is left alone. Choose another name.")
        try:
            backups.back_up(path)
        except OSError as error:
            raise BadInput(f"The file cannot be written: {error.strerror}.") from None
        self.stdout.write(f"Backed up to {path}.")
        return FINE
