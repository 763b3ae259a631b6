"""What a pfd mask costs to make and to read."""

import io
import tracemalloc
from xml.parsers import expat

import numpy as np

import arcguard
from benchmarks.measure import DAY_S, TRIES, mega, show, timed
from core.formats.masks.mask_xml import read_mask
from core.studies.operational_mask.study import OPERATIONAL_MASK
from tests.mask_scenarios import mask_xml
from tests.scenarios import changed


def against_annex_1():
    """CPU time of an operational_mask job over that of the epfd job of the same scenario"""
    arcguard.run(mega(60, {"kind": "operational_mask", "mask.angle_deg": 90}))  # compiles or loads the kernels
    scenarios = {"mega4408, 10 days": mega(10 * DAY_S, {"limits": "auto"})}
    for name, days in (("skybridge-like", 10), ("oneweb-like", 5), ("starlink-like", 2)):
        scenarios[f"{name}, {days} days"] = changed(arcguard.example(name), {"run": {"duration_s": days * DAY_S}})
    for label, scenario in scenarios.items():
        ratios = []
        for _ in range(TRIES):
            direct, masked = (
                timed(arcguard.run, scenario | {"kind": kind}, workers=1) for kind in ("epfd", "operational_mask")
            )
            ratios.append(masked.cpu_s / direct.cpu_s)
        mask, size = masked.value["mask"], len(OPERATIONAL_MASK.files["mask.xml"](masked.value))
        ratio = np.median(ratios)
        show(
            f"{label}: {mask['region']} of {mask['angle_deg']:g}°, {size / 1000:.0f} kB",
            f"{ratio:.2f}",
            "3",
            ratio <= 3,
        )


def reading():
    """a mask of 90 MB, against the XML parser alone"""
    levels_db = np.random.default_rng(0).uniform(-180, -140, 201).round(2).tolist()
    row = dict(zip(range(-100, 101), levels_db, strict=True))
    data = mask_xml({a: dict.fromkeys(range(-48, 49), row) for a in range(-90, 91)}).encode()
    bare, ours = timed(expat.ParserCreate().Parse, data), timed(read_mask, io.BytesIO(data))
    show(f"{len(data) / 1e6:.0f} MB: CPU", f"{ours.cpu_s:.1f} s, {ours.cpu_s / bare.cpu_s:.1f} times")
    tracemalloc.start()
    read_mask(io.BytesIO(data))
    peak_bytes = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    show("Peak memory, and for each point", f"{peak_bytes / 1e6:.0f} MB, {peak_bytes / (181 * 97 * 201):.0f} bytes")
