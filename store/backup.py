"""A backup is a ZIP archive of one snapshot: a manifest, and each table in PostgreSQL's COPY text format.

It needs no pg_dump, and does not depend on the server's version.
"""

import json
import zipfile
import zlib
from typing import IO, Any

import psycopg
from psycopg import sql
from sqlalchemy import Connection, MetaData, Table, exists, select, text

from core.models.inputs.errors import printable, refusal
from core.version import __version__
from store import releases, tables
from store.database import Database, SchemaError, lock_schema, revision_of, revisions, upgrade

_FORMAT, _MANIFEST = 1, "arcguard-backup.json"
_PIECE_BYTES = 2**20
_NOT_KEPT = (tables.Release.__tablename__, tables.Worker.__tablename__, tables.JobFile.__tablename__)
"""They say what is installed, or hold what can be drawn again."""
_DAMAGED = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, json.JSONDecodeError, UnicodeDecodeError)


def write(database: Database, file: IO[bytes]) -> dict[str, int]:
    """Returns each table's number of rows. The service may go on meanwhile."""
    snapshot = database.engine.execution_options(isolation_level="REPEATABLE READ")
    with snapshot.begin() as connection, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        lock_schema(connection)
        if (revision := revision_of(connection)) is None:
            raise SchemaError("The database holds no Arcguard data.")
        rows = {}
        for table in _kept(connection):
            with archive.open(table.name, "w", force_zip64=True) as member, _cursor(connection) as cursor:
                with cursor.copy(_copy(table, "to stdout")) as copy:
                    member.writelines(copy)
                rows[table.name] = cursor.rowcount
        manifest = {"format": _FORMAT, "release": __version__, "schema": revision, "rows": rows}
        archive.writestr(_MANIFEST, json.dumps(manifest, indent=2))
    return rows


def restore(database: Database, file: IO[bytes]) -> dict[str, int]:
    """All or nothing, and only into an empty database. A backup of an older schema is then migrated."""
    try:
        with zipfile.ZipFile(file) as archive, database.engine.begin() as connection:
            manifest = json.loads(archive.read(_MANIFEST))
            if manifest["format"] != _FORMAT or manifest["schema"] not in revisions():
                release = printable(str(manifest["release"]))
                raise SchemaError(f"The backup is from a newer release, {release}. Upgrade Arcguard.")
            _start_from(connection, manifest["schema"])
            rows = {table.name: _load(connection, table, archive) for table in _kept(connection)}
            if rows != manifest["rows"]:
                raise zipfile.BadZipFile
            upgrade(connection, revisions()[-1])
            releases.make_current(connection)
            connection.execute(text(f"analyze {', '.join(table.name for table in _kept(connection))}"))
    except (*_DAMAGED, psycopg.DataError, psycopg.IntegrityError):
        raise refusal("", "The file is damaged, or is not an Arcguard backup. Nothing was restored") from None
    return rows


def _start_from(connection: Connection, revision: str) -> None:
    lock_schema(connection)
    for table in _kept(connection):
        connection.execute(text(f"lock table {table.name} in exclusive mode"))
        if connection.scalar(select(exists().select_from(table))):
            raise RuntimeError("The database already holds data, which is left as it is. Restore into an empty one.")
    if revision_of(connection) not in (None, revision):
        _reflected(connection).drop_all(connection)
        connection.execute(text("delete from alembic_version"))
    upgrade(connection, revision)


def _load(connection: Connection, table: Table, archive: zipfile.ZipFile) -> int:
    with archive.open(table.name) as member, _cursor(connection) as cursor:
        with cursor.copy(_copy(table, "from stdin")) as copy:
            while piece := member.read(_PIECE_BYTES):
                copy.write(piece)
        return cursor.rowcount


def _reflected(connection: Connection) -> MetaData:
    found = MetaData()
    found.reflect(connection, only=lambda name, _: name in tables.Table.metadata.tables)
    return found


def _kept(connection: Connection) -> list[Table]:
    """Each after those that it refers to."""
    return [table for table in _reflected(connection).sorted_tables if table.name not in _NOT_KEPT]


def _cursor(connection: Connection) -> psycopg.Cursor[Any]:
    driver: Any = connection.connection.driver_connection
    driver.execute("set local datestyle = iso; set local extra_float_digits = 3; set local client_encoding = utf8")
    return psycopg.Cursor(driver)


def _copy(table: Table, direction: str) -> sql.Composed:
    columns = sql.SQL(", ").join(map(sql.Identifier, sorted(table.columns.keys())))
    return sql.SQL("copy {} ({}) {}").format(sql.Identifier(table.name), columns, sql.SQL(direction))
