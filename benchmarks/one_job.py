"""Runs the scenario on standard input, and prints what `measure.in_new_process` returns."""

import json
import sys
import time

import psutil

import arcguard
from benchmarks.measure import peak_mb, timed
from tests.scenarios import small

arcguard.run(small({"run.duration_s": 60}), workers=1)
job = timed(arcguard.run, json.load(sys.stdin), workers=1)
print(json.dumps([job.cpu_s, peak_mb(psutil.Process()), time.process_time()]))
