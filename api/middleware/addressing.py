"""Brings each request to the one form that routes know: under the operator's path prefix, and GET for HEAD."""

from starlette.responses import RedirectResponse
from starlette.types import ASGIApp, Receive, Scope, Send


def route_path(scope: Scope) -> str:
    """The path without the prefix, as the router reads it."""
    path: str = scope["path"]
    return path.removeprefix(scope["root_path"])


class Prefix:
    """A proxy may strip the prefix or pass it on, and a health check may come straight, so both forms are answered."""

    def __init__(self, app: ASGIApp, prefix: str) -> None:
        self._app, self._prefix = app, prefix

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        answer = self._app
        if scope["type"] == "http":
            scope["root_path"] = self._prefix
            if self._prefix and scope["path"] == self._prefix:
                answer = RedirectResponse(f"{self._prefix}/", 308)  # the console's own addresses are relative
            elif self._prefix and not scope["path"].startswith(f"{self._prefix}/"):
                scope["path"] = f"{self._prefix}/{scope['path'].removeprefix('/')}"
        await answer(scope, receive, send)


class HeadAsGet:
    """The server still knows the request as HEAD, so it sends the headers alone."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope.get("method") != "HEAD":
            await self._app(scope, receive, send)
            return
        as_get = {**scope, "method": "GET"}
        await self._app(as_get, receive, send)
        scope["route"] = as_get.get("route")  # for the metrics
