"""Runs the API under Uvicorn."""

import gc
import socket
import sys

import uvicorn

from api.app import create_app
from store import logs
from store.settings import Settings, load


def serve(descriptor: int) -> None:
    settings = load(Settings)
    logs.configure(settings.log_level)
    app = create_app(settings)

    class Server(uvicorn.Server):
        async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
            """Answers the long polls first, so that stopping neither waits for them nor breaks them."""
            app.state.endings.close()
            await super().shutdown(sockets)

    gc.freeze()  # a full collection would otherwise walk every imported module, in the middle of some request
    gc.enable()
    sys.setswitchinterval(0.001)  # quick requests get their turn while a thread reads a mask
    config = uvicorn.Config(
        app,
        log_config=None,
        access_log=False,
        server_header=False,
        ws="none",
        timeout_keep_alive=75,  # longer than clients and proxies wait, or a request could meet a closing connection
        timeout_graceful_shutdown=3,
    )
    Server(config).run(sockets=[socket.socket(fileno=descriptor)])
