"""The release number. It is kept in `arcguard`, which must be able to tell it without importing `core`."""

from arcguard.version import __version__

__all__ = ["__version__"]
