"""The M.1319 study."""

import arcguard
from benchmarks.measure import show, timed

_TARGET_S = 60


def mss_example():
    """the mss_into_fixed example on two workers: 10 satellites of 163 beams, 10 routes of 5 hops, 30 days"""
    job = timed(arcguard.run, arcguard.example("mss_into_fixed"), workers=2)
    samples = sum(route["run"]["samples"] * len(route["hops"]) for route in job.value["routes"])
    figure = f"{job.wall_s:.1f} s, {job.cpu_s:.1f} CPU s"
    show(f"{samples:.3g} samples of hops", figure, f"under {_TARGET_S} s", job.wall_s < _TARGET_S)
