"""The data folder, which one service holds at a time, and the short-lived folder for sockets."""

import fcntl
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import platformdirs

from core.models.inputs.errors import refusal

_RUN_PREFIX = "arcguard-run-"


class InUseError(RuntimeError):
    """Another process holds the data folder."""


def default_data_dir() -> Path:
    return platformdirs.user_data_path("arcguard")


@contextmanager
def held_data_dir(data_dir: Path) -> Iterator[Path]:
    try:
        data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
        (data_dir / "logs").mkdir(mode=0o700, exist_ok=True)
        lock = (data_dir / "lock").open("w")
    except OSError as error:
        raise refusal("--data-dir", f"Cannot write in this folder: {error.strerror}", str(data_dir)) from None
    with lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InUseError(f"Another Arcguard service is using {data_dir}.") from None
        yield data_dir.resolve()


@contextmanager
def run_dir(data_dir: Path) -> Iterator[Path]:
    """Under /tmp, since a socket's path may be 100 bytes at most. `run` in the data folder links to it."""
    link = data_dir / "run"
    _remove(link)
    folder = Path(tempfile.mkdtemp(prefix=_RUN_PREFIX, dir="/tmp" if os.access("/tmp", os.W_OK) else None))
    link.symlink_to(folder)
    try:
        yield folder
    finally:
        _remove(link)


def _remove(link: Path) -> None:
    if link.is_symlink():
        folder = link.readlink()
        if folder.name.startswith(_RUN_PREFIX) and folder.exists() and folder.lstat().st_uid == os.geteuid():
            shutil.rmtree(folder, ignore_errors=True)
        link.unlink()
