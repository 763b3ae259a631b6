"""`python -m api FD` serves on an inherited socket; `arcguard serve` starts it so."""

import gc
import sys

if __name__ == "__main__":
    gc.disable()  # collecting takes a quarter of the imports' time, and finds nothing
    from api.server import serve

    serve(int(sys.argv[1]))
