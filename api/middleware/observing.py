"""Gives each request an id, a line in the log and a count, and each response the headers that all must have."""

import logging
import re
import time
import uuid

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from api.common.problems import problem
from api.middleware.access import needs_a_key
from api.middleware.addressing import route_path
from api.middleware.metrics import Metrics
from store import logs

logger = logging.getLogger(__name__)

_REQUEST_ID = re.compile(r"[\w.:-]{1,64}", re.ASCII)
_PROBES = ("/healthz", "/readyz", "/metrics")
_ALWAYS = {"X-Content-Type-Options": "nosniff", "Referrer-Policy": "same-origin", "X-Frame-Options": "SAMEORIGIN"}
_FOR_DATA = {
    "Cache-Control": "no-store",
    # A report or a plot holds users' text. It may style itself and embed pictures, but runs and fetches nothing.
    "Content-Security-Policy": (
        "default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'self'"
    ),
}


class Observer:
    def __init__(self, app: ASGIApp, metrics: Metrics) -> None:
        self._app, self._metrics = app, metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        given, path = Headers(scope=scope).get("x-request-id", ""), route_path(scope)
        request_id = scope["state"]["request_id"] = given if _REQUEST_ID.fullmatch(given) else uuid.uuid4().hex
        added = {"X-Request-ID": request_id, **_ALWAYS, **(_FOR_DATA if needs_a_key(path) else {})}
        status, started = 0, time.perf_counter()

        async def send_with_headers(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status, headers = message["status"], MutableHeaders(scope=message)
                for name, value in added.items():
                    headers.setdefault(name, value)
            await send(message)

        with logs.about(request_id=request_id):
            try:
                await self._app(scope, receive, send_with_headers)
            except Exception:
                logger.exception("Unexpected error")
                if not status:
                    message = f"The service met an unexpected error; its log has the details, under {request_id}."
                    await problem(500, message)(scope, receive, send_with_headers)
            took_s = time.perf_counter() - started
            self._metrics.count(scope, status, took_s)
            logs.note(status=status, took_s=round(took_s, 4), address=(scope.get("client") or [None])[0])
            level = logging.DEBUG if path in _PROBES and status == 200 else logging.INFO
            logger.log(level, "%s %s", scope["method"], path[:200])  # never the query: a webhook's address is in it
