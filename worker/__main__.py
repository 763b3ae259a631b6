"""`python -m worker N` runs a worker with N processes; `arcguard worker` is the way users do."""

import os
import sys
import warnings
from pathlib import Path

if __name__ == "__main__":
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[variable] = "1"  # one process a core; this must be set before NumPy loads
    if cache_dir := os.environ.get("ARCGUARD_CACHE_DIR"):
        os.environ["ARCGUARD_CACHE_DIR"] = str(Path(cache_dir).resolve())
    os.chdir(Path(__file__).parents[1])  # Celery imports from the working folder first: make it ours
    from celery.exceptions import SecurityWarning

    from worker.app import app

    warnings.filterwarnings("ignore", "You're running the worker with superuser", SecurityWarning)  # `serve` says so

    options = ["--loglevel=WARNING", "--without-gossip", "--without-mingle", f"--hostname=arcguard-{os.getpid()}@%h"]
    app.worker_main(["--quiet", "worker", f"--concurrency={sys.argv[1]}", *options])
