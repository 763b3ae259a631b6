"""Connections to PostgreSQL, and its schema version."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import cache

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import create_engine, func, select
from sqlalchemy.exc import InterfaceError, OperationalError
from sqlalchemy.orm import Session, sessionmaker

DATABASE_DOWN = (OperationalError, InterfaceError)
_MIGRATION_LOCK = 0x41524347


class SchemaError(RuntimeError):
    """The database is not at the schema that this release uses."""


class Database:
    def __init__(self, url: str) -> None:
        self.engine = create_engine(url, pool_pre_ping=True, hide_parameters=True, connect_args={"connect_timeout": 5})
        self._sessions = sessionmaker(self.engine, expire_on_commit=False)

    def transaction(self) -> AbstractContextManager[Session]:
        return self._sessions.begin()

    def migrate(self) -> None:
        """Safe to run from several processes at once."""
        with self.engine.begin() as connection:
            connection.execute(select(func.pg_advisory_xact_lock(_MIGRATION_LOCK)))
            _require_known(MigrationContext.configure(connection).get_current_revision())
            config = _config()
            config.attributes["connection"] = connection
            command.upgrade(config, "head")

    def require_current_schema(self) -> None:
        with self.engine.connect() as connection:
            revision = MigrationContext.configure(connection).get_current_revision()
        _require_known(revision)
        if revision != _revisions()[0]:
            raise SchemaError("The database is not migrated to this release. Run `arcguard migrate`.")


@contextmanager
def explaining_outage() -> Iterator[None]:
    """For commands: the driver's own reason, in place of a traceback."""
    try:
        yield
    except DATABASE_DOWN as error:
        raise ConnectionError(f"Cannot reach the database at ARCGUARD_DATABASE_URL: {error.orig}") from None


def _config() -> Config:
    config = Config()
    config.set_main_option("script_location", "migrations:.")
    return config


@cache
def _revisions() -> list[str]:
    """Newest first."""
    return [script.revision for script in ScriptDirectory.from_config(_config()).walk_revisions()]


def _require_known(revision: str | None) -> None:
    if revision is not None and revision not in _revisions():
        raise SchemaError(f"The database has schema {revision}, from a newer release. Upgrade Arcguard.")
