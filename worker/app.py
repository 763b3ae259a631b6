"""The Celery application. Importing it needs the two URLs in the environment."""

import logging
import sys
from typing import Any

from billiard.util import get_logger
from celery import Celery
from celery.signals import setup_logging
from celery.worker.consumer import Consumer
from celery.worker.state import maybe_shutdown

from store import logs
from store.broker import QUEUE, TASK, Broker, checking_url
from store.database import Database
from store.settings import Settings, load
from store.tls import reason

logger = logging.getLogger(__name__)

settings = load(Settings)
database, broker = Database(settings.database_url), Broker(settings.broker_url, settings.ca_file)

app = Celery("arcguard", broker=checking_url(settings.broker_url, settings.ca_file))
app.conf.update(
    task_default_queue=QUEUE,
    task_ignore_result=True,
    # Acknowledging late holds a busy process to one message. The lease, not redelivery, recovers a lost part.
    task_acks_late=True,
    worker_prefetch_multiplier=1,
    worker_pool_start_method="fork" if sys.platform == "linux" else "spawn",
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
            logger.warning("The broker cannot be reached (%s)", reason(error))

        conn.ensure_connection(complain, interval_start=0.5, interval_step=0.5, interval_max=2, callback=maybe_shutdown)
        self.first_connection_attempt = False
        return conn


@app.task(name=TASK)
def wake() -> None:
    from worker.execution import Runner  # the studies are slow to import, and the reconciler never needs them

    Runner(database, settings.lease_s, broker.wake).run_next_part()


@setup_logging.connect
def _log_as_json(**_: Any) -> None:
    logs.configure(settings.log_level)
    get_logger().propagate = True  # the pool's own, which would print plain text
