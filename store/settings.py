"""The service's settings, read from the environment."""

from typing import TypeVar

from pydantic import Field, ValidationError, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

from core.inputs.errors import InputError, Problem

_PREFIX = "ARCGUARD_"
_DRIVER = "postgresql+psycopg"
_BROKER_SCHEMES = ("redis", "rediss", "redis+socket")


class DatabaseSettings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix=_PREFIX, env_ignore_empty=True)

    database_url: str = Field(repr=False)

    @field_validator("database_url")
    @classmethod
    def _postgresql(cls, url: str) -> str:
        scheme, _, rest = url.partition("://")
        if scheme not in ("postgres", "postgresql", _DRIVER):
            raise ValueError("must begin with postgresql://")
        return f"{_DRIVER}://{rest}"


class Settings(DatabaseSettings):
    broker_url: str = Field(repr=False)
    lease_s: float = Field(15, ge=1, le=3600)
    """How long a silent worker keeps a part before another may take it."""

    @field_validator("broker_url")
    @classmethod
    def _redis_protocol(cls, url: str) -> str:
        if url.partition("://")[0] not in _BROKER_SCHEMES:
            raise ValueError("must begin with redis://, rediss:// or redis+socket://")
        return url


S = TypeVar("S", bound=DatabaseSettings)


def load(settings_type: type[S]) -> S:
    """A refusal never quotes the value, since URLs hold passwords."""
    try:
        return settings_type()
    except ValidationError as error:
        problems = [
            Problem(
                _PREFIX + str(detail["loc"][0]).upper(),
                "Not set" if detail["type"] == "missing" else detail["msg"].removeprefix("Value error, "),
            )
            for detail in error.errors()
        ]
        raise InputError(*problems) from None
