"""Prometheus metrics. They name no organisation, key or job."""

from collections.abc import Iterator
from http import HTTPMethod
from pathlib import Path
from typing import get_args

from prometheus_client import CollectorRegistry, Counter, Histogram, ProcessCollector
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector
from sqlalchemy import func, select
from sqlalchemy.orm import Session
from starlette.types import Scope

from store import capacity, disk
from store.broker import Broker
from store.database import DATABASE_DOWN, Database
from store.tables import Job, JobPart, JobStatus


class Metrics(Collector):
    """Requests are counted for this process. The gauges are read from the stores, so any API process gives the same."""

    def __init__(self, database: Database, broker: Broker, database_disk: Path | None) -> None:
        self._database_disk = database_disk
        self._database, self._broker, self.registry = database, broker, CollectorRegistry()
        labels = ["method", "route"]
        self._requests = Counter("arcguard_requests", "Requests answered", [*labels, "status"], registry=self.registry)
        self._times = Histogram("arcguard_request_seconds", "Time to answer", labels, registry=self.registry)
        ProcessCollector(registry=self.registry)
        self.registry.register(self)

    def count(self, scope: Scope, status: int, took_s: float) -> None:
        """By the route's pattern, so that callers cannot add labels."""
        method = scope["method"] if scope["method"] in HTTPMethod.__members__ else "other"
        route = getattr(scope.get("route"), "path", "other")
        self._requests.labels(method, route, status).inc()
        self._times.labels(method, route).observe(took_s)

    def collect(self) -> Iterator[GaugeMetricFamily]:
        try:
            with self._database.transaction() as session:
                gauges = list(_stored(session))
        except DATABASE_DOWN:
            gauges = []
        yield from gauges
        yield GaugeMetricFamily("arcguard_database_up", "Whether the database answers", bool(gauges))
        yield GaugeMetricFamily("arcguard_broker_up", "Whether the broker answers", self._broker.waiting() is not None)
        if (free := disk.free_bytes(self._database_disk)) is not None:
            yield GaugeMetricFamily("arcguard_disk_free_bytes", "Room on the database's disk", free)


def _stored(session: Session) -> Iterator[GaugeMetricFamily]:
    jobs = GaugeMetricFamily("arcguard_jobs", "Stored jobs", labels=["status"])
    counts = dict(session.execute(select(Job.status, func.count()).group_by(Job.status)).all())
    for status in get_args(JobStatus):
        jobs.add_metric([status], counts.get(status, 0))
    yield jobs
    yield GaugeMetricFamily("arcguard_workers", "Worker processes alive", capacity.processes(session))
    for name, meaning, value, condition in (
        ("parts_waiting", "Parts that wait for a worker", func.count(), JobPart.status == "queued"),
        ("parts_running", "Parts that a worker holds", func.count(), JobPart.status == "running"),
        (
            "backlog_seconds",
            "Estimated CPU time of the waiting parts",
            func.sum(JobPart.cost_s),
            JobPart.status == "queued",
        ),
        ("webhooks_pending", "Webhooks due or to be tried again", func.count(), Job.webhook_due_at.is_not(None)),
    ):
        yield GaugeMetricFamily(f"arcguard_{name}", meaning, session.scalar(select(value).where(condition)) or 0)
