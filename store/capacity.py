"""How many workers there are and how fast they go, for estimates of run time."""

import statistics
from datetime import timedelta

from sqlalchemy import delete, func, select, update
from sqlalchemy.dialects.postgresql import insert
from sqlalchemy.orm import Session

from store import releases
from store.database import Database
from store.tables import REQUEUED, JobPart, Worker

_SILENT = timedelta(seconds=10)
_RECENT_PARTS = 200


def check_in(database: Database, name: str, processes: int) -> None:
    state = {"release": releases.THIS, "processes": processes, "seen_at": func.now()}
    with database.transaction() as session:
        row = insert(Worker).values(name=name, **state)
        session.execute(row.on_conflict_do_update(index_elements=[Worker.name], set_=state))
        session.execute(delete(Worker).where(Worker.seen_at < func.now() - 100 * _SILENT))


def forget_workers(database: Database) -> None:
    """For a service that has just started and owns every worker: stopping it costs no part a try, or a wait."""
    with database.transaction() as session:
        running = update(JobPart).where(JobPart.status == "running")
        session.execute(running.values(attempts=JobPart.attempts - 1, **REQUEUED))
        session.execute(delete(Worker))


def processes(session: Session, host: str | None = None) -> int:
    """Those of this release."""
    ours = select(func.sum(Worker.processes)).where(Worker.release == releases.THIS)
    alive = ours.where(Worker.seen_at > func.now() - _SILENT)
    return session.scalar(alive.where(Worker.name.endswith(f"@{host}", autoescape=True)) if host else alive) or 0


def pace(session: Session) -> float:
    """Seconds that recent parts took for each second that they were priced at; 1 until there are enough."""
    timed = select(JobPart.took_s / JobPart.cost_s).where(JobPart.finished_at.is_not(None), JobPart.cost_s > 0.2)
    ratios = [
        ratio for ratio in session.scalars(timed.order_by(JobPart.finished_at.desc()).limit(_RECENT_PARTS)) if ratio
    ]
    return float(statistics.median(ratios)) if len(ratios) >= 10 else 1.0
