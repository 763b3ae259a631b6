"""Gets stalled work moving: parts whose worker died or whose message was lost, and jobs of a retired release.

Every worker runs one, and checks in from it.
"""

import logging
import threading
import time

from store import capacity, parts, releases
from store.broker import Broker
from store.database import DATABASE_DOWN, Database, outage

logger = logging.getLogger(__name__)


def start_reconciler(database: Database, broker: Broker, name: str, processes: int, lease_s: float) -> None:
    def reconcile() -> None:
        leases_count_from, told = 0.0, set[str]()
        while True:
            try:
                capacity.check_in(database, name, processes)
                if time.monotonic() > leases_count_from:
                    parts.recover(database)
                parts.take_over(database)
                broker.top_up(parts.waiting(database))
                told = _tell_of_other_releases(database, told)
            except DATABASE_DOWN as error:
                logger.warning(outage(error))
                leases_count_from = time.monotonic() + lease_s  # nobody could renew one meanwhile
            except Exception:  # nothing else would restart this thread
                logger.exception("Reconciling failed")
            time.sleep(min(2, lease_s / 4))

    threading.Thread(target=reconcile, name="reconciler", daemon=True).start()


def _tell_of_other_releases(database: Database, told: set[str]) -> set[str]:
    """Once for each, until it has no unfinished job. Returns those that have."""
    with database.transaction() as session:
        counts = releases.left_alone(session)
    for release in counts.keys() - told:
        logger.warning(
            "This worker is of release %s, so it leaves alone the unfinished jobs of release %s (%d now). Install one "
            "release on every machine, and run `arcguard migrate` with it",
            releases.THIS,
            release,
            counts[release],
        )
    return set(counts)
