"""Whether a disk is full, or soon will be."""

import errno
import shutil
from contextlib import suppress
from pathlib import Path

from psycopg.errors import DiskFull

from store.settings import Policy


def is_full(error: BaseException | None) -> bool:
    """Whether this error, or one that led to it, came of a full disk, here or at the database."""
    while error is not None:
        if isinstance(error, DiskFull) or (isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT)):
            return True
        error = error.__cause__ or error.__context__
    return False


def free_bytes(folder: Path | None) -> int | None:
    with suppress(OSError):
        return shutil.disk_usage(folder).free if folder else None
    return None


def is_short(policy: Policy) -> bool:
    """What is left is then kept for the jobs that have been accepted, and for PostgreSQL, which stops without any."""
    free = free_bytes(policy.database_disk)
    return free is not None and free < policy.min_free_mib * 2**20
