"""The socket on which the API listens."""

import socket

from api.access import is_loopback
from core.inputs.errors import refusal


def listen(host: str, port: int) -> socket.socket:
    """Bound before anything else starts, so that a port in use is the first thing reported."""
    if not is_loopback(host):
        message = "The service has no access control, so it listens on this machine only"
        raise refusal("--host", message, host, "127.0.0.1, ::1 or localhost")
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        raise OSError(f"Cannot listen on {host}:{port}: {error.strerror}. Choose another with --port.") from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def url_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
