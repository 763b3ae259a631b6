"""The Celery application. Importing it needs the two URLs in the environment."""

import logging
from functools import cache
from typing import TYPE_CHECKING, Any

from celery import Celery
from celery.signals import setup_logging, worker_process_init, worker_ready
from celery.worker.consumer import Consumer
from celery.worker.state import maybe_shutdown

from store import logs
from store.broker import QUEUE, TASK, Broker
from store.database import Database
from store.settings import Settings, load
from worker.reconciler import start_reconciler

if TYPE_CHECKING:
    from worker.execution import Runner

logger = logging.getLogger(__name__)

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
    worker_lost_wait=0.5,  # a dead process has no result to wait for
    worker_consumer=f"{__name__}:EagerConsumer",
    worker_cancel_long_running_tasks_on_connection_loss=False,
    # Remote control stays on: without it a worker whose acknowledgements failed in an outage takes no more work.
    worker_enable_remote_control=True,
    include=[__name__],
)


class EagerConsumer(Consumer):
    """Tries the broker every two seconds at most, for ever. Celery's own pauses grow to half a minute."""

    def ensure_connected(self, conn: Any) -> Any:
        def complain(error: Exception, _: float) -> None:
            logger.warning("The broker cannot be reached (%s)", type(error).__name__)

        conn.ensure_connection(complain, interval_start=0.5, interval_step=0.5, interval_max=2, callback=maybe_shutdown)
        self.first_connection_attempt = False
        return conn


@cache
def _runner() -> "Runner":
    from worker.execution import Runner  # the studies are slow to import, and the parent process never needs them

    return Runner(database, settings.lease_s, broker.wake)


@app.task(name=TASK)
def wake() -> None:
    _runner().run_next_part()


@setup_logging.connect
def _log_as_json(**_: Any) -> None:
    logs.configure(settings.log_level)


@worker_process_init.connect
def _on_new_process(**_: Any) -> None:
    logs.configure(settings.log_level)
    _runner()


@worker_ready.connect
def _on_ready(sender: Any, **_: Any) -> None:
    from worker.webhooks import start_sender

    start_reconciler(database, broker, sender.hostname, sender.controller.concurrency, settings.lease_s)
    start_sender(database, settings.webhook_hosts)
