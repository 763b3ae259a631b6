"""Wakes workers. A message carries nothing: the worker that gets one claims whichever part is next.

So a message that is lost costs a short wait, and one that is doubled costs nothing.
"""

import logging
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlencode

from celery import Celery
from kombu.exceptions import KombuError
from redis.exceptions import RedisError

from store import releases
from store.tls import reason

QUEUE = f"arcguard-{releases.THIS}"
"""One for each release, or an idle worker of another would swallow the messages."""
TASK = "arcguard.run_next_part"
_MOST_AT_ONCE = 2000
_UNREACHABLE = (KombuError, RedisError, OSError)

logger = logging.getLogger(__name__)


def checking_url(url: str, ca_file: Path | None) -> str:
    """Left to itself, Celery takes any certificate. Options that the URL gives stand, such as a client's certificate.

    These go in the URL because any option there makes Celery drop all those given in other ways.
    """
    if not url.startswith("rediss://"):
        return url
    address, _, query = url.partition("?")
    checks = {"ssl_cert_reqs": "required", "ssl_check_hostname": "true", "ssl_ca_certs": ca_file}
    options = {name: value for name, value in checks.items() if value} | dict(parse_qsl(query))
    return f"{address}?{urlencode(options)}"


class Broker:
    """Gives up within seconds if the broker is down or frozen, and leaves the rest to the reconciler."""

    def __init__(self, url: str, ca_file: Path | None = None) -> None:
        self._app = Celery("arcguard", broker=checking_url(url, ca_file), set_as_current=False)
        self._app.conf.update(
            task_default_queue=QUEUE,
            task_ignore_result=True,
            task_publish_retry=False,
            broker_transport_options={"max_retries": 0, "socket_timeout": 2, "socket_connect_timeout": 2},
        )
        self._sender, self._lock, self._unsent = ThreadPoolExecutor(1, "broker"), threading.Lock(), 0

    def wake_soon(self, workers: int) -> None:
        """Returns at once. However many calls meet a frozen broker, they hold up one thread."""
        with self._lock:
            if not self._unsent:
                self._sender.submit(self._send_unsent)
            self._unsent += workers

    def _send_unsent(self) -> None:
        with self._lock:
            workers, self._unsent = self._unsent, 0
        self.wake(workers)

    def wake(self, workers: int) -> None:
        try:
            for _ in range(min(workers, _MOST_AT_ONCE)):
                self._app.send_task(TASK)
        except _UNREACHABLE as error:
            logger.warning("The broker cannot be reached (%s); the work waits in the database", reason(error))

    def waiting(self) -> int | None:
        """How many messages no worker has taken yet; None if the broker cannot be reached."""
        try:
            return self._waiting()
        except _UNREACHABLE:
            return None

    def fault(self) -> str | None:
        """Why it cannot be reached; None if it can."""
        try:
            self._waiting()
        except _UNREACHABLE as error:
            return reason(error)
        return None

    def _waiting(self) -> int:
        with self._app.connection_for_write() as connection:
            channel: Any = connection.default_channel
            return int(channel.queue_declare(QUEUE).message_count)

    def top_up(self, parts_waiting: int) -> None:
        """Makes sure that there is a message for each waiting part."""
        if parts_waiting and (messages := self.waiting()) is not None:
            self.wake(min(parts_waiting, _MOST_AT_ONCE) - messages)
