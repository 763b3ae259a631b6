"""The whole service, or its database alone, up for the length of a `with` block."""

import os
import signal
import socket
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

import httpx

from api.common.listener import is_loopback, listen, url_of
from arcguard.embedded.folders import InUseError, held_data_dir, run_dir
from arcguard.embedded.servers import postgres_url, require_installed, start_postgres, start_valkey
from arcguard.embedded.supervisor import Child, Supervisor, python_command
from store import capacity, keys
from store.database import Database, explaining_outage
from store.settings import DatabaseSettings, Policy, Settings, load

_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


@dataclass(frozen=True)
class Service:
    url: str
    supervisor: Supervisor
    has_keys: bool


@contextmanager
def running_service(host: str, port: int, workers: int, data_dir: Path, external: Settings | None) -> Iterator[Service]:
    """SIGINT, SIGTERM and SIGHUP raise KeyboardInterrupt inside the block. Leaving it stops everything."""
    load(Policy)  # a bad setting, or else a port in use, is the first thing reported
    with ExitStack() as stack:
        _interrupt_on_signals(stack)
        listener = stack.enter_context(listen(host, port, keyed=False)) if is_loopback(host) else None
        if external is None:
            require_installed()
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
            database_disk=data_dir,
        )
        has_keys = _prepare(settings, embedded=external is None)
        listener = listener or stack.enter_context(listen(host, port, has_keys or settings.require_key))
        _start_workers_and_api(supervisor, settings, workers, listener)
        yield Service(url_of(listener), supervisor, has_keys)


@contextmanager
def embedded_database(data_dir: Path) -> Iterator[Database]:
    """That of the service which runs on this folder; or else PostgreSQL is started for the length of the block."""
    with ExitStack() as stack:
        try:
            data_dir = stack.enter_context(held_data_dir(data_dir))
        except InUseError:
            url = postgres_url((data_dir / "run").resolve())
        else:
            _interrupt_on_signals(stack)
            supervisor = Supervisor(record=data_dir / "processes.json")
            sockets = stack.enter_context(run_dir(data_dir))
            stack.callback(supervisor.stop)
            stack.callback(_ignore_signals)
            url = start_postgres(supervisor, data_dir, sockets)
        database = Database(DatabaseSettings(database_url=url).database_url)
        stack.callback(database.engine.dispose)
        yield database


def _prepare(settings: Settings, embedded: bool) -> bool:
    """Returns whether any key has been made."""
    database = Database(settings.database_url)
    with explaining_outage():
        database.migrate()
        if embedded:
            capacity.forget_workers(database)
        with database.transaction() as session:
            has_keys = keys.any_made(session)
    database.engine.dispose()
    if not embedded:
        from store.broker import Broker  # Celery is slow to import

        if fault := Broker(settings.broker_url, settings.ca_file).fault():
            raise ConnectionError(f"Cannot reach the broker at ARCGUARD_BROKER_URL ({fault}).")
    return has_keys


def _start_workers_and_api(supervisor: Supervisor, settings: Settings, workers: int, listener: socket.socket) -> None:
    env = {**os.environ, "ARCGUARD_DATABASE_URL": settings.database_url, "ARCGUARD_BROKER_URL": settings.broker_url}
    env["ARCGUARD_DATABASE_DISK"] = str(settings.database_disk or "")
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
    """Over plain HTTP, so no certificates need be loaded."""
    try:
        return httpx.get(f"{url}/readyz", timeout=5, trust_env=False, verify=False).is_success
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
