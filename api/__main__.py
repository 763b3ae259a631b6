"""`python -m api FD` serves on an inherited socket; `arcguard api` is the way users do."""

import socket
import sys

import uvicorn

from api.app import create_app
from store.settings import Settings, load

if __name__ == "__main__":
    config = uvicorn.Config(create_app(load(Settings)), log_level="warning", timeout_graceful_shutdown=3)
    uvicorn.Server(config).run(sockets=[socket.socket(fileno=int(sys.argv[1]))])
