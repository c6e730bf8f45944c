"""Zip and gzip files, with a limit on what they unpack to."""

import gzip
import io
import zipfile
import zlib

from pansops.errors import InputError

MOST_BYTES = 1 << 30
MOST_MEMBERS = 10_000
# Tables and XML shrink some tens of times; a bomb shrinks a thousand times.
MOST_RATIO, ANY_RATIO_BYTES = 200, 32 << 20
ZIP, GZIP = b"PK\x03\x04", b"\x1f\x8b"
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError, OverflowError)


def allowed_bytes(packed: int) -> int:
    return min(MOST_BYTES, max(ANY_RATIO_BYTES, MOST_RATIO * packed))


def too_large(name: str) -> InputError:
    return InputError(
        f"{name} unpacks to more than the limit: {MOST_BYTES >> 20} MB, {MOST_RATIO} times its size, "
        f"or {MOST_MEMBERS} files. Unpack or split it."
    )


def gunzip(data: bytes, name: str) -> bytes:
    limit = allowed_bytes(len(data))
    try:
        content = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limit + 1)
    except _DAMAGE:
        raise InputError(f"{name} is gzip that is cut short or damaged. Copy it again.") from None
    if len(content) > limit:
        raise too_large(name)
    return content


def unzip(data: bytes, name: str) -> dict[str, bytes]:
    """The members by name. Nothing is written to disk, so a name can lead nowhere."""
    members = {}
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            entries = [each for each in archive.infolist() if not each.filename.endswith("/")]
            if len(entries) > MOST_MEMBERS or sum(e.file_size for e in entries) > allowed_bytes(len(data)):
                raise too_large(name)
            for entry in entries:
                # Other methods unpack a whole block at once, whatever size is declared.
                if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise zipfile.BadZipFile
                if entry.filename in members:
                    raise zipfile.BadZipFile
                with archive.open(entry) as member:
                    members[entry.filename] = member.read(entry.file_size + 1)
    except InputError:
        raise
    except _DAMAGE:
        raise InputError(
            f"{name} cannot be opened: it is damaged, locked or packed in an unusual way. Save it again."
        ) from None
    return members
