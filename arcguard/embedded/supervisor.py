"""Starts child processes, restarts those that die, and leaves none behind."""

import ctypes
import json
import logging
import os
import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import psutil

logger = logging.getLogger(__name__)

_PR_SET_PDEATHSIG = 1
_STOP_S = 10
_START_S = 60
_MOST_RESTARTS_A_MINUTE = 10
_ROOM_TO_START_BYTES = 32 * 2**20
"""Two files of PostgreSQL's write-ahead log."""


def python_command(module: str, argument: int) -> list[str]:
    """With -P, a folder named `core` or `api` where the user stands is not taken for ours."""
    return [sys.executable, "-P", "-m", module, str(argument)]


@dataclass
class Child:
    name: str
    command: list[str]
    stop_signal: signal.Signals
    orphan_signal: signal.Signals = signal.SIGKILL
    """What it gets if the supervisor is killed outright (Linux only)."""
    log: Path | None = None
    """Where its output goes; the supervisor's standard error if None."""
    options: dict[str, Any] = field(default_factory=dict)
    """For subprocess.Popen."""

    def spawn(self) -> "subprocess.Popen[bytes]":
        """In a session of its own, so that Ctrl-C reaches only the supervisor, which stops things in order."""
        prctl = ctypes.CDLL(None).prctl if sys.platform == "linux" else None
        log = os.open(self.log, os.O_WRONLY | os.O_CREAT | os.O_APPEND, 0o600) if self.log else os.dup(2)
        try:
            return subprocess.Popen(
                self.command,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
                preexec_fn=prctl and (lambda: prctl(_PR_SET_PDEATHSIG, int(self.orphan_signal))),
                **self.options,
            )
        finally:
            os.close(log)

    def failure(self, what: str) -> RuntimeError:
        if self.log and shutil.disk_usage(self.log.parent).free < _ROOM_TO_START_BYTES:
            return RuntimeError(f"{self.name} {what}: the disk that holds {self.log.parents[1]} is full.")
        if self.log is None:
            return RuntimeError(f"{self.name} {what}; its own messages are above.")
        last_lines = "\n".join(self.log.read_text(errors="replace").splitlines()[-8:])
        return RuntimeError(f"{self.name} {what}. The end of {self.log}:\n{last_lines}")


class Supervisor:
    """Use it from the main thread: on Linux a child is tied to the thread that started it."""

    def __init__(self, record: Path | None = None) -> None:
        """`record` is a file of the running children, by which the next supervisor stops any that outlive this."""
        self._record = record
        self._running: list[tuple[Child, subprocess.Popen[bytes]]] = []
        self._restarts: list[float] = []
        self._stop_survivors()

    def start(self, child: Child, is_ready: Callable[[], bool] = lambda: True) -> None:
        process = child.spawn()
        self._running.append((child, process))
        self._write_record()
        deadline = time.monotonic() + _START_S
        while not is_ready():
            if process.poll() is not None:
                raise child.failure("stopped while starting")
            if time.monotonic() > deadline:
                raise child.failure(f"is not ready after {_START_S} s")
            time.sleep(0.1)

    def restart_stopped(self) -> None:
        for index, (child, process) in enumerate(self._running):
            if process.poll() is None:
                continue
            if self._disk_is_full():
                logger.error("%s has stopped, and the data folder's disk is full; waiting for room", child.name)
                time.sleep(2)
            else:
                self._restarts = [at for at in self._restarts if at > time.monotonic() - 60] + [time.monotonic()]
                if len(self._restarts) > _MOST_RESTARTS_A_MINUTE:
                    raise child.failure("keeps stopping")
                logger.warning("%s stopped with status %d; starting it again", child.name, process.returncode)
            _kill_group(process.pid)
            self._running[index] = child, child.spawn()
            self._write_record()

    def stop(self) -> None:
        """Last started, first stopped."""
        while self._running:
            child, process = self._running.pop()
            if process.poll() is None:
                _stop(psutil.Process(process.pid), child.stop_signal)
            _kill_group(process.pid)
            process.wait()
        if self._record:
            self._record.unlink(missing_ok=True)

    def _write_record(self) -> None:
        if self._record:
            alive = [(child, process.pid) for child, process in self._running if process.returncode is None]
            rows = [(pid, psutil.Process(pid).create_time(), child.orphan_signal) for child, pid in alive]
            draft = self._record.with_suffix(".new")
            with suppress(OSError):  # a full disk
                draft.write_text(json.dumps(rows))
                draft.replace(self._record)

    def _disk_is_full(self) -> bool:
        return self._record is not None and shutil.disk_usage(self._record.parent).free < _ROOM_TO_START_BYTES

    def _stop_survivors(self) -> None:
        rows: list[tuple[int, float, int]] = []
        with suppress(FileNotFoundError, ValueError):
            rows = json.loads(self._record.read_text()) if self._record else []
        for pid, started, stop_signal in reversed(rows):
            with suppress(psutil.NoSuchProcess):
                if psutil.Process(pid).create_time() == started:  # and not a stranger that now has its number
                    _stop(psutil.Process(pid), stop_signal)


def _stop(process: psutil.Process, stop_signal: int) -> None:
    """Asks a process to stop, then kills whatever is left of it and of its descendants."""
    with suppress(psutil.NoSuchProcess):
        family = [process, *process.children(recursive=True)]
        process.send_signal(stop_signal)
        _wait_for([process])
        for member in family:
            with suppress(psutil.NoSuchProcess):
                member.kill()
        _wait_for(family)


def _wait_for(processes: list[psutil.Process]) -> None:
    deadline = time.monotonic() + _STOP_S
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE and time.monotonic() < deadline:
                time.sleep(0.02)


def _kill_group(pid: int) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(pid, signal.SIGKILL)
