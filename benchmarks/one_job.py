"""Runs the scenario on standard input, and prints what `measure.in_new_process` returns."""

import json
import resource
import sys
import time

import arcguard
from benchmarks.measure import timed
from tests.scenarios import small

arcguard.run(small({"run.duration_s": 60}), workers=1)
job = timed(arcguard.run, json.load(sys.stdin), workers=1)
peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
print(json.dumps([job.cpu_s, peak_mb, time.process_time()]))
