"""Files that have been drawn. Only the code that drew one serves it, so an upgrade shows in old jobs' files too."""

from collections.abc import Mapping
from pathlib import Path
from uuid import UUID

from sqlalchemy import select
from sqlalchemy.dialects.postgresql import insert
from sqlalchemy.orm import Session

import core
from core.types import Document
from store import releases
from store.database import Database
from store.tables import Job, JobFile, JobResult

_DRAWN_BY = releases.name_of(Path(core.__file__).parent, (".py", ".json", ".html", ".css"))


def one(session: Session, job_id: UUID, name: str) -> bytes | None:
    return session.scalar(select(JobFile.content).filter_by(job_id=job_id, name=name, drawn_by=_DRAWN_BY))


def every(session: Session, job_id: UUID) -> dict[str, bytes]:
    query = select(JobFile.name, JobFile.content).filter_by(job_id=job_id, drawn_by=_DRAWN_BY)
    return dict(session.execute(query).all())


def sources(session: Session, job_id: UUID) -> tuple[Document, Document] | None:
    """The scenario and the result."""
    row = session.execute(select(Job.scenario, JobResult.document).join(JobResult).where(Job.id == job_id)).first()
    return None if row is None else (row.scenario, row.document)


def keep(database: Database, job_id: UUID, contents: Mapping[str, bytes]) -> None:
    """Unless the job has been deleted meanwhile."""
    with database.transaction() as session:
        if session.scalar(select(Job.id).filter_by(id=job_id).with_for_update(read=True, key_share=True)) is None:
            return
        for name in sorted(contents):  # locked in one order by every API
            row = insert(JobFile).values(job_id=job_id, name=name, drawn_by=_DRAWN_BY, content=contents[name])
            newer = {"drawn_by": row.excluded.drawn_by, "content": row.excluded.content}
            session.execute(row.on_conflict_do_update(index_elements=["job_id", "name"], set_=newer))
