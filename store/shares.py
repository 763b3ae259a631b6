"""Workers' time is shared evenly between organisations, and each one's share evenly between its jobs.

Each organisation and job has a count of the seconds it has been served, and the lowest count goes next. A newcomer
cannot start from nought, or a stream of them would always go first. So an organisation that was idle starts level with
the least served of the busy ones, and a new job starts at its organisation's clock: the count that a job would have by
now, had it always had exactly its share.
"""

from uuid import UUID

from sqlalchemy import ColumnElement, and_, exists, func, or_, select, true
from sqlalchemy.dialects.postgresql import insert
from sqlalchemy.orm import Session, aliased

from store import capacity, releases
from store.tables import UNFINISHED, Job, Organisation, Share

MOST_OWED_S = 15
"""For each worker process. So whoever is behind catches up within about this long, and nobody waits longer for that."""
_IS_UNFINISHED = Job.status.in_(UNFINISHED)


def join(session: Session, organisation: str) -> float:
    """For a job that is about to be added. Returns the count that it starts at."""
    is_busy = exists().where(Job.organisation == Share.organisation, _IS_UNFINISHED)
    least, most = select(func.min(Share.served_s)).where(is_busy), select(func.max(Share.served_s))
    level_s = session.scalar(select(func.coalesce(least.scalar_subquery(), most.scalar_subquery(), 0.0)))
    row = insert(Share).values(organisation=organisation, served_s=level_s, clock_s=0.0)
    levelled = {"served_s": func.greatest(Share.served_s, level_s)}
    return session.scalars(
        row.on_conflict_do_update(index_elements=["organisation"], set_=levelled).returning(Share.clock_s)
    ).one()


def charge(session: Session, job: Job, took_s: float) -> None:
    """For a locked job. It locks the organisation's share, which all its workers need, so it comes last."""
    owed_s = MOST_OWED_S * max(capacity.processes(session), 1)
    readings = (
        select(func.count()).where(Job.organisation == job.organisation, _IS_UNFINISHED, Job.id != job.id),
        select(func.max(Share.served_s)),
        select(Share.clock_s).where(Share.organisation == job.organisation),
    )
    found = session.execute(select(*(reading.scalar_subquery() for reading in readings))).one()
    others, most_s, clock_s = (float(value or 0) for value in found)
    off_clock_s = owed_s / 2  # one job may be this far behind it, and another this far ahead
    before_s = max(job.served_s, clock_s - off_clock_s)
    job.served_s = before_s + took_s
    session.flush()
    step_s, least_clock_s = (took_s / (others + 1), job.served_s - off_clock_s) if others else (0.0, before_s)
    row = insert(Share).values(organisation=job.organisation, served_s=most_s + took_s, clock_s=least_clock_s)
    advanced = {
        "served_s": func.greatest(Share.served_s, most_s - owed_s) + took_s,
        "clock_s": func.greatest(Share.clock_s + step_s, least_clock_s),
    }
    session.execute(row.on_conflict_do_update(index_elements=["organisation"], set_=advanced))


def next_job(session: Session, has_work: ColumnElement[bool], ahead_of: UUID | None) -> UUID | None:
    """Whose turn it is, of the jobs that pass `has_work`. With `ahead_of`, only one that goes before that job."""
    served_s, is_ours = func.coalesce(Share.served_s, 0), Job.release == releases.THIS
    jobs = select(Job.id, Job.served_s).where(is_ours, Job.organisation == Organisation.name, _IS_UNFINISHED, has_work)
    first = jobs.order_by(Job.served_s, Job.number).limit(1).lateral()
    query = select(first.c.id).select_from(Organisation).outerjoin(Share).join(first, true())
    if ahead_of is not None:
        rival, theirs = aliased(Job), aliased(Share)
        query = query.join(rival, rival.id == ahead_of).join(theirs, theirs.organisation == rival.organisation)
        within = and_(Organisation.name == rival.organisation, first.c.served_s < rival.served_s)
        query = query.where(or_(served_s < theirs.served_s, within))
    job_id: UUID | None = session.scalar(query.order_by(served_s, Organisation.name).limit(1))
    return job_id
