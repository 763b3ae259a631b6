"""A worker is this process, which reconciles and sends webhooks, and under it Celery with its pool.

The threads all run here, so Celery has none and can safely fork: its processes share one copy of the studies, and a
lost one is replaced at once. If either of the two dies, so does the other.
"""

import gc
import importlib
import os
import signal
import socket
import sys
import warnings

from celery.exceptions import SecurityWarning
from celery.platforms import set_pdeathsig  # type: ignore[attr-defined]
from celery.signals import worker_ready

from store import logs, tls
from worker.app import app, broker, database, settings
from worker.reconciler import start_reconciler
from worker.webhooks import start_sender

_PASSED_ON = {
    signal.SIGINT: signal.SIGTERM,
    signal.SIGHUP: signal.SIGTERM,
    signal.SIGTERM: signal.SIGTERM,  # running parts finish first
    signal.SIGQUIT: signal.SIGQUIT,  # they do not
}


def launch(processes: int) -> int:
    """Returns the exit status."""
    logs.configure(settings.log_level)
    name, (is_ready, say_ready) = f"arcguard-{os.getpid()}@{socket.gethostname()}", os.pipe()
    if not (celery := os.fork()):
        return _run_celery(name, processes, say_ready)
    gc.enable()
    os.close(say_ready)
    for number in _PASSED_ON:
        signal.signal(number, lambda got, _: os.kill(celery, _PASSED_ON[signal.Signals(got)]))
    if os.read(is_ready, 1):
        start_reconciler(database, broker, name, processes, settings.lease_s)
        start_sender(database, settings.webhook_hosts, tls.trusting(settings.ca_file))
    status = os.waitstatus_to_exitcode(os.waitpid(celery, 0)[1])
    for number in _PASSED_ON:
        signal.signal(number, signal.SIG_IGN)
    return 1 if status else 0


def _run_celery(name: str, processes: int, say_ready: int) -> int:
    if sys.platform == "linux":
        set_pdeathsig("SIGKILL")
    for module in ("worker.execution", "numba"):
        importlib.import_module(module)
    gc.freeze()
    gc.enable()
    worker_ready.connect(lambda **_: os.write(say_ready, b"1"), weak=False)
    warnings.filterwarnings("ignore", "You're running the worker with superuser", SecurityWarning)  # `serve` says so
    options = ["--without-gossip", "--without-mingle", f"--hostname={name}", f"--concurrency={processes}"]
    app.worker_main(["--quiet", "worker", *options])
    return 0
