"""Stopwatches, and the scenario that most sections vary."""

import json
import os
import platform
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import psutil

import arcguard
from tests.scenarios import acceptance, changed

DAY_S = 86_400
TRIES = 3
"""A ratio near its target is the median of this many, since a shared machine's pace drifts."""
FAILING = [{"points": [[-250, 99]]}]


def mega(duration_s, changes=None):
    """4408 satellites, 91 stations and a 10 m dish, in steps of 0.05 s. It fails, so no lifetime check is timed."""
    own = {"run.duration_s": duration_s, "limits": FAILING}
    return changed(acceptance("mega4408")["scenario"], own | (changes or {}))


def machine():
    info = Path("/proc/cpuinfo")
    models = [line for line in info.read_text().splitlines() if "model name" in line] if info.exists() else []
    model = models[0].split(":")[1].strip() if models else platform.machine()
    return f"Arcguard {arcguard.__version__}, Python {platform.python_version()}, {os.cpu_count()} cores, {model}"


@dataclass(frozen=True)
class Timed:
    value: object
    cpu_s: float
    wall_s: float


def timed(action, *arguments, **options):
    cpu, wall = time.process_time(), time.perf_counter()
    value = action(*arguments, **options)
    return Timed(value, time.process_time() - cpu, time.perf_counter() - wall)


def job_cpu_s_per_step(scenario):
    """A whole job on one worker: checks, built passes, samples, intervals and verdict."""
    job = timed(arcguard.run, scenario, workers=1)
    return job.cpu_s / job.value["run"]["samples"]


def peak_mb(process):
    """Only Linux tells a process's own peak. That of `getrusage` starts at the parent's."""
    status = Path(f"/proc/{process.pid}/status")
    if not psutil.LINUX:
        return process.memory_info().rss / 1e6
    return int(status.read_text().partition("VmHWM:")[2].split()[0]) * 1024 / 1e6


def in_new_process(scenario, env=None):
    """The CPU seconds of one job, once a process is ready for it; that process's peak MB; its CPU seconds in all."""
    command = [sys.executable, "-m", "benchmarks.one_job"]
    done = subprocess.run(
        command, input=json.dumps(scenario), env=os.environ | (env or {}), text=True, stdout=subprocess.PIPE, check=True
    )
    return json.loads(done.stdout)


def show(label, figure, target="", met=None):
    outcome = "" if met is None else "met" if met else "MISSED"
    print(f"{label:<58}{figure:>26}  {target:<14}{outcome}".rstrip(), flush=True)
