"""`python -m api.drawing` is one drawing process; the API starts it."""

import os

if __name__ == "__main__":
    os.nice(5)
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[variable] = "1"  # this must be set before NumPy loads
    from api.drawing.drawer import serve

    serve()
