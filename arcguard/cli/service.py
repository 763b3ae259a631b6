"""The commands that run the service. They import it late, so that the other commands start quickly."""

import os
import socket
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from arcguard.cli import terminal
from arcguard.cli.options import Url, Workers
from arcguard.documents import DEFAULT_URL
from arcguard.local import usable_cores

if TYPE_CHECKING:
    from sqlalchemy.orm import Session

Host = Annotated[str, typer.Option(envvar="ARCGUARD_HOST", help="A loopback address, unless callers need a key.")]
Port = Annotated[int, typer.Option(envvar="ARCGUARD_PORT", min=0, max=65535, help="0 takes any free port.")]
DataDir = Annotated[
    Path | None, typer.Option(envvar="ARCGUARD_DATA_DIR", help="Where the embedded servers keep their data.")
]

_URL_VARIABLES = ("ARCGUARD_DATABASE_URL", "ARCGUARD_BROKER_URL")


def serve(host: Host = "127.0.0.1", port: Port = 8000, data_dir: DataDir = None, workers: Workers = None) -> None:
    """Run the API and the workers.

    PostgreSQL and Valkey are embedded, unless ARCGUARD_DATABASE_URL and ARCGUARD_BROKER_URL name external ones.
    """
    from arcguard.embedded.folders import default_data_dir
    from arcguard.embedded.service import running_service
    from store import logs
    from store.settings import Policy, Settings, load

    policy = load(Policy)
    logs.configure(policy.log_level)
    external = load(Settings) if any(map(os.environ.get, _URL_VARIABLES)) else None
    data_dir, workers = data_dir or default_data_dir(), workers or usable_cores()
    try:
        with running_service(host, port, workers, data_dir, external) as service:
            terminal.tell(f"Arcguard is ready at {service.url}")
            where = "external servers" if external else str(data_dir)
            terminal.tell(f"Workers: {workers}. Data: {where}. API docs: {service.url}/docs. Ctrl-C stops it.")
            _tell_who_may_call(service.has_keys, policy.require_key)
            if os.geteuid() == 0:
                terminal.warn(["running as root. For lasting use, give the service an account of its own."])
            while True:
                time.sleep(0.5)
                service.supervisor.restart_stopped()
    except KeyboardInterrupt:
        terminal.tell("Stopped")


def api(host: Host = "127.0.0.1", port: Port = 8000) -> None:
    """Run the API alone, against ARCGUARD_DATABASE_URL and ARCGUARD_BROKER_URL."""
    from api.common.listener import listen, url_of
    from api.server import serve as serve_api
    from store import keys
    from store.settings import Policy, load

    with _ready_database() as session:
        has_keys, required = keys.any_made(session), load(Policy).require_key
    listener = listen(host, port, has_keys or required)
    terminal.tell(f"The API is starting at {url_of(listener)}")
    _tell_who_may_call(has_keys, required)
    serve_api(listener.detach())


def _tell_who_may_call(has_keys: bool, required: bool) -> None:
    if has_keys:
        terminal.tell("Callers need an API key.")
    elif required:
        terminal.tell("Callers need an API key, and none exists yet. Make one with `arcguard keys create`.")
    else:
        terminal.tell("No API key exists, so none is needed.")
        terminal.tell(
            "Do not put a proxy in front of it like this: all its callers could pass for this machine. "
            "First set ARCGUARD_REQUIRE_KEY=true, and run `arcguard keys create`."
        )


def worker(workers: Workers = None) -> None:
    """Run workers alone, against ARCGUARD_DATABASE_URL and ARCGUARD_BROKER_URL."""
    from arcguard.embedded.supervisor import python_command

    with _ready_database():
        workers = workers or usable_cores()
    terminal.tell(f"Workers starting: {workers}")
    command = python_command("worker", workers)  # a new process, which limits NumPy's threads before it loads
    os.execv(command[0], command)


def health(
    url: Url = DEFAULT_URL,
    of_worker: Annotated[bool, typer.Option("--worker", help="Check this machine's worker instead.")] = False,
) -> None:
    """Exit with 0 if the API is ready, and otherwise with 1."""
    if of_worker:
        from store import capacity

        with _ready_database() as session:
            if not capacity.processes(session, socket.gethostname()):
                raise RuntimeError("No worker on this machine has checked in lately.")
    else:
        from arcguard.client import Client

        with Client(url, timeout_s=10) as client:
            client.require_ready()
    terminal.tell("Ready")


@contextmanager
def _ready_database() -> Iterator["Session"]:
    from store.database import Database, explaining_outage
    from store.settings import Settings, load

    database = Database(load(Settings).database_url)
    with explaining_outage():
        database.require_current_schema()
        with database.transaction() as session:
            yield session
    database.engine.dispose()
