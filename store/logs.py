"""The log: one JSON object a line, on standard error, with no secret in it."""

import json
import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime
from typing import Any

_OURS = ("api", "store", "worker", "arcguard")
_SECRETS = re.compile(r"(arcguard_[0-9a-f]{12}_|whsec_)[\w+/=]+|(://[^\s:/@]*:)[^\s/@]+(?=@)|(password=)[^\s&]+")
_fields: ContextVar[dict[str, Any] | None] = ContextVar("log_fields", default=None)


def configure(level: str) -> None:
    """Libraries log from warnings up, since below that they quote URLs and queries."""
    handler = logging.StreamHandler()
    handler.setFormatter(JsonFormatter())
    logging.basicConfig(level=logging.ERROR if level == "error" else logging.WARNING, handlers=[handler], force=True)
    logging.captureWarnings(True)
    for name in _OURS:
        logging.getLogger(name).setLevel(level.upper())


@contextmanager
def about(**fields: Any) -> Iterator[None]:
    """Every line logged inside the block has these fields, and those that `note` adds."""
    token = _fields.set(fields)
    try:
        yield
    finally:
        _fields.reset(token)


def note(**fields: Any) -> None:
    if (current := _fields.get()) is not None:
        current.update(fields)


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": record.getMessage(),
            **(_fields.get() or {}),
            "traceback": self.formatException(record.exc_info) if record.exc_info else None,
        }
        return json.dumps({name: _redacted(value) for name, value in line.items() if value is not None}, default=str)


def _redacted(value: Any) -> Any:
    return _SECRETS.sub(r"\1\2\3***", value) if isinstance(value, str) else value
