import itertools
import logging
import signal
import sys
import uuid
from contextlib import ExitStack
from subprocess import CompletedProcess

import pytest

from arcguard.cli.main import main
from store.database import Database
from store.settings import DatabaseSettings
from tests.service.processes import Running, Service, alive


@pytest.fixture(scope="session")
def shared_service(tmp_path_factory):
    """Starting one is the dearest thing that these tests do, so each pytest process does it once."""
    home = tmp_path_factory.mktemp("home")
    data_dir = home / ("a long name, with spaces and 'quotes' ñ" * 3)
    with Service(data_dir, home / "log", env={"ARCGUARD_WEBHOOK_HOSTS": "127.0.0.1"}) as running:
        yield running
        family, sockets = running.family(), (data_dir / "run").resolve()
        running.process.send_signal(signal.SIGINT)
        assert (running.process.wait(40), alive(family), sockets.exists()) == (0, [], False)


@pytest.fixture(scope="module")
def service(shared_service):
    """Empty, and with no key, at the start of each file."""
    yield shared_service
    shared_service.empty()


@pytest.fixture
def database_url(service):
    """An empty database, which no worker watches."""
    name = f"test_{uuid.uuid4().hex}"
    service.sql(f"create database {name}")
    return service.database_url.replace("/postgres?", f"/{name}?")


@pytest.fixture
def database(database_url):
    database = Database(DatabaseSettings(database_url=database_url).database_url)
    database.migrate()
    yield database
    database.engine.dispose()


@pytest.fixture
def start(service, database, database_url, tmp_path):
    """Starts `arcguard api` or `worker` on the empty database, with settings of its own and a queue of its own."""
    numbers = itertools.count()

    def started(*arguments, **settings):
        urls = {"database_url": database_url, "broker_url": f"redis+socket://{service.broker_socket}?virtual_host=1"}
        env = {f"ARCGUARD_{name.upper()}": str(value) for name, value in (urls | {"port": 0} | settings).items()}
        return stack.enter_context(Running(tmp_path / f"log-{next(numbers)}", *arguments, env=env))

    with ExitStack() as stack:
        yield started


@pytest.fixture
def cli(capsys):
    """Runs a command in this process, which spares it a second of imports."""

    def run(*arguments, env=None):
        capsys.readouterr()
        with pytest.MonkeyPatch.context() as patch, pytest.raises(SystemExit) as ending:
            patch.setattr(sys, "argv", ["arcguard", *map(str, arguments)])
            patch.setattr(logging.root, "handlers", [])  # `serve` sets its own
            for name, value in (env or {}).items():
                patch.setenv(name, value)
            main()
        return CompletedProcess(arguments, ending.value.code, *capsys.readouterr())

    return run
