"""A file sent as the whole body or as a form upload. It waits on disk, not in memory."""

import io
import tempfile
from collections.abc import AsyncGenerator, AsyncIterator
from contextlib import asynccontextmanager, nullcontext
from dataclasses import dataclass
from typing import IO

from fastapi import HTTPException, Request
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser

from core.formats.common.archives import ZIP_SIGNATURE, opened_archive, unpacked
from core.formats.filings.jet import is_access
from core.models.inputs.errors import InputError, refusal
from core.types import Document

_IN_MEMORY_BYTES = 2**20
_BINARY = {"type": "string", "format": "binary"}
UPLOAD_BODY: Document = {
    "requestBody": {
        "required": True,
        "content": {
            "application/octet-stream": {"schema": _BINARY},
            "multipart/form-data": {
                "schema": {"type": "object", "properties": {"file": _BINARY}, "required": ["file"]}
            },
        },
    }
}


@dataclass(frozen=True)
class Upload:
    file: IO[bytes]
    name: str
    """As the sender gave it, if at all. It is never used as a path."""


def upload_limit_bytes(request: Request) -> int:
    return int(request.app.state.settings.max_upload_mib * 2**20)


async def limited_stream(request: Request, most_bytes: int) -> AsyncGenerator[bytes, None]:
    too_large, size = HTTPException(413, f"The body is larger than the limit of {most_bytes / 2**20:.4g} MiB."), 0
    if int(request.headers.get("content-length", 0)) > most_bytes:
        raise too_large
    async for chunk in request.stream():
        size += len(chunk)
        if size > most_bytes:
            raise too_large
        yield chunk


@asynccontextmanager
async def receive(request: Request, most_bytes: int) -> AsyncIterator[Upload]:
    """The operator's limit holds too. Reading a large file takes much memory, so such files take turns."""
    async with _spooled(request, min(most_bytes, upload_limit_bytes(request))) as upload:
        is_large = await run_in_threadpool(may_be_large, upload.file)
        async with request.app.state.large_uploads if is_large else nullcontext():
            yield upload


def may_be_large(file: IO[bytes]) -> bool:
    """As it is, or unpacked. What an archive inside a database or another archive holds is not known in advance."""
    file.seek(0)
    data = file.read(_IN_MEMORY_BYTES + 1)
    file.seek(0)
    if len(data) > _IN_MEMORY_BYTES or is_access(data):
        return True
    if ZIP_SIGNATURE not in data:
        return False
    try:
        with opened_archive(io.BytesIO(data)) as archive:
            contents = unpacked(archive, archive.infolist(), _IN_MEMORY_BYTES)
    except InputError:  # too large; or damaged, which its reader will say
        return True
    return any(ZIP_SIGNATURE in content or is_access(content) for content in contents)


@asynccontextmanager
async def _spooled(request: Request, most_bytes: int) -> AsyncIterator[Upload]:
    chunks = limited_stream(request, most_bytes)
    if not request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        with tempfile.SpooledTemporaryFile(_IN_MEMORY_BYTES) as file:
            async for chunk in chunks:
                file.write(chunk)
            yield Upload(file, "")
        return
    try:
        form = await MultiPartParser(request.headers, chunks, max_files=1, max_fields=10).parse()
    except (MultiPartException, ValueError) as error:
        raise refusal("", f"The form cannot be read: {getattr(error, 'message', error)}", None, "one file") from None
    try:
        sent = next((value for value in form.values() if isinstance(value, UploadFile)), None)
        if sent is None:
            raise refusal("file", "The form has no file", None, "one file, under any field name")
        yield Upload(sent.file, sent.filename or "")
    finally:
        await form.close()
