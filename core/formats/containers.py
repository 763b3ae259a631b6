"""What is inside a user's file, which may be a ZIP archive."""

import io
from typing import IO

from core.formats.common.archives import ZIP_SIGNATURE, members, opened_archive, unpacked
from core.formats.common.conversion import listed
from core.formats.filings.jet import AccessFile, is_access
from core.models.inputs.errors import printable, refusal

MAX_FILE_BYTES = 256 * 2**20
"""Of an upload, and of the databases in an archive."""
MAX_TEXT_BYTES = 32 * 2**20
_WORKBOOK_PART, _MOST_DATABASES = "[Content_Types].xml", 2
_UNREAD = {
    b"\xd0\xcf\x11\xe0": "an Excel 97-2003 workbook, or one with a password",
    b"%PDF": "a PDF",
    b"\x00\x00\x27\x0a": "a shapefile",
    b"\x1f\x8b": "compressed with gzip",
    b"7z\xbc\xaf": "a 7-Zip archive",
}
_UNREAD_PARTS = {"content.xml": "an OpenDocument file", "xl/workbook.bin": "xlsb", "word/document.xml": "for Word"}


def databases_in(file: IO[bytes]) -> list[AccessFile]:
    """The file itself, or an SRS file and its masks file in one archive, or none."""
    head = _head(file)
    if not head.startswith(ZIP_SIGNATURE):
        return [AccessFile(file)] if is_access(head) else []
    with opened_archive(file) as archive:
        found = [member for member in members(archive) if member.filename.lower().endswith((".mdb", ".accdb"))]
        if len(found) > _MOST_DATABASES:
            raise refusal("", f"The archive holds {len(found)} databases", None, "one SRS file, with its masks file")
        files = [AccessFile(io.BytesIO(data)) for data in unpacked(archive, found, MAX_FILE_BYTES)]
    file.seek(0)
    return files


def contents(file: IO[bytes], name: str) -> tuple[bytes, str]:
    """The bytes and name of text or a workbook, out of its archive if it is in one."""
    if file.seek(0, 2) > MAX_TEXT_BYTES:
        raise refusal("", f"The file is larger than the limit of {MAX_TEXT_BYTES // 2**20} MiB")
    file.seek(0)
    data, kinds = file.read(), []
    if data.startswith(ZIP_SIGNATURE):
        with opened_archive(file) as archive:
            kinds = [kind for part, kind in _UNREAD_PARTS.items() if part in archive.namelist()]
            if not kinds and _WORKBOOK_PART not in archive.namelist():
                inside = members(archive)
                inside = [
                    each for each in inside if each.filename.lower().endswith(".kml")
                ] or inside  # a KMZ has icons
                if len(inside) != 1:
                    names = listed([printable(member.filename) for member in inside])
                    raise refusal("", f"The archive holds {len(inside)} files", names or None, "an archive of one")
                data, name = unpacked(archive, inside, MAX_TEXT_BYTES)[0], inside[0].filename
    for kind in kinds + [kind for signature, kind in _UNREAD.items() if data.startswith(signature)]:
        raise refusal("", f"The file is {kind}, which Arcguard does not read", None, "text, or xlsx with no password")
    return data, name


def _head(file: IO[bytes]) -> bytes:
    file.seek(0)
    head = file.read(32)
    file.seek(0)
    return head
