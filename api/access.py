"""The service has no keys, so it answers this machine only, and not a web page open on it."""

import ipaddress
from urllib.parse import urlsplit

from fastapi import HTTPException, Request


def is_loopback(host: str) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


async def require_local_caller(request: Request) -> None:
    """A foreign Host means a rebound DNS name, and a foreign Origin means another site's script."""
    host, origin = request.headers.get("host", ""), request.headers.get("origin")
    try:
        local = is_loopback(urlsplit(f"//{host}").hostname or "")
    except ValueError:
        local = False
    if not local:
        raise HTTPException(403, "This service answers only to localhost or a loopback address.")
    if origin is not None and origin.partition("://")[2] != host:
        raise HTTPException(403, "This service does not answer pages from another origin.")
