"""The Celery application. Importing it needs the two URLs in the environment."""

from typing import Any

from celery import Celery
from celery.signals import worker_ready

from store.broker import QUEUE, TASK, Broker
from store.database import Database
from store.settings import Settings, load
from worker.execution import run_next_part
from worker.reconciler import start_reconciler

settings = load(Settings)
database, broker = Database(settings.database_url), Broker(settings.broker_url)

app = Celery("arcguard", broker=settings.broker_url)
app.conf.update(
    task_default_queue=QUEUE,
    task_ignore_result=True,
    # Acknowledging late holds a busy process to one message. The lease, not redelivery, recovers a lost part.
    task_acks_late=True,
    worker_prefetch_multiplier=1,
    worker_pool_start_method="spawn",  # the parent has threads and connections that a fork would copy
    worker_proc_alive_timeout=60,
    worker_cancel_long_running_tasks_on_connection_loss=False,
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    # Remote control stays on: without it a worker whose acknowledgements failed in an outage takes no more work.
    worker_enable_remote_control=True,
    include=[__name__],
)


@app.task(name=TASK)
def wake() -> None:
    broker.wake(run_next_part(database, settings.lease_s))


@worker_ready.connect
def _on_ready(sender: Any, **_: Any) -> None:
    start_reconciler(
        database, broker, sender.hostname, sender.controller.concurrency, period_s=min(2, settings.lease_s / 2)
    )
