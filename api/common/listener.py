"""The socket on which the API listens."""

import ipaddress
import socket

from core.models.inputs.errors import refusal


def is_loopback(host: str) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


def listen(host: str, port: int, keyed: bool) -> socket.socket:
    """`keyed` is whether callers need a key."""
    if not keyed and not is_loopback(host):
        message = "With no API key the service listens on this machine only; make one with `arcguard keys create`"
        raise refusal("--host", message, host, "127.0.0.1, ::1 or localhost")
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        raise OSError(f"Cannot listen on {host}:{port}: {error.strerror}. Choose another with --port.") from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def url_of(listener: socket.socket) -> str:
    """Where this machine reaches it."""
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
