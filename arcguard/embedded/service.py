"""The whole service, up for the length of a `with` block."""

import os
import signal
import socket
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

import httpx

from api.listener import listen, url_of
from arcguard.embedded.folders import held_data_dir, run_dir
from arcguard.embedded.servers import start_postgres, start_valkey
from arcguard.embedded.supervisor import Child, Supervisor, python_command
from store import capacity, parts
from store.broker import Broker
from store.database import Database, explaining_outage
from store.settings import Settings

_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


@dataclass(frozen=True)
class Service:
    url: str
    supervisor: Supervisor


@contextmanager
def running_service(host: str, port: int, workers: int, data_dir: Path, external: Settings | None) -> Iterator[Service]:
    """SIGINT, SIGTERM and SIGHUP raise KeyboardInterrupt inside the block. Leaving it stops everything."""
    with ExitStack() as stack:
        _interrupt_on_signals(stack)
        listener = stack.enter_context(listen(host, port))
        if external is None:
            data_dir = stack.enter_context(held_data_dir(data_dir))
            supervisor = Supervisor(record=data_dir / "processes.json")
            sockets = stack.enter_context(run_dir(data_dir))
        else:
            supervisor = Supervisor()
        stack.callback(supervisor.stop)
        stack.callback(_ignore_signals)
        settings = external or Settings(
            database_url=start_postgres(supervisor, data_dir, sockets),
            broker_url=start_valkey(supervisor, data_dir, sockets),
        )
        _prepare(settings, owns_every_worker=external is None)
        _start_workers_and_api(supervisor, settings, workers, listener)
        yield Service(url_of(listener), supervisor)


def _prepare(settings: Settings, owns_every_worker: bool) -> None:
    database = Database(settings.database_url)
    with explaining_outage():
        database.migrate()
        if owns_every_worker:
            parts.release_all(database)
    database.engine.dispose()
    if Broker(settings.broker_url).waiting() is None:
        raise ConnectionError("Cannot reach the broker at ARCGUARD_BROKER_URL.")


def _start_workers_and_api(supervisor: Supervisor, settings: Settings, workers: int, listener: socket.socket) -> None:
    env = {**os.environ, "ARCGUARD_DATABASE_URL": settings.database_url, "ARCGUARD_BROKER_URL": settings.broker_url}
    # Killing a worker is safe at any moment, and far quicker than asking: its unfinished parts are simply run again.
    supervisor.start(Child("The worker", python_command("worker", workers), signal.SIGKILL, options={"env": env}))
    options = {"env": env, "pass_fds": [listener.fileno()]}
    api = Child("The API", python_command("api", listener.fileno()), signal.SIGTERM, options=options)
    database = Database(settings.database_url)
    supervisor.start(api, is_ready=lambda: _answers(url_of(listener)) and _has_workers(database))
    database.engine.dispose()


def _has_workers(database: Database) -> bool:
    with database.transaction() as session:
        return capacity.processes(session) > 0


def _answers(url: str) -> bool:
    try:
        return httpx.get(f"{url}/readyz", timeout=1, trust_env=False).is_success
    except httpx.TransportError:
        return False


def _interrupt_on_signals(stack: ExitStack) -> None:
    for number in _STOP_SIGNALS:
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # nohup keeps its meaning
            stack.callback(signal.signal, number, signal.signal(number, signal.default_int_handler))


def _ignore_signals() -> None:
    """A second Ctrl-C must not cut the stopping short."""
    for number in _STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
