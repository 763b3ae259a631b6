"""A partial belongs to the code that made it, so a job and its parts belong to one release.

Migrating makes a release the database's current one, and retires the others. Only the current one takes jobs over, and
only from retired ones, so two workers never hand a job back and forth.
"""

import hashlib
from pathlib import Path

from sqlalchemy import Connection, Select, exists, false, func, select, update
from sqlalchemy.dialects.postgresql import insert
from sqlalchemy.orm import Session

import core
from core.version import __version__
from store.tables import UNFINISHED, Job, Release


def name_of(sources: Path, suffixes: tuple[str, ...] = (".py", ".json")) -> str:
    """The version, which many commits share, and a hash of the code and tables from which numbers come."""
    digest = hashlib.sha256()
    for name in sorted(p.relative_to(sources).as_posix() for p in sources.rglob("*") if p.suffix in suffixes):
        if not name.startswith(".") and "/." not in name:  # an editor's or a file manager's own
            digest.update(b"%b\0%b\0" % (name.encode(), (sources / name).read_bytes().replace(b"\r\n", b"\n")))
    return f"{__version__}+{digest.hexdigest()[:12]}"


THIS = name_of(Path(core.__file__).parent)
"""Read at the start, since the files may be replaced while this process runs."""


def make_current(connection: Connection) -> None:
    in_use = select(Job.release, false()).where(Job.status.in_(UNFINISHED)).distinct()
    connection.execute(insert(Release).from_select(["name", "is_current"], in_use).on_conflict_do_nothing())
    connection.execute(insert(Release).values(name=THIS, is_current=True).on_conflict_do_nothing())
    connection.execute(update(Release).values(is_current=Release.name == THIS))


def to_take_over() -> "Select[Job]":
    """The unfinished jobs of retired releases, oldest first; none unless this release is the current one."""
    retired = select(Release.name).where(~Release.is_current)
    is_current = exists().where(Release.name == THIS, Release.is_current)
    return select(Job).where(is_current, Job.status.in_(UNFINISHED), Job.release.in_(retired)).order_by(Job.created_at)


def left_alone(session: Session) -> dict[str, int]:
    """How many unfinished jobs each other release has, that this one may neither run nor take over."""
    ours_to_take = to_take_over().with_only_columns(Job.release).order_by(None).correlate(None)
    others = select(Job.release, func.count()).where(Job.status.in_(UNFINISHED), Job.release != THIS)
    return dict(session.execute(others.where(Job.release.not_in(ours_to_take)).group_by(Job.release)).all())
