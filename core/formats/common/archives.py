"""ZIP archives, opened only as far as a stated size."""

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

from core.models.inputs.errors import InputError, refusal

ZIP_SIGNATURE = b"PK\x03\x04"
_MOST_MEMBERS = 2000


@contextmanager
def opened_archive(file: IO[bytes]) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(file) as archive:
            if len(archive.infolist()) > _MOST_MEMBERS:
                raise refusal("", f"The archive holds more than {_MOST_MEMBERS} files")
            if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in archive.infolist()):
                raise refusal("", "The archive uses an unusual compression", None, "stored or deflated")
            yield archive
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, ValueError) as error:
        raise refusal("", f"The archive or workbook is damaged or locked: {error}") from None


def members(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    """Folders, and the hidden files that archivers add, do not count."""
    return [m for m in archive.infolist() if not m.is_dir() and not m.filename.rpartition("/")[2].startswith(".")]


def unpacked(archive: zipfile.ZipFile, wanted: list[zipfile.ZipInfo], most_bytes: int) -> list[bytes]:
    """No member is inflated beyond the size that it declares, so one that lies fails its checksum."""
    if sum(member.file_size for member in wanted) > most_bytes:
        raise refusal("", f"Unpacked, the file is larger than the limit of {most_bytes // 2**20} MiB")
    contents = []
    for member in wanted:
        with archive.open(member) as content:
            contents.append(content.read(member.file_size + 1))
    return contents
