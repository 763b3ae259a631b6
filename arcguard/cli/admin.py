"""The operator's commands, on the database at ARCGUARD_DATABASE_URL or else on the embedded one, running or not."""

import json
import os
import sys
import tempfile
import unicodedata
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from arcguard.cli import terminal
from arcguard.cli.options import AsJson
from arcguard.cli.service import DataDir
from arcguard.documents import as_text
from arcguard.errors import refusal

if TYPE_CHECKING:
    from store.database import Database

keys_app = typer.Typer(help="Create, list and revoke API keys.", no_args_is_help=True, rich_markup_mode=None)


@keys_app.command("create")
def create_key(
    organisation: Annotated[str, typer.Option(help="Keys of one organisation see the same jobs, and no others.")],
    read_only: Annotated[bool, typer.Option("--read-only", help="It can change nothing.")] = False,
    label: Annotated[str, typer.Option(help="Who or what holds the key.")] = "",
    data_dir: DataDir = None,
) -> None:
    """Print a new key. From the first one on, every caller needs a key."""
    from store import keys

    organisation, label = one_line("--organisation", organisation, least=1), one_line("--label", label, least=0)
    with _database(data_dir, may_be_new=True) as database:
        database.migrate_if_empty()
        with database.transaction() as session:
            known = any(key.organisation == organisation for key in keys.every(session))
            key = keys.create(session, organisation, label, read_only)
        print(key, flush=True)
    which = "A further" if known else "The first"
    terminal.tell(f"{which} key of {organisation}, with the id {keys.id_of(key)}. It cannot be shown again.")


@keys_app.command("list")
def list_keys(as_json: AsJson = False, data_dir: DataDir = None) -> None:
    """List every key's id, never the key itself."""
    from store import keys

    with current_database(data_dir) as database, database.transaction() as session:
        rows = [
            {
                "id": key.id,
                "access": "revoked" if key.revoked_at else "read-only" if key.read_only else "full",
                "created_at": key.created_at.isoformat(timespec="seconds"),
                "organisation": key.organisation,
                "label": key.label,
            }
            for key in keys.every(session)
        ]
    lines = ("{id}  {access:<9}  {created_at}  {organisation}  {label}".format(**row).rstrip() + "\n" for row in rows)
    sys.stdout.write(as_text(rows) if as_json else "".join(lines))


@keys_app.command("revoke")
def revoke_key(key_id: Annotated[str, typer.Argument(help="Its id, or the key.")], data_dir: DataDir = None) -> None:
    """Stop a key from working, at once and for good. Its organisation keeps its jobs."""
    from store import keys

    with current_database(data_dir) as database, database.transaction() as session:
        key = keys.revoke(session, keys.id_of(one_line("KEY_ID", key_id, least=1)))
    if key is None:
        raise refusal("KEY_ID", "No such key", None, "an id from `arcguard keys list`")
    terminal.tell(f"The key {key.id} of {key.organisation} is revoked")


def audit(
    organisation: Annotated[str | None, typer.Option(help="This one's entries alone.")] = None, data_dir: DataDir = None
) -> None:
    """Print who submitted, cancelled or deleted what: one JSON object a line, oldest first."""
    from store.audit import entries

    with current_database(data_dir) as database:
        for entry in entries(database, organisation and one_line("--organisation", organisation, least=1)):
            print(json.dumps(entry))


def migrate(data_dir: DataDir = None) -> None:
    """Bring the database to this release. Its workers then plan unfinished jobs of other releases again."""
    with _database(data_dir) as database:
        database.migrate()
    terminal.tell("The database is up to date")


def backup(
    file: Annotated[Path, typer.Argument(help="The archive to write.")],
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace the file, once the new one is whole.")
    ] = False,
    data_dir: DataDir = None,
) -> None:
    """Save everything that the service stores. It may be running."""
    from store.backup import write

    if file.is_dir() or (file.exists() and not (overwrite and file.is_file())):
        raise refusal("FILE", "Already exists", str(file), "a new file, or an old one with --overwrite")
    with ExitStack() as stack:
        try:
            folder = stack.enter_context(tempfile.TemporaryDirectory(prefix=".arcguard-", dir=file.parent))
        except OSError as error:
            raise refusal("FILE", f"Cannot write here: {error.strerror}", str(file)) from None
        draft = Path(folder, "draft")
        draft.touch(0o600)
        with _database(data_dir) as database, draft.open("wb") as output:
            rows = write(database, output)
            output.flush()
            os.fsync(output.fileno())
        draft.replace(file)
    terminal.tell(f"Saved in {file}. {_counts(rows)}")


def restore(
    file: Annotated[Path, typer.Argument(help="From `arcguard backup`.", exists=True, dir_okay=False)],
    data_dir: DataDir = None,
) -> None:
    """Load a backup into an empty database. Unfinished jobs go on when workers start."""
    from store import backup

    with file.open("rb") as source, _database(data_dir, may_be_new=True) as database:
        rows = backup.restore(database, source)
    terminal.tell(f"Restored. {_counts(rows)}")


@contextmanager
def _database(data_dir: Path | None, may_be_new: bool = False) -> Iterator["Database"]:
    from store.database import Database, explaining_outage
    from store.settings import DatabaseSettings, load

    if os.environ.get("ARCGUARD_DATABASE_URL"):
        if data_dir is not None:
            terminal.warn(["the data folder is not used, since ARCGUARD_DATABASE_URL is set."])
        database = Database(load(DatabaseSettings).database_url)
        with explaining_outage():
            yield database
        database.engine.dispose()
        return
    from arcguard.embedded.folders import default_data_dir
    from arcguard.embedded.service import embedded_database

    data_dir = data_dir or default_data_dir()
    if not may_be_new and not any(data_dir.glob("pg*")):
        message = "This folder holds no database, and ARCGUARD_DATABASE_URL is not set"
        raise refusal("--data-dir", message, str(data_dir), "the folder that `serve` uses")
    with embedded_database(data_dir) as database, explaining_outage(f"in {data_dir}"):
        yield database


@contextmanager
def current_database(data_dir: Path | None) -> Iterator["Database"]:
    with _database(data_dir) as database:
        database.require_current_schema()
        yield database


def one_line(option: str, text: str, least: int) -> str:
    text = unicodedata.normalize("NFC", text.strip())
    if not (text.isprintable() and least <= len(text) <= 100):
        raise refusal(option, "Is empty, too long or not one line", None, f"{least} to 100 printable characters")
    return text


def _counts(rows: dict[str, int]) -> str:
    return f"Jobs: {rows['jobs']}. Submissions: {rows['submissions']}. Keys: {rows['api_keys']}."
