"""Opening what users hand us: zips, encodings, and files of the wrong kind."""

import codecs
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath
from typing import IO

from .errors import BadInput, listed
from .limits import MB

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, OSError)
_MOST_MEMBERS = 10_000
_OTHER_KINDS = {
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"GIF8": "a picture",
    b"\x1f\x8b": "a gzip archive",
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"Rar!": "a RAR archive",
    b"{\\rtf": "a rich-text document",
    b"SQLite format": "a database",
}
_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def peek(stream: IO[bytes], size: int = 4096) -> bytes:
    head = stream.read(size)
    stream.seek(0)
    return head


def size_of(stream: IO[bytes]) -> int:
    size = stream.seek(0, 2)
    stream.seek(0)
    return size


def check_size(size: int, limit: int, what: str) -> None:
    if size > limit:
        raise BadInput(f"The file is {size / MB:,.1f} MB unzipped, and the limit for {what} is {limit // MB} MB.")


def refuse_other_kinds(head: bytes, wanted: str) -> None:
    if not head:
        raise BadInput(f"The file is empty. Give {wanted}.")
    for magic, kind in _OTHER_KINDS.items():
        if head.startswith(magic):
            raise BadInput(f"This is {kind}. Give {wanted}.")


def marked_encoding(head: bytes) -> str | None:
    """The encoding that the first bytes show: by a byte-order mark, or by UTF-16's zero bytes."""
    for bom, encoding in _BOMS:
        if head.startswith(bom):
            return encoding
    pairs = len(head) // 2
    for zeros, others, encoding in ((head[1::2], head[::2], "utf-16-le"), (head[::2], head[1::2], "utf-16-be")):
        if pairs and zeros.count(0) > pairs * 0.8 and not others.count(0):
            return encoding
    return None


def decode(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except LookupError:
        raise BadInput(f'line 1: The encoding "{encoding}" is unknown. Save the file as UTF-8.') from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise BadInput(f"line {line}: The text is not valid {encoding.upper()}. Save the file as UTF-8.") from None


@contextmanager
def opened_zip(stream: IO[bytes]) -> Iterator[zipfile.ZipFile]:
    try:
        # The index is read whole, so look at its stated length first.
        stream.seek(max(size_of(stream) - 70_000, 0))
        tail = stream.read()
        end = tail.rfind(b"PK\x05\x06")
        if end >= 0 and int.from_bytes(tail[end + 12 : end + 16], "little") > _MOST_MEMBERS * 200:
            raise BadInput("The zip holds thousands of files. Zip the one file alone.")
        try:
            archive = zipfile.ZipFile(stream)
        except ValueError as error:
            raise zipfile.BadZipFile(error) from None
        with archive:
            for member in archive.infolist():
                if member.flag_bits & 1:
                    raise BadInput("The zip has a password. Unzip it, or zip it again without one.")
                if member.header_offset < 0:
                    raise zipfile.BadZipFile("its index is wrong")
                # The other methods cannot be unpacked a piece at a time.
                if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise BadInput("The zip uses an unusual compression method. Unzip it, and give the file itself.")
            yield archive
    except (*ZIP_ERRORS, UnicodeDecodeError) as error:
        raise BadInput(f"The zip or workbook is damaged ({error}). Save or zip the file again.") from None


def is_workbook(archive: zipfile.ZipFile) -> bool:
    return any(name.startswith("xl/workbook.") or name == "content.xml" for name in archive.namelist())


def only_member(archive: zipfile.ZipFile, suffixes: tuple[str, ...]) -> zipfile.ZipInfo:
    """The one file in a zip, passing over the litter that archivers add."""
    members = [
        member
        for member in archive.infolist()
        if not member.filename.endswith("/")
        and not any(part.startswith((".", "__MACOSX")) for part in PurePosixPath(member.filename).parts)
    ]
    if len(members) > 1:
        members = [member for member in members if member.filename.lower().endswith(suffixes)]
    if len(members) != 1:
        found = f"{len(members)} ({listed(m.filename for m in members[:5])})" if members else "none"
        raise BadInput(f"The zip must hold exactly one {listed(suffixes, 'or')} file, and it has {found}.")
    return members[0]
