"""Arcguard's public Python interface. Everything outside `__all__` may change between releases.

Importing it loads only the standard library. The caller's project may have a `core` of its own.
"""

from typing import TYPE_CHECKING

from arcguard.errors import InputError, JobError, ServiceError
from arcguard.local import example, run
from arcguard.results import Result
from arcguard.version import __version__

__all__ = ["Client", "InputError", "JobError", "Result", "ServiceError", "__version__", "example", "run"]

if TYPE_CHECKING:
    from arcguard.client import Client
else:

    def __getattr__(name: str) -> type:
        """`core` imports this package for its errors, and has no use for an HTTP library."""
        if name != "Client":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from arcguard.client import Client

        return Client

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
