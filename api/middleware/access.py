"""Decides who may call, before any route is chosen or any body is read, so that no route can forget to."""

import math
import time
from contextlib import suppress
from urllib.parse import urlsplit

from fastapi import HTTPException, Request
from starlette.concurrency import run_in_threadpool
from starlette.types import ASGIApp, Receive, Scope, Send

from api.common.listener import is_loopback
from api.common.problems import problem, unavailable
from api.middleware.addressing import route_path
from api.middleware.rates import Rates
from store import keys, logs
from store.audit import Actor
from store.database import DATABASE_DOWN, Database
from store.organisations import LOCAL
from store.settings import Policy
from store.tables import ApiKey

WEBHOOK_SECRET_PATH = "/v1/webhook-secret"
_STORES_NOTHING = ("/v1/estimates", "/v1/conversions")
_PROXY_HEADERS = ("forwarded", "via", "x-real-ip", "x-forwarded")


def needs_a_key(path: str) -> bool:
    return path.split("/")[1:2] == ["v1"]


def suits_a_read_only_key(method: str, path: str) -> bool:
    return path in _STORES_NOTHING or (method in ("GET", "HEAD") and path != WEBHOOK_SECRET_PATH)


class Guard:
    """Until a key is made or required, only this machine is answered, and no proxy or web page on it.

    From then on /v1 needs a key.
    """

    def __init__(self, app: ASGIApp, database: Database, policy: Policy) -> None:
        self._app, self._database, self._rates = app, database, Rates(policy.max_requests_per_minute)
        self._always_keyed = self._was_keyed = policy.require_key
        with suppress(*DATABASE_DOWN):
            self._look_up("")

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        answer = self._app
        try:
            if scope["type"] == "http" and needs_a_key(route_path(scope)):
                scope["state"]["caller"] = await self._caller(Request(scope))
            elif scope["type"] == "http":
                await self._admit_without_key(Request(scope))
        except HTTPException as error:
            answer = problem(error.status_code, error.detail, headers=error.headers)
        except DATABASE_DOWN as error:
            answer = unavailable(Request(scope), error)
        await answer(scope, receive, send)

    async def _admit_without_key(self, request: Request) -> None:
        """Health, metrics, docs and the console hold nobody's data, and must answer with the database down."""
        if not self._was_keyed and (reason := _why_not_local(request)):
            await run_in_threadpool(self._look_up, "")
            if not self._was_keyed:
                raise HTTPException(403, reason)

    async def _caller(self, request: Request) -> Actor:
        scheme, _, token = request.headers.get("authorization", "").partition(" ")
        token, address = token.strip() if scheme.lower() == "bearer" else "", _address(request)
        key, keyed = await run_in_threadpool(self._look_up, token)
        if not keyed and (reason := _why_not_local(request)):
            raise HTTPException(403, reason)
        logs.note(key_id=key and key.id, organisation=key and key.organisation)
        if delay_s := self._rates.delay_s(key.id if key else address, time.monotonic()):
            message = f"The limit is {self._rates.per_minute} requests a minute."
            raise HTTPException(429, message, {"Retry-After": str(math.ceil(delay_s))})
        if keyed and key is None:
            message = "The key is unknown or revoked." if token else "Send an API key, as Authorization: Bearer KEY."
            raise HTTPException(401, message, {"WWW-Authenticate": "Bearer"})
        if key and key.read_only and not suits_a_read_only_key(request.method, route_path(request.scope)):
            raise HTTPException(403, "This key is read-only.")
        return Actor(key.organisation if key else LOCAL, key.id if key else None, address, request.state.request_id)

    def _look_up(self, token: str) -> tuple[ApiKey | None, bool]:
        """Never cached, so a key works, or stops working, at once."""
        with self._database.transaction() as session:
            key = keys.find(session, token) if token else None
            self._was_keyed = keyed = self._always_keyed or key is not None or keys.any_made(session)
        return key, keyed


def _address(request: Request) -> str:
    return request.client.host[:100] if request.client else ""


def _why_not_local(request: Request) -> str | None:
    """A foreign Host means a rebound DNS name, and a foreign Origin means another site's script."""
    headers, host = request.headers, request.headers.get("host", "")
    if any(name in _PROXY_HEADERS or name.startswith("x-forwarded-") for name in headers):
        return "With no API key, the service answers nothing that has come through a proxy. Its operator must make one."
    try:
        local = is_loopback(urlsplit(f"//{host}").hostname or "") and is_loopback(_address(request))
    except ValueError:
        local = False
    if not local:
        return "With no API key, the service answers only this machine, as localhost or a loopback address."
    embedded = headers.get("sec-fetch-site", "").endswith("-site") and headers.get("sec-fetch-dest") != "document"
    if embedded or headers.get("origin", f"://{host}").partition("://")[2] != host:
        return "With no API key, the service does not answer pages from another origin."
    return None
