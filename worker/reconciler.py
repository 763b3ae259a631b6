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


def start_reconciler(database: Database, broker: Broker, name: str, processes: int, period_s: float) -> None:
    def reconcile() -> None:
        while True:
            try:
                capacity.check_in(database, name, processes)
                broker.top_up(parts.recover(database))
            except DATABASE_DOWN:
                logger.warning("The database cannot be reached")
            except Exception:  # nothing else would restart this thread
                logger.exception("Reconciling failed")
            time.sleep(period_s)

    threading.Thread(target=reconcile, name="reconciler", daemon=True).start()
