"""`arcguard purge`"""

import re
import sys
from datetime import timedelta
from enum import StrEnum
from typing import Annotated, get_args

import typer

from arcguard.cli import terminal
from arcguard.cli.admin import current_database, one_line
from arcguard.cli.options import AsJson
from arcguard.cli.service import DataDir
from arcguard.documents import Document, as_text
from arcguard.errors import printable, refusal

_HOURS = {"h": 1, "d": 24, "": 24, "w": 7 * 24, "y": 365.25 * 24}


class Status(StrEnum):
    succeeded = "succeeded"
    failed = "failed"
    cancelled = "cancelled"
    queued = "queued"
    running = "running"


def purge(
    older_than: Annotated[
        str | None, typer.Option(metavar="AGE", help="Time since the job ended, as in 12h, 90d, 8w or 2y.")
    ] = None,
    organisation: Annotated[str | None, typer.Option(help="This one's alone.")] = None,
    status: Annotated[
        list[Status] | None, typer.Option(help="Repeat it for several. By default, any job that has ended.")
    ] = None,
    submissions: Annotated[
        bool, typer.Option("--submissions", help="Also stored systems, networks and masks of that age and owner.")
    ] = False,
    compact: Annotated[
        bool, typer.Option("--compact", help="Give the space back to the disk. The service pauses meanwhile.")
    ] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="List what would go, and change nothing.")] = False,
    as_json: AsJson = False,
    data_dir: DataDir = None,
) -> None:
    """Delete the jobs that pass every filter, with their results, for good. Each is listed, and audited."""
    from store import purge as purging
    from store.tables import JobStatus

    age = None if older_than is None else _age(older_than)
    owner = None if organisation is None else one_line("--organisation", organisation, least=1)
    statuses = tuple(each for each in get_args(JobStatus) if each in (status or ()))
    if submissions and age is None and owner is None:
        raise refusal("--submissions", "They have no status to choose by", None, "with --older-than or --organisation")
    if not ((chooses := age is not None or owner or statuses) or compact):
        raise refusal("", "Say what to purge", None, "--older-than, --organisation, --status or --compact")
    with current_database(data_dir) as database:
        if owner is not None and not purging.knows(database, owner):
            raise refusal("--organisation", "No such organisation", owner, "a name from `arcguard keys list`, or local")
        before, gone = purging.size_bytes(database), []
        for row in (
            purging.purge(database, purging.Choice(age, owner, statuses, submissions), dry_run) if chooses else ()
        ):
            gone.append(row)
            if not as_json:
                print(_line(row))
        if as_json:
            sys.stdout.write(as_text(gone))
        jobs = sum(row["subject"] == "job" for row in gone)
        terminal.tell(f"{'Would delete' if dry_run else 'Deleted'}. Jobs: {jobs}. Submissions: {len(gone) - jobs}.")
        if not dry_run:
            purging.free_space(database, compact)
            hint = "" if compact else " It will use the freed space again; --compact gives it back to the disk."
            after = purging.size_bytes(database)
            terminal.tell(f"The database took {before / 2**20:.0f} MiB, and now takes {after / 2**20:.0f} MiB.{hint}")


def _age(text: str) -> timedelta:
    """Days if it has no unit. There is no `m`, which could be minutes or months."""
    if not (match := re.fullmatch(r"(\d{1,5}(?:\.\d+)?) ?([hdwy]?)", text.strip().lower(), re.ASCII)):
        raise refusal("--older-than", "Not an age", text, "hours, days, weeks or years, as in 12h, 90d, 8w or 2y")
    return timedelta(hours=min(float(match[1]) * _HOURS[match[2]], 1000 * _HOURS["y"]))


def _line(row: Document) -> str:
    what, name = row["status"] or row["subject"], printable(row["name"])
    return f"{row['id']}  {what:<9}  {row['created_at']}  {row['organisation']}  {name}".rstrip()
