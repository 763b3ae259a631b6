"""The service's settings, read from the environment."""

import re
import ssl
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

from pydantic import DirectoryPath, Field, ValidationError, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from core.models.inputs.errors import InputError, Problem

_PREFIX = "ARCGUARD_"
_DRIVER = "postgresql+psycopg"
_BROKER_SCHEMES = ("redis", "rediss", "redis+socket")
_HOST = re.compile(r"([a-z0-9_.-]+|\[[0-9a-f:.]+\])(:[1-9][0-9]{0,4})?")
_PATH = re.compile(r"(/[\w~-][\w.~-]*)*", re.ASCII)
_OWN_PATHS = ("v1", "console", "docs", "healthz", "metrics", "openapi.json", "readyz", "static-offline-docs")


class Policy(BaseSettings):
    """Every setting but the two servers' addresses. A study has size limits of its own, which these cannot raise."""

    model_config = SettingsConfigDict(env_prefix=_PREFIX, env_ignore_empty=True, allow_inf_nan=False)

    lease_s: float = Field(15, ge=1, le=3600)
    """How long a silent worker keeps a part before another may take it."""
    log_level: Literal["debug", "info", "warning", "error"] = "info"
    require_key: bool = False
    """Even while none has been made."""
    path_prefix: str = ""
    """Where a proxy shows the service, such as /arcguard."""
    ca_file: Path | None = None
    """Certificates that are trusted for the broker and for webhooks, besides the system's."""
    webhook_hosts: Annotated[frozenset[str], NoDecode] = frozenset()
    max_body_mib: float = Field(16, gt=0, le=256)
    max_upload_mib: float = Field(256, gt=0, le=256)
    max_nesting: int = Field(32, ge=1, le=200)
    max_satellites: int = Field(100_000, ge=1, le=100_000)
    max_stations: int = Field(20_000, ge=1, le=20_000)
    max_cpu_hours: float = Field(1000, gt=0)
    max_queued_jobs: int = Field(10_000, ge=1)
    max_requests_per_minute: int = Field(12_000, ge=1)
    max_drawings: int = Field(2, ge=1, le=64)
    """Files that one API process has drawn at a time."""
    database_disk: DirectoryPath | None = None
    """A folder on the disk that holds the database."""
    min_free_mib: float = Field(256, ge=0)

    @field_validator("log_level", mode="before")
    @classmethod
    def _in_any_case(cls, level: str) -> str:
        return level.lower()

    @field_validator("path_prefix")
    @classmethod
    def _plain_path(cls, given: str) -> str:
        prefix = f"/{given.strip('/')}".rstrip("/")
        if not _PATH.fullmatch(prefix):
            raise ValueError("must be a path of letters, digits and -._~, as in /arcguard or /tools/epfd")
        if prefix and prefix.split("/")[1] in _OWN_PATHS:
            raise ValueError(f"cannot begin with one of the service's own paths: {', '.join(_OWN_PATHS)}")
        return prefix

    @field_validator("ca_file")
    @classmethod
    def _certificates(cls, file: Path | None) -> Path | None:
        if file is None:
            return None
        try:
            ssl.create_default_context(cafile=file)
        except OSError:
            raise ValueError("must name a readable file of certificates in PEM form") from None
        return file.absolute()

    @field_validator("webhook_hosts", mode="before")
    @classmethod
    def _hosts(cls, given: Any) -> Any:
        hosts = given.lower().replace(",", " ").split() if isinstance(given, str) else given
        if not all(map(_HOST.fullmatch, hosts)):
            raise ValueError("must list hosts with no scheme, path or wildcard, as in hooks.example.org,10.1.2.3:8443")
        return hosts


class DatabaseSettings(BaseSettings):
    model_config = Policy.model_config

    database_url: str = Field(repr=False)

    @field_validator("database_url")
    @classmethod
    def _postgresql(cls, url: str) -> str:
        scheme, _, rest = url.partition("://")
        if scheme not in ("postgres", "postgresql", _DRIVER):
            raise ValueError("must begin with postgresql://")
        return f"{_DRIVER}://{_unambiguous(rest)}"


class Settings(DatabaseSettings, Policy):
    broker_url: str = Field(repr=False)

    @field_validator("broker_url")
    @classmethod
    def _redis_protocol(cls, url: str) -> str:
        scheme, _, rest = url.partition("://")
        if scheme not in _BROKER_SCHEMES:
            raise ValueError("must begin with redis://, rediss:// or redis+socket://")
        return url if scheme == "redis+socket" else f"{scheme}://{_unambiguous(rest)}"


def _unambiguous(address: str) -> str:
    """A driver would take the tail of such a password for the host or the port, and quote it in its error."""
    if not re.fullmatch(r"([^@/?#]*@)?(\[[^\]@]*\]|[^@/?#:]*)(:\d{1,5})?([/?][^@]*)?", address):
        raise ValueError("is not a valid URL; in a password, write @ as %40, / as %2F, ? as %3F and # as %23")
    return address


S = TypeVar("S", bound=BaseSettings)


def load(settings_type: type[S], **given: Any) -> S:
    """A refusal never quotes the value, since URLs hold passwords."""
    try:
        return settings_type(**given)
    except ValidationError as error:
        problems = [
            Problem(
                _PREFIX + str(detail["loc"][0]).upper(),
                "Not set" if detail["type"] == "missing" else detail["msg"].removeprefix("Value error, "),
            )
            for detail in error.errors()
        ]
        raise InputError(*problems) from None
