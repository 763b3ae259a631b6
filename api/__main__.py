"""`python -m api FD` serves on an inherited socket; `arcguard api` is the way users do."""

import gc
import socket
import sys

import uvicorn

from api.app import create_app
from store import logs
from store.settings import Settings, load


class _Server(uvicorn.Server):
    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        """Answers the long polls first, so that stopping neither waits for them nor breaks them."""
        app.state.endings.close()
        await super().shutdown(sockets)


if __name__ == "__main__":
    settings = load(Settings)
    logs.configure(settings.log_level)
    app = create_app(settings)
    gc.freeze()  # a full collection would otherwise walk every imported module, in the middle of some request
    sys.setswitchinterval(0.001)  # quick requests get their turn while a thread reads a mask or draws a plot
    config = uvicorn.Config(
        app, log_config=None, access_log=False, server_header=False, ws="none", timeout_graceful_shutdown=3
    )
    _Server(config).run(sockets=[socket.socket(fileno=int(sys.argv[1]))])
