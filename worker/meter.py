"""Measures what a part uses of its process."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from numba.core import event

from store.parts import Usage


class Meter(event.Listener):  # type: ignore[misc]
    """It stands still while the part is paused, and while kernels compile, which is no one job's doing."""

    def __init__(self) -> None:
        self._lock, self._stops, self._used, self._since = threading.RLock(), 0, Usage(), _clocks()

    def read(self) -> Usage:
        with self._lock:
            if self._stops:
                return self._used
            return Usage(
                *(used + now - then for used, now, then in zip(self._used, _clocks(), self._since, strict=True))
            )

    @contextmanager
    def watching_the_compiler(self) -> Iterator[None]:
        with event.install_listener("numba:compiler_lock", self):
            yield

    @contextmanager
    def stopped(self) -> Iterator[None]:
        self.on_start(None)
        try:
            yield
        finally:
            self.on_end(None)

    def on_start(self, _: Any) -> None:
        with self._lock:
            self._used, self._stops = self.read(), self._stops + 1

    def on_end(self, _: Any) -> None:
        with self._lock:
            self._since, self._stops = _clocks(), self._stops - 1


def _clocks() -> Usage:
    return Usage(time.monotonic(), time.process_time())
