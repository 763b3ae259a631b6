"""Connections to PostgreSQL, and its schema version."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import cache
from importlib import resources
from typing import Any

from sqlalchemy import Connection, create_engine, event, exc, func, select, text
from sqlalchemy.orm import Session, sessionmaker

from store import disk, releases

DATABASE_DOWN = (exc.OperationalError, exc.InterfaceError, exc.InternalError, exc.TimeoutError)
CONNECTION_OPTIONS: dict[str, Any] = {
    "connect_timeout": 3,
    # A server that vanishes without closing its connections is noticed in seconds, not hours.
    "keepalives_idle": 5,
    "keepalives_interval": 2,
    "keepalives_count": 3,
    "tcp_user_timeout": 10_000,
    "prepare_threshold": None,  # the best index for a filter depends on its value
}
_MIGRATION_LOCK = 0x41524347


class SchemaError(RuntimeError):
    """The database is not at the schema that this release uses."""


class Database:
    def __init__(self, url: str) -> None:
        pool = {"pool_size": 20, "max_overflow": 0, "pool_timeout": 20, "pool_pre_ping": True}
        self.engine = create_engine(url, hide_parameters=True, connect_args=CONNECTION_OPTIONS, **pool)
        event.listen(self.engine, "connect", _limit_idle_transactions)
        self._sessions = sessionmaker(self.engine, expire_on_commit=False)

    def transaction(self) -> AbstractContextManager[Session]:
        return self._sessions.begin()

    def migrate(self) -> None:
        """Also makes this release the current one. Safe to run from several processes at once."""
        with self.engine.begin() as connection:
            lock_schema(connection)
            if revision_of(connection) != revisions()[-1]:
                upgrade(connection, revisions()[-1])
            releases.make_current(connection)

    def migrate_if_empty(self) -> None:
        """An older schema may be in use by an older release, so it is refused and not changed."""
        with self.engine.connect() as connection:
            empty = revision_of(connection) is None
        if empty:
            self.migrate()
        self.require_current_schema()

    def require_current_schema(self) -> None:
        with self.engine.connect() as connection:
            if revision_of(connection) != revisions()[-1]:
                raise SchemaError("The database is not migrated to this release. Run `arcguard migrate`.")


def _limit_idle_transactions(connection: Any, _: object) -> None:
    """A machine that dies in mid-transaction must not keep its locks."""
    connection.execute("set idle_in_transaction_session_timeout = '20s'")
    connection.commit()


@contextmanager
def explaining_outage(where: str = "at ARCGUARD_DATABASE_URL") -> Iterator[None]:
    """For commands: the driver's own reason, in place of a traceback."""
    try:
        yield
    except DATABASE_DOWN as error:
        if disk.is_full(error):
            raise OSError(f"The disk of the database {where} is full. Make some room on it first.") from None
        reason = getattr(error, "orig", error)
        raise ConnectionError(f"Cannot reach the database {where}: {reason}") from None


def outage(error: Exception) -> str:
    """For the log."""
    return "The disk is full" if disk.is_full(error) else "The database cannot be reached"


def require_disk_space(database: Database) -> None:
    """Raises as a write would, if the database cannot grow by a megabyte. Small writes may succeed long after that."""
    with suppress(exc.ProgrammingError), database.transaction() as session:  # the account may not be allowed to try
        session.execute(text("create temporary table room on commit drop as select generate_series(1, 30000)"))


def lock_schema(connection: Connection) -> None:
    """Until the transaction ends, which may then take as long as it needs."""
    connection.execute(text("set local idle_in_transaction_session_timeout = 0"))
    connection.execute(select(func.pg_advisory_xact_lock(_MIGRATION_LOCK)))


@cache
def revisions() -> list[str]:
    """Oldest first, from the files' names: v0001_jobs.py is revision 0001."""
    names = (file.name for file in resources.files("migrations.versions").iterdir())
    return sorted(name[1:].partition("_")[0] for name in names if name.startswith("v"))


def revision_of(connection: Connection) -> str | None:
    """None for an empty database."""
    if connection.scalar(text("select to_regclass('alembic_version')")) is None:
        return None
    revision: str | None = connection.scalar(text("select version_num from alembic_version"))
    if revision is not None and revision not in revisions():
        raise SchemaError(f"The database has schema {revision}, from a newer release. Upgrade Arcguard.")
    return revision


def upgrade(connection: Connection, revision: str) -> None:
    from alembic import command  # slow to import, and seldom needed
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", "migrations:.")
    command.upgrade(config, revision)
