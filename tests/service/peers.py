"""What the service calls, started by the tests on loopback: a receiver of webhooks, and TLS in front of the broker."""

import select
import socket
import socketserver
import ssl
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, HTTPServer


def certified(authority, host="127.0.0.1"):
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert(host).configure_cert(context)
    return context


@contextmanager
def _serving(server):
    with server:
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


def receiving(tls=None):
    """Gives the `answers` in turn, then 204, and keeps every call. An answer is a status, or one with headers."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            server.calls.append((self.path, self.headers, self.rfile.read(int(self.headers["Content-Length"]))))
            answer = server.answers.pop(0) if server.answers else 204
            status, headers = answer if isinstance(answer, tuple) else (answer, {"Location": "/elsewhere"})
            self.send_response(status)
            for name, value in headers.items():
                self.send_header(name, value)
            self.end_headers()

    server = HTTPServer(("127.0.0.1", 0), Handler)
    if tls:
        server.socket = tls.wrap_socket(server.socket, server_side=True)
    server.calls, server.answers = [], []
    server.url = f"{'https' if tls else 'http'}://127.0.0.1:{server.server_port}"
    return _serving(server)


def tls_broker(path, tls):
    """Passes TLS on a port to the Valkey at a socket's path, which is built without it. Counts the bytes let in."""

    class Handler(socketserver.BaseRequestHandler):
        def handle(self):
            with (
                suppress(OSError),
                tls.wrap_socket(self.request, server_side=True) as outer,
                socket.socket(socket.AF_UNIX) as inner,
            ):
                inner.connect(str(path))
                while True:
                    for source in select.select([outer, inner], [], [])[0]:
                        if not (data := source.recv(2**16)):
                            return
                        server.received += len(data) * (source is outer)
                        (inner if source is outer else outer).sendall(data)

    server = socketserver.ThreadingTCPServer(("127.0.0.1", 0), Handler)
    server.daemon_threads, server.received = True, 0
    server.url = f"rediss://127.0.0.1:{server.server_address[1]}/2"
    return _serving(server)
