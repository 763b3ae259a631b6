"""A token bucket for each caller, in this process's memory."""

_MOST_CALLERS = 10_000


class Rates:
    """A caller may spend a minute's requests at once, and earns them back evenly."""

    def __init__(self, per_minute: int) -> None:
        self.per_minute = per_minute
        self._buckets: dict[str, tuple[float, float]] = {}

    def delay_s(self, caller: str, now_s: float) -> float:
        """0 if the request may go ahead, which counts it; otherwise how long until one may."""
        tokens, then_s = self._buckets.pop(caller, (self.per_minute, now_s))
        tokens = min(self.per_minute, tokens + (now_s - then_s) * self.per_minute / 60)
        self._buckets[caller] = (tokens - 1 if tokens >= 1 else tokens, now_s)
        if len(self._buckets) > _MOST_CALLERS:
            del self._buckets[next(iter(self._buckets))]  # the longest silent
        return max(0, 1 - tokens) * 60 / self.per_minute
