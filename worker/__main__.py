"""`python -m worker N` runs a worker with N processes; `arcguard worker` is the way users do."""

import gc
import os
import sys
from pathlib import Path

if __name__ == "__main__":
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[variable] = "1"  # one process a core; this must be set before NumPy loads
    for variable in ("ARCGUARD_CACHE_DIR", "ARCGUARD_CA_FILE"):
        if path := os.environ.get(variable):
            os.environ[variable] = str(Path(path).absolute())
    os.chdir(Path(__file__).parents[1])  # Celery imports from the working folder first: make it ours
    gc.disable()  # collecting takes a quarter of the imports' time, and finds nothing
    from worker.launcher import launch

    sys.exit(launch(int(sys.argv[1])))
