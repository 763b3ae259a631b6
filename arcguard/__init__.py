"""Arcguard's public Python interface. Everything outside `__all__` may change between releases."""

from arcguard.client import Client, JobError, ServiceError
from arcguard.local import run
from core.models.inputs.errors import InputError
from core.studies.examples import scenario as example
from core.version import __version__

__all__ = ["Client", "InputError", "JobError", "ServiceError", "__version__", "example", "run"]
