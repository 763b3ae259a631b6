"""How kernels are compiled, and where the machine code is kept between runs."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
import platformdirs
from numba.core.caching import UserWideCacheLocator

F = TypeVar("F", bound=Callable[..., Any])

SOURCES = (
    "physics/constants.py",
    "engine/common/draws.py",
    "engine/common/thresholds.py",
    "engine/fast/**/*.py",
    "engine/masks/boxes.py",
    "models/masks/grid.py",
)
"""Under core/: every file from which a kernel takes code or a constant."""

# Kernels allocate nothing, so Numba's reference counting, which would cost more than their arithmetic, is off.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "fastmath": {"contract"}, "no_cfunc_wrapper": True}


def inline(function: F) -> F:
    """A small function, called only by other kernels and merged into them."""
    return cast(F, numba.njit(function, forceinline=True, no_cpython_wrapper=True, **_OPTIONS))


def kernel(function: F) -> F:
    """A larger function, called only by other kernels."""
    return cast(F, numba.njit(function, no_cpython_wrapper=True, **_OPTIONS))


def entry(function: F) -> F:
    """A kernel that Python calls. It lets other threads run, and is compiled once for each installation."""
    previous, numba.config.CACHE_LOCATOR_CLASSES = numba.config.CACHE_LOCATOR_CLASSES, f"{__name__}.CacheLocator"
    try:
        return cast(F, numba.njit(function, nogil=True, cache=_cache_folder() is not None, **_OPTIONS))
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = previous


class CacheLocator(UserWideCacheLocator):  # type: ignore[misc]
    """Leaves the installation's path out, so that copies of the same sources share their machine code."""

    def get_cache_path(self) -> str | None:
        return _cache_folder()


@cache
def _cache_folder() -> str | None:
    """A folder named after every source that kernels draw on: Numba itself misses a change in another file."""
    digest = hashlib.sha256(f"{numba.__version__} {np.__version__}".encode())
    core = Path(__file__).parents[3]
    for source in sorted(source for pattern in SOURCES for source in core.glob(pattern)):
        digest.update(source.read_bytes())
    root = os.environ.get("ARCGUARD_CACHE_DIR") or platformdirs.user_cache_dir("arcguard")
    folder = Path(root, "kernels", digest.hexdigest()[:16])
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return str(folder)
