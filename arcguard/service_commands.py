"""The commands that run the service. They import it late, so that the other commands start quickly."""

import os
import time
from pathlib import Path
from typing import Annotated

import typer

from arcguard import terminal
from arcguard.job_commands import Workers
from arcguard.local import usable_cores

Host = Annotated[str, typer.Option(help="A loopback address.")]
Port = Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")]
DataDir = Annotated[Path | None, typer.Option(help="Where the embedded servers keep their data.")]

_URL_VARIABLES = ("ARCGUARD_DATABASE_URL", "ARCGUARD_BROKER_URL")


def serve(host: Host = "127.0.0.1", port: Port = 8000, data_dir: DataDir = None, workers: Workers = None) -> None:
    """Run the API and the workers.

    PostgreSQL and Valkey are embedded, unless ARCGUARD_DATABASE_URL and ARCGUARD_BROKER_URL name external ones.
    """
    from arcguard.embedded.folders import default_data_dir
    from arcguard.embedded.service import running_service
    from store.settings import Settings, load

    external = load(Settings) if any(map(os.environ.get, _URL_VARIABLES)) else None
    data_dir, workers = data_dir or default_data_dir(), workers or usable_cores()
    try:
        with running_service(host, port, workers, data_dir, external) as service:
            terminal.tell(f"Arcguard is ready at {service.url}")
            where = "external servers" if external else str(data_dir)
            terminal.tell(f"Workers: {workers}. Data: {where}. API docs: {service.url}/docs. Ctrl-C stops it.")
            if os.geteuid() == 0:
                terminal.warn(["running as root. For lasting use, give the service an account of its own."])
            while True:
                time.sleep(0.5)
                service.supervisor.restart_stopped()
    except KeyboardInterrupt:
        terminal.tell("Stopped")


def api(host: Host = "127.0.0.1", port: Port = 8000) -> None:
    """Run the API alone, against ARCGUARD_DATABASE_URL and ARCGUARD_BROKER_URL."""
    from api.listener import listen, url_of

    _require_ready_database()
    listener = listen(host, port)
    listener.set_inheritable(True)
    terminal.tell(f"The API is starting at {url_of(listener)}")
    _become("api", listener.fileno())


def worker(workers: Workers = None) -> None:
    """Run workers alone, against ARCGUARD_DATABASE_URL and ARCGUARD_BROKER_URL."""
    _require_ready_database()
    workers = workers or usable_cores()
    terminal.tell(f"Workers starting: {workers}")
    _become("worker", workers)


def migrate() -> None:
    """Bring the database at ARCGUARD_DATABASE_URL to this release's schema."""
    from store.database import Database, explaining_outage
    from store.settings import DatabaseSettings, load

    with explaining_outage():
        Database(load(DatabaseSettings).database_url).migrate()
    terminal.tell("The database is up to date")


def _require_ready_database() -> None:
    from store.database import Database, explaining_outage
    from store.settings import Settings, load

    with explaining_outage():
        Database(load(Settings).database_url).require_current_schema()


def _become(module: str, argument: int) -> None:
    from arcguard.embedded.supervisor import python_command

    command = python_command(module, argument)
    os.execv(command[0], command)
