"""Gets stalled work moving: parts whose worker died, and parts whose message was lost.

Every worker runs one, and checks in from it.
"""

import logging
import threading
import time

from store import capacity, parts
from store.broker import Broker
from store.database import DATABASE_DOWN, Database

logger = logging.getLogger(__name__)


def start_reconciler(database: Database, broker: Broker, name: str, processes: int, lease_s: float) -> None:
    def reconcile() -> None:
        leases_count_from = 0.0
        while True:
            try:
                capacity.check_in(database, name, processes)
                if time.monotonic() > leases_count_from:
                    parts.recover(database)
                broker.top_up(parts.waiting(database))
            except DATABASE_DOWN:
                logger.warning("The database cannot be reached")
                leases_count_from = time.monotonic() + lease_s  # nobody could renew one meanwhile
            except Exception:  # nothing else would restart this thread
                logger.exception("Reconciling failed")
            time.sleep(min(2, lease_s / 4))

    threading.Thread(target=reconcile, name="reconciler", daemon=True).start()
